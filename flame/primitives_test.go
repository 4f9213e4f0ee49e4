package flame_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/familytest"
	"github.com/goflame/goflame/internal/testkit"
)

func TestElementwise(t *testing.T) { eachKernelSet(t, elementwise[float32], elementwise[float64]) }

func elementwise[T flame.Float](t *rapid.T) {
	rnd := testkit.DrawRand(t)
	m, n := rapid.IntRange(0, 40).Draw(t, "m"), rapid.IntRange(0, 40).Draw(t, "n")
	a, source, d := newOperand[T](rnd, "general", m, n), newOperand[T](rnd, "general", m, n), newOperand[T](rnd, "diagonal", m, m)
	x, diagonal := a.storage, d.storage.Diagonal()
	check := func(name string, apply func(), want func(i, j int) T) {
		expected := familytest.Build(m, n, want)
		if apply(); !familytest.SameBits(x, expected) {
			t.Fatalf("%s gives other elements", name)
		}
	}
	check("Scale", func() { flame.Scale(0.3, x) }, func(i, j int) T { return 0.3 * x.At(i, j) })
	check("ScaleRows", func() { flame.ScaleRows(diagonal, x) }, func(i, j int) T { return d.At(i, i) * x.At(i, j) })
	check("DivideRows", func() { flame.DivideRows(diagonal, x) }, func(i, j int) T { return x.At(i, j) / d.At(i, i) })
	tiny := familytest.Subnormal[T]()
	flame.Scale(tiny, x)
	check("Divide", func() { flame.Divide(x, tiny) }, func(i, j int) T { return x.At(i, j) / tiny })
	a.spoil(true)
	check("Scale by 0", func() { flame.Scale(0, x) }, func(_, _ int) T { return 0 })
	check("Copy", func() { flame.Copy(x, source.storage) }, source.At)

	offsets, rows := make([]int, rapid.IntRange(0, m).Draw(t, "pivots")), make([]int, m)
	for i := range rows {
		rows[i] = i
	}
	for i := range offsets {
		offsets[i] = rnd.IntN(m - i)
		rows[i], rows[i+offsets[i]] = rows[i+offsets[i]], rows[i]
	}
	check("Permute", func() { flame.Permute(offsets, x) }, func(i, j int) T { return x.At(rows[i], j) })
	a.memory.Release(t)
	source.memory.Release(t)
	d.memory.Release(t)
}

func TestArgMax(t *testing.T) {
	nan := math.NaN()
	for want, x := range [][]float64{{nan, 1}, {1, -2, 2}, {1, nan, -2, 2}, {0, 5, nan, math.Inf(-1), math.Inf(1)}} {
		if got := flame.ArgMax(flame.Vector(x)); got != want {
			t.Errorf("%v: got %d, want %d", x, got, want)
		}
	}
}
