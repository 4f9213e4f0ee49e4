package update

import (
	"cmp"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A recipe is steps, with all the locals that exist once they have run.
type recipe struct {
	steps  []Step
	locals []program.Operand
}

func (r *recipe) add(s program.Stmt) { r.steps = append(r.steps, Step{Stmt: s}) }

func (r *recipe) temporary(p *algebra.Problem, shape [2]algebra.Piece) program.Ref {
	name := program.Unique("W", func(name string) bool {
		return p.Has(name) || slices.ContainsFunc(r.locals, func(o program.Operand) bool { return o.Name == name })
	})
	r.locals = append(slices.Clone(r.locals), program.Operand{Name: name, Rows: shape[0].Dim, Cols: shape[1].Dim, Access: program.Out})
	return program.Ref{Operand: name, Rows: span(shape[0]), Cols: span(shape[1])}
}

// compare prefers fewer temporaries, then fewer steps, then solves that come
// after multiplications: a solve bounds the residual only of its own result.
func (r recipe) compare(other recipe) int {
	return cmp.Or(len(r.locals)-len(other.locals), len(r.steps)-len(other.steps), r.earlySolves()-other.earlySolves())
}

// earlySolves counts the pairs of a solve and a later multiplication in place.
func (r recipe) earlySolves() (pairs int) {
	solves := 0
	for _, s := range r.steps {
		switch s.Stmt.(type) {
		case program.Solve:
			solves++
		case program.Multiply:
			pairs += solves
		}
	}
	return pairs
}

// An outline says that a new value is scale·left·old·right plus products,
// each added at whichever point between the factors it fits. A zero scale
// discards the old value.
type outline struct {
	scale       algebra.Term
	left, right []algebra.Atom
}

// rewrite turns dst from held into target, in place.
func (m moment) rewrite(dst program.Ref, held, target algebra.Sum) (best recipe, found bool) {
	for _, expanded := range []bool{false, true} {
		if expanded {
			if found && len(best.locals) == len(m.locals) || len(m.definitions) == 0 {
				break
			}
			held, target = m.expand(held), m.expand(target)
		}
		values := m.values(expanded)
		for _, outlines := range [][]outline{keeping(held, target), discarding(target)} {
			kept := found
			for _, o := range outlines {
				if dst.Structure != program.General && len(o.left)+len(o.right) > 0 {
					continue
				}
				for _, rightFirst := range []bool{false, true} {
					if rightFirst && (len(o.left) == 0 || len(o.right) == 0) {
						break // with factors on one side there is one order
					}
					r, ok := m.follow(o, rightFirst, dst, held, target, values)
					if ok && (!found || len(r.locals) < len(best.locals) || !kept && r.compare(best) < 0) {
						best, found = r, true
					}
				}
			}
			if found && len(best.locals) == len(m.locals) {
				break
			}
		}
	}
	return best, found
}

// keeping returns the outlines that carry the first term of held onto some term of target.
func keeping(held, target algebra.Sum) []outline {
	if len(held) == 0 {
		return nil
	}
	outlines := []outline{{scale: algebra.Word()}}
	t := held[0]
	at := max(slices.IndexFunc(t.Factors, func(a algebra.Atom) bool { return !a.Triangular() }), 0)
	for _, u := range target {
		scale, divides := u.Scale().Over(t)
		for i, f := range u.Factors {
			if !divides || len(t.Factors) == 0 || f != t.Factors[at] {
				continue
			}
			left := algebra.Word(u.Factors[:i]...).Mul(algebra.Word(t.Factors[:at]...).Inverse())
			right := algebra.Word(t.Factors[at+1:]...).Inverse().Mul(algebra.Word(u.Factors[i+1:]...))
			// Undoing a multiplication would need a factor to be nonsingular that nothing else inverts.
			allowed := !slices.ContainsFunc(slices.Concat(left.Factors, right.Factors), func(a algebra.Atom) bool {
				return !a.Triangular() || a.Inv && !slices.Contains(u.Factors, a)
			})
			if allowed && !(scale.IsOne() && left.IsOne() && right.IsOne()) {
				outlines = append(outlines, outline{scale, left.Factors, right.Factors})
			}
		}
	}
	return outlines
}

// discarding returns the outlines that start afresh, with the triangular factors at the ends of a term or none.
func discarding(target algebra.Sum) []outline {
	outlines := []outline{{}}
	for _, t := range target {
		first, end := 0, len(t.Factors)
		for first < end && t.Factors[first].Triangular() {
			first++
		}
		for first < end && t.Factors[end-1].Triangular() {
			end--
		}
		o := outline{left: t.Factors[:first], right: t.Factors[end:]}
		if !slices.ContainsFunc(outlines, func(p outline) bool { return slices.Equal(o.left, p.left) && slices.Equal(o.right, p.right) }) {
			outlines = append(outlines, o)
		}
	}
	return outlines
}

// A stage adds products and then, unless it is the last, applies a factor.
type stage struct {
	left, right algebra.Sum // the factors still to come
	products    []product
	factor      value
	onRight     bool
}

func stages(o outline, rightFirst bool, values []value) ([]stage, bool) {
	var list []stage
	for left, right := o.left, o.right; ; {
		s := stage{left: algebra.Sum{algebra.Word(left...)}, right: algebra.Sum{algebra.Word(right...)}}
		if len(left)+len(right) == 0 {
			return append(list, s), true
		}
		var next algebra.Atom
		if s.onRight = len(left) == 0 || rightFirst && len(right) > 0; s.onRight {
			next, right = right[0], right[1:]
		} else {
			next, left = left[len(left)-1], left[:len(left)-1]
		}
		var ok bool
		if s.factor, ok = find(values, next); !ok {
			return nil, false
		}
		list = append(list, s)
	}
}

// take moves into s the terms of missing that it can supply, and returns the others.
func (s *stage) take(budget *Budget, missing algebra.Sum, values []value, temporaries bool) algebra.Sum {
	left, right := s.left[0].Factors, s.right[0].Factors
	var inner []algebra.Term
	for _, t := range missing {
		if end := len(t.Factors) - len(right); end >= len(left) && slices.Equal(t.Factors[:len(left)], left) && slices.Equal(t.Factors[end:], right) {
			t.Factors = t.Factors[len(left):end]
			inner = append(inner, t)
		}
	}
	wanted := algebra.Collect(inner...)
	products, rest := budget.cover(wanted, values, temporaries)
	if len(products) == 0 {
		return missing
	}
	s.products = append(s.products, products...)
	return missing.Sub(s.left.Mul(wanted.Sub(rest)).Mul(s.right))
}

// follow fills an outline in.
func (m moment) follow(o outline, rightFirst bool, dst program.Ref, held, target algebra.Sum, values []value) (recipe, bool) {
	list, ok := stages(o, rightFirst, values)
	if !ok || !m.budget.spend(len(list)*len(target)+len(held)) {
		return recipe{}, false
	}
	missing := target.Sub(algebra.Sum{o.scale}.Mul(list[0].left).Mul(held).Mul(list[0].right))
	for _, temporaries := range []bool{false, true} {
		for i := 0; i < len(list) && len(missing) > 0 && (!temporaries || m.temporaries); i++ {
			missing = list[i].take(m.budget, missing, values, temporaries)
		}
	}
	if len(missing) > 0 {
		return recipe{}, false
	}
	r, defined := recipe{locals: m.locals}, o.scale.Coef != 0
	held = algebra.Sum{o.scale}.Mul(held)
	note := func(e effect) { held, r.steps[len(r.steps)-1].effect = e.leaves, &e }
	if defined && !o.scale.IsOne() {
		r.add(program.Scale{Dst: dst, By: o.scale.Scalar(algebra.Atom.Ref)})
		note(effect{leaves: held})
	}
	for i, s := range list {
		for _, p := range s.products {
			e, before := effect{leaves: held.Add(p.sum)}, len(r.steps)
			if r.accumulate(m.Frame, dst, p, !defined); defined {
				e.adds, e.steps = p.sum, len(r.steps)-before
			}
			note(e)
			defined = true
		}
		if defined && i < len(list)-1 {
			if r.apply(dst, s.factor, s.onRight); s.onRight {
				note(effect{leaves: held.Mul(s.factor.Sum)})
			} else {
				note(effect{leaves: s.factor.Sum.Mul(held)})
			}
		}
	}
	if !defined {
		r.add(program.Add{Dst: dst, Alpha: program.Const(0), Overwrite: true})
	}
	return r, true
}

func (r *recipe) apply(dst program.Ref, factor value, right bool) {
	if factor.inverse {
		r.add(program.Solve{Dst: dst, T: factor.ref, Right: right})
	} else {
		r.add(program.Multiply{Dst: dst, T: factor.ref, Right: right})
	}
}

// accumulate adds p to dst, by way of temporaries if it is more than one multiplication.
func (r *recipe) accumulate(f *Frame, dst program.Ref, p product, overwrite bool) {
	factors, one := slices.Clone(p.factors), program.Const(1)
	isInverse := func(v value) bool { return v.inverse }
	if len(factors) > 0 && !slices.ContainsFunc(factors, func(v value) bool { return !v.inverse }) {
		identity := value{ref: r.temporary(f.problem, factors[0].shape), shape: factors[0].shape}
		r.add(program.Add{Dst: identity.ref, Alpha: one, Overwrite: true})
		factors = slices.Insert(factors, 0, identity)
	}
	for len(factors) > 2 || slices.ContainsFunc(factors, isInverse) {
		i := f.cheapestPair(factors)
		a, b := factors[i], factors[i+1]
		w := value{shape: [2]algebra.Piece{a.shape[0], b.shape[1]}}
		if !a.inverse && !b.inverse {
			w.ref = r.temporary(f.problem, w.shape)
			r.add(program.MulAdd{Dst: w.ref, Alpha: one, A: a.ref, B: b.ref, Overwrite: true})
		} else {
			right := b.inverse
			if !right {
				a, b = b, a
			}
			if w.ref = a.ref; a.Sum != nil {
				w.ref = r.temporary(f.problem, w.shape)
				r.add(program.Add{Dst: w.ref, Alpha: one, Src: &a.ref, Overwrite: true})
			}
			r.apply(w.ref, b, right)
		}
		factors = slices.Replace(factors, i, i+2, w)
	}
	alpha := p.scale.Scalar(algebra.Atom.Ref)
	switch len(factors) {
	case 0:
		r.add(program.Add{Dst: dst, Alpha: alpha, Overwrite: overwrite})
	case 1:
		r.add(program.Add{Dst: dst, Alpha: alpha, Src: &factors[0].ref, Overwrite: overwrite})
	default:
		r.add(program.MulAdd{Dst: dst, Alpha: alpha, A: factors[0].ref, B: factors[1].ref, Overwrite: overwrite})
	}
}

// cheapestPair returns the first of the two neighbours whose product has the fewest long dimensions.
func (f *Frame) cheapestPair(factors []value) int {
	best, least := -1, 0
	for i := range len(factors) - 1 {
		a, b := factors[i], factors[i+1]
		size := 0
		for _, outer := range []algebra.Piece{a.shape[0], b.shape[1]} {
			if !small(outer) {
				size += 2
			}
		}
		if inner := a.shape[1]; !small(inner) {
			size++
		}
		if a.ref.Structure == program.Diagonal && b.ref.Structure == program.Diagonal {
			size += 5 // their product would be stored as a full matrix
		}
		if f.Leftover.Dim != "" && a.shape[0] != f.Leftover && b.shape[1] != f.Leftover {
			size += 10
		}
		if (!a.inverse || !b.inverse) && (best < 0 || size < least) {
			best, least = i, size
		}
	}
	return best
}
