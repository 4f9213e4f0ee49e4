package syrk_test

import (
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/familytest"
	"github.com/goflame/goflame/flame/syrk"
	"github.com/goflame/goflame/internal/testkit"
)

func TestUpdate(t *testing.T) {
	familytest.Run(t, syrk.Variants(), 290, check[float32], check[float64])
}

func check[T flame.Float](t testkit.Failer, rnd *rand.Rand, plan *flame.Plan, n, k int) {
	a, aOperand := familytest.General[T](rnd, n, k)
	c, cOperand := familytest.Symmetric[T](rnd, n)
	alpha, beta := []T{1, -0.5, 0}[rnd.IntN(3)], []T{1, 0, 1.5}[rnd.IntN(3)]
	left := familytest.Beside[T](familytest.Build(n, k, func(i, j int) T { return alpha * a.At(i, j) }), c)
	if err := syrk.UpdateWith(plan, alpha, a, beta, c); err != nil {
		t.Fatal(err)
	}
	familytest.CheckProduct(t, left, familytest.Above[T](a.T(), familytest.Identity(n, beta)), c, k+2)
	familytest.CheckUnstored(t, c.Stored())
	aOperand.Release(t)
	cOperand.Release(t)
}

func TestSizesMustAgree(t *testing.T) {
	c := familytest.Identity(3, 1.0)
	if err := syrk.Update(1, familytest.Identity(2, 1.0), 0, c.SymmetricLower()); err == nil || c.At(2, 2) != 1 {
		t.Errorf("error %v, and C ends with %v", err, c.At(2, 2))
	}
}
