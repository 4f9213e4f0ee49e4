package eigen

import (
	"math/rand/v2"
	"testing"
)

func checkSchur(t *testing.T, a matrix, s Schur) {
	t.Helper()
	n, form := a.Rows(), s.T()
	for i := 1; i < n; i++ {
		for j := range i - 1 {
			if *form.Ptr(i, j) != 0 {
				t.Fatalf("order %d: element (%d, %d) of T is not zero", n, i, j)
			}
		}
		if m := twoByTwoAt(form, i-1, i-1); m.C != 0 && (m.A != m.D || m.B == 0 || (m.B < 0) == (m.C < 0) || orderAt(form, i) == 2) {
			t.Fatalf("order %d: the block %v in row %d is not standard", n, m, i-1)
		}
	}
	scaled, one := build(n, func(i, j int) float64 { return s.Scale * *a.Ptr(i, j) }), build(n, func(i, j int) float64 { return when(i == j, 1) })
	checkEqualProducts(t, "A·Z − Z·T", scaled, s.Z(), s.Z(), form, norm1(scaled))
	checkEqualProducts(t, "Zᵀ·Z − I", s.Z().T(), s.Z(), one, one, 1)
}

func TestSchurAndReorder(t *testing.T) {
	onEachKind(t, func(t *testing.T, rnd *rand.Rand, a matrix) {
		s, ok := NewSchur(a)
		if !ok {
			t.Fatalf("order %d: no convergence", a.Rows())
		}
		checkSchur(t, a, s)
		chosen := make([]bool, a.Rows())
		for i := range chosen {
			chosen[i] = rnd.IntN(3) == 0
		}
		if _, ok := s.Reorder(chosen); !ok {
			t.Logf("order %d: an exchange was refused", a.Rows())
		}
		checkSchur(t, a, s)
	})
}
