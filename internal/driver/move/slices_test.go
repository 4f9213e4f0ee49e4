package move

import (
	"slices"
	"testing"

	"github.com/goflame/goflame/internal/base/threshold"
)

func counting(n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = float64(i + 1)
	}
	return x
}

func TestSlicesInPieces(t *testing.T) {
	for _, n := range []int{0, 1, threshold.CallElements, threshold.CallElements + 1, 3*threshold.CallElements + 5} {
		got, want := counting(n+3), counting(n+3)
		for _, at := range [][2]int{{1, 2}, {2, 0}} {
			CopySlice(got[at[0]:][:n], got[at[1]:][:n])
			if copy(want[at[0]:][:n], want[at[1]:][:n]); !slices.Equal(got, want) {
				t.Errorf("copying %d elements from %d to %d", n, at[1], at[0])
			}
		}
		Clear(got[1:][:n])
		if clear(want[1:][:n]); !slices.Equal(got, want) {
			t.Errorf("clearing %d elements", n)
		}
	}
}
