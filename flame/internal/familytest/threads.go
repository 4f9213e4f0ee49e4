package familytest

import (
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/testkit"
)

// TiledOrder is an order at which every default plan runs in tiles.
const TiledOrder = 461

// SameOnAnyThreads runs an operation in place on a dominant matrix of TiledOrder,
// and on its transpose. Any number of threads must give the same bits.
func SameOnAnyThreads(t *testing.T, operation func(a flame.Matrix[float64])) {
	testkit.SkipIfShort(t)
	const n = TiledOrder
	original, rnd := Identity[float64](n, n), rand.New(rand.NewPCG(9, 9))
	for i := range n * n {
		original.Set(i/n, i%n, original.At(i/n, i%n)+rnd.Float64())
	}
	for _, transposed := range []bool{false, true} {
		var want flame.Matrix[float64]
		for _, procs := range []int{1, 3, 64} {
			got := Clone(original)
			if transposed {
				got = got.T()
			}
			if testkit.WithProcs(procs, func() { operation(got) }); procs == 1 {
				want = got
			} else if !SameBits(got, want) {
				t.Errorf("transposed %v: %d threads change the result", transposed, procs)
			}
		}
	}
}
