package flame_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/goflame/goflame/flame"
)

type view = flame.Structured[float64]

// A kind is a structure: how to view it, and which elements it stores.
type kind struct {
	name   string
	view   func(flame.Matrix[float64]) view
	stores func(i, j int) bool
}

var kinds = []kind{
	{"general", func(m flame.Matrix[float64]) view { return m }, func(i, j int) bool { return true }},
	{"lower", func(m flame.Matrix[float64]) view { return m.Lower() }, func(i, j int) bool { return i >= j }},
	{"unit upper", func(m flame.Matrix[float64]) view { return m.UnitUpper() }, func(i, j int) bool { return i < j }},
	{"unit lower", func(m flame.Matrix[float64]) view { return m.T().UnitUpper().T() }, func(i, j int) bool { return i > j }},
	{"symmetric lower", func(m flame.Matrix[float64]) view { return m.SymmetricLower() }, func(i, j int) bool { return i >= j }},
	{"symmetric upper", func(m flame.Matrix[float64]) view { return m.SymmetricUpper() }, func(i, j int) bool { return i <= j }},
	{"diagonal", func(m flame.Matrix[float64]) view { return m.Diagonal() }, func(i, j int) bool { return i == j }},
}

// An operand holds small integers, so that all arithmetic is exact, and NaN where it stores nothing.
type operand struct {
	kind
	storage flame.Matrix[float64]
	view    view
	dense   [][]float64
}

func newOperand(rnd *rand.Rand, k kind, rows, cols int) operand {
	m := flame.RowMajor(rows, cols, slices.Repeat([]float64{math.NaN()}, rows*cols), cols)
	o := operand{k, m, k.view(m), make([][]float64, rows)}
	for i := range rows {
		for j := range cols {
			if k.stores(i, j) {
				m.Set(i, j, float64(int(1)<<rnd.IntN(3)*(1-2*rnd.IntN(2))))
			}
		}
	}
	for i := range rows {
		for j := range cols {
			o.dense[i] = append(o.dense[i], o.view.At(i, j))
		}
	}
	return o
}

// check compares the stored elements with want, and sees that the others are untouched.
func (o operand) check(t *testing.T, what string, want func(i, j int) float64) {
	t.Helper()
	for i := range o.storage.Rows() {
		for j := range o.storage.Cols() {
			if got := o.storage.At(i, j); o.stores(i, j) && got != want(i, j) || !o.stores(i, j) && !math.IsNaN(got) {
				t.Fatalf("%s into %s %d×%d: element (%d, %d) is %v", what, o.name, o.storage.Rows(), o.storage.Cols(), i, j, got)
			}
		}
	}
}

func orders() []int {
	if testing.Short() {
		return []int{0, 3}
	}
	return []int{0, 1, 3, 37}
}

func TestMulAdd(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	try := func(ka, kb, kc kind, m, n, k int) {
		a, b, c := newOperand(rnd, ka, m, k), newOperand(rnd, kb, k, n), newOperand(rnd, kc, m, n)
		beta := float64(rnd.IntN(3))
		if beta == 0 {
			flame.AddIdentity(math.NaN(), math.NaN(), c.view)
		}
		flame.MulAdd(-2, a.view, b.view, beta, c.view)
		c.check(t, ka.name+" times "+kb.name, func(i, j int) float64 {
			sum := beta * c.dense[i][j]
			for l := range k {
				sum -= 2 * a.dense[i][l] * b.dense[l][j]
			}
			return sum
		})
	}
	for _, n := range orders() {
		for _, first := range kinds {
			for _, other := range []int{0, 1, 70} {
				try(first, kinds[0], kinds[0], 2*n, other, 2*n)
				try(kinds[0], first, kinds[0], other, 2*n, 2*n)
				try(kinds[0], kinds[0], first, 2*n, 2*n, other)
			}
			for _, second := range kinds {
				for _, third := range kinds {
					try(first, second, third, n, n, n)
				}
			}
		}
	}
}

func TestAdd(t *testing.T) {
	rnd := rand.New(rand.NewPCG(2, 2))
	for _, n := range orders() {
		for _, kc := range kinds {
			for _, ka := range kinds {
				a, c := newOperand(rnd, ka, n, n), newOperand(rnd, kc, n, n)
				flame.Add(3, a.view, -1, c.view)
				c.check(t, "adding "+ka.name, func(i, j int) float64 { return 3*a.dense[i][j] - c.dense[i][j] })
			}
			c, identity := newOperand(rnd, kc, n, n), map[bool]float64{true: 1}
			flame.AddIdentity(3, 2, c.view)
			c.check(t, "adding the identity", func(i, j int) float64 { return 3*identity[i == j] + 2*c.dense[i][j] })
		}
		x, y := newOperand(rnd, kinds[0], n, 1), newOperand(rnd, kinds[0], n, 1)
		flame.Add(3, x.storage, 1, y.storage)
		y.check(t, "adding a column", func(i, j int) float64 { return 3*x.dense[i][j] + y.dense[i][j] })
	}
}

func TestRowsByADiagonal(t *testing.T) {
	rnd := rand.New(rand.NewPCG(3, 3))
	d, b := newOperand(rnd, kinds[len(kinds)-1], 5, 5), newOperand(rnd, kinds[0], 5, 3)
	flame.ScaleRows(d.storage.Diagonal(), b.storage)
	b.check(t, "scaling", func(i, j int) float64 { return d.dense[i][i] * b.dense[i][j] })
	flame.DivideRows(d.storage.Diagonal(), b.storage)
	b.check(t, "dividing", func(i, j int) float64 { return b.dense[i][j] })
}

func TestShapesThatDoNotFitPanic(t *testing.T) {
	rnd := rand.New(rand.NewPCG(4, 4))
	square, wide := newOperand(rnd, kinds[0], 3, 3).storage, newOperand(rnd, kinds[0], 2, 3)
	for name, call := range map[string]func(){
		"MulAdd":         func() { flame.MulAdd(1, square.Lower(), square, 0, wide.storage) },
		"Add":            func() { flame.Add(1, square, 0, wide.storage) },
		"ScaleRows":      func() { flame.ScaleRows(square.Diagonal(), wide.storage) },
		"DivideRows":     func() { flame.DivideRows(square.Diagonal(), wide.storage) },
		"Diagonal":       func() { wide.storage.Diagonal() },
		"SymmetricLower": func() { wide.storage.SymmetricLower() },
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%s does not panic", name)
				}
			}()
			call()
		}()
		wide.check(t, name, func(i, j int) float64 { return wide.dense[i][j] })
	}
}
