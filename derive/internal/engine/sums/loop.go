package sums

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A loop is the program that keeps one invariant.
type loop struct {
	*series
	choice
	program.Variant
	carriers [2]program.Ref
	taken    []program.Operand
}

// loop returns the program for c, whose locals keep clear of those that are taken.
func (r *series) loop(c choice, callee *series, taken ...program.Operand) *loop {
	l := &loop{series: r, choice: c, taken: taken}
	result := program.Ref{Operand: r.result}
	l.Sweeps = []program.Sweep{{Dim: string(r.size), Backward: c.backward}}
	l.Init = []program.Stmt{program.Assign{Dst: result, Value: program.Const(0)}}
	if r.multiplies {
		l.Init[0] = program.Assign{Dst: result, Value: program.Const(1)}
	}
	for end := range l.carriers {
		if !c.carried || !r.weighs(c, end) {
			continue
		}
		z := l.local("z")
		l.carriers[end] = z
		if end == c.passed() {
			l.Init = append(l.Init, program.Assign{Dst: z, Value: program.Const(1)})
			continue
		}
		// A power that falls is divided down from its largest value, so that must not have lost anything.
		var start program.Stmt = program.Assign{Dst: z, Value: l.powerOf(end, program.Whole)}
		if r.varies[end] {
			start = r.multiply(end, program.Whole, z)
		}
		l.Init = append(l.Init, start, program.Require{Value: z, Condition: program.Normal})
	}
	l.Unblocked = l.update(l.scalar(formula.Product(r.plain...)), func(end int) program.Scalar { return l.scalar(formula.Product(r.ratios[end]...)) })
	block := l.local("w")
	l.Blocked = l.sumBlock(callee, block)
	var steps [2]program.Scalar
	for end, varies := range r.varies {
		if steps[end] = l.powerOf(end, program.Part1); varies {
			product := l.local("v")
			l.Blocked, steps[end] = append(l.Blocked, r.multiply(end, program.Part1, product)), product
		}
	}
	l.Blocked = append(l.Blocked, l.update(block, func(end int) program.Scalar { return steps[end] })...)
	if _, bare := r.whole.(formula.Sum); !bare {
		outside := formula.Replace(r.whole, func(formula.Sum) formula.Expr { return formula.Block{Name: r.result} })
		l.Final = []program.Final{{Body: []program.Stmt{program.Assign{Dst: result, Value: l.scalar(outside)}}}}
	}
	return l
}

func (l *loop) local(name string) program.Ref {
	o := l.fresh(name, slices.Concat(l.taken, l.Locals)...)
	o.Access = program.Out
	l.Locals = append(l.Locals, o)
	return program.Ref{Operand: o.Name}
}

func (l *loop) powerOf(end int, span program.Span) program.Scalar {
	return program.Power{Base: l.scalar(formula.Product(l.ratios[end]...)), Exponent: program.Extent{Dim: string(l.size), Span: span}}
}

// sumBlock stores the sum over part 1 in dst.
func (l *loop) sumBlock(callee *series, dst program.Ref) (statements []program.Stmt) {
	call := program.Call{Operation: callee.operation.Name}
	for _, o := range callee.operation.Operands {
		arg := program.Ref{Operand: o.Name}
		switch {
		case o.Kind == program.Vector:
			arg.Rows = program.Part1
		case o.Name == l.result:
			arg = dst
		case o.Name == callee.offset:
			arg = l.local("start")
			statements = append(statements, program.Assign{Dst: arg, Value: l.scalar(l.index)})
		case o.Name == callee.length && l.length == "":
			arg = l.local("length")
			statements = append(statements, program.Assign{Dst: arg, Value: l.scalar(l.size)})
		}
		call.Args = append(call.Args, arg)
	}
	return append(statements, call)
}

// update adds term, the sum over part 1, to the result. The boundary moves past factors of step.
func (l *loop) update(term program.Scalar, step func(end int) program.Scalar) []program.Stmt {
	var before, after []program.Stmt
	for end, z := range l.carriers {
		switch {
		case !l.weighs(l.choice, end):
			continue
		case !l.carried:
			term = program.Binary{Op: '*', X: term, Y: l.powerOf(end, []program.Span{head: program.Part0, tail: program.Part2}[end])}
			continue
		case end == l.passed():
			after = append(after, program.Assign{Dst: z, Value: program.Binary{Op: '*', X: z, Y: step(end)}})
		default:
			before = append(before, program.Assign{Dst: z, Value: program.Binary{Op: '/', X: z, Y: step(end)}})
		}
		term = program.Binary{Op: '*', X: term, Y: z}
	}
	result := program.Ref{Operand: l.result}
	sum := program.Binary{Op: '+', X: result, Y: term}
	if l.multiplies {
		sum.Op = '*'
	} else if l.bare {
		sum.X, sum.Y = term, program.Binary{Op: '*', X: result, Y: step(1 - l.passed())}
	}
	return slices.Concat(before, []program.Stmt{program.Assign{Dst: result, Value: sum}}, after)
}

// scalar returns e for the first element of part 1.
func (l *loop) scalar(e formula.Expr) program.Scalar {
	return formula.Arithmetic(e, func(e formula.Expr) program.Scalar {
		switch e := e.(type) {
		case formula.Element:
			return program.Ref{Operand: e.Vector.Name, Rows: program.Part1}
		case formula.Power: // whose exponent is the size
			return program.Power{Base: l.scalar(e.Base), Exponent: program.Extent{Dim: string(l.size)}}
		}
		return l.symbol(e.(formula.Symbol))
	})
}

func (l *loop) symbol(s formula.Symbol) program.Scalar {
	position := program.Extent{Dim: string(l.size), Span: program.Part0}
	switch {
	case s == l.index && l.offset != "":
		return program.Binary{Op: '+', X: program.Ref{Operand: l.offset}, Y: position}
	case s == l.index:
		return position
	case l.length != "":
		return program.Ref{Operand: l.length}
	}
	return program.Extent{Dim: string(l.size)}
}
