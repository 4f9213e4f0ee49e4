package attempt

import (
	"fmt"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A statement is one that a user wrote. Its formulas name nothing but its steps, which are done first, in order.
type statement struct {
	at      token
	steps   []step
	targets []place
	// value is nil for a side condition, and for a call with several results, which is the last step.
	value formula.Expr
	// unless, if not nil, skips the statement when it is zero.
	unless formula.Expr
}

// A place is a block of storage as some name reads it, or with no name a temporary.
type place struct {
	*name
	text       string
	rows, cols program.Span
}

// A step gives a value that a formula cannot express.
type step struct {
	kind      stepKind
	place     place
	operation *program.Operation
	args      []formula.Expr
}

type stepKind uint8

const (
	load stepKind = iota
	call
	squareRoot
	argMax
	// A divisor is its argument, which must be one number.
	divisor
)

func stepName(i int) string { return fmt.Sprint("#", i) }

type updateParser struct {
	*parser
	cut map[string]bool
	// temporaries has those that are written so far, and the variables of the invariant.
	temporaries []string
	current     statement
}

func (p *parser) update(inv invariant, cut map[string]bool) (body []statement) {
	q := &updateParser{parser: p, cut: cut}
	// What the stages name is free for temporaries, unless the invariant uses it.
	p.names = slices.DeleteFunc(slices.Clone(p.names), func(n name) bool { return n.invented && !inv.used[n.Name] })
	for _, c := range inv.claims {
		if p.names.find(c.Block.Name) == nil {
			q.temporaries = append(q.temporaries, c.Block.Name)
		}
	}
	p.operand, p.sized = q.operand, q.sized
	p.divisor = func(by formula.Expr, _ token) formula.Expr {
		return q.add(step{kind: divisor, args: []formula.Expr{by}})
	}
	p.list(func() { body = append(body, q.statement()) }, ";")
	return body
}

func (p *updateParser) add(s step) formula.Expr {
	p.current.steps = append(p.current.steps, s)
	return formula.Block{Name: stepName(len(p.current.steps) - 1)}
}

func (p *updateParser) statement() statement {
	p.current = statement{at: p.peek()}
	if p.names.find("require") == nil && p.accept("require") {
		// The examples are not drawn to break side conditions, so there is nothing to judge.
		for p.expr(); !p.sees(";") && p.peek().kind != end; {
			p.next()
		}
		return p.current
	}
	for more := true; more; more = p.accept(",") {
		t := p.peek()
		target := p.place()
		if target.name != nil && (target.Access == program.In || target.storage == "") {
			fail(t, "%s is only read, and cannot be written", target.Name)
		}
		p.current.targets = append(p.current.targets, target)
	}
	if !p.accept("=") {
		p.expect(":=")
	}
	t := p.peek()
	p.current.value = p.expr()
	if steps := p.current.steps; len(p.current.targets) > 1 {
		last, isStep := p.current.value.(formula.Block)
		if !isStep || last.Name != stepName(len(steps)-1) || steps[len(steps)-1].kind != call || results(steps[len(steps)-1].operation) != len(p.current.targets) {
			fail(t, "only a call with %d results can be assigned to %[1]d blocks", len(p.current.targets))
		}
	} else if at := slices.IndexFunc(steps, func(s step) bool { return s.kind == call && results(s.operation) > 1 }); at >= 0 {
		fail(t, "%s has %d results, so as many blocks must stand before :=", steps[at].operation.Name, results(steps[at].operation))
	}
	if p.accept("if") {
		p.current.unless = p.expr()
		p.expect("!=")
		p.expect("0")
	}
	for _, target := range p.current.targets {
		if target.name == nil {
			p.temporaries = append(p.temporaries, target.text)
		}
	}
	return p.current
}

func results(op *program.Operation) int {
	return len(slices.DeleteFunc(slices.Clone(op.Operands), func(o program.Operand) bool { return o.Access == program.In }))
}

// place reads a block such as A21 or A(1:2,0), or the name of a temporary.
func (p *updateParser) place() place {
	t := p.next()
	if t.kind != word {
		fail(t, "expected a block, but found %v", t)
	} else if t.hat {
		fail(t, "an update can use only what is stored now, and no value on entry")
	}
	n, subscript := p.names.split(t.text, "012")
	at := place{name: n, text: t.text}
	if n == nil || slices.Contains(p.temporaries, t.text) {
		at.name = nil
		return at
	}
	var spans []program.Span
	for _, digit := range subscript {
		spans = append(spans, program.Part0+program.Span(digit-'0'))
	}
	if spans == nil && p.peek().tight && p.accept("(") {
		for more := true; more; more = p.accept(",") {
			spans = append(spans, p.span())
		}
		p.expect(")")
	}
	var cut []*program.Span
	if p.cut[n.Rows] {
		cut = append(cut, &at.rows)
	}
	if p.cut[n.Cols] {
		cut = append(cut, &at.cols)
	}
	if len(spans) > 0 && len(cut) == 0 {
		at.name = nil // a temporary such as W2, which is named after an operand that is not cut
		return at
	} else if len(spans) > 0 && len(spans) != len(cut) {
		fail(t, "the invariant cuts %s so that its blocks are named like %[1]s%s", n.Name, "21"[2-len(cut):])
	}
	for i, span := range spans {
		*cut[i] = span
	}
	return at
}

func (p *updateParser) span() program.Span {
	for span, written := range []string{program.Whole: ":", program.Part01: "0 : 1", program.Part12: "1 : 2"} {
		if written != "" && p.accept(strings.Fields(written)...) {
			return program.Span(span)
		}
	}
	for i, digit := range []string{"0", "1", "2"} {
		if p.accept(digit) {
			return program.Part0 + program.Span(i)
		}
	}
	fail(p.peek(), "expected 0, 1, 2, 0:1, 1:2 or a colon, but found %v", p.peek())
	return program.Whole
}

func (p *updateParser) sized() formula.Block {
	t := p.peek()
	at := p.place()
	if at.name == nil || !at.value {
		fail(t, "%v is no block of an operand", t)
	}
	return formula.Block{Name: at.Name, Rows: formula.Part(at.rows), Cols: formula.Part(at.cols)}
}

func (p *updateParser) operand() formula.Expr {
	t := p.peek()
	op, free := p.family.Program().Operation(t.text), p.names.find(t.text) == nil
	switch {
	case t.text == "(":
		return p.enclosed()
	case free && p.accept("sqrt"):
		if p.sees("(") {
			return p.add(step{kind: squareRoot, args: []formula.Expr{p.enclosed()}})
		}
		return p.add(step{kind: squareRoot, args: []formula.Expr{p.factor()}})
	case free && p.accept("argmax", "|"):
		column := p.expr()
		p.expect("|")
		return p.add(step{kind: argMax, args: []formula.Expr{column}})
	case free && (p.accept("argmax") || p.accept("argmaxabs")):
		return p.add(step{kind: argMax, args: []formula.Expr{p.enclosed()}})
	case op != nil && p.accept(t.text, "("):
		s := step{kind: call, operation: op}
		for more := !p.sees(")"); more; more = p.accept(",") {
			s.args = append(s.args, p.expr())
		}
		p.expect(")")
		inputs := slices.DeleteFunc(slices.Clone(op.Operands), func(o program.Operand) bool { return o.Access == program.Out })
		if len(s.args) != len(inputs) {
			fail(t, "%s takes %d arguments, not %d", op.Name, len(inputs), len(s.args))
		}
		return p.add(s)
	}
	at := p.place()
	if at.name == nil && !slices.Contains(p.temporaries, at.text) {
		if p.sees("(") {
			fail(t, "there is no operation %v to call; that of the spec is %s", t, p.family.Operation.Name)
		}
		fail(t, "%v is no block, and no temporary that is set earlier: there are %v, with subscripts from 0 to 2", t, p.names)
	} else if at.name != nil && at.storage == "" {
		fail(t, "%s is not stored", at.Name)
	}
	return p.add(step{kind: load, place: at})
}
