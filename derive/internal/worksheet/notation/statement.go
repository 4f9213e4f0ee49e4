package notation

import (
	"fmt"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/worksheet/typeset"
)

const becomes typeset.Op = " := "

// Assignment writes dst := value.
func (n Notation) Assignment(dst, value formula.Expr) typeset.Math {
	return typeset.Seq{n.Expr(dst), becomes, n.Expr(value)}
}

// Statement writes a statement. The program resolves calls.
func (n Notation) Statement(p program.Program, stmt program.Stmt) typeset.Line {
	switch s := stmt.(type) {
	case program.Call:
		return typeset.Line{n.call(p.Operation(s.Operation), s.Args)}
	case program.ArgMax:
		return typeset.Line{typeset.Seq{n.Block(n.block(s.Dst)), becomes, call(typeset.Words("argmaxabs"), n.Expr(n.Ref(s.Column)))}}
	case program.Require:
		return append(typeset.Line{typeset.Keyword("require")}, n.Condition(n.Scalar(s.Value), s.Condition)...)
	}
	dst := n.Ref(program.Refs(stmt)[0])
	line := typeset.Line{n.Assignment(dst, n.Value(stmt))}
	if scale, ok := stmt.(program.Scale); ok && scale.SkipZero {
		line = append(append(line, typeset.Keyword("if")), n.Condition(n.Scalar(scale.By), program.NonZero)...)
	}
	return line
}

// Condition writes what is asked of a value.
func (n Notation) Condition(value formula.Expr, c program.Condition) typeset.Line {
	if c == program.Normal {
		return append(typeset.Line{n.Expr(value)}, typeset.Prose("neither overflows nor underflows")...)
	}
	if c == program.Nonsingular {
		return append(typeset.Line{n.Expr(value)}, typeset.Prose("is nonsingular")...)
	}
	return typeset.Line{typeset.Seq{n.Expr(value), map[program.Condition]typeset.Op{program.NonZero: " ≠ 0", program.Positive: " > 0"}[c]}}
}

// Value returns what a statement stores in its destination, or nil if no formula gives that.
func (n Notation) Value(stmt program.Stmt) formula.Expr {
	apply := func(dst program.Ref, factor formula.Expr, right bool) formula.Expr {
		if right {
			return formula.Mul{n.Ref(dst), factor}
		}
		return formula.Mul{factor, n.Ref(dst)}
	}
	switch s := stmt.(type) {
	case program.MulAdd:
		return n.update(s.Dst, s.Overwrite, s.Alpha, n.Ref(s.A), n.Ref(s.B))
	case program.Add:
		switch {
		case s.Src != nil:
			return n.update(s.Dst, s.Overwrite, s.Alpha, n.Ref(*s.Src))
		case s.Alpha == program.Const(0):
			return formula.Int(0)
		case n.IsScalar(n.block(s.Dst)):
			return n.update(s.Dst, s.Overwrite, s.Alpha)
		}
		return n.update(s.Dst, s.Overwrite, s.Alpha, formula.Identity{})
	case program.Scale:
		if s.Divide {
			return apply(s.Dst, formula.Inverse{X: n.Scalar(s.By)}, true)
		}
		return n.update(s.Dst, true, s.By, n.Ref(s.Dst))
	case program.Multiply:
		return apply(s.Dst, n.Ref(s.T), s.Right)
	case program.Solve:
		return apply(s.Dst, formula.Inverse{X: n.Ref(s.T)}, s.Right)
	case program.Swap:
		s.Pivots.Trans = s.Inverse
		return apply(s.Dst, n.Ref(s.Pivots), s.Right)
	case program.Assign:
		return n.Scalar(s.Value)
	}
	return nil
}

func (n Notation) update(dst program.Ref, overwrite bool, alpha program.Scalar, factors ...formula.Expr) formula.Expr {
	scale := n.Scalar(alpha)
	neg, negative := scale.(formula.Neg)
	if negative {
		scale = neg.X
	}
	if scale != formula.Int(1) {
		factors = append([]formula.Expr{scale}, factors...)
	}
	term := formula.Product(factors...)
	if negative {
		term = formula.Neg{X: term}
	}
	if overwrite {
		return term
	}
	return formula.Add{n.Ref(dst), term}
}

// call writes the written arguments as a function of those that are read.
func (n Notation) call(callee *program.Operation, args []program.Ref) typeset.Math {
	var written, read []typeset.Math
	for i, o := range callee.Operands {
		arg := n.Expr(n.Ref(args[i]))
		if o.Kind == program.Pivots {
			arg = n.Block(n.block(args[i]))
		}
		if o.Access != program.In {
			written = append(written, arg)
		}
		if o.Access != program.Out {
			read = append(read, arg)
		}
	}
	return typeset.Seq{typeset.Join(written, ", "), becomes, call(typeset.Words(callee.Name), read...)}
}

// Signature writes a call of the notation's own operation.
func (n Notation) Signature() typeset.Math {
	args := make([]program.Ref, len(n.Operation.Operands))
	for i, o := range n.Operation.Operands {
		args[i] = program.Ref{Operand: o.Name}
	}
	return n.call(n.Operation, args)
}

func (n Notation) block(r program.Ref) formula.Block {
	return formula.Block{Name: n.RefName(r), Rows: formula.Part(r.Rows), Cols: formula.Part(r.Cols)}
}

// Ref returns r as a formula.
func (n Notation) Ref(r program.Ref) formula.Expr {
	if r.Trans {
		return formula.Transpose{X: n.block(r)}
	}
	return n.block(r)
}

// Scalar returns x as a formula.
func (n Notation) Scalar(x program.Scalar) formula.Expr {
	switch x := x.(type) {
	case program.Const:
		if x < 0 {
			return formula.Neg{X: formula.Int(-x)}
		}
		return formula.Int(x)
	case program.Ref:
		return n.Ref(x)
	case program.Extent:
		return n.Size(x.Dim, formula.Part(x.Span))
	case program.Neg:
		return formula.Neg{X: n.Scalar(x.X)}
	case program.Sqrt:
		return formula.Power{Base: n.Scalar(x.X), Exponent: half}
	case program.Trace:
		return formula.Trace{X: n.Ref(x.Of)}
	case program.Power:
		return formula.Power{Base: n.Scalar(x.Base), Exponent: n.Scalar(x.Exponent)}
	case program.Binary:
		a, b := n.Scalar(x.X), n.Scalar(x.Y)
		return map[byte]formula.Expr{'+': formula.Add{a, b}, '-': formula.Add{a, formula.Neg{X: b}},
			'*': formula.Mul{a, b}, '/': formula.Mul{a, formula.Inverse{X: b}}}[x.Op]
	}
	panic(fmt.Sprintf("notation: unknown scalar %T", x))
}

// Size returns the size of a part of dim, as that of a block of the first operand that has it.
func (n Notation) Size(dim string, part formula.Part) formula.Expr {
	along := func(side string) formula.Part {
		if n.Swept(side) {
			return part
		}
		return formula.Whole
	}
	for _, o := range n.Operation.Operands {
		if o.Kind != program.Pivots && (o.Rows == dim || o.Cols == dim) {
			return formula.Size{Of: formula.Block{Name: o.Name, Rows: along(o.Rows), Cols: along(o.Cols)}, Cols: o.Rows != dim}
		}
	}
	return formula.Symbol(dim)
}
