package sums

import (
	"fmt"
	"maps"
	"slices"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/ir/simplify"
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
	first, last, ok := r.bounds(sum)
	if first == 0 && !r.multiplies && r.startsWithZero(sum.Body) {
		first = 1
	}
	omitted := first - last - 1
	if !ok || omitted <= 0 {
		return nil, nil, nil
	}
	if outside := formula.Replace(r.whole, func(formula.Sum) formula.Expr { return formula.Int(0) }); len(symbols(outside)) > 0 {
		return nil, nil, fmt.Errorf("%s cannot appear outside a sum that leaves elements out", r.size)
	}
	size := formula.Symbol(fmt.Sprintf("(%s−%d)", r.size, omitted))
	windows := map[string]family.Window{}
	var err error
	body := formula.Replace(sum.Body, func(e formula.Element) formula.Expr {
		at, ok := offsetFrom(r.index, e.Index)
		w := family.Window{Of: e.Vector.Name, Head: int(first + at), Tail: int(omitted - first - at)}
		if !ok {
			err = fmt.Errorf("%s does not visit the elements in order", formula.Text(e))
		} else if w.Head < 0 || w.Tail < 0 {
			err = fmt.Errorf("%s reaches outside %s", formula.Text(e), w.Of)
		}
		name := r.windowName(w)
		windows[name] = w
		return formula.Element{Vector: formula.Block{Name: name}, Index: r.index}
	})
	if first != 0 {
		body = r.shift(body, formula.Int(first))
	}
	body = substitute(body, r.size, formula.Add{size, formula.Int(omitted)})
	r.size = size
	body = formula.Replace(body, func(p formula.Power) formula.Expr {
		if a, ok := linear(p.Exponent); ok {
			p.Exponent = a.ExprIn(r.size, r.index)
		}
		return p
	})
	whole := formula.Replace(r.whole, func(formula.Sum) formula.Expr {
		return formula.Sum{Index: r.index, From: formula.Int(0), To: simplify.Linear{r.size: 1, nil: -1}.Expr(), Body: body, Multiplies: r.multiplies}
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
			a, ok := linear(p.Exponent)
			return ok && a[r.size] == 0 && a[nil] < 0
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
