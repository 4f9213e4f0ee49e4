package update

import (
	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// Unblock returns what steps come to when part 1 has size 1. It adds any locals to the scope's variant.
func Unblock(scope program.Scope, steps []Step) ([]Step, error) {
	var out []Step
	for _, s := range steps {
		if swap, ok := s.Stmt.(program.Swap); ok && joinSwap(out, swap) {
			continue
		}
		if s.Call == nil {
			out = append(out, StepsOf(unblockStatement(scope, s.Stmt)...)...)
			continue
		}
		if s.Call.Problem.Pivots != nil {
			column, err := pivotColumn(scope, s.Call)
			if err != nil {
				return nil, err
			}
			out = append(out, column...)
			continue
		}
		call, err := Narrow(s.Call, func(ref program.Ref) (bool, bool) { return singleSides(scope, ref) })
		if err != nil {
			return nil, err
		}
		if statements, ok := unitVector(call); ok {
			out = append(out, StepsOf(statements...)...)
			continue
		}
		if len(call.Problem.Dims) > 0 {
			out = append(out, Step{Call: call})
			continue
		}
		statements, err := BaseCase(scope, call)
		if err != nil {
			return nil, err
		}
		out = append(out, StepsOf(statements...)...)
	}
	return out, nil
}

// Narrow returns c with size 1 for the rows and the columns of its arguments that single reports.
func Narrow(c *Call, single func(program.Ref) (rows, cols bool)) (*Call, error) {
	var args []Argument
	for _, o := range c.Problem.Operands {
		arg := Input(algebra.Atom{Of: o}, c.Args[o.Index])
		arg.Output, arg.Overwrites = o.Output, algebra.Atom{Of: o.Overwrites}
		rows, cols := single(arg.Ref)
		if rows {
			arg.Rows = program.One
		}
		if cols {
			arg.Cols = program.One
		}
		args = append(args, arg)
	}
	var equations []algebra.Sum
	for _, e := range c.Problem.Equations {
		equations = append(equations, e.Zero)
	}
	return NewCall(equations, args)
}

// singleSides reports which sides of ref have size 1 in an unblocked loop.
func singleSides(scope program.Scope, ref program.Ref) (rows, cols bool) {
	r, c := scope.Shape(ref)
	return r.Span == program.Part1 || r.Dim == program.One, c.Span == program.Part1 || c.Dim == program.One
}

// unblockStatement replaces 1×1 structured blocks by their one element.
func unblockStatement(scope program.Scope, stmt program.Stmt) []program.Stmt {
	element := func(ref program.Ref) bool {
		rows, cols := singleSides(scope, ref)
		return rows && cols && ref.Structure != program.General
	}
	times := func(alpha program.Scalar, ref program.Ref) program.Scalar {
		ref.Trans = false
		switch {
		case ref.Structure.Unit():
			return alpha
		case alpha == program.Const(1):
			return ref
		case alpha == program.Const(-1):
			return program.Neg{X: ref}
		}
		return program.Binary{Op: '*', X: alpha, Y: ref}
	}
	scale := func(dst, by program.Ref, divide bool) []program.Stmt {
		if by.Structure.Unit() {
			return nil
		}
		return []program.Stmt{program.Scale{Dst: dst, By: times(program.Const(1), by), Divide: divide}}
	}
	dst := program.Refs(stmt)[0]
	if element(dst) {
		if dst.Structure.Unit() {
			return nil
		}
		dst.Structure = program.General
	}
	switch s := stmt.(type) {
	case program.MulAdd:
		if element(s.B) {
			s.A, s.B = s.B, s.A
		}
		if element(s.A) {
			return unblockStatement(scope, program.Add{Dst: dst, Alpha: times(s.Alpha, s.A), Src: &s.B, Overwrite: s.Overwrite})
		}
		s.Dst = dst
		stmt = s
	case program.Add:
		s.Dst = dst
		stmt = s
	case program.Scale:
		s.Dst = dst
		stmt = s
	case program.Multiply:
		if element(s.T) {
			return scale(dst, s.T, false)
		}
	case program.Solve:
		if element(s.T) {
			return scale(dst, s.T, true)
		}
	}
	return []program.Stmt{stmt}
}
