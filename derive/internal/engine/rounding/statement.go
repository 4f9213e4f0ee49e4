package rounding

import (
	"fmt"

	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

var once = cost.Int(1)

func (r *run) execute(stmt program.Stmt) {
	switch s := stmt.(type) {
	case program.MulAdd:
		a, b := r.source(s.A), r.source(s.B)
		r.accumulate(s.Dst, s.Alpha, s.Overwrite, func(i, j int) value { return product(a, b, i, j) })
	case program.Add:
		at := func(i, j int) value {
			if i != j {
				return exact(nil)
			}
			return exact(number(1))
		}
		if s.Src != nil {
			src := r.source(*s.Src)
			at = func(i, j int) value { return src.at[i][j] }
		}
		r.accumulate(s.Dst, s.Alpha, s.Overwrite, at)
	case program.Scale:
		// A column whose pivot is zero is all zero, so skipping it leaves the same equation true.
		by := r.scalar(s.By)
		r.update(s.Dst, func(old func() value, _, _ int) value {
			if s.Divide {
				return old().divide(by)
			}
			return by.multiply(old(), once)
		})
	case program.Multiply:
		a, b := r.source(s.T), r.read(s.Dst)
		if s.Right {
			a, b = b, a
		}
		r.update(s.Dst, func(_ func() value, i, j int) value { return product(a, b, i, j) })
	case program.Solve:
		r.solve(s)
	case program.Call:
		r.call(s)
	case program.Swap:
		r.swap(s)
	case program.Assign:
		v := r.scalar(s.Value)
		r.update(s.Dst, func(func() value, int, int) value { return v })
	case program.ArgMax, program.Require:
	default:
		panic(fmt.Sprintf("rounding: unknown statement %T", stmt))
	}
}

// source reads a block that the statement does not write. A temporary matrix of products
// is one term in whatever it enters, or nested sums would multiply their lengths.
func (r *run) source(ref program.Ref) matrix {
	m := r.read(ref)
	for _, o := range r.Variant.Locals {
		if o.Name != ref.Operand || o.Kind == program.Number {
			continue
		}
		for _, row := range m.at {
			for j, v := range row {
				if v = v.summed(); len(v.sum) > 0 && !v.hasLone() {
					row[j] = value{sum: v.sum, tally: whole(v.index())}
				}
			}
		}
	}
	return m
}

func product(a, b matrix, i, j int) value {
	total := exact(nil)
	for k, inner := range a.cols.parts {
		total = total.add(a.at[i][k].multiply(b.at[k][j], inner.size))
	}
	return total
}

func (r *run) accumulate(dst program.Ref, alpha program.Scalar, overwrite bool, at func(i, j int) value) {
	factor := r.scalar(alpha)
	r.update(dst, func(old func() value, i, j int) value {
		if overwrite {
			return factor.multiply(at(i, j), once)
		}
		return old().add(factor.multiply(at(i, j), once))
	})
}

// solve applies the rule for substitution. Each element is a sum of as many terms as the triangle has
// rows, one of them lone, and is then divided: so [value.backward] gives the roundings.
func (r *run) solve(s program.Solve) {
	m := r.source(s.T)
	if len(m.rows.parts) > 1 {
		refuse("no rule covers a solve that spans the boundary")
	}
	r.update(s.Dst, func(old func() value, _, _ int) value {
		t := m.at[0][0].summed()
		row := value{tally: tally{count{m.rows.size()}, constant(1)}, solved: &solution{roundings: constant(1)}}
		if s.T.Structure == program.Diagonal {
			row.terms = constant(1)
		} else if s.T.Structure.Unit() {
			row.solved = nil
		}
		of := t.times
		if s.Right {
			of = func(x sum) sum { return x.times(t.sum) }
		}
		if m.rows.parts[0].one && row.solved != nil {
			return old().divide(t)
		}
		return old().solve(of, row.backward().plus(t.index()))
	})
}

// swap moves rows with their errors, so each row of a column gets the worst tally in it.
func (r *run) swap(s program.Swap) {
	if s.Right {
		refuse("no rule covers swapping columns")
	}
	worst := map[formula.Part]tally{}
	for _, assign := range []bool{false, true} {
		r.cells(blockAt(s.Dst), program.General, func(c cell, _, _ int) {
			if v, ok := r.values[c]; ok && assign {
				v.tally = worst[c.cols]
				r.values[c] = v
			} else if ok {
				worst[c.cols] = worst[c.cols].or(v.tally)
			}
		})
	}
}

func (r *run) scalar(x program.Scalar) value {
	switch x := x.(type) {
	case program.Const:
		return exact(number(int64(x)))
	case program.Ref:
		return r.source(x).at[0][0]
	case program.Extent:
		return exact(sizeSum(r.extent(x)))
	case program.Neg:
		return r.scalar(x.X).negative()
	case program.Sqrt:
		return r.scalar(x.X).root()
	case program.Power:
		return r.scalar(x.Base).power(r.extent(x.Exponent))
	case program.Trace:
		total, m := exact(nil), r.source(x.Of)
		for i, p := range m.rows.parts {
			v := m.at[i][i].summed()
			total = total.add(value{sum: v.trace(sizeSum(p.size)), tally: tally{count{p.size}, v.index()}})
		}
		return total
	case program.Binary:
		switch a, b := r.scalar(x.X), r.scalar(x.Y); x.Op {
		case '+':
			return a.add(b)
		case '-':
			return a.add(b.negative())
		case '*':
			return a.multiply(b, once)
		default:
			return a.divide(b)
		}
	}
	panic(fmt.Sprintf("rounding: unknown scalar %T", x))
}

func (r *run) extent(e program.Extent) cost.Polynomial {
	return r.axis(e.Dim, formula.Part(e.Span)).size()
}
