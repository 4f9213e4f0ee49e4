package algebra

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// Formula returns s as it is written.
func (s Sum) Formula() formula.Expr {
	var terms []formula.Expr
	for _, t := range s {
		var factors []formula.Expr
		if size := max(t.Coef, -t.Coef); size != 1 {
			factors = append(factors, formula.Int(size))
		}
		for _, a := range slices.Concat(t.Scalars, t.Factors) {
			factors = append(factors, a.Formula())
		}
		if len(t.Factors) == 0 {
			factors = append(factors, formula.Identity{})
		}
		term := formula.Product(factors...)
		if t.Coef < 0 {
			term = formula.Neg{X: term}
		}
		terms = append(terms, term)
	}
	return formula.Total(terms...)
}

// Formula returns a as it is written.
func (a Atom) Formula() formula.Expr {
	var e formula.Expr = formula.Block{Name: a.Of.Name, Rows: a.Rows, Cols: a.Cols, Hat: a.Of.Overwritten}
	if a.Inv {
		e = formula.Inverse{X: e}
	}
	if a.Trans {
		e = formula.Transpose{X: e}
	}
	return e
}

func (s Sum) String() string { return formula.Text(s.Formula()) }

// Scalar returns the product of t's coefficient and of all its atoms, which must be 1×1.
func (t Term) Scalar(ref func(Atom) program.Ref) program.Scalar {
	var product program.Scalar
	if size := max(t.Coef, -t.Coef); size != 1 {
		product = program.Const(size)
	}
	atoms := slices.Concat(t.Scalars, t.Factors)
	for _, a := range atoms {
		if !a.Inv && product == nil {
			product = ref(a)
		} else if !a.Inv {
			product = program.Binary{Op: '*', X: product, Y: ref(a)}
		}
	}
	if product == nil {
		product = program.Const(1)
	}
	for _, a := range atoms {
		if a.Inv {
			product = program.Binary{Op: '/', X: product, Y: ref(a)}
		}
	}
	if t.Coef > 0 {
		return product
	}
	if c, ok := product.(program.Const); ok {
		return -c
	}
	return program.Neg{X: product}
}
