package ttmm_test

import (
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/familytest"
	"github.com/goflame/goflame/flame/ttmm"
	"github.com/goflame/goflame/internal/testkit"
)

func TestMultiply(t *testing.T) {
	familytest.Run(t, ttmm.Variants(), familytest.TiledOrder, check[float32], check[float64])
}

func TestThreadsDoNotChangeBits(t *testing.T) {
	familytest.SameOnAnyThreads(t, func(a flame.Matrix[float64]) {
		if err := ttmm.Multiply(a.Lower()); err != nil {
			t.Error(err)
		}
	})
}

func check[T flame.Float](t testkit.Failer, rnd *rand.Rand, plan *flame.Plan, n, _ int) {
	a, o := familytest.Symmetric[T](rnd, n)
	l := familytest.Full[T](a.Stored())
	if a.Stored().IsUpper() {
		l = l.T()
	}
	if err := ttmm.MultiplyWith(plan, a.Stored()); err != nil {
		t.Fatal(err)
	}
	familytest.CheckProduct(t, l.T(), l, a, n)
	familytest.CheckUnstored(t, a.Stored())
	o.Release(t)
}

func TestUnitTriangleIsRefused(t *testing.T) {
	if ttmm.Multiply(familytest.Identity(2, 1.0).UnitLower()) == nil {
		t.Error("no error")
	}
}
