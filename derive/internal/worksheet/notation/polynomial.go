package notation

import (
	"fmt"
	"math/big"
	"slices"
	"unicode/utf8"

	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/worksheet/typeset"
)

// Polynomial writes p with a piece for each term. The variables that values
// has are replaced, but nothing is multiplied out.
func (n Notation) Polynomial(p cost.Polynomial, values map[string]formula.Expr) typeset.Line {
	var line typeset.Line
	terms := p.Monomials()
	// Of the terms of highest degree, one that is positive leads.
	if i := slices.IndexFunc(terms, func(m cost.Monomial) bool { return m.Coefficient.Sign() > 0 }); i > 0 && len(terms[i].Variables) == len(terms[0].Variables) {
		terms = slices.Concat(terms[i:i+1], terms[:i], terms[i+1:])
	}
	for i, m := range terms {
		var term typeset.Seq
		switch negative := m.Coefficient.Sign() < 0; {
		case negative && i == 0:
			term = typeset.Seq{typeset.Op("−")}
		case negative:
			term = typeset.Seq{typeset.Op(" − ")}
		case i > 0:
			term = typeset.Seq{typeset.Op(" + ")}
		}
		line = append(line, append(term, n.monomial(m, values)...))
	}
	if line == nil {
		return typeset.Line{typeset.Op("0")}
	}
	return line
}

func (n Notation) monomial(m cost.Monomial, values map[string]formula.Expr) typeset.Seq {
	var factors []typeset.Math
	if numerator := new(big.Int).Abs(m.Coefficient.Num()).String(); numerator != "1" || len(m.Variables) == 0 {
		factors = append(factors, typeset.Op(numerator))
	}
	separator := typeset.Op("")
	for _, name := range slices.Compact(slices.Clone(m.Variables)) {
		value, replaced := values[name]
		if !replaced {
			value = formula.Symbol(name)
		}
		if symbol, ok := value.(formula.Symbol); !ok || utf8.RuneCountInString(string(symbol)) > 1 {
			separator = times
		}
		factor := n.operand(value, atomic)
		if degree := len(slices.DeleteFunc(slices.Clone(m.Variables), func(v string) bool { return v != name })); degree > 1 {
			factor = raise(factor, typeset.Op(fmt.Sprint(degree)))
		}
		factors = append(factors, factor)
	}
	term := typeset.Join(factors, separator)
	if !m.Coefficient.IsInt() {
		term = append(term, typeset.Op("/"+m.Coefficient.Denom().String()))
	}
	return term
}
