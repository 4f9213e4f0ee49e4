package cost

import (
	"cmp"
	"maps"
	"math/big"
	"slices"
	"strings"
)

// A Polynomial has rational coefficients and named variables. The zero value is 0.
// Its operations never change their operands.
type Polynomial struct {
	// terms is keyed by the sorted variables of a monomial, joined by spaces.
	terms map[string]*big.Rat
}

// A Monomial is a term of a polynomial. Variables is sorted, and repeats one for each power.
type Monomial struct {
	Coefficient *big.Rat
	Variables   []string
}

// Ratio returns the constant a/b.
func Ratio(a, b int64) Polynomial { return total(Monomial{Coefficient: big.NewRat(a, b)}) }

// Int returns the constant n.
func Int(n int64) Polynomial { return Ratio(n, 1) }

// Variable returns the polynomial of that name, which holds no space.
func Variable(name string) Polynomial { return total(Monomial{big.NewRat(1, 1), []string{name}}) }

func total(monomials ...Monomial) Polynomial {
	terms := map[string]*big.Rat{}
	for _, m := range monomials {
		key := strings.Join(m.Variables, " ")
		accumulate(terms, key, m.Coefficient)
	}
	return Polynomial{terms}
}

// accumulate adds c to a coefficient. Polynomials share their numbers, so it changes none.
func accumulate(terms map[string]*big.Rat, key string, c *big.Rat) {
	if old := terms[key]; old != nil {
		c = new(big.Rat).Add(old, c)
	}
	if terms[key] = c; c.Sign() == 0 {
		delete(terms, key)
	}
}

// Monomials returns the terms of p, highest degree first.
func (p Polynomial) Monomials() []Monomial {
	var list []Monomial
	for key, c := range p.terms {
		list = append(list, Monomial{new(big.Rat).Set(c), strings.Fields(key)})
	}
	slices.SortFunc(list, func(a, b Monomial) int {
		return cmp.Or(len(b.Variables)-len(a.Variables), slices.Compare(a.Variables, b.Variables))
	})
	return list
}

// Add returns p + q.
func (p Polynomial) Add(q Polynomial) Polynomial {
	if len(p.terms) == 0 {
		return q
	}
	terms := maps.Clone(p.terms)
	for key, c := range q.terms {
		accumulate(terms, key, c)
	}
	return Polynomial{terms}
}

// Sub returns p − q.
func (p Polynomial) Sub(q Polynomial) Polynomial { return p.Add(q.Mul(Int(-1))) }

// Mul returns p·q.
func (p Polynomial) Mul(q Polynomial) Polynomial {
	terms := map[string]*big.Rat{}
	for a, x := range p.terms {
		for b, y := range q.terms {
			key := a + b
			if a != "" && b != "" {
				variables := strings.Fields(a + " " + b)
				slices.Sort(variables)
				key = strings.Join(variables, " ")
			}
			accumulate(terms, key, new(big.Rat).Mul(x, y))
		}
	}
	return Polynomial{terms}
}

// Equal reports whether p and q are the same polynomial.
func (p Polynomial) Equal(q Polynomial) bool { return len(p.Sub(q).terms) == 0 }

// Substitute replaces the variables that values names, all at once.
func (p Polynomial) Substitute(values map[string]Polynomial) Polynomial {
	var terms []Monomial
	for _, m := range p.Monomials() {
		product := total(Monomial{Coefficient: m.Coefficient})
		for _, name := range m.Variables {
			value, ok := values[name]
			if !ok {
				value = Variable(name)
			}
			product = product.Mul(value)
		}
		terms = append(terms, product.Monomials()...)
	}
	return total(terms...)
}

// Eval returns p with a value for every variable.
func (p Polynomial) Eval(value func(variable string) int) *big.Rat {
	sum := new(big.Rat)
	for _, m := range p.Monomials() {
		for _, name := range m.Variables {
			m.Coefficient.Mul(m.Coefficient, big.NewRat(int64(value(name)), 1))
		}
		sum.Add(sum, m.Coefficient)
	}
	return sum
}

// SumBelow returns the polynomial F in the same variable with F(0) = 0 and F(k+1) − F(k) = p(k).
func (p Polynomial) SumBelow(variable string) Polynomial {
	k := Variable(variable)
	next := map[string]Polynomial{variable: k.Add(Int(1))}
	var sum Polynomial
	for len(p.terms) > 0 {
		// Integrating p leaves a difference of lower degree in k.
		terms := p.Monomials()
		for _, m := range terms {
			m.Coefficient.Quo(m.Coefficient, big.NewRat(int64(m.degree(variable)+1), 1))
		}
		integral := total(terms...).Mul(k)
		sum, p = sum.Add(integral), p.Add(integral).Sub(integral.Substitute(next))
	}
	return sum
}

func (m Monomial) degree(variable string) int {
	return len(m.Variables) - len(slices.DeleteFunc(slices.Clone(m.Variables), func(v string) bool { return v == variable }))
}

// String returns p in the form "2n³/3 − n²/2 − n/6".
func (p Polynomial) String() string {
	var b strings.Builder
	for i, m := range p.Monomials() {
		switch negative := m.Coefficient.Sign() < 0; {
		case negative && i == 0:
			b.WriteString("−")
		case negative:
			b.WriteString(" − ")
		case i > 0:
			b.WriteString(" + ")
		}
		b.WriteString(m.magnitude())
	}
	return cmp.Or(b.String(), "0")
}

var superscripts = strings.NewReplacer("0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹")

func (m Monomial) magnitude() string {
	var powers []string
	separator := ""
	for _, name := range slices.Compact(slices.Clone(m.Variables)) {
		if len([]rune(name)) > 1 {
			separator = "·"
		}
		if d := m.degree(name); d > 1 {
			name += superscripts.Replace(big.NewInt(int64(d)).String())
		}
		powers = append(powers, name)
	}
	text := strings.Join(powers, separator)
	if numerator := new(big.Int).Abs(m.Coefficient.Num()).String(); numerator != "1" || text == "" {
		text = numerator + text
	}
	if !m.Coefficient.IsInt() {
		text += "/" + m.Coefficient.Denom().String()
	}
	return text
}
