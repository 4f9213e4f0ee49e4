package basecase

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
)

// HornerAtPoints evaluates the polynomial a at every x, in one call of a kernel.
func HornerAtPoints[T strided.Float](dst, a, xs []T) {
	asm.Horner[T]().Call(&kernel.Horner{A: unsafe.Pointer(&a[0]), X: unsafe.Pointer(&xs[0]), Y: unsafe.Pointer(&dst[0]), N: len(a), Points: len(xs)})
}

// HornerInBlocks runs the blocked variant of Horner's rule, whose step is xᵇ.
// It fails where that leaves the normal range, or the result does.
func HornerInBlocks[T strided.Float](a []T, x T) (y T, ok bool) {
	var carry T
	var args kernel.HornerBlocks
	end := (len(a) - 1) &^ (asm.HornerBlock[T]() - 1)
	args.Lead, args.LeadLen = unsafe.Pointer(&a[end]), len(a)-end
	args.X, args.Y = float64(x), unsafe.Pointer(&y)
	for {
		start := max(end-threshold.CallStream, 0)
		args.A, args.N = unsafe.Pointer(&a[start]), end-start
		y = 0
		asm.HornerBlocks[T]().Call(&args)
		if y == 0 || y-y != 0 {
			return 0, false
		}
		if start == 0 {
			return y, true
		}
		end, carry = start, y
		args.Lead, args.LeadLen = unsafe.Pointer(&carry), 1
	}
}

// HornerCompensated evaluates a at every x, and adds the rounding errors back.
func HornerCompensated[T strided.Float](dst, a, xs []T) {
	var values, errors [threshold.CallCompensatedPoints]T
	var args kernel.Compensated
	args.Y, args.E = unsafe.Pointer(&values), unsafe.Pointer(&errors)
	for lo := 0; lo < len(xs); lo += threshold.CallCompensatedPoints {
		args.X, args.Points = unsafe.Pointer(&xs[lo]), min(threshold.CallCompensatedPoints, len(xs)-lo)
		for i := range args.Points {
			values[i], errors[i] = a[len(a)-1], 0
		}
		for end := len(a) - 1; end > 0; end -= args.N {
			args.N = min(end, threshold.CallCompensatedSteps)
			args.A = unsafe.Pointer(&a[end-args.N])
			asm.Compensated[T]().Call(&args)
		}
		for i, y := range values[:args.Points] {
			if e := errors[i]; e-e == 0 { // after an overflow it means nothing
				y += e
			}
			dst[lo+i] = y
		}
	}
}
