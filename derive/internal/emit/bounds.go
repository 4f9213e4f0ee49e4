package emit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// documentError states the error bound of the unblocked or the blocked loop.
func (f *function) documentError(blocked bool) {
	r, proviso := f.routine.family.Rounding(f.variant, blocked), ""
	if blocked && len(r.Post) > 0 && len(calls(f.variant, blocked)) > 0 && !f.holdsForAnyPlan(f.routine, f.variant) {
		proviso = ", if each call runs the unblocked loop of its first default"
	}
	f.line("//\n// Rounding errors%s:\n//", proviso)
	for _, text := range f.routine.family.Bounds(r) {
		f.line("//\t%s", text)
	}
}

// calls returns the operations that a loop of v calls.
func calls(v family.Variant, blocked bool) (names []string) {
	for _, stmt := range statementsOf(v, blocked) {
		if call, ok := stmt.(program.Call); ok && !slices.Contains(names, call.Operation) {
			names = append(names, call.Operation)
		}
	}
	return names
}

func statementsOf(v family.Variant, blocked bool) []program.Stmt {
	body := slices.Concat(v.Init, map[bool][]program.Stmt{false: v.Unblocked, true: v.Blocked}[blocked])
	for _, final := range v.Final {
		body = append(body, final.Body...)
	}
	return body
}

// A bound is derived with each call running the unblocked loop of its first default. The emitted
// calls recurse by a plan, which comes to the same if each loop that they may run has that very bound.

// holdsForAnyPlan reports whether v has the bound of the first default in both forms, and so has all that it may call.
func (w *file) holdsForAnyPlan(r *routine, v family.Variant) bool {
	return r.likeDefault(v) && w.callsKeepBounds(slices.Concat(calls(v, false), calls(v, true)), nil)
}

func (r *routine) likeDefault(v family.Variant) bool {
	want := r.family.Rounding(r.family.Variants[r.op.Defaults[0]], false).Post
	same := func(a, b family.Bound) bool {
		return formula.Text(a.Residual) == formula.Text(b.Residual) && formula.Text(a.Perturbed) == formula.Text(b.Perturbed) &&
			a.Terms.Claim.Equal(b.Terms.Claim) && a.Roundings.Claim.Equal(b.Roundings.Claim)
	}
	return slices.EqualFunc(r.family.Rounding(v, false).Post, want, same) && slices.EqualFunc(r.family.Rounding(v, true).Post, want, same)
}

// callsKeepBounds reports whether the default plans of the operations keep their bounds, given that those of the assumed ones do.
func (w *file) callsKeepBounds(operations, assumed []string) bool {
	for _, name := range operations {
		if slices.Contains(assumed, name) {
			continue
		}
		r, assumed := w.byName[name], append(slices.Clip(assumed), name)
		if len(r.op.Direct) > 1 { // the default is then several primitives, which may associate a product in their own way
			return false
		}
		for _, d := range r.op.Defaults {
			for _, v := range r.rivals(d) {
				if !r.likeDefault(v) || !w.callsKeepBounds(slices.Concat(calls(v, false), calls(v, true)), assumed) {
					return false
				}
			}
		}
	}
	return true
}

// bounds prints the field of an instance that gives the derived bounds for each plan that one covers.
func (t tester) bounds() {
	if t.overwritesOutputs() {
		return
	}
	r, cases := t.main(), map[string][]string{}
	var order []family.Variant
	key := func(v family.Variant) string {
		return fmt.Sprint(r.family.Bounds(r.family.Rounding(v, false)), r.divisions(v))
	}
	add := func(plans string, v family.Variant) {
		if cases[key(v)] == nil && len(r.family.Rounding(v, false).Post) > 0 {
			order = append(order, v)
		}
		cases[key(v)] = append(cases[key(v)], plans)
	}
	if t.callsKeepBounds([]string{r.op.Name}, nil) {
		add("plan == nil", r.family.Variants[r.op.Defaults[0]])
	}
	for _, v := range r.family.Variants {
		if plans := fmt.Sprint("plan != nil && plan.Variant == ", v.Number); t.holdsForAnyPlan(r, v) {
			add(plans, v)
		} else if t.callsKeepBounds(calls(v, false), nil) {
			add(plans+" && plan.Block == 1", v)
		}
	}
	if len(order) == 0 {
		return
	}
	t.line("bounds: func(plan *flame.Plan) []%s {\nswitch {", t.helpers["Bound"])
	for _, v := range order {
		t.line("case %s:\nreturn []%s{", strings.Join(cases[key(v)], ",\n"), t.helpers["Bound"])
		rounding := r.family.Rounding(v, false)
		for i, b := range rounding.Post {
			index := r.family.Declared(b.Index()).Add(cost.Int(int64(r.divisions(v))))
			t.line("{ // %s\n%s,\n%s,\n%s,\n},", r.family.Bounds(rounding)[i], t.value(t.unwindowed(b.Residual)), t.value(t.unwindowed(b.Perturbed)), t.count(index))
		}
		t.line("}")
	}
	t.line("}\nreturn nil\n},")
}

// divisions counts the statements of a loop of v in which a primitive or a kernel may multiply by a reciprocal.
func (r *routine) divisions(v family.Variant) (most int) {
	divides := func(stmt program.Stmt) bool {
		switch s := stmt.(type) {
		case program.Solve:
			return !s.T.Structure.Unit()
		case program.Scale:
			return s.Divide
		case program.Call:
			return !r.sums
		}
		return false
	}
	for _, blocked := range []bool{false, true} {
		most = max(most, len(slices.DeleteFunc(statementsOf(v, blocked), func(s program.Stmt) bool { return !divides(s) })))
	}
	return most
}

// count returns Go for a polynomial in the declared sizes, rounded up.
func (t tester) count(p cost.Polynomial) string {
	terms := []string{}
	for _, m := range p.Monomials() {
		coefficient, _ := m.Coefficient.Float64()
		factors := []string{fmt.Sprint(int(math.Ceil(coefficient)))}
		for _, size := range m.Variables {
			factors = append(factors, t.symbols[size])
		}
		terms = append(terms, strings.TrimPrefix(strings.Join(factors, "*"), "1*"))
	}
	return cmp.Or(strings.ReplaceAll(strings.Join(terms, " + "), "+ -", "- "), "0")
}

// unwindowed restates e on the vectors that the spec wrote.
func (t tester) unwindowed(e formula.Expr) formula.Expr {
	c := t.routine.family.Cropping
	if c == nil {
		return e
	}
	return formula.Replace(e, func(x formula.Element) formula.Expr {
		if w := c.Windows[x.Vector.Name]; w.Of != "" {
			x.Vector.Name, x.Index = w.Of, formula.Add{x.Index, formula.Int(w.Head)}
		}
		return x
	})
}

// nameWindowSizes gives the size of each window a Go expression.
func (t tester) nameWindowSizes() {
	r := t.main()
	for _, o := range r.op.Operands {
		if c := r.family.Cropping; c != nil && c.Windows[o.Name].Of != "" {
			w, size := c.Windows[o.Name], r.family.Declared(cost.Variable(o.Rows)).String()
			t.symbols[size] = cmp.Or(t.symbols[size], fmt.Sprintf("max(%s-%d, 0)", t.symbols[t.spec.Operand(w.Of).Rows], w.Head+w.Tail))
		}
	}
}
