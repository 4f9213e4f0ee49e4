package rounding

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A grid is a matrix of blocks. One that is 1×1 also stands for that multiple of any identity matrix.
type grid struct {
	rows, cols axis
	cells      [][]sum
}

func newGrid(rows, cols axis, at func(i, j int) sum) grid {
	g := grid{rows, cols, make([][]sum, len(rows.parts))}
	for i := range rows.parts {
		for j := range cols.parts {
			g.cells[i] = append(g.cells[i], at(i, j))
		}
	}
	return g
}

func scalar(s sum) grid { return grid{unit, unit, [][]sum{{s}}} }

func (g grid) isScalar() bool {
	return len(g.rows.parts) == 1 && len(g.cols.parts) == 1 && g.rows.parts[0].one && g.cols.parts[0].one
}

func (g grid) number() sum { return g.shaped(unit, unit).cells[0][0] }

func (g grid) shaped(rows, cols axis) grid {
	if g.rows.fits(rows) && g.cols.fits(cols) {
		return g
	} else if !g.isScalar() {
		refuse("no rule covers operands that are cut in different ways")
	}
	return newGrid(rows, cols, func(i, j int) sum {
		if i != j {
			return nil
		}
		return g.cells[0][0]
	})
}

func (g grid) each(f func(sum) sum) grid {
	return newGrid(g.rows, g.cols, func(i, j int) sum { return f(g.cells[i][j]) })
}

func (g grid) plus(h grid) grid {
	like := g
	if g.isScalar() && (g.rows.dim == program.One && g.cols.dim == program.One || !h.isScalar()) {
		like = h
	}
	g, h = g.shaped(like.rows, like.cols), h.shaped(like.rows, like.cols)
	return newGrid(like.rows, like.cols, func(i, j int) sum { return g.cells[i][j].plus(h.cells[i][j]) })
}

func (g grid) times(h grid) grid {
	pure := func(g grid) bool { return g.rows.dim == program.One && g.cols.dim == program.One }
	switch fits := g.cols.fits(h.rows); {
	case pure(g) || !fits && g.isScalar():
		return h.each(g.number().times)
	case pure(h) || !fits:
		return g.each(h.number().times)
	}
	return newGrid(g.rows, h.cols, func(i, j int) (total sum) {
		for k := range g.cols.parts {
			total = total.plus(g.cells[i][k].times(h.cells[k][j]))
		}
		return total
	})
}

func (g grid) transposed() grid {
	return newGrid(g.cols, g.rows, func(i, j int) sum { return g.cells[j][i].transposed() })
}

// expand multiplies e out, block by block.
func (s space) expand(e formula.Expr) grid {
	fold := func(list []formula.Expr, combine func(grid, grid) grid) grid {
		g := s.expand(list[0])
		for _, x := range list[1:] {
			g = combine(g, s.expand(x))
		}
		return g
	}
	switch e := e.(type) {
	case formula.Int:
		return scalar(number(int64(e)))
	case formula.Identity:
		return scalar(number(1))
	case formula.Symbol:
		return scalar(s.symbol(e))
	case formula.Size:
		o, _ := s.find(e.Of.Name)
		if e.Cols {
			return scalar(sizeSum(s.axis(o.Cols, e.Of.Cols).size()))
		}
		return scalar(sizeSum(s.axis(o.Rows, e.Of.Rows).size()))
	case formula.Block:
		return s.block(e)
	case formula.Add:
		return fold(e, grid.plus)
	case formula.Mul:
		// Reordering rows is exact, and the loop invariant already says what order they are in.
		factors := slices.DeleteFunc(slices.Clone(e), s.isPermutation)
		if len(factors) == 1 {
			return s.expand(factors[0])
		}
		return fold(factors, grid.times)
	case formula.Neg:
		return s.expand(e.X).each(sum.negated)
	case formula.Transpose:
		return s.expand(e.X).transposed()
	case formula.Inverse:
		g := s.expand(e.X)
		if !g.isScalar() {
			refuse("%s is never computed, and no rule bounds a residual that has it as a factor", formula.Text(e))
		}
		return g.each(sum.inverse)
	case formula.Power:
		base := s.expand(e.Base)
		if n, ok := e.Exponent.(formula.Int); ok && n > 0 {
			return fold(slices.Repeat([]formula.Expr{e.Base}, int(n)), grid.times)
		}
		return scalar(base.number().power(s.expand(e.Exponent).number()))
	case formula.Trace:
		var total sum
		g := s.expand(e.X)
		for i, p := range g.rows.parts {
			total = total.plus(g.cells[i][i].trace(sizeSum(p.size)))
		}
		return scalar(total)
	case formula.Element:
		vector := s.expand(e.Vector)
		if vector.isScalar() {
			return scalar(vector.number())
		} else if len(vector.rows.parts) != 1 {
			refuse("no rule covers a sum that goes on after the loop")
		}
		return scalar(named(datum, vector.cells[0][0].key()+"["+s.expand(e.Index).number().key()+"]"))
	case formula.Sum:
		return scalar(s.series(e))
	}
	panic(fmt.Sprintf("rounding: unknown node %T", e))
}

func (s space) isPermutation(e formula.Expr) bool {
	if t, ok := e.(formula.Transpose); ok {
		e = t.X
	}
	b, ok := e.(formula.Block)
	return ok && slices.ContainsFunc(s.Operation.Operands, func(o program.Operand) bool { return o.Name == b.Name && o.Kind == program.Pivots })
}

func (s space) block(b formula.Block) grid {
	if s.read != nil {
		return s.read(b)
	}
	o, _ := s.find(b.Name)
	rows, cols := s.axis(o.Rows, b.Rows), s.axis(o.Cols, b.Cols)
	return newGrid(rows, cols, func(i, j int) sum { return blockOf(o, rows.parts[i], cols.parts[j]) })
}

func (s space) symbol(name formula.Symbol) sum {
	if value, ok := s.indices[name]; ok {
		return value
	}
	return sizeSum(s.axis(string(name), formula.Whole).size())
}

func sizeSum(size cost.Polynomial) (total sum) {
	for _, m := range size.Monomials() {
		product := sum{{coefficient: m.Coefficient}}
		for _, name := range m.Variables {
			product = product.times(named(integer, name))
		}
		total = total.plus(product)
	}
	return total
}

// series expands a sum or a product over an index. A sum is linear, so what does not depend on the index moves out of it.
func (s space) series(e formula.Sum) (total sum) {
	from, to := s.expand(e.From).number(), s.expand(e.To).number()
	length := to.plus(from.negated()).plus(number(1))
	switch {
	case len(length) == 0 && e.Multiplies:
		return number(1)
	case len(length) == 0:
		return nil
	case length.equal(number(1)):
		return s.with(e.Index, from).expand(e.Body).number()
	}
	index := fmt.Sprintf("⟨%d⟩", len(s.indices))
	body, limits := s.with(e.Index, named(integer, index)).expand(e.Body).number(), from.key()+".."+to.key()
	if e.Multiplies {
		return named(series, "Π("+limits+":"+body.key()+")")
	}
	for _, t := range body {
		inside := term{powers: maps.Clone(t.powers)}
		maps.DeleteFunc(inside.powers, func(a atom, _ int) bool { return !strings.Contains(a.Name, index) })
		t.powers = maps.Clone(t.powers)
		maps.DeleteFunc(t.powers, func(a atom, _ int) bool { return strings.Contains(a.Name, index) })
		factor := length
		if len(inside.powers) > 0 {
			factor = named(series, "Σ("+limits+":"+inside.key()+")")
		}
		total = total.plus(sum{t}.times(factor))
	}
	return total
}
