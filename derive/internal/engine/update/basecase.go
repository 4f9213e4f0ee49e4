package update

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A solver solves equations in numbers.
type solver struct {
	*Call
	scope    program.Scope
	unknowns []*algebra.Operand
}

// A polynomial holds the coefficient of each product of unknowns, which is
// keyed by the degrees of the first and the second.
type polynomial map[[2]int]algebra.Sum

// BaseCase solves a call whose operands are all 1×1. It can solve one linear
// equation, one for a square, which takes the positive root, or two linear ones.
func BaseCase(scope program.Scope, c *Call) ([]program.Stmt, error) {
	s := solver{Call: c, scope: scope}
	for _, o := range c.Problem.Operands {
		if o.Output {
			s.unknowns = append(s.unknowns, o)
		}
	}
	var equations []polynomial
	var last algebra.Sum
	for _, e := range c.Problem.Equations {
		if p := s.collect(e.Zero); len(p) > 0 {
			equations, last = append(equations, p), e.Zero
		}
	}
	only := func(degrees ...[2]int) bool {
		for _, p := range equations {
			for degree := range p {
				if degree != [2]int{} && !slices.Contains(degrees, degree) {
					return false
				}
			}
		}
		return true
	}
	constant, first, second, square := [2]int{}, [2]int{1, 0}, [2]int{0, 1}, [2]int{2, 0}
	switch n := len(s.unknowns); {
	case n != len(equations):
	case n == 0:
		return nil, nil
	case n == 1 && only(first) && equations[0][first] != nil:
		return s.quotient(equations[0][constant].Neg(), equations[0][first]), nil
	case n == 1 && only(square) && equations[0][square] != nil:
		x := s.result(0)
		return append(s.quotient(equations[0][constant].Neg(), equations[0][square]),
			program.Require{Value: x, Condition: program.Positive}, program.Assign{Dst: x, Value: program.Sqrt{X: x}}), nil
	case n == 2 && only(first, second):
		cross := func(i, j [2]int) algebra.Sum {
			return s.commute(equations[0][i].Mul(equations[1][j]).Sub(equations[0][j].Mul(equations[1][i])))
		}
		if len(cross(first, second)) > 0 {
			return s.cramer(cross(second, constant), cross(constant, first), cross(first, second)), nil
		}
	}
	last = last.Map(func(t algebra.Term) algebra.Term {
		return algebra.Term{Coef: t.Coef, Factors: slices.Concat(t.Scalars, t.Factors)}
	})
	if len(last) > 0 && last[0].Coef < 0 {
		last = last.Neg()
	}
	return nil, fmt.Errorf("no rule solves the scalar equation %v", formula.Equation{Left: last.Formula(), Right: formula.Int(0)})
}

// commute moves every factor among the scalars.
func (solver) commute(sum algebra.Sum) algebra.Sum {
	return sum.Map(func(t algebra.Term) algebra.Term {
		return algebra.Word().Mul(algebra.Term{Coef: t.Coef, Scalars: slices.Concat(t.Scalars, t.Factors)})
	})
}

func (s solver) collect(zero algebra.Sum) polynomial {
	p := polynomial{}
	for _, t := range s.commute(zero) {
		var degree [2]int
		t.Scalars = slices.DeleteFunc(slices.Clone(t.Scalars), func(a algebra.Atom) bool {
			i := slices.Index(s.unknowns, a.Of)
			if i >= 0 && a.Inv {
				degree[i%2]--
			} else if i >= 0 {
				degree[i%2]++
			}
			return i >= 0
		})
		p[degree] = p[degree].Add(algebra.Sum{t})
	}
	return p
}

func (s solver) ref(a algebra.Atom) program.Ref {
	ref := s.Args[a.Of.Index]
	ref.Structure, ref.Trans = program.General, false
	return ref
}

func (s solver) result(i int) program.Ref { return s.ref(algebra.Atom{Of: s.unknowns[i]}) }

func (s solver) scalar(sum algebra.Sum) program.Scalar {
	if len(sum) == 0 {
		return program.Const(0)
	}
	total := sum[0].Scalar(s.ref)
	for _, t := range sum[1:] {
		op := byte('+')
		if t.Coef < 0 {
			op, t.Coef = '-', -t.Coef
		}
		total = program.Binary{Op: op, X: total, Y: t.Scalar(s.ref)}
	}
	return total
}

func (s solver) local(name string) program.Ref {
	v := s.scope.Variant
	name = program.Unique(name, s.scope.Has)
	v.Locals = append(v.Locals, program.Operand{Name: name, Kind: program.Number, Rows: program.One, Cols: program.One, Access: program.Out})
	return program.Ref{Operand: name}
}

// divisor returns the value of sum. A sum of several terms can vanish although
// no operand is singular, so that is checked.
func (s solver) divisor(sum algebra.Sum) (program.Scalar, []program.Stmt) {
	if len(sum) == 1 && (sum[0].Coef == 1 || len(sum[0].Scalars) == 0) {
		return s.scalar(sum), nil
	}
	d := s.local("delta")
	return d, []program.Stmt{program.Assign{Dst: d, Value: s.scalar(sum)}, program.Require{Value: d, Condition: program.NonZero}}
}

func (s solver) quotient(numerator, denominator algebra.Sum) []program.Stmt {
	if denominator[0].Coef < 0 {
		numerator, denominator = numerator.Neg(), denominator.Neg()
	}
	value := s.scalar(numerator)
	d, statements := s.divisor(denominator)
	if d != program.Const(1) {
		value = program.Binary{Op: '/', X: value, Y: d}
	}
	if x := s.result(0); value != x {
		statements = append(statements, program.Assign{Dst: x, Value: value})
	}
	return statements
}

func (s solver) cramer(first, second, determinant algebra.Sum) []program.Stmt {
	d, statements := s.divisor(determinant)
	aside := s.local("tau")
	return append(statements,
		program.Assign{Dst: aside, Value: program.Binary{Op: '/', X: s.scalar(first), Y: d}},
		program.Assign{Dst: s.result(1), Value: program.Binary{Op: '/', X: s.scalar(second), Y: d}},
		program.Assign{Dst: s.result(0), Value: aside})
}

// unitVector solves q·ρ = a for a single orthonormal vector q. Each side times itself gives ρ² = aᵀ·a.
func unitVector(c *Call) ([]program.Stmt, bool) {
	operands := c.Problem.Operands
	at := slices.IndexFunc(operands, func(o *algebra.Operand) bool { return o.Orthonormal != 0 })
	length := slices.IndexFunc(operands, func(o *algebra.Operand) bool { return o.Output && o.Single() })
	if at < 0 || length < 0 || len(c.Problem.Equations) > 1 {
		return nil, false
	}
	core, rest := c.Problem.Equations[0].Zero.Split(algebra.Atom{Of: operands[at]})
	if len(rest) != 1 || len(rest[0].Factors) != 1 {
		return nil, false
	}
	q, rho := c.Args[at], c.Args[length]
	rho.Structure = program.General
	known := rest[0].Mul(algebra.Term{Coef: -core[0].Coef})
	ref := func(a algebra.Atom) program.Ref {
		r := c.Args[a.Of.Index]
		r.Trans = r.Trans != a.Trans
		return r
	}
	var statements []program.Stmt
	if a := ref(known.Factors[0]); a != q {
		statements = append(statements, program.Add{Dst: q, Alpha: known.Scale().Scalar(ref), Src: &a, Overwrite: true})
	}
	basis := operands[at].Basis()
	return append(statements,
		program.MulAdd{Dst: rho, Alpha: program.Const(1), A: ref(basis.T()), B: ref(basis), Overwrite: true},
		program.Require{Value: rho, Condition: program.Positive}, program.Assign{Dst: rho, Value: program.Sqrt{X: rho}},
		program.Scale{Dst: q, By: rho, Divide: true}), true
}
