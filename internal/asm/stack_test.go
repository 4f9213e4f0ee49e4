package asm

import (
	"runtime/debug"
	"testing"
	"unsafe"

	"github.com/goflame/goflame/internal/kernel"
)

// descend calls the kernel from ever deeper frames, and reports whether the
// stack moves during a call. If the kernel checks the stack, it needs more than
// one of these frames, and so is the first to run out.
func descend(f kernel.Func[kernel.Reduction], args *kernel.Reduction, frames int) bool {
	before := uintptr(unsafe.Pointer(args))
	*(*float64)(args.Result) = 0
	f.Call(args)
	return uintptr(unsafe.Pointer(args)) != before || frames > 0 && descend(f, args, frames-1)
}

// The check that grows a stack is also the one at which the runtime stops a goroutine.
func TestKernelsCheckTheStack(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // a collection may move the stack too
	for _, isa := range Usable[:len(Usable)-1] {
		x, sum := [3]float64{1, -2, 4}, 0.0
		args := kernel.Reduction{X: unsafe.Pointer(&x), Result: unsafe.Pointer(&sum), N: len(x), IncX: 1}
		if !descend(f64Asum[isa], &args, 1<<16) {
			t.Errorf("%s: the stack never moved in the kernel", isa)
		} else if sum != 7 {
			t.Errorf("%s: the sum is %g after the stack moved", isa, sum)
		}
	}
}
