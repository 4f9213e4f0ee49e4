package emit

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// unblockedSize is the size up to which a generated default runs the unblocked loop.
const unblockedSize = 8

// A routine is one operation: its dispatcher, its hook and its variants.
type routine struct {
	*file
	family           *family.Family
	op               *program.Operation
	name, hook, list string
	plans            string         // the table that a generated hook chooses from
	variantNames     [][2]string    // blocked and unblocked
	constants        map[int]string // by the variant's number; a helper has none
	// sums says that vectors are slices and the outputs are results.
	sums bool
	leaf *leaf // if it has assembly
}

func newRoutine(w *file, f *family.Family, name string) *routine {
	r := &routine{file: w, family: f, op: f.Operation, name: name, hook: w.globals.take(name + "Default"), list: w.globals.take(name + "Variants")}
	r.sums = !slices.ContainsFunc(r.op.Operands, func(o program.Operand) bool {
		return o.Access != program.In && o.Kind != program.Number || o.Kind == program.Matrix
	})
	for _, v := range f.Variants {
		label := upperCamel(v.Name)
		if _, clash := supportCode[label]; clash || strings.HasPrefix(label, "Part") {
			label = "Variant" + label
		}
		blocked := w.globals.take(name + label)
		r.variantNames = append(r.variantNames, [2]string{blocked, w.globals.take(blocked + "Unblocked")})
		for _, s := range v.Statements() {
			switch s.(type) {
			case program.Assign, program.Require, program.Call:
			default:
				r.sums = false
			}
		}
	}
	r.plans = w.globals.take(name + "Plans") // before any operand is named, so that none hides it
	return r
}

// fails reports whether the operation has a side condition.
func (r *routine) fails() bool {
	return slices.ContainsFunc(r.op.Variants, func(v program.Variant) bool { return r.anyFails(v.Statements(), false) })
}

// anyFails reports whether body can fail. A call of the routine itself does if self is set.
func (r *routine) anyFails(body []program.Stmt, self bool) bool {
	return slices.ContainsFunc(body, func(s program.Stmt) bool {
		if call, ok := s.(program.Call); ok {
			if callee := r.byName[call.Operation]; callee != r {
				return callee.fails()
			}
			return self
		}
		_, ok := s.(program.Require)
		return ok
	})
}

// isResult reports whether o is returned and not passed.
func (r *routine) isResult(o program.Operand) bool { return r.sums && o.Access != program.In }

// isScalar reports whether o is a Go variable of type T.
func (r *routine) isScalar(o program.Operand) bool {
	return o.Kind == program.Number && (r.sums || o.Access == program.In || !slices.ContainsFunc(r.op.Operands, func(p program.Operand) bool { return p.Name == o.Name }))
}

func (r *routine) isSlice(o program.Operand) bool {
	return o.Kind == program.Pivots || r.sums && o.Kind == program.Vector
}

func isTriangular(o program.Operand) bool {
	return o.Structure.Triangular() && o.Structure != program.Diagonal && o.Rows == o.Cols &&
		!slices.ContainsFunc(o.Results, func(r program.Result) bool { return r.Structure != o.Structure })
}

func (r *routine) goType(o program.Operand) string {
	switch {
	case o.Kind == program.Pivots:
		return "[]int"
	case r.isSlice(o):
		return "[]T"
	case r.isScalar(o):
		return "T"
	case isTriangular(o):
		return r.flame("Triangular[T]")
	}
	return r.flame("Matrix[T]")
}

// function returns a printer for the statements of v.
func (r *routine) function(v family.Variant) *function {
	f := &function{routine: r, variant: v, Scope: r.family.Scope(v), scope: maps.Clone(r.globals),
		variables: map[string]string{}, grids: map[string]string{}, steps: map[string]string{},
		panels: map[program.Ref]string{}, declared: map[string]bool{}}
	for _, o := range r.op.Operands {
		f.variables[o.Name], f.declared[o.Name] = f.scope.take(lowerCamel(o.Name)), !r.isResult(o)
	}
	for _, o := range v.Locals {
		f.variables[o.Name] = f.scope.take(lowerCamel(o.Name))
	}
	for _, o := range slices.Concat(r.op.Operands, v.Locals) {
		f.grids[o.Name] = f.scope.take(upperCamel(o.Name))
	}
	return f
}

// whole returns a printer for statements on whole operands.
func (r *routine) whole() *function { return r.function(family.Variant{Variant: new(program.Variant)}) }

func (r *routine) listVariants() {
	r.line("\n// %s lists the algorithms derived from %s.", r.list, r.family.Postcondition())
	r.line("var %s = []%s{", r.list, r.flame("Variant"))
	for _, v := range r.family.Variants {
		r.line("{\nNumber: %s,\nName: %q,\nInvariant: %q,\nFlops: %q,\n},", r.number(v), v.Name, v.Invariant.String(), r.family.Flops(v))
	}
	r.line("}")
}

func (r *routine) dispatcher() {
	f := r.whole()
	f.failing = r.fails()
	r.line("\n// %s establishes %s by the variant that plan selects.", r.name, r.family.Postcondition())
	f.open(r.name, true)
	if empty := f.empty(); empty != "" {
		r.line("if %s {\n%s\n}", empty, f.returning("0", "true"))
	}
	r.line("if plan == nil {")
	results := f.results(byName, "ok")
	if len(results) == 0 {
		r.line("if plan = %s(%s); plan == nil {\nreturn\n}", r.hook, f.arguments())
	} else {
		r.line("%s, next := %s(%s)", strings.Join(results, ", "), r.hook, f.arguments())
		r.line("if plan = next; plan == nil {\n%s\n}", f.returning(byName, "ok"))
	}
	r.line("}\nswitch plan.Variant {")
	for i, v := range r.family.Variants {
		blocked, unblocked := r.function(v).canFail()
		byOnes := fmt.Sprintf("%s(%s)", r.variantNames[i][1], f.arguments())
		if r.line("case %s:", r.number(v)); v.Single {
			f.delegate(byOnes, unblocked)
			continue
		}
		r.line("if plan.Block == 1 || %s <= 1 {", r.function(v).length())
		f.delegate(byOnes, unblocked)
		if len(results) == 0 {
			r.line("} else {")
		} else {
			r.line("}") // the branch has returned
		}
		f.delegate(fmt.Sprintf("%s(%s, plan)", r.variantNames[i][0], f.arguments()), blocked)
		if len(results) == 0 {
			r.line("}")
		}
	}
	r.line("default:\npanic(%q)\n}\n}", "flame: the plan selects no variant of "+r.op.Name)
}

// delegate prints a call whose results are the function's, except that it may be unable to fail.
func (f *function) delegate(call string, canFail bool) {
	switch numbers := slices.DeleteFunc(f.results(byName, "ok"), func(name string) bool { return name == "ok" }); {
	case canFail || !f.failing && f.sums:
		f.line("return %s", call)
	case f.sums && len(numbers) > 1:
		f.line("%s := %s\n%s", strings.Join(numbers, ", "), call, f.returning(byName, "true"))
	case f.sums:
		f.line("return %s, true", call)
	case f.failing:
		f.line("%s\nreturn true", call)
	default:
		f.line("%s", call)
	}
}

// empty returns the condition on which there is nothing to do, or "".
func (f *function) empty() string {
	if f.sums {
		startsAtZero := func(o program.Operand) bool {
			return slices.Contains(f.op.Variants[0].Init, program.Stmt(program.Assign{Dst: program.Ref{Operand: o.Name}, Value: program.Const(0)}))
		}
		if len(f.op.Variants[0].Final) > 0 || slices.ContainsFunc(f.op.Operands, func(o program.Operand) bool { return f.isResult(o) && !startsAtZero(o) }) {
			return ""
		}
		return f.size(f.op.Dims[0].Name) + " == 0"
	}
	var conditions []string
	for _, o := range f.op.Operands {
		if o.Access == program.In || o.Kind == program.Pivots {
			continue
		}
		var tests []string
		for _, dim := range slices.Compact([]string{o.Rows, o.Cols}) {
			if dim != program.One {
				tests = append(tests, f.size(dim)+" == 0")
			}
		}
		if tests == nil {
			return ""
		}
		if test := strings.Join(tests, " || "); !slices.Contains(conditions, test) {
			conditions = append(conditions, test)
		}
	}
	if len(conditions) == 1 {
		return conditions[0]
	}
	return "(" + strings.Join(conditions, ") && (") + ")"
}

// staysUnblocked reports whether the default takes one element, row or column at a time at every size.
func (r *routine) staysUnblocked() bool { return r.sums || r.op.Variants[r.op.Defaults[0]].Single }

// defaultHook prints a hook that uses primitives if they can do it all, and
// otherwise halves the longest dimension until the operands are small.
func (r *routine) defaultHook() {
	f := r.whole()
	f.failing = r.fails()
	open := func() {
		r.line("func %s[T %s](%s) (%s) {", r.hook, r.flame("Float"), f.parameters(), strings.Join(append(f.results("T", "bool"), "*"+r.flame("Plan")), ", "))
		if r.leaf != nil {
			f.tryLeaf()
		}
	}
	answer := func(plan string) { r.line("return %s", strings.Join(append(f.results("0", "true"), plan), ", ")) }
	if len(r.op.Direct) > 0 {
		r.line("\n// %s leaves the work to the primitives.", r.hook)
		open()
		f.statements(r.op.Direct)
		answer("nil")
		r.line("}")
		return
	}
	plans := r.plans
	r.line("\n// %s holds the cheapest variant for each dimension, halving and unblocked.", plans)
	r.line("var %s = [...][2]%s{", plans, r.flame("Plan"))
	var lengths []string
	for _, i := range r.op.Defaults {
		v := r.family.Variants[i]
		r.line("{{Variant: %s, Block: %s}, {Variant: %[1]s, Block: 1}},", r.number(v), r.flame("Halve"))
		lengths = append(lengths, r.function(v).length())
		if r.leaf != nil && len(v.Sweeps) == 1 && v.Sweeps[0].Dim == r.leaf.long() {
			lengths[len(lengths)-1] += fmt.Sprint("/", lengthUnit) // the leaf wants it long
		}
	}
	r.line("}")
	if r.staysUnblocked() {
		r.line("\n// %s selects the cheapest variant, unblocked.", r.hook)
		open()
		answer("&" + plans + "[0][1]")
		r.line("}")
		return
	}
	r.line("\n// %s halves the longest dimension until none is above %d.", r.hook, unblockedSize)
	open()
	r.line("switch size := max(%d, %s); size {\ncase %[1]d:", unblockedSize, strings.Join(lengths, ", "))
	answer("&" + plans + "[0][1]")
	for i, length := range lengths {
		if i < len(lengths)-1 {
			r.line("case %s:", length)
		} else {
			r.line("default:")
		}
		answer(fmt.Sprintf("&%s[%d][0]", plans, i))
	}
	r.line("}\n}")
}
