package poly

import (
	"fmt"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/basecase"
	"github.com/goflame/goflame/internal/driver/move"
)

const (
	// Work is counted in multiplications, and moving a point counts as pointWork.
	pointWork = 8
	// group is a whole number of the kernel's widest steps on any instruction set.
	group = 192
)

// EvalMany sets dst[i] to the value of the polynomial a[0] + a[1]·x + … at
// xs[i]. dst may be xs itself, but must not overlap it otherwise, nor a.
// The value at a point does not depend on the other points.
//
// EvalMany panics if dst and xs differ in length.
func EvalMany[T flame.Float](dst, a, xs []T) { evalMany(dst, a, xs, false) }

// EvalCompensated is [Eval] with the rounding errors added back, which is as
// accurate as Horner's rule in twice the precision. Unless something underflows,
// the error is at most ε·|value| + (2n·ε)²·Σ|a[i]·xⁱ| for n coefficients.
func EvalCompensated[T flame.Float](a []T, x T) T {
	if len(a) == 0 {
		return 0
	}
	point := [1]T{x}
	basecase.HornerCompensated(point[:], a, point[:])
	return point[0]
}

// EvalManyCompensated is [EvalMany] with the values of [EvalCompensated].
func EvalManyCompensated[T flame.Float](dst, a, xs []T) { evalMany(dst, a, xs, true) }

func evalMany[T flame.Float](dst, a, xs []T, compensated bool) {
	if len(dst) != len(xs) {
		panic(fmt.Sprintf("poly: room for %d values, but %d points", len(dst), len(xs)))
	}
	if len(a) == 0 || len(xs) == 0 {
		move.Clear(dst)
		return
	}
	if !compensated && max(len(a), len(xs)) < threshold.LongPolynomial && (len(a)+pointWork)*len(xs) <= 2*threshold.CallHornerSteps {
		basecase.HornerAtPoints(dst, a, xs)
		return
	}
	threads := workers.Share(float64(len(a)+pointWork)*float64(len(xs)), threshold.ThreadHornerSteps)
	tasks := workers.Tasks(threads, len(xs))
	workers.Spread(threads, tasks, points[T]{dst, a, xs, tasks, compensated})
}

type points[T flame.Float] struct {
	dst, a, xs  []T
	tasks       int
	compensated bool
}

func (job points[T]) Run(task int) {
	lanes := asm.Lanes[T]()
	lo, hi := workers.Cut(len(job.xs), lanes, job.tasks, task)
	if job.compensated {
		basecase.HornerCompensated(job.dst[lo:hi], job.a, job.xs[lo:hi])
		return
	}
	if len(job.a) >= threshold.LongPolynomial {
		for i := lo; i < hi; i++ {
			job.dst[i] = Eval(job.a, job.xs[i])
		}
		return
	}
	size := threshold.CallHornerSteps / (len(job.a) + pointWork) * lanes
	if size > group {
		size -= size % group
	}
	for ; lo < hi; lo += size {
		end := min(lo+size, hi)
		basecase.HornerAtPoints(job.dst[lo:end], job.a, job.xs[lo:end])
	}
}
