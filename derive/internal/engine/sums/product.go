package sums

import (
	"errors"
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
)

var errInner = errors.New("the only range inside a sum is that of a product over the earlier or the later elements, " +
	"as in prod(j in 0..i-1: x - z[j]) or prod(j in i+1..n-1: z[j]), and it is a factor of the whole term")

// splitProduct takes a factor of the term that is a product over the elements towards one end. Its own term is a ratio.
func (r *series) splitProduct(p formula.Sum) error {
	is := func(e formula.Expr, symbol formula.Symbol, c int64) bool {
		at, ok := offsetFrom(symbol, e)
		return ok && at == c
	}
	end := head
	if is(p.From, r.index, 1) && is(p.To, r.size, -1) {
		end = tail
	} else if !isZero(p.From) || !is(p.To, r.index, -1) {
		return errInner
	}
	elements := formula.Find[formula.Element](p.Body)
	if !p.Multiplies || r.multiplies || len(symbols(p.Body)) > 0 ||
		slices.ContainsFunc(elements, func(e formula.Element) bool { return !is(e.Index, p.Index, 0) }) {
		return errInner
	}
	r.factors, r.geometric = append(r.factors, p), append(r.geometric, true)
	r.ratios[end] = append(r.ratios[end], substitute(p.Body, p.Index, r.index))
	r.varies[end] = r.varies[end] || len(elements) > 0
	return nil
}

// over returns the product of the ratio towards end over one part of the vectors.
func (r *series) over(end int, part formula.Part) formula.Expr {
	body := formula.Replace(formula.Product(r.ratios[end]...), func(e formula.Element) formula.Expr {
		return formula.Element{Vector: formula.Block{Name: e.Vector.Name, Rows: part}, Index: r.index}
	})
	return formula.Sum{Index: r.index, From: formula.Int(0), To: formula.Add{r.count(part), formula.Neg{X: formula.Int(1)}}, Body: body, Multiplies: true}
}

// deriveProducts derives, for each ratio that varies, its product as an operation of its own.
func (r *series) deriveProducts() (helpers []*family.Family, err error) {
	for end, varies := range r.varies {
		if !varies {
			continue
		}
		product := formula.Sum{Index: r.index, From: formula.Int(0), To: formula.Add{r.size, formula.Neg{X: formula.Int(1)}},
			Body: formula.Product(r.ratios[end]...), Multiplies: true}
		h, err := analyse(specFor(r.spec, fmt.Sprint(r.operation.Name, "Ratio", len(helpers)+1), r.result, product), nil)
		if err != nil {
			return nil, err
		}
		r.products[end] = h.family(h, nil)
		helpers = append(helpers, r.products[end])
	}
	return helpers, nil
}

// specFor returns the spec of an operation that gives result the value e, which is over the inputs of s.
func specFor(s *spec.Spec, name, result string, e formula.Expr) *spec.Spec {
	own := &spec.Spec{Name: name, Posts: []spec.Post{{Pos: s.Posts[0].Pos, Equation: formula.Equation{Left: formula.Block{Name: result}, Right: e}}}}
	for _, o := range s.Operands {
		if slices.ContainsFunc(formula.Find[formula.Block](e), func(b formula.Block) bool { return b.Name == o.Name }) {
			own.Operands = append(own.Operands, o)
		}
	}
	own.Operands = append(own.Operands, spec.Operand{Name: result, Output: true, Kind: program.Number, Rows: program.One, Cols: program.One})
	return own
}

// multiply returns the call that stores in dst the product of the ratio towards end over a span.
func (r *series) multiply(end int, span program.Span, dst program.Ref) program.Stmt {
	op := r.products[end].Operation
	call := program.Call{Operation: op.Name}
	for _, o := range op.Operands {
		arg := program.Ref{Operand: o.Name}
		if o.Kind == program.Vector {
			arg.Rows = span
		} else if o.Access != program.In {
			arg = dst
		}
		call.Args = append(call.Args, arg)
	}
	return call
}
