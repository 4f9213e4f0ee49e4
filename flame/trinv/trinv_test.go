package trinv_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/familytest"
	"github.com/goflame/goflame/flame/trinv"
	"github.com/goflame/goflame/internal/testkit"
)

func TestInvert(t *testing.T) {
	familytest.Run(t, trinv.Variants(), familytest.TiledOrder, check[float32], check[float64])
}

func TestThreadsDoNotChangeBits(t *testing.T) {
	familytest.SameOnAnyThreads(t, func(a flame.Matrix[float64]) {
		if err := trinv.Invert(a.Lower()); err != nil {
			t.Error(err)
		}
	})
}

func check[T flame.Float](t testkit.Failer, rnd *rand.Rand, plan *flame.Plan, n, _ int) {
	tri, o := familytest.Triangle[T](rnd, n)
	original := familytest.Full[T](tri)
	if err := trinv.InvertWith(plan, tri); err != nil {
		t.Fatal(err)
	}
	// A variant keeps one of the residuals T·X − I and X·T − I below γ·‖T‖‖X‖ ≤ 5γ,
	// the other is within κ ≤ 5 of that, and forming it adds 5γ.
	product := familytest.Identity[T](n, 0)
	flame.Gemm(1, original, familytest.Full[T](tri), 0, product)
	familytest.CheckNear(t, product, familytest.Float64s(familytest.Identity(n, 1.0)), 30*testkit.Gamma[T](n+2))
	familytest.CheckUnstored(t, tri)
	o.Release(t)
}

func TestSingularIsLeftAlone(t *testing.T) {
	a := familytest.Identity(20, 2.0)
	a.Set(19, 19, 0)
	if err := trinv.Invert(a.Upper()); !errors.Is(err, flame.ErrSingular) || a.At(0, 0) != 2 {
		t.Errorf("error %v, and the matrix starts with %v", err, a.At(0, 0))
	}
}

func TestNaNStaysOutOfLaterColumns(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		for _, at := range [][2]int{{0, 0}, {5, 3}, {17, 17}, {19, 16}} {
			a := familytest.Identity(20, 2.0)
			a.Set(at[0], at[1], math.NaN())
			if err := trinv.Invert(a.Lower()); err != nil {
				t.Fatal(err)
			}
			for j := at[1] + 1; j < 20; j++ {
				if a.At(j, j) != 0.5 || j < 19 && a.At(19, j) != 0 {
					t.Errorf("a NaN at %v reaches column %d", at, j)
				}
			}
		}
	})
}
