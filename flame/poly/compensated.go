package poly

import (
	"unsafe"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/kernel"
)

// These keep a call within the time that a kernel may take.
const compensatedPoints, compensatedSteps = 64, 256

// compensatedAt evaluates a polynomial that is not empty.
func compensatedAt[T flame.Float](dst, a, xs []T) {
	var values, errors [compensatedPoints]T
	var args kernel.Compensated
	args.Y, args.E = unsafe.Pointer(&values), unsafe.Pointer(&errors)
	for lo := 0; lo < len(xs); lo += compensatedPoints {
		args.X, args.Points = unsafe.Pointer(&xs[lo]), min(compensatedPoints, len(xs)-lo)
		for i := range args.Points {
			values[i], errors[i] = a[len(a)-1], 0
		}
		for end := len(a) - 1; end > 0; end -= args.N {
			args.N = min(end, compensatedSteps)
			args.A = unsafe.Pointer(&a[end-args.N])
			kernel.For[T]().Compensated.Call(&args)
		}
		for i, y := range values[:args.Points] {
			if e := errors[i]; e-e == 0 { // after an overflow it means nothing
				y += e
			}
			dst[lo+i] = y
		}
	}
}
