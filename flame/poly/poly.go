// Package poly evaluates polynomials by the algorithms derived from
// ψ = Σ a[i]·χⁱ.
//
// [Eval] and [EvalMany] are the default entry points. [EvalWith] runs a variant
// of the caller's choice.
package poly

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/driver/basecase"
)

// Variants lists the algorithms for [EvalWith].
func Variants() []flame.Variant { return slices.Clone(evalVariants) }

// Eval returns a[0] + a[1]·x + a[2]·x² + …, which is 0 if a is empty.
//
// The error is at most about 2n·ε·Σ|a[i]·xⁱ| for n coefficients, as with
// Horner's rule, whose result Eval gives at infinities and where its own sums overflow.
func Eval[T flame.Float](a []T, x T) T { return evalUnrolled(a, x) }

// EvalWith is [Eval] by a plan over [Variants]. It returns an error if the plan
// is not valid, or if the variant's side condition does not hold at x: the one
// that starts from xⁿ and divides needs that power to be a normal number.
func EvalWith[T flame.Float](plan *flame.Plan, a []T, x T) (T, error) {
	if err := plan.Check(evalVariants); err != nil {
		return 0, err
	}
	y, ok := eval(a, x, plan)
	if !ok {
		return 0, fmt.Errorf("poly: the plan divides by powers of x, but %v to the power %d is zero or out of range", x, len(a))
	}
	return y, nil
}

// evalDefault is what the emitted dispatcher calls for a nil plan.
func evalDefault[T flame.Float](a []T, x T) (T, bool, *flame.Plan) { return Eval(a, x), true, nil }

// evalLong is what the unrolled loop leaves the longer polynomials to.
func evalLong[T flame.Float](a []T, x T) (T, bool) { return basecase.HornerInBlocks(a, x) }
