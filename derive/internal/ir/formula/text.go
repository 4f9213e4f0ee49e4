package formula

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// How tightly a piece of text binds.
const (
	additive = iota
	multiplicative
	atomic
)

// Text returns e on one line, in the notation of a paper.
func Text(e Expr) string { return text(e, additive) }

// text parenthesises e unless it binds at least as tightly as its context.
func text(e Expr, context int) string {
	s, binds := bare(e)
	if binds < context {
		return "(" + s + ")"
	}
	return s
}

func bare(e Expr) (s string, binds int) {
	switch e := e.(type) {
	case Int:
		if e < 0 {
			return fmt.Sprint("−", -int64(e)), additive
		}
		return fmt.Sprint(int64(e)), atomic
	case Identity:
		return "I", atomic
	case Symbol:
		return string(e), atomic
	case Block:
		return e.String(), atomic
	case Add:
		terms := []string{text(e[0], additive)}
		for _, term := range e[1:] {
			if neg, ok := term.(Neg); ok {
				terms = append(terms, "−", text(neg.X, multiplicative))
			} else {
				terms = append(terms, "+", text(term, multiplicative))
			}
		}
		return strings.Join(terms, " "), additive
	case Mul:
		factors := make([]string, len(e))
		for i, f := range e {
			factors[i] = text(f, multiplicative)
		}
		return strings.Join(factors, "·"), multiplicative
	case Neg:
		return "−" + text(e.X, multiplicative), additive
	case Transpose:
		if inv, ok := e.X.(Inverse); ok {
			return text(inv.X, atomic) + "⁻ᵀ", multiplicative
		}
		return text(e.X, atomic) + "ᵀ", multiplicative
	case Inverse:
		return text(e.X, atomic) + "⁻¹", multiplicative
	case Power:
		return text(e.Base, atomic) + "^" + text(e.Exponent, atomic), multiplicative
	case Element:
		return fmt.Sprintf("%s[%s]", e.Vector, Text(e.Index)), atomic
	case Abs:
		return "|" + Text(e.X) + "|", atomic
	case Trace:
		return "trace(" + Text(e.X) + ")", atomic
	case Sum:
		sign := "Σ"
		if e.Multiplies {
			sign = "Π"
		}
		return fmt.Sprintf("%s(%s in %s..%s: %s)", sign, e.Index, tight(e.From), tight(e.To), Text(e.Body)), atomic
	case Size:
		if e.Cols {
			return fmt.Sprintf("n(%s)", e.Of), atomic
		}
		return fmt.Sprintf("m(%s)", e.Of), atomic
	}
	panic(fmt.Sprintf("formula: unknown node %T", e))
}

func tight(e Expr) string { return strings.ReplaceAll(Text(e), " ", "") }

func (b Block) String() string {
	name := b.Name
	if b.Hat {
		_, first := utf8.DecodeRuneInString(name)
		name = name[:first] + "\u0302" + name[first:]
	}
	if p := b.Order.Pivots; p != "" {
		if !b.Hat {
			name = p + "ᵀ·" + name
		}
		name = fmt.Sprintf("(%s·%s)", Block{Name: p, Rows: b.Order.Applied}, name)
	}
	subscript := b.Rows.subscript("T", "B") + b.Cols.subscript("L", "R")
	last, _ := utf8.DecodeLastRuneInString(name)
	if subscript != "" && (b.Rows >= Head || b.Cols >= Head || unicode.IsDigit(last)) {
		name += "_"
	}
	return name + subscript
}

func (p Part) subscript(head, tail string) string {
	return map[Part]string{Part0: "0", Part1: "1", Part2: "2", Part01: "(0:1)", Head: head, Tail: tail}[p]
}

func (e Equation) String() string { return Text(e.Left) + " = " + Text(e.Right) }

// Conjunction returns equations on one line.
func Conjunction(equations []Equation) string {
	texts := make([]string, len(equations))
	for i, e := range equations {
		texts[i] = e.String()
	}
	return strings.Join(texts, " ∧ ")
}

func (c Claim) String() string {
	values := make([]string, len(c.Values))
	for i, v := range c.Values {
		values[i] = Text(v.Expr)
	}
	value := strings.Join(values, `\`)
	if value == c.Block.String() {
		return value + " is final"
	}
	return c.Block.String() + " = " + value
}

func (a Assertion) String() string {
	claims := make([]string, len(a))
	for i, c := range a {
		claims[i] = c.String()
	}
	if len(a) == 0 {
		return "true"
	}
	return strings.Join(claims, " ∧ ")
}
