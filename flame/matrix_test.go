package flame_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/familytest"
	"github.com/goflame/goflame/internal/testkit"
)

// numbered returns a matrix whose elements are their places in its slice.
func numbered(rows, cols, stride int) (flame.Matrix[float64], []float64) {
	data := make([]float64, rows*stride)
	for i := range data {
		data[i] = float64(i)
	}
	return flame.RowMajor(rows, cols, data, stride), data
}

// complaint returns what f panics with, or "".
func complaint(f func()) (text string) {
	defer func() {
		if value := recover(); value != nil {
			text = fmt.Sprint(value)
		}
	}()
	f()
	return ""
}

func drawStep(t *rapid.T, n int) flame.Step {
	lo := rapid.IntRange(0, n).Draw(t, "lo")
	return flame.Step{Lo: lo, Hi: rapid.IntRange(lo, n).Draw(t, "hi")}
}

func TestViewsOfViews(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		rows, cols := 20-rapid.IntRange(0, 20).Draw(t, "fewer rows"), 20-rapid.IntRange(0, 20).Draw(t, "fewer columns")
		stride := cols + rapid.IntRange(0, 3).Draw(t, "padding")
		m, data := numbered(rows, cols, stride)
		first, down, across := 0, stride, 1
		for _, transpose := range rapid.SliceOfN(rapid.Bool(), 0, 4).Draw(t, "transpose or slice") {
			if transpose {
				m, rows, cols, down, across = m.T(), cols, rows, across, down
				continue
			}
			i, j := drawStep(t, rows), drawStep(t, cols)
			m, rows, cols, first = m.Slice(i.Lo, i.Hi, j.Lo, j.Hi), i.Hi-i.Lo, j.Hi-j.Lo, first+i.Lo*down+j.Lo*across
		}
		if m.Rows() != rows || m.Cols() != cols {
			t.Fatalf("the view is %d×%d, not %d×%d", m.Rows(), m.Cols(), rows, cols)
		}
		for k := range rows * cols {
			i, j := k/cols, k%cols
			place := first + i*down + j*across
			if m.Set(i, j, -m.At(i, j)); data[place] != -float64(place) {
				t.Fatalf("element (%d, %d) is not at %d", i, j, place)
			}
		}
	})
}

func TestPartitions(t *testing.T) {
	const n = 9
	m, data := numbered(n, n, n)
	testkit.Check(t, func(t *rapid.T) {
		rows, cols := drawStep(t, n), drawStep(t, n)
		same := func(what string, got, want flame.Matrix[float64]) {
			if got != want {
				t.Fatalf("%s is another block", what)
			}
		}
		i := [...][2]int{
			flame.Part0: {0, rows.Lo}, flame.Part1: {rows.Lo, rows.Hi}, flame.Part2: {rows.Hi, n},
			flame.Part01: {0, rows.Hi}, flame.Part12: {rows.Lo, n}, flame.Part012: {0, n},
		}
		grid, triangle := m.Split(rows, cols), m.UnitUpper().Split(rows)
		byRows, byCols, segments := m.SplitRows(rows), m.SplitCols(rows), flame.SplitSlice(data[:n], rows)
		for p, span := range i {
			part, lo, hi := flame.Part(p), span[0], span[1]
			same("a block", grid.Block(part, flame.Part1), m.Slice(lo, hi, cols.Lo, cols.Hi))
			same("a panel of rows", byRows.Block(part), m.Slice(lo, hi, 0, n))
			same("a panel of columns", byCols.Block(part), m.Slice(0, n, lo, hi))
			if triangle.Diagonal(part) != m.Slice(lo, hi, lo, hi).UnitUpper() || !slices.Equal(segments.Block(part), data[lo:hi]) {
				t.Fatalf("part %d of a triangle or a slice is another", p)
			}
		}
		for k, block := range []flame.Matrix[float64]{grid.B00(), grid.B01(), grid.B02(), grid.B10(), grid.B11(), grid.B12(), grid.B20(), grid.B21(), grid.B22()} {
			same("a named block", block, grid.Block(flame.Part(k/3), flame.Part(k%3)))
		}
	})
}

func TestImpliedElements(t *testing.T) {
	m := flame.RowMajor(2, 2, []float64{2, 3, 4, 5}, 2)
	for name, c := range map[string]struct {
		view flame.Structured[float64]
		want []float64
	}{
		"Lower":          {m.Lower(), []float64{2, 0, 4, 5}},
		"Upper":          {m.Upper(), []float64{2, 3, 0, 5}},
		"UnitLower":      {m.UnitLower(), []float64{1, 0, 4, 1}},
		"UnitUpper.T":    {m.UnitUpper().T(), []float64{1, 0, 3, 1}},
		"SymmetricLower": {m.SymmetricLower(), []float64{2, 4, 4, 5}},
		"SymmetricUpper": {m.SymmetricUpper(), []float64{2, 3, 3, 5}},
		"Diagonal":       {m.Diagonal(), []float64{2, 0, 0, 5}},
	} {
		if got := familytest.Float64s[float64](c.view); !slices.Equal(got, c.want) {
			t.Errorf("%s is %v, not %v", name, got, c.want)
		}
	}
}

func TestWhatDoesNotFitPanicsBeforeWriting(t *testing.T) {
	wide, data := numbered(3, 4, 4)
	square, original := wide.Slice(0, 3, 0, 3), slices.Clone(data)
	small := square.Slice(0, 2, 0, 2)
	for name, f := range map[string]func(){
		"negative rows":       func() { flame.RowMajor(-1, 2, data, 2) },
		"negative columns":    func() { flame.RowMajor(2, -1, data, 2) },
		"overlapping rows":    func() { flame.RowMajor(2, 3, data, 2) },
		"short data":          func() { flame.RowMajor(3, 4, data[:11], 4) },
		"overflowing size":    func() { flame.RowMajor(5, 2, data, math.MaxInt/2+1) },
		"overflow in 32 bits": func() { flame.RowMajor(1<<16+1, 1, data, 1<<16) },
		"At":                  func() { small.At(0, 2) },
		"Set":                 func() { small.Set(-1, 0, 9) },
		"implied zero":        func() { small.Lower().At(0, 2) },
		"mirrored element":    func() { small.SymmetricLower().At(0, 2) },
		"Slice":               func() { small.Slice(0, 3, 0, 1) },
		"reversed Slice":      func() { small.Slice(0, 1, 2, 1) },
		"triangle":            func() { wide.Lower() },
		"symmetric":           func() { wide.SymmetricUpper() },
		"diagonal":            func() { wide.Diagonal() },
		"Gemm":                func() { flame.Gemm(1, wide, square, 0, square) },
		"Gemmt":               func() { flame.Gemmt(1, wide, wide, 0, square.Lower()) },
		"Gemmt to unit":       func() { flame.Gemmt(1, wide, wide.T(), 0, square.UnitLower()) },
		"Copy":                func() { flame.Copy(wide, square) },
		"ArgMax of a matrix":  func() { flame.ArgMax(square) },
		"ArgMax of nothing":   func() { flame.ArgMax(flame.Vector[float64](nil)) },
		"pivot past the end":  func() { flame.Permute([]int{1, 2}, wide) },
		"negative pivot":      func() { flame.Permute([]int{1, -1}, wide) },
		"overflowing pivot":   func() { flame.Permute([]int{1, math.MaxInt}, wide) },
		"too many pivots":     func() { flame.Permute([]int{1, 0, 0, 0}, wide) },
		"MulAdd":              func() { flame.MulAdd(1.0, small.Lower(), square, 0, square) },
		"Add":                 func() { flame.Add(1.0, small.Lower(), 0, square) },
		"ScaleRows":           func() { flame.ScaleRows(small.Diagonal(), wide) },
		"DivideRows":          func() { flame.DivideRows(small.Diagonal(), wide) },
		"SetMaxThreads":       func() { flame.SetMaxThreads(-1) },
	} {
		if got := complaint(f); !strings.HasPrefix(got, "flame: ") || !slices.Equal(data, original) {
			t.Fatalf("%s: panicked with %q and left %v", name, got, data)
		}
	}
}
