package attempt

import (
	"slices"
	"strconv"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
)

// A parser reads the expressions that invariants and updates share. It panics with a syntaxError.
type parser struct {
	family  *family.Family
	names   names
	tokens  []token
	depth   int
	indices []string
	// operand reads what starts with a bracket, or with a word that is no index, size or function of the parser's own.
	operand func() formula.Expr
	// sized reads the block whose size is asked for, and divisor, if not nil, stands in for what is divided by.
	sized   func() formula.Block
	divisor func(formula.Expr, token) formula.Expr
}

type syntaxError struct{ error }

// parse calls read on the text of a flag, and returns a [*spec.Error] if that stops.
func parse(f *family.Family, list names, flag, text string, read func(*parser)) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case syntaxError:
			err = r.error
		default:
			panic(r)
		}
	}()
	if len(text) > maxLength {
		return spec.Pos{File: flag, Line: 1, Column: 1}.Errorf("the text is longer than %d bytes", maxLength)
	}
	read(&parser{family: f, names: list, tokens: scan(flag, text, list.unusual())})
	return nil
}

func fail(t token, format string, args ...any) { panic(syntaxError{t.pos.Errorf(format, args...)}) }

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) next() token {
	t := p.peek()
	if t.kind != end {
		p.tokens = p.tokens[1:]
	}
	return t
}

// sees reports whether the coming tokens have these texts.
func (p *parser) sees(texts ...string) bool {
	return len(p.tokens) > len(texts) && slices.EqualFunc(p.tokens[:len(texts)], texts, func(t token, text string) bool { return t.text == text })
}

func (p *parser) accept(texts ...string) bool {
	ok := p.sees(texts...)
	if ok {
		p.tokens = p.tokens[len(texts):]
	}
	return ok
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		fail(p.peek(), "expected %q, but found %v", text, p.peek())
	}
}

// list reads items up to the end of the text, with any of the separators between them.
func (p *parser) list(item func(), separators ...string) {
	skip := func() (skipped bool) {
		for slices.ContainsFunc(separators, func(s string) bool { return p.accept(s) }) {
			skipped = true
		}
		return skipped
	}
	for skip(); p.peek().kind != end; {
		if item(); !skip() && p.peek().kind != end {
			fail(p.peek(), "expected an operator or %q, but found %v", separators[0], p.peek())
		}
	}
}

func (p *parser) expr() formula.Expr {
	terms := []formula.Expr{p.product()}
	for {
		if p.accept("+") {
			terms = append(terms, p.product())
		} else if p.accept("-") {
			terms = append(terms, formula.Neg{X: p.product()})
		} else {
			return formula.Total(terms...)
		}
	}
}

func (p *parser) product() formula.Expr {
	factors := []formula.Expr{p.factor()}
	for {
		switch t := p.peek(); {
		case p.accept("*"):
			factors = append(factors, p.factor())
		case p.accept("/"):
			by := p.factor()
			if p.divisor != nil {
				by = p.divisor(by, t)
			}
			factors = append(factors, formula.Inverse{X: by})
		default:
			return formula.Product(factors...)
		}
	}
}

func (p *parser) factor() formula.Expr {
	if p.depth++; p.depth > maxNesting {
		fail(p.peek(), "the expression is nested more than %d deep", maxNesting)
	}
	defer func(depth int) { p.depth = depth }(p.depth - 1)
	if p.accept("-") {
		return formula.Neg{X: p.factor()}
	}
	e := p.primary()
	for {
		switch t := p.peek(); {
		case p.accept("'"), p.accept("^", "T"):
			e = formula.Transpose{X: e}
		case p.accept("^", "-", "T"):
			e = formula.Transpose{X: formula.Inverse{X: e}}
		case p.accept("^", "-", "1"), p.accept("^", "(", "-", "1", ")"):
			e = formula.Inverse{X: e}
		case p.accept("^"):
			exponent := p.primary()
			if len(formula.Find[formula.Power](e)) > 1 || isLarge(exponent) {
				fail(t, "the power is too large")
			}
			e = formula.Power{Base: e, Exponent: exponent}
		default:
			return e
		}
	}
}

// isLarge reports whether a count of repetitions could be more than is affordable.
func isLarge(count formula.Expr) bool {
	product := formula.Int(1)
	for _, n := range formula.Find[formula.Int](count) {
		product = min(product*max(n, 1), maxInteger)
	}
	return product > maxRepeat || len(formula.Find[formula.Power](count)) > 0
}

func (p *parser) enclosed() formula.Expr {
	p.expect("(")
	e := p.expr()
	p.expect(")")
	return e
}

func (p *parser) primary() formula.Expr {
	t := p.peek()
	free := t.kind == word && p.names.find(t.text) == nil
	switch {
	case t.kind == integer:
		n, err := strconv.Atoi(p.next().text)
		if err != nil || n > maxInteger {
			fail(t, "the number is larger than %d", maxInteger)
		}
		return formula.Int(n)
	case t.text == "(":
		for _, d := range p.family.Operation.Dims { // the size of a slice is named like (n−1)
			if size := scan("", d.Name, nil); len(size) > 2 && p.accept(texts(size)...) {
				return formula.Symbol(d.Name)
			}
		}
		return p.operand()
	case slices.Contains(p.indices, t.text):
		return formula.Symbol(p.next().text)
	case (p.sees("m", "(") || p.sees("n", "(")) && p.tokens[2].kind == word:
		p.tokens = p.tokens[2:]
		size := formula.Size{Of: p.sized(), Cols: t.text == "n"}
		p.expect(")")
		return size
	case free && p.accept("I"):
		return formula.Identity{}
	case free && p.accept("inv"):
		return formula.Inverse{X: p.enclosed()}
	case free && p.accept("trace"):
		return formula.Trace{X: p.enclosed()}
	case free && (p.accept("sum") || p.accept("prod")):
		return p.series(t.text == "prod")
	case t.kind != word:
		fail(t, "expected a block, a number or a bracket, but found %v", t)
	}
	if at := slices.IndexFunc(p.family.Operation.Dims, func(d program.Dim) bool { return d.Name == t.text }); at >= 0 && free {
		return formula.Symbol(p.next().text)
	}
	return p.operand()
}

func texts(tokens []token) (list []string) {
	for _, t := range tokens[:len(tokens)-1] {
		list = append(list, t.text)
	}
	return list
}

func (p *parser) series(multiplies bool) formula.Expr {
	p.expect("(")
	index := p.next()
	if index.kind != word {
		fail(index, "expected the name of an index, but found %v", index)
	} else if len(p.indices) == 2 {
		fail(index, "sums and products are nested more than two deep")
	}
	s := formula.Sum{Index: formula.Symbol(index.text), Multiplies: multiplies}
	p.expect("in")
	s.From = p.expr()
	p.expect("..")
	s.To = p.expr()
	if p.expect(":"); isLarge(formula.Add{s.From, s.To}) {
		fail(index, "the range is too long")
	}
	p.indices = append(p.indices, index.text)
	s.Body = p.expr()
	p.indices = p.indices[:len(p.indices)-1]
	p.expect(")")
	return s
}
