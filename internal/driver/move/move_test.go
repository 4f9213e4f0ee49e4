package move

import (
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/testkit"
)

// sizes covers every edge of a block of vectors, and the cuts into several calls.
func sizes() (list [][2]int) {
	for rows := range 35 {
		for _, cols := range []int{0, 1, 2, 3, 4, 7, 8, 9, 15, 16, 17, 31, 33, 64, 71} {
			list = append(list, [2]int{rows, cols}, [2]int{cols, rows})
		}
	}
	return append(list, [2]int{700, 130}, [2]int{19, 2500}, [2]int{3, 40000})
}

func TestCopy(t *testing.T) { testkit.EachKernelSet(t, testCopy[float32], testCopy[float64]) }

func testCopy[T strided.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	for _, s := range sizes() {
		from, to := testkit.RandomLayout(rnd), testkit.RandomLayout(rnd)
		src, dst := testkit.NewOperand[T](rnd, s[0], s[1], from), testkit.NewOperand[T](rnd, s[0], s[1], to)
		view := src.Matrix
		if !view.Empty() && rnd.IntN(4) == 0 {
			view = view.ReverseRows()
		}
		want := testkit.Clone(view)
		if Copy(dst.Matrix, view); !testkit.SameBits(dst.Matrix, want) {
			t.Fatalf("%v from %+v to %+v differs", s, from, to)
		}
		src.Release(t)
		dst.Release(t)
	}
}

func TestInterleave(t *testing.T) {
	testkit.EachKernelSet(t, testInterleave[float32], testInterleave[float64])
}

func testInterleave[T strided.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(3, 3))
	for cols := 2; cols < 36; cols++ {
		for _, rows := range []int{max(cols, 16), 36 + rnd.IntN(32)} {
			byRows := testkit.NewOperand[T](rnd, rows, cols, testkit.Layout{AtEnd: true})
			byColumns := testkit.NewOperand[T](rnd, rows, cols, testkit.Layout{ByColumns: true, Padding: 1, AtEnd: true})
			want := testkit.Clone(byRows.Matrix)
			Copy(byColumns.Matrix, byRows.Matrix)
			clear(byRows.Data)
			if Copy(byRows.Matrix, byColumns.Matrix); !testkit.SameBits(byColumns.Matrix, want) || !testkit.SameBits(byRows.Matrix, want) {
				t.Fatalf("%d×%d differs", rows, cols)
			}
			byRows.Release(t)
			byColumns.Release(t)
		}
	}
}

func TestPermute(t *testing.T) { testkit.EachKernelSet(t, testPermute[float32], testPermute[float64]) }

func testPermute[T strided.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(2, 2))
	for _, s := range sizes() {
		a := testkit.NewOperand[T](rnd, s[0], s[1], testkit.RandomLayout(rnd))
		original, want := testkit.Clone(a.Matrix), testkit.Clone(a.Matrix)
		p := Pivots{Absolute: rnd.IntN(2) == 0}
		for i := range s[0] {
			row := i + rnd.IntN(s[0]-i)
			for j := range s[1] {
				*want.Ptr(i, j), *want.Ptr(row, j) = *want.Ptr(row, j), *want.Ptr(i, j)
			}
			if !p.Absolute {
				row -= i
			}
			p.Rows = append(p.Rows, row)
		}
		if Permute(p, a.Matrix); !testkit.SameBits(a.Matrix, want) {
			t.Fatalf("%v: wrong after %+v", s, p)
		}
		p.Inverse = true
		if Permute(p, a.Matrix); !testkit.SameBits(a.Matrix, original) {
			t.Fatalf("%v: not restored by %+v", s, p)
		}
		a.Release(t)
	}
}
