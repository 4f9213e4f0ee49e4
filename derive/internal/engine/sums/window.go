package sums

import (
	"fmt"
	"maps"
	"slices"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
)

// byValue returns s without its overwriting of a scalar, which is passed and returned by value either way.
func byValue(s *spec.Spec) *spec.Spec {
	copied := *s
	copied.Operands, copied.Posts = slices.Clone(s.Operands), slices.Clone(s.Posts)
	for i, o := range s.Operands {
		if o.Kind == program.Number {
			copied.Operands[i].Overwrites = ""
		}
	}
	unhat := func(b formula.Block) formula.Expr {
		return formula.Block{Name: b.Name, Hat: copied.Overwritten(b.Name)}
	}
	for i, p := range s.Posts {
		copied.Posts[i].Left, copied.Posts[i].Right = formula.Replace(p.Left, unhat), formula.Replace(p.Right, unhat)
	}
	return &copied
}

// crop restates a sum that leaves out elements at the ends of its vectors as
// one over the whole of windows on them. For any other it returns nil.
func (r *series) crop(s *spec.Spec, sum formula.Sum) (*spec.Spec, map[string]family.Window, error) {
	from, ok := r.affine(sum.From)
	to, ok2 := r.affine(sum.To)
	if from == (affine{}) && r.startsWithZero(sum.Body) {
		from.constant = 1
	}
	omitted := from.constant - to.constant - 1
	if !ok || !ok2 || from.varies() || to.index != 0 || to.size != 1 || omitted <= 0 {
		return nil, nil, nil
	}
	if outside := formula.Replace(r.whole, func(formula.Sum) formula.Expr { return formula.Int(0) }); len(symbols(outside)) > 0 {
		return nil, nil, fmt.Errorf("%s cannot appear outside a sum that leaves elements out", r.size)
	}
	size := formula.Symbol(fmt.Sprintf("(%s−%d)", r.size, omitted))
	windows := map[string]family.Window{}
	var err error
	body := formula.Replace(sum.Body, func(e formula.Element) formula.Expr {
		at, ok := r.affine(e.Index)
		w := family.Window{Of: e.Vector.Name, Head: int(from.constant + at.constant), Tail: int(omitted - from.constant - at.constant)}
		if !ok || at.index != 1 || at.size != 0 {
			err = fmt.Errorf("%s does not visit the elements in order", formula.Text(e))
		} else if w.Head < 0 || w.Tail < 0 {
			err = fmt.Errorf("%s reaches outside %s", formula.Text(e), w.Of)
		}
		name := r.windowName(w)
		windows[name] = w
		return formula.Element{Vector: formula.Block{Name: name}, Index: r.index}
	})
	if from.constant != 0 {
		body = r.shift(body, formula.Int(from.constant))
	}
	body = substitute(body, r.size, formula.Add{size, formula.Int(omitted)})
	r.size = size
	body = formula.Replace(body, func(p formula.Power) formula.Expr {
		if a, ok := r.affine(p.Exponent); ok {
			p.Exponent = r.written(a)
		}
		return p
	})
	whole := formula.Replace(r.whole, func(formula.Sum) formula.Expr {
		return formula.Sum{Index: r.index, From: formula.Int(0), To: r.written(affine{0, 1, -1}), Body: body}
	})
	cropped := &spec.Spec{Name: s.Name, Labels: s.Labels,
		Posts: []spec.Post{{Pos: s.Posts[0].Pos, Equation: formula.Equation{Left: formula.Block{Name: r.result}, Right: whole}}}}
	for _, o := range s.Operands {
		if o.Kind != program.Vector {
			cropped.Operands = append(cropped.Operands, o)
		}
		for _, name := range slices.SortedFunc(maps.Keys(windows), func(a, b string) int { return windows[a].Head - windows[b].Head }) {
			if windows[name].Of == o.Name {
				cropped.Operands = append(cropped.Operands, spec.Operand{Pos: o.Pos, Name: name, Kind: o.Kind, Rows: string(size), Cols: o.Cols})
			}
		}
	}
	return cropped, windows, err
}

// startsWithZero reports whether the term is a multiple of the index and has a
// power that is not defined for index 0, as in i·χⁱ⁻¹.
func (r *series) startsWithZero(term formula.Expr) bool {
	factors, _ := term.(formula.Mul)
	return slices.ContainsFunc(factors, func(f formula.Expr) bool { s, _ := f.(formula.Symbol); return s == r.index }) &&
		slices.ContainsFunc(formula.Find[formula.Power](term), func(p formula.Power) bool {
			a, ok := r.affine(p.Exponent)
			return ok && a.size == 0 && a.constant < 0
		})
}

// windowName writes w as a slice expression.
func (r *series) windowName(w family.Window) string {
	from, to := "", ""
	if w.Head > 0 {
		from = fmt.Sprint(w.Head)
	}
	if w.Tail > 0 {
		to = fmt.Sprintf("%s−%d", r.size, w.Tail)
	}
	return fmt.Sprintf("%s[%s:%s]", w.Of, from, to)
}

func (r *series) written(a affine) formula.Expr {
	var terms []formula.Expr
	for i, coefficient := range []int64{a.size, a.index, a.constant} {
		size := formula.Int(max(coefficient, -coefficient))
		factors := [][]formula.Expr{{r.size}, {r.index}, nil}[i]
		if size != 1 {
			factors = append([]formula.Expr{size}, factors...)
		}
		if term := formula.Product(factors...); coefficient > 0 {
			terms = append(terms, term)
		} else if coefficient < 0 {
			terms = append(terms, formula.Neg{X: term})
		}
	}
	return formula.Total(terms...)
}
