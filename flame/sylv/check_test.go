package sylv_test

import (
	"errors"
	"math"
	"testing"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/familytest"
	"github.com/goflame/goflame/flame/sylv"
)

func TestUntrustworthySolutions(t *testing.T) {
	t.Run("float32", func(t *testing.T) { untrustworthy[float32](t, math.Nextafter32(0.3, 1), 3e38) })
	t.Run("float64", func(t *testing.T) { untrustworthy[float64](t, math.Nextafter(0.3, 1), 1e308) })
}

func untrustworthy[T flame.Float](t *testing.T, nearly, huge T) {
	for _, n := range []int{2, 9, 20} {
		for _, c := range []struct {
			name                string
			first, last, corner T // of the coefficient, whose other diagonal elements are 1
			rhs                 T
			fails               bool
		}{
			{"an ulp from singular", nearly, -0.3, 0, 1, true},
			{"a sum that overflows", huge, huge, 0, huge, true},
			{"a term that overflows", 1, huge / 4, huge, 8, true},
			{"a solution that overflows", 0.125, 1, 0, huge, true},
			{"a NaN", 1, 1, T(math.NaN()), 1, false},
			{"an infinite diagonal", T(math.Inf(1)), 1, 0, 1, false},
			{"an infinite right-hand side", 1, 1, 0, T(math.Inf(1)), false},
			{"large but finite", 0.5, 0.5, 0, huge, false},
			{"small but exact", 1e-30, 1, 0, 1, false},
		} {
			a := familytest.Identity[T](n, 1)
			a.Set(0, 0, c.first)
			a.Set(n-1, n-1, c.last)
			a.Set(n-1, 0, c.corner)
			for i, err := range []error{
				sylv.Solve(a.Lower(), a.T().Upper(), familytest.Identity(n, c.rhs)),
				sylv.SolveWith(&flame.Plan{Variant: sylv.EagerEager, Block: 1}, a.Lower(), a.Lower(), familytest.Identity(n, c.rhs).T()),
				sylv.SolveLyapunov(a.Lower(), familytest.Identity(n, c.rhs).SymmetricLower()),
				sylv.SolveLyapunov(a.Lower(), familytest.Identity(n, c.rhs).SymmetricUpper()),
			} {
				if (err != nil) != c.fails || errors.Is(err, flame.ErrSingular) != c.fails {
					t.Errorf("%s, order %d, call %d: the error is %v", c.name, n, i, err)
				}
			}
		}
	}
}
