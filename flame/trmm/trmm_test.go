package trmm_test

import (
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/familytest"
	"github.com/goflame/goflame/flame/trmm"
	"github.com/goflame/goflame/internal/testkit"
)

func TestMultiply(t *testing.T) {
	familytest.Run(t, trmm.Variants(), 401, check[float32], check[float64])
}

func check[T flame.Float](t testkit.Failer, rnd *rand.Rand, plan *flame.Plan, m, n int) {
	tri, a := familytest.Triangle[T](rnd, m)
	x, b := familytest.General[T](rnd, m, n)
	original := familytest.Full[T](x)
	if plan == nil {
		trmm.Right(x.T(), tri.T())
	} else if err := trmm.MultiplyWith(plan, tri, x); err != nil {
		t.Fatal(err)
	}
	familytest.CheckProduct(t, tri, original, x, m)
	a.Release(t)
	b.Release(t)
}

func TestSizesMustAgree(t *testing.T) {
	b := familytest.Identity(3, 1.0)
	if err := trmm.Multiply(familytest.Identity(2, 2.0).Lower(), b); err == nil || b.At(0, 0) != 1 {
		t.Errorf("error %v, and B starts with %v", err, b.At(0, 0))
	}
}
