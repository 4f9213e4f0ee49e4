package symm_test

import (
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/familytest"
	"github.com/goflame/goflame/flame/symm"
	"github.com/goflame/goflame/internal/testkit"
)

func TestMultiply(t *testing.T) {
	familytest.Run(t, symm.Variants(), 230, check[float32], check[float64])
}

func check[T flame.Float](t testkit.Failer, rnd *rand.Rand, plan *flame.Plan, m, n int) {
	a, aOperand := familytest.Symmetric[T](rnd, m)
	b, bOperand := familytest.General[T](rnd, m, n)
	c, cOperand := familytest.General[T](rnd, m, n)
	alpha, beta := []T{1, -0.5, 0}[rnd.IntN(3)], []T{1, 0, 1.5}[rnd.IntN(3)]
	left := familytest.Beside[T](familytest.Build(m, m, func(i, j int) T { return alpha * a.At(i, j) }), familytest.Identity(m, beta))
	right := familytest.Above[T](b, c)
	if err := symm.MultiplyWith(plan, alpha, a, b, beta, c); err != nil {
		t.Fatal(err)
	}
	familytest.CheckProduct(t, left, right, c, m+2)
	aOperand.Release(t)
	bOperand.Release(t)
	cOperand.Release(t)
}

func TestSizesMustAgree(t *testing.T) {
	c := familytest.Identity(3, 1.0)
	if err := symm.Multiply(1, familytest.Identity(2, 1.0).SymmetricLower(), c, 0, c); err == nil || c.At(0, 0) != 1 {
		t.Errorf("error %v, and C starts with %v", err, c.At(0, 0))
	}
}
