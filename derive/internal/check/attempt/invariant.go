package attempt

import (
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// An invariant is one that a user wrote.
type invariant struct {
	claims formula.Assertion
	// cut has the dimensions whose halves it speaks of.
	cut map[string]bool
	// used has the names in it.
	used map[string]bool
}

type invariantParser struct {
	*parser
	invariant
}

func (p *parser) invariant() invariant {
	q := &invariantParser{p, invariant{cut: map[string]bool{}, used: map[string]bool{}}}
	p.operand, p.sized = q.operand, q.block
	first := p.peek()
	p.list(q.claim, "&", "and", ",", ";")
	if len(q.cut) == 0 {
		fail(first, "the invariant cuts no operand, so there is no loop: speak of halves, such as x_T, or of quadrants, such as A_TL")
	}
	return q.invariant
}

func (p *invariantParser) claim() {
	t := p.peek()
	if t.kind != word {
		fail(t, "expected the block that a claim is about, but found %v", t)
	}
	c := formula.Claim{Block: formula.Block{Name: t.text}}
	n, _ := p.names.split(t.text, halves)
	if operand, subscript, cut := strings.Cut(t.text, "_"); n == nil && cut && len(subscript) <= 2 && p.names.find(operand) != nil {
		fail(t, "%s has no block %v: T or B chooses rows, and then L or R columns", operand, t)
	} else if n == nil {
		p.next() // a variable of the loop's own
	} else if c.Block = p.block(); t.hat || n.Access == program.In || n.storage == "" {
		fail(t, "a claim must be about a block that the loop can write, and %s is none", c.Block)
	}
	own := c.Block
	if n != nil {
		c.Block.Name, c.Block.Hat = n.storage, false
	}
	if slices.ContainsFunc(p.claims, func(d formula.Claim) bool { return d.Block == c.Block }) {
		fail(t, "there is already a claim about %s", c.Block)
	}
	if p.accept("is", "final") {
		if n == nil || n.Access != program.Out {
			fail(t, "only a block of an output can be final; write the value that %s holds", c.Block)
		}
		c.Values = []formula.Value{p.value(c.Block, own)}
	} else {
		if !p.sees("=") {
			fail(p.peek(), `expected "=", but found %v: a claim gives the value of one block, as in A_TL = L_TL\U_TL`, p.peek())
		}
		p.expect("=")
		for more := true; more; more = p.accept("\\") {
			c.Values = append(c.Values, p.value(c.Block, p.expr()))
		}
	}
	p.claims = append(p.claims, c)
}

// value returns e with the elements that a block keeps of it: on the diagonal, those that its own structure stores.
func (p *invariantParser) value(b formula.Block, e formula.Expr) formula.Value {
	storage := p.names.find(b.Name)
	if storage == nil || b.Rows != b.Cols {
		return formula.Value{Expr: e}
	}
	if own, ok := e.(formula.Block); ok && p.names.find(own.Name).storage == b.Name {
		return formula.Value{Expr: e, Structure: p.names.find(own.Name).Structure}
	}
	return formula.Value{Expr: e, Structure: storage.Structure}
}

const halves = "TBLR"

// block reads one such as Â_TL. The hat may be typed as hat(A)_TL, hat(A_TL) or Ahat_TL, or be left out, as nothing else could be meant.
func (p *invariantParser) block() formula.Block {
	if p.names.find("hat") == nil && p.accept("hat", "(") {
		p.tokens[0].hat = true
		b := p.block()
		p.expect(")")
		return p.subscripted(b)
	}
	t := p.next()
	n, subscript := p.names.split(t.text, halves)
	if plain := strings.Replace(strings.Replace(t.text, "_hat", "", 1), "hat", "", 1); n == nil {
		n, subscript = p.names.split(plain, halves)
		t.hat = true
	}
	if n == nil {
		fail(t, "%v is no block of an operand: there are %v, with subscripts such as _T and _BR", t, p.names)
	} else if t.hat && n.Access == program.Out && !n.invented {
		fail(t, "%s is an output, and has no value on entry", n.Name)
	}
	p.used[n.Name], p.used[n.storage] = true, true
	return p.halved(formula.Block{Name: n.Name, Hat: n.Access == program.InOut || t.hat && n.invented}, subscript, t)
}

// subscripted reads the subscript, if there is one, that follows a bracket.
func (p *invariantParser) subscripted(b formula.Block) formula.Block {
	if p.accept("_") {
		t := p.next()
		return p.halved(b, t.text, t)
	}
	return b
}

func (p *invariantParser) halved(b formula.Block, subscript string, t token) formula.Block {
	n := p.names.find(b.Name)
	for _, side := range []struct {
		dim, letters string
		part         *formula.Part
	}{{n.Rows, "TB", &b.Rows}, {n.Cols, "LR", &b.Cols}} {
		if at := strings.IndexAny(side.letters, subscript[:min(len(subscript), 1)]); at >= 0 && side.dim != program.One {
			*side.part, subscript, p.cut[side.dim] = formula.Head+formula.Part(at), subscript[1:], true
		}
	}
	if subscript != "" {
		fail(t, "%s has no block %v: T or B chooses rows, and then L or R columns", b.Name, t)
	}
	return b
}

func (p *invariantParser) operand() formula.Expr {
	t := p.peek()
	if t.text == "(" {
		e := p.enclosed()
		if !p.sees("_") {
			return e
		}
		return p.subscripted(p.reordered(e, t))
	}
	b := p.block()
	if !p.names.find(b.Name).value {
		fail(t, "%s is storage, and names no value", b.Name)
	}
	if !p.accept("[") {
		return b
	} else if p.names.find(b.Name).Kind != program.Vector {
		fail(t, "%s is no vector, and takes no index", b.Name)
	}
	element := formula.Element{Vector: b, Index: p.expr()}
	p.expect("]")
	return element
}

// reordered returns the operand in P_T·Â or P_T·Pᵀ·L, with its rows in that order.
func (p *invariantParser) reordered(e formula.Expr, t token) formula.Block {
	blocks := formula.Find[formula.Block](e)
	if product, ok := e.(formula.Mul); ok && len(blocks) == len(product) && p.names.find(blocks[0].Name).Kind == program.Pivots {
		pivots, b := blocks[0], blocks[len(blocks)-1]
		want := formula.Mul{pivots, formula.Transpose{X: formula.Block{Name: pivots.Name}}, b}
		if b.Hat {
			want = formula.Mul{pivots, b}
		}
		if formula.Text(want) == formula.Text(e) && b.Rows == formula.Whole && b.Cols == formula.Whole && pivots.Rows != formula.Tail &&
			p.names.find(b.Name).Rows == p.names.permuted(p.family, pivots.Name) {
			b.Order = formula.Order{Pivots: pivots.Name, Applied: pivots.Rows}
			return b
		}
	}
	fail(t, "only an operand whose rows are reordered can be cut after a bracket, as in (P_T*A)_BR and (P_T*P'*L)_BL")
	return formula.Block{}
}
