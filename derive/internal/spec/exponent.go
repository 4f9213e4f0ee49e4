package spec

import "github.com/goflame/goflame/derive/internal/ir/formula"

// postfixed reads a primary with its transposes and its exponent.
func (p *parser) postfixed() value {
	v, raised := p.primary(), false
	for p.is("'") || p.is("^") {
		defer p.nest()()
		op := p.next()
		if op.text == "'" {
			v = transpose(v)
			continue
		}
		found, inverted := p.transposeMark()
		if found && !inverted {
			v = transpose(v)
			continue
		}
		if raised {
			fail(op.pos, "a power of a power is ambiguous; add parentheses, as in (x^2)^i")
		}
		if raised = true; found {
			v = transpose(inverse(op.pos, v))
		} else {
			v = power(op.pos, v, p.exponent())
		}
	}
	return v
}

// closers gives the brackets that may enclose an exponent.
var closers = map[string]string{"(": ")", "{": "}"}

// transposeMark reads what follows a caret if that is T or −T, in brackets or not.
func (p *parser) transposeMark() (found, inverted bool) {
	start := p.rest
	closer := closers[p.peek().text]
	if closer != "" {
		p.next()
	}
	inverted = p.accept("-")
	mark := p.next()
	if mark.text == "T" && p.spec.Operand("T") != nil {
		fail(mark.pos, "T is an operand, so it cannot be an exponent; write ' for a transpose")
	}
	if (mark.text == "'" || mark.text == "T" && !p.declared("T")) && (closer == "" || p.accept(closer)) {
		return true, inverted
	}
	p.rest = start
	return false, false
}

func (p *parser) exponent() formula.Expr {
	if p.accept("-") {
		return formula.Neg{X: p.primary().Expr}
	}
	if p.accept("{") {
		e := p.expression().Expr
		p.expect("}")
		return e
	}
	return p.primary().Expr
}

func transpose(v value) value {
	v.Expr = formula.Transpose{X: v.Expr}
	if !v.square() {
		v.rows, v.cols = v.cols, v.rows
	}
	return v
}

func inverse(pos Pos, v value) value {
	if !v.square() {
		fail(pos, "only a square matrix has an inverse, but %s", v)
	}
	return value{formula.Inverse{X: v.Expr}, v.shape}
}

func power(pos Pos, base value, exponent formula.Expr) value {
	if exponent == formula.Expr(formula.Neg{X: formula.Int(1)}) {
		return inverse(pos, base)
	}
	if !base.square() {
		fail(pos, "only a square matrix has powers, but %s", base)
	}
	if len(formula.Find[formula.Block](exponent)) > 0 {
		fail(pos, "an exponent is made of integers, sizes and the index of a sum")
	}
	return value{formula.Power{Base: base.Expr, Exponent: exponent}, base.shape}
}
