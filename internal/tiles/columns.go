package tiles

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/basecase"
	"github.com/goflame/goflame/internal/driver/move"
)

// These statements treat each column of their result on its own, and are cut into strips.

// Strips yields the blocks of columns into which to cut c. The next step waits for the first columns, so those are cut finer.
func (s Schedule[T]) Strips(c strided.Matrix[T], yield func(strip strided.Matrix[T])) {
	if c.Empty() {
		return
	}
	if s.pending == nil {
		yield(c)
		return
	}
	cell, n := s.pending.cells.order(), c.Cols()
	wide := max(1, (n/s.team.Size()+cell/2)/cell) * cell
	for j, cols := 0, 0; j < n; j += cols {
		if cols = min(wide, n-j); j < s.pending.step {
			cols = min(cols, s.pending.step-j, max(1, s.pending.step/s.team.Size()/cell)*cell)
		}
		yield(c.Beyond(j).Left(cols))
	}
}

// Permute is [flame.Permute].
func (s Schedule[T]) Permute(p []int, a flame.Matrix[T]) {
	if s.pending == nil {
		move.PermuteWith(s.team, move.Pivots{Rows: p}, strided.Matrix[T](a))
		return
	}
	s.Strips(strided.Matrix[T](a), func(strip strided.Matrix[T]) {
		s.pending.add(swaps[T]{p, strip}, elementCost*float64(len(p))*float64(strip.Cols()), strip)
		s.pending.afterPivots()
	})
}

// elementCost is what moving an element costs, in multiplications.
const elementCost = 16

type swaps[T strided.Float] struct {
	pivots []int
	a      strided.Matrix[T]
}

func (w swaps[T]) Do(*workers.Team) bool {
	move.PermuteWith(nil, move.Pivots{Rows: w.pivots}, w.a)
	return true
}

// Scale is [flame.Scale].
func (s Schedule[T]) Scale(alpha T, a flame.Matrix[T]) {
	s.Strips(byRows(strided.Matrix[T](a)).T(), func(strip strided.Matrix[T]) {
		Task(s, scaling[T]{alpha, strip}, elementCost*float64(strip.Rows())*float64(strip.Cols()), strip)
	})
}

type scaling[T strided.Float] struct {
	alpha T
	a     strided.Matrix[T]
}

func (w scaling[T]) Do(*workers.Team) bool {
	move.Scale(w.alpha, w.a)
	return true
}

// SolveLeft, SolveRight, MultiplyLeft and MultiplyRight are Left and Right of packages trsm and trmm.
func (s Schedule[T]) SolveLeft(t flame.Triangular[T], b flame.Matrix[T]) {
	s.apply(newTriangular(true, t, b))
}

func (s Schedule[T]) SolveRight(b flame.Matrix[T], t flame.Triangular[T]) { s.SolveLeft(t.T(), b.T()) }

func (s Schedule[T]) MultiplyLeft(t flame.Triangular[T], b flame.Matrix[T]) {
	s.apply(newTriangular(false, t, b))
}

func (s Schedule[T]) MultiplyRight(b flame.Matrix[T], t flame.Triangular[T]) {
	s.MultiplyLeft(t.T(), b.T())
}

// triangular is B := T⁻¹·B or B := T·B.
type triangular[T strided.Float] struct {
	t, b                 strided.Matrix[T]
	solving, upper, unit bool
}

func newTriangular[T strided.Float](solving bool, t flame.Triangular[T], b flame.Matrix[T]) triangular[T] {
	return triangular[T]{strided.Matrix[T](t.Storage()), strided.Matrix[T](b), solving, t.IsUpper(), t.IsUnit()}
}

func (w triangular[T]) Do(*workers.Team) bool {
	w.on(nil)
	return true
}

func (w triangular[T]) on(team *workers.Team) {
	if w.upper {
		w.t, w.b = w.t.ReverseRows().ReverseCols(), w.b.ReverseRows()
	}
	basecase.ApplyWith(team, w.solving, w.t, w.b, w.unit)
}

func (w triangular[T]) rows(lo, hi int) triangular[T] {
	w.t, w.b = w.t.Block(lo, lo, hi-lo, hi-lo), w.b.Top(hi).Below(lo)
	return w
}

func (s Schedule[T]) apply(w triangular[T]) {
	switch n := w.t.Rows(); {
	case w.b.Empty():
	case n > 2*threshold.TileOrder:
		s.applyHalves(w)
	case s.pending == nil:
		w.on(s.team)
	default:
		s.Strips(w.b, func(strip strided.Matrix[T]) {
			w.b = strip
			s.pending.add(w, float64(n*n/2)*float64(strip.Cols()), strip, w.t)
		})
	}
}

func (s Schedule[T]) applyHalves(w triangular[T]) {
	n, h := w.t.Rows(), half(w.t.Rows())
	free, dependent, coupling := w.rows(0, h), w.rows(h, n), w.t.Below(h).Left(h)
	if w.upper {
		free, dependent, coupling = dependent, free, w.t.Top(h).Beyond(h)
	}
	first, second, sign := dependent, free, T(1)
	if w.solving {
		first, second, sign = free, dependent, -1
	}
	s.apply(first)
	s.Gemm(sign, flame.Matrix[T](coupling), flame.Matrix[T](free.b), 1, flame.Matrix[T](dependent.b))
	s.apply(second)
}
