package sylv_test

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/familytest"
	"github.com/goflame/goflame/flame/sylv"
	"github.com/goflame/goflame/internal/testkit"
)

func TestSolve(t *testing.T) {
	familytest.Run(t, sylv.Variants(), 150, sylvester[float32], sylvester[float64])
}

// checkResidual holds X to the backward error of substitution: m + n roundings
// in the sum and the divisor, and one in the division.
func checkResidual[T flame.Float](t testkit.Failer, a, b, x, c familytest.Dense[T]) {
	t.Helper()
	familytest.CheckProduct(t, familytest.Beside(a, x), familytest.Above(x, b), c, x.Rows()+x.Cols()+1)
}

func sylvester[T flame.Float](t testkit.Failer, rnd *rand.Rand, plan *flame.Plan, m, n int) {
	a, aOperand := familytest.Triangle[T](rnd, m)
	b, bOperand := familytest.Triangle[T](rnd, n)
	x, xOperand := familytest.General[T](rnd, m, n)
	c := familytest.Full[T](x)
	if err := sylv.SolveWith(plan, a, b, x); err != nil {
		t.Fatal(err)
	}
	checkResidual[T](t, a, b, x, c)
	aOperand.Release(t)
	bOperand.Release(t)
	xOperand.Release(t)
}

func TestSolveLyapunov(t *testing.T) {
	familytest.Run(t, sylv.LyapunovVariants(), 150, lyapunov[float32], lyapunov[float64])
}

func lyapunov[T flame.Float](t testkit.Failer, rnd *rand.Rand, plan *flame.Plan, n, _ int) {
	a, aOperand := familytest.Triangle[T](rnd, n)
	x, xOperand := familytest.Symmetric[T](rnd, n)
	c := familytest.Full[T](x)
	if err := sylv.SolveLyapunovWith(plan, a, x); err != nil {
		t.Fatal(err)
	}
	checkResidual[T](t, a, a.T(), x, c)
	familytest.CheckUnstored(t, x.Stored())
	aOperand.Release(t)
	xOperand.Release(t)
}

func TestErrorsLeaveCAlone(t *testing.T) {
	a, c := familytest.Identity(20, 2.0), familytest.Identity(20, 1.0)
	a.Set(19, 19, -2)
	for name, err := range map[string]error{"Sylvester": sylv.Solve(a.Lower(), a.Upper(), c), "Lyapunov": sylv.SolveLyapunov(a.Upper(), c.SymmetricLower())} {
		if !errors.Is(err, flame.ErrSingular) {
			t.Errorf("a singular %s equation gives %v", name, err)
		}
	}
	if sylv.Solve(c.Lower(), c.Slice(0, 3, 0, 3).Upper(), c) == nil {
		t.Error("sizes that do not agree give no error")
	}
	if !familytest.SameBits(c, familytest.Identity(20, 1.0)) {
		t.Error("C was written")
	}
}
