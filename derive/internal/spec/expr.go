package spec

import (
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A shape is the size of an expression's value.
type shape struct{ rows, cols string }

var (
	number    = shape{program.One, program.One}
	anySquare = shape{"square", ""} // of a multiple of the identity
	anyShape  = shape{}             // of the literal 0
)

func (s shape) String() string {
	switch s {
	case number, anyShape:
		return "a scalar"
	case anySquare:
		return "square"
	}
	return s.rows + "×" + s.cols
}

func (s shape) square() bool { return s.rows == s.cols || s == anySquare }

// A value is an expression with its shape.
type value struct {
	formula.Expr
	shape
}

func (v value) String() string { return formula.Text(v.Expr) + " is " + v.shape.String() }

func (p *parser) post() {
	if len(p.spec.Posts) == maxPosts {
		fail(p.peek().pos, "the spec has more than %d equations", maxPosts)
	}
	p.next()
	start := p.peek().pos
	left := p.expression()
	equals := p.peek().pos
	p.expect("=")
	right := p.expression()
	p.take(endOfLine, "the end of the line")
	conform(equals, left, right)
	p.spec.Posts = append(p.spec.Posts, Post{start, formula.Equation{Left: left.Expr, Right: right.Expr}})
}

// conform returns the shape of a sum of a and b.
func conform(pos Pos, a, b value) shape {
	switch {
	case a.shape == b.shape, b.shape == anyShape, b.shape == anySquare && a.square() && a.shape != anyShape:
		return a.shape
	case a.shape == anyShape, a.shape == anySquare && b.square():
		return b.shape
	}
	panic(pos.Errorf("sizes do not match: %s, but %s", a, b))
}

func (p *parser) expression() value {
	v := p.term()
	terms := []formula.Expr{v.Expr}
	for p.is("+") || p.is("-") {
		op := p.next()
		t := p.term()
		v.shape = conform(op.pos, v, t)
		if op.text == "-" {
			t.Expr = formula.Neg{X: t.Expr}
		}
		terms = append(terms, t.Expr)
		v.Expr = formula.Add(terms)
	}
	return v
}

// nest guards against input that would exhaust the stack. Its result undoes it.
func (p *parser) nest() func() {
	if p.depth++; p.depth > maxNesting {
		fail(p.peek().pos, "the expression is nested more than %d deep", maxNesting)
	}
	return func() { p.depth-- }
}

func (p *parser) term() value {
	v := p.signed()
	factors := []formula.Expr{v.Expr}
	for p.is("*") || p.is("/") {
		op := p.next()
		pos, f := op.pos, p.signed()
		if op.text == "/" {
			f = divisor(pos, f)
		}
		switch {
		case f.shape == number, f.shape == anyShape, f.shape == anySquare && v.shape != number:
		case v.shape == number, v.shape == anyShape, v.shape == anySquare:
			v.shape = f.shape
		case v.cols == f.rows:
			v.cols = f.cols
		default:
			fail(pos, "cannot multiply: %s, but %s", v, f)
		}
		factors = append(factors, f.Expr)
		v.Expr = formula.Mul(factors)
	}
	if t := p.peek(); t.kind == word || t.kind == integer || t.text == "(" {
		fail(t.pos, `expected an operator before %s; a product needs "*"`, t)
	}
	if p.is(`\`) {
		fail(p.peek().pos, "there is no division from the left; multiply by inv(…)")
	}
	return v
}

// divisor returns the factor that divides by v.
func divisor(pos Pos, v value) value {
	if v.shape == anyShape {
		fail(pos, "cannot divide by zero")
	} else if v.shape != number {
		fail(pos, "only a scalar can be divided by, but %s; multiply by inv(…)", v)
	}
	return value{formula.Inverse{X: v.Expr}, number}
}

func (p *parser) signed() value {
	if !p.is("-") {
		return p.postfixed()
	}
	defer p.nest()()
	p.next()
	v := p.signed()
	return value{formula.Neg{X: v.Expr}, v.shape}
}

func (p *parser) primary() value {
	if p.peek().kind == integer {
		if n := p.integer(); n != 0 {
			return value{formula.Int(n), number}
		}
		return value{formula.Int(0), anyShape}
	}
	if p.is("(") {
		return p.parenthesised()
	}
	name := p.take(word, "an operand")
	o := p.spec.Operand(name.text)
	switch {
	case strings.EqualFold(name.text, "inv") && p.is("("):
		return inverse(name.pos, p.parenthesised())
	case strings.EqualFold(name.text, "sum") && p.is("("), name.text == "Sigma" && p.opensSum(o):
		return p.sum(false)
	case strings.EqualFold(name.text, "prod") && p.is("("), name.text == "Pi" && p.opensSum(o):
		return p.sum(true)
	case strings.EqualFold(name.text, "trace") && p.is("("):
		v := p.parenthesised()
		if !v.square() {
			fail(name.pos, "only a square matrix has a trace, but %s", v)
		}
		return value{formula.Trace{X: v.Expr}, number}
	case o != nil:
		return p.reference(o)
	case p.declared(name.text):
		return value{formula.Symbol(name.text), number}
	case name.text == "I":
		return value{formula.Identity{}, anySquare}
	}
	if strings.ContainsAny(name.text, hattedLetters) {
		fail(name.pos, "%s is not declared; %s", name.text, hatHint)
	}
	panic(name.pos.Errorf("%s is not declared%s", name.text, suggest(name.text, p.names())))
}

// opensSum reports whether the Σ or Π just read is a sum or a product, and not the operand o of that name.
func (p *parser) opensSum(o *Operand) bool {
	return p.is("(") && (o == nil || len(p.rest) > 2 && strings.EqualFold(p.rest[2].text, "in"))
}

// declared reports whether name is an operand, a size or an index.
func (p *parser) declared(name string) bool {
	return slices.Contains(p.indices, name) ||
		slices.ContainsFunc(p.spec.Operands, func(o Operand) bool { return o.Name == name || o.Rows == name || o.Cols == name })
}

func (p *parser) parenthesised() value {
	defer p.nest()()
	p.expect("(")
	v := p.expression()
	p.expect(")")
	return v
}

func (p *parser) reference(o *Operand) value {
	block := formula.Block{Name: o.Name, Hat: !o.Output && p.spec.Overwritten(o.Name)}
	if !p.is("[") {
		return value{block, shape{o.Rows, o.Cols}}
	}
	defer p.nest()()
	if pos := p.next().pos; o.Kind != program.Vector {
		fail(pos, "only a vector can be indexed, and %s is not one", o.Name)
	}
	index := p.scalar("an index")
	p.expect("]")
	return value{formula.Element{Vector: block, Index: index}, number}
}

func (p *parser) scalar(what string) formula.Expr {
	pos := p.peek().pos
	v := p.expression()
	if v.shape != number && v.shape != anyShape {
		fail(pos, "%s must be a scalar, but %s", what, v)
	}
	return v.Expr
}

func (p *parser) sum(multiplies bool) value {
	defer p.nest()()
	p.expect("(")
	index := p.take(word, "the index of the sum")
	if p.declared(index.text) {
		fail(index.pos, "%s is already declared", index.text)
	}
	p.expect("in")
	s := formula.Sum{Index: formula.Symbol(index.text), From: p.scalar("a bound"), Multiplies: multiplies}
	p.expect("..")
	s.To = p.scalar("a bound")
	p.expect(":")
	p.indices = append(p.indices, index.text)
	s.Body = p.scalar("the term of a sum")
	p.indices = p.indices[:len(p.indices)-1]
	p.expect(")")
	return value{s, number}
}
