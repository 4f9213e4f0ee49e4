package poly

import (
	"unsafe"

	_ "github.com/goflame/goflame/asm" // supplies the kernels
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/kernel"
)

// callCoefficients keeps a call within the time that a kernel may take.
const callCoefficients = 1 << 16

// evalLong runs the blocked variant of Horner's rule, whose step is χᵇ. Where
// that leaves the normal range, or the result does, the plain rule decides.
func evalLong[T flame.Float](a []T, x T) T {
	set := kernel.For[T]()
	var y, carry T
	var args kernel.HornerBlocks
	end := (len(a) - 1) &^ (set.HornerBlock - 1)
	args.Lead, args.LeadLen = unsafe.Pointer(&a[end]), len(a)-end
	args.X, args.Y = float64(x), unsafe.Pointer(&y)
	for {
		start := max(end-callCoefficients, 0)
		args.A, args.N = unsafe.Pointer(&a[start]), end-start
		y = 0
		set.HornerBlocks.Call(&args)
		if y == 0 || y-y != 0 {
			return evalHornerUnblocked(a, x)
		}
		if start == 0 {
			return y
		}
		end, carry = start, y
		args.Lead, args.LeadLen = unsafe.Pointer(&carry), 1
	}
}
