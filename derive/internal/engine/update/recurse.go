package update

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// longestRun limits how many statements are tried as one call.
const longestRun = 4

// Recurse replaces each run of statements that is a smaller instance of p by a call.
func Recurse(p *algebra.Problem, scope program.Scope, body []program.Stmt) []program.Stmt {
	var out []program.Stmt
	for len(body) > 0 {
		stmt, length := body[0], 1
		for n := min(longestRun, len(body)); n > 0; n-- {
			if c := asCall(scope, body[:n]); c != nil {
				if call, ok := c.To(p); ok && Shrinks(scope, call) {
					stmt, length = call, n
					break
				}
			}
		}
		out, body = append(out, stmt), body[length:]
	}
	return out
}

// Shrinks reports whether a call of the scope's own operation is sure to be smaller.
func Shrinks(scope program.Scope, call program.Call) bool {
	smaller := false
	for i, o := range scope.Operation.Operands {
		rows, cols := scope.Shape(call.Args[i])
		if rows.Dim != o.Rows || cols.Dim != o.Cols {
			return false
		}
		smaller = smaller || rows.Span != program.Whole || cols.Span != program.Whole
	}
	return smaller
}

// A reader runs statements on symbols.
type reader struct {
	scope program.Scope
	args  []Argument
}

func (r *reader) read(ref program.Ref) algebra.Sum {
	plain := ref
	plain.Trans = false
	i := slices.IndexFunc(r.args, func(a Argument) bool { return a.Ref == plain })
	if i < 0 {
		i, r.args = len(r.args), append(r.args, Input(atomFor(r.scope, plain, len(r.args)), plain))
	}
	if ref.Trans {
		return algebra.Of(r.args[i].Block.T())
	}
	return algebra.Of(r.args[i].Block)
}

func (r *reader) scalar(x program.Scalar) algebra.Sum {
	switch x := x.(type) {
	case program.Const:
		return algebra.Collect(algebra.Term{Coef: int64(x)})
	case program.Neg:
		return r.scalar(x.X).Neg()
	case program.Binary:
		if x.Op == '/' {
			return r.scalar(x.X).Mul(r.scalar(x.Y).Map(algebra.Term.Inverse))
		}
		return r.scalar(x.X).Mul(r.scalar(x.Y))
	}
	return r.read(x.(program.Ref))
}

// asCall returns the problem that a run of updates to one block solves, or nil.
func asCall(scope program.Scope, run []program.Stmt) *Call {
	r := &reader{scope: scope}
	refs := program.Refs(run[0])
	if len(refs) == 0 {
		return nil
	}
	dst := refs[0]
	value := r.read(dst)
	side := func(factor algebra.Sum, right bool) algebra.Sum {
		if right {
			return value.Mul(factor)
		}
		return factor.Mul(value)
	}
	add := func(term algebra.Sum, overwrite bool) algebra.Sum {
		if overwrite {
			return term
		}
		return value.Add(term)
	}
	for _, s := range run {
		switch s := s.(type) {
		case program.MulAdd:
			value = add(r.scalar(s.Alpha).Mul(r.read(s.A)).Mul(r.read(s.B)), s.Overwrite)
		case program.Add:
			term := r.scalar(s.Alpha)
			if s.Src != nil {
				term = term.Mul(r.read(*s.Src))
			}
			value = add(term, s.Overwrite)
		case program.Scale:
			value = side(r.scalar(s.By), false)
		case program.Multiply:
			value = side(r.read(s.T), s.Right)
		case program.Solve:
			value = side(r.read(s.T).Map(algebra.Term.Inverse), s.Right)
		default:
			return nil
		}
		if program.Refs(s)[0] != dst {
			return nil
		}
	}
	result := Input(atomFor(scope, dst, len(r.args)), dst)
	result.Output = true
	if own, _ := value.Split(r.args[0].Block); len(own) > 0 {
		result.Overwrites = r.args[0].Block
	} else {
		r.args = r.args[1:]
	}
	c, err := NewCall([]algebra.Sum{algebra.Of(result.Block).Sub(value)}, append(r.args, result))
	if err != nil {
		return nil
	}
	return c
}

// atomFor returns the block that ref reads, of an operand that stands for ref alone.
func atomFor(scope program.Scope, ref program.Ref, index int) algebra.Atom {
	o := scope.Operand(ref.Operand)
	return algebra.Atom{Of: &algebra.Operand{Name: o.Name, Index: index, Rows: o.Rows, Cols: o.Cols, Structure: ref.Structure}}
}
