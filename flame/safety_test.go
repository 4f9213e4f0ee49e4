package flame_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/chol"
	"github.com/goflame/goflame/flame/internal/familytest"
	"github.com/goflame/goflame/flame/lu"
	"github.com/goflame/goflame/flame/sylv"
	"github.com/goflame/goflame/flame/symm"
	"github.com/goflame/goflame/flame/syrk"
	"github.com/goflame/goflame/flame/trinv"
	"github.com/goflame/goflame/flame/trmm"
	"github.com/goflame/goflame/flame/trsm"
	"github.com/goflame/goflame/flame/ttmm"
	"github.com/goflame/goflame/internal/testkit"
)

// The kernels trust a view's sizes, so there must be no way to make one but its checked constructors.
func TestViewsCannotBeForged(t *testing.T) {
	views := []reflect.Type{
		reflect.TypeFor[flame.Matrix[float32]](), reflect.TypeFor[flame.Matrix[float64]](),
		reflect.TypeFor[flame.Triangular[float32]](), reflect.TypeFor[flame.Triangular[float64]](),
		reflect.TypeFor[flame.Symmetric[float64]](), reflect.TypeFor[flame.Diagonal[float64]](),
		reflect.TypeFor[flame.Grid[float64]](), reflect.TypeFor[flame.TriangularGrid[float64]](),
		reflect.TypeFor[flame.Panels[float64]](), reflect.TypeFor[flame.Segments[float64]](),
	}
	for _, view := range views {
		for _, field := range reflect.VisibleFields(view) {
			if field.IsExported() {
				t.Errorf("anyone can set the field %s of %v", field.Name, view)
			}
		}
		for _, other := range views {
			if other != view && view.ConvertibleTo(other) {
				t.Errorf("%v converts to %v", view, other)
			}
		}
	}
}

// misreported is a view that claims another order than it has.
type misreported struct{ flame.Symmetric[float64] }

func (misreported) Rows() int { return 2 }
func (misreported) Cols() int { return 2 }

func TestOverriddenSizesAreNotBelieved(t *testing.T) {
	large, small := misreported{familytest.Identity(70, 1.0).SymmetricLower()}, familytest.Identity(2, 1.0)
	for name, f := range map[string]func(){
		"MulAdd": func() { flame.MulAdd(1.0, large, small, 0, small) },
		"Add":    func() { flame.Add(1.0, large, 0, small) },
	} {
		if got := complaint(f); !strings.Contains(got, "70×70") || small.At(0, 0) != 1 {
			t.Errorf("%s panicked with %q", name, got)
		}
	}
}

func TestAnyStepStaysInside(t *testing.T) {
	whole, _ := numbered(12, 12, 12)
	m := whole.Slice(4, 8, 4, 8)
	inside := familytest.Float64s(m)
	ends := []int{math.MinInt, -1, 0, 1, 4, 5, math.MaxInt/2 + 1, math.MaxInt}
	for i := range len(ends) * len(ends) {
		step := flame.Step{Lo: ends[i/len(ends)], Hi: ends[i%len(ends)]}
		grid, triangle, rows, cols := m.Split(step, step), m.Lower().Split(step), m.SplitRows(step), m.SplitCols(step)
		segments := flame.SplitSlice(familytest.Float64s(whole)[52:56], step)
		for part := range flame.Part012 + 2 {
			for _, block := range []func() flame.Matrix[float64]{
				func() flame.Matrix[float64] { return grid.Block(part, flame.Part1) },
				func() flame.Matrix[float64] { return triangle.Diagonal(part).Storage() },
				func() flame.Matrix[float64] { return rows.Block(part) },
				func() flame.Matrix[float64] { return cols.Block(part) },
				func() flame.Matrix[float64] { return flame.Vector(segments.Block(part)) },
			} {
				var got flame.Matrix[float64]
				if complaint(func() { got = block() }) != "" {
					continue
				}
				if got.Rows() < 0 || got.Cols() < 0 || slices.ContainsFunc(familytest.Float64s(got), func(x float64) bool { return !slices.Contains(inside, x) }) {
					t.Fatalf("part %d of %v reaches outside", part, step)
				}
			}
		}
	}
}

// everything calls each function that computes, on a square A and a B with as many rows.
func everything[T flame.Float](a, b flame.Matrix[T], pivots []int, before func()) (errs error) {
	for _, f := range []func() error{
		func() error { return lu.Factor(b, pivots[:min(b.Rows(), b.Cols())]) },
		func() error { return errors.Join(lu.Factor(a, pivots), lu.Solve(a, pivots, b)) },
		func() error { return lu.FactorUnpivoted(a) },
		func() error { return chol.Factor(a.SymmetricUpper()) },
		func() error { return chol.Solve(a.SymmetricLower(), b) },
		func() error { return chol.Invert(a.SymmetricLower()) },
		func() error { return trsm.Solve(a.Upper(), b) },
		func() error { return trmm.Multiply(a.UnitUpper(), b) },
		func() error { return trinv.Invert(a.UnitLower()) },
		func() error { return ttmm.Multiply(a.Upper()) },
		func() error { return symm.Multiply(1, a.SymmetricUpper(), b, 2, b) },
		func() error { return syrk.Update(1, b, 2, a.SymmetricUpper()) },
		func() error { return sylv.Solve(a.Upper(), a.Lower(), a) },
		func() error { return sylv.SolveLyapunov(a.Upper(), a.SymmetricLower()) },
	} {
		before()
		errs = errors.Join(errs, f())
	}
	flame.Gemm(1, a, b, 2, b)
	flame.Gemmt(1, b, b.T(), 2, a.Upper())
	flame.MulAdd(T(1), a.SymmetricLower(), a.UnitUpper(), 2, a.Diagonal())
	flame.Add(T(1), a.SymmetricLower(), 2, a)
	flame.Copy(a, a.T())
	flame.Scale(2, b)
	flame.DivideRows(a.Diagonal(), b)
	return errs
}

func TestZeroValuesAreEmptyMatrices(t *testing.T) {
	var m flame.Matrix[float64]
	var grid flame.TriangularGrid[float64]
	if err := everything(m, flame.RowMajor[float64](0, 5, nil, 5), nil, func() {}); err != nil {
		t.Error(err)
	}
	if grid.B11() != m.Lower() || (flame.Symmetric[float64]{}) != m.SymmetricLower() || (flame.Diagonal[float64]{}) != m.Diagonal() {
		t.Error("a zero view is not one of the zero matrix")
	}
}

// What comes of special values and overlapping operands is not promised, but it must come, and in their own memory.
func TestAnyValuesStayInside(t *testing.T) { eachKernelSet(t, anyValues[float32], anyValues[float64]) }

func anyValues[T flame.Float](t *rapid.T) {
	rnd := testkit.DrawRand(t)
	m, n := rapid.IntRange(0, 40).Draw(t, "m"), rapid.IntRange(0, 20).Draw(t, "n")
	a, aOperand := familytest.General[T](rnd, m, m)
	b, bOperand := familytest.General[T](rnd, m, n)
	if n <= m && rapid.Bool().Draw(t, "overlap") {
		b = a.T().Slice(0, m, m-n, m)
	}
	pivots, free := testkit.Guarded[int](m, true)
	special := []T{T(math.NaN()), T(math.Inf(1)), T(math.Inf(-1)), 0, familytest.Subnormal[T](), math.MaxFloat32}
	oneIn := rapid.IntRange(1, 200).Draw(t, "one special value in")
	value := func(_, _ int) T {
		if rnd.IntN(oneIn) == 0 {
			return special[rnd.IntN(len(special))]
		}
		return T(rnd.Float64())
	}
	err := everything(a, b, pivots, func() {
		for i, row := range pivots {
			if row < 0 || row >= m {
				t.Fatalf("pivot %d is %d", i, row)
			}
		}
		testkit.Fill(aOperand.Matrix, value)
		testkit.Fill(bOperand.Matrix, value)
	})
	if err != nil && !errors.Is(err, flame.ErrSingular) && !errors.Is(err, chol.ErrNotPositiveDefinite) {
		t.Fatal(err)
	}
	aOperand.Release(t)
	bOperand.Release(t)
	free()
}
