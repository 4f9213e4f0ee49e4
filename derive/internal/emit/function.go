package emit

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A function prints one Go function over the operands of a routine.
type function struct {
	*routine
	program.Scope
	variant family.Variant
	scope   names
	// variables and grids name each operand, whole and split. Steps names the flame.Step of each swept dimension.
	variables, grids, steps map[string]string
	panels                  map[program.Ref]string // the variables of the blocks that span several parts
	declared                map[string]bool
	failing                 bool // it has a bool result
	planned                 bool // it has a plan
	// indexed says that part 1 of a slice is its element k, and nothing is split.
	indexed bool
}

// canFail reports whether the variant's two forms can.
func (f *function) canFail() (blocked, unblocked bool) {
	v, self := f.variant, f.fails()
	shared := slices.Clone(v.Init)
	for _, final := range v.Final {
		shared = append(shared, final.Body...)
	}
	return f.anyFails(slices.Concat(shared, v.Blocked), self), f.anyFails(slices.Concat(shared, v.Unblocked), self)
}

func (f *function) parameters() string {
	var list []string
	for _, o := range f.op.Operands {
		if !f.isResult(o) {
			list = append(list, f.variables[o.Name]+" "+f.goType(o))
		}
	}
	return strings.Join(list, ", ")
}

func (f *function) arguments() string {
	var list []string
	for _, o := range f.op.Operands {
		if !f.isResult(o) {
			list = append(list, f.variables[o.Name])
		}
	}
	return strings.Join(list, ", ")
}

// byName, in the place of a value, stands for the variable of each result.
const byName = ""

// results returns value for each number that the function returns, and then ok if it can fail.
func (f *function) results(value, ok string) (list []string) {
	for _, o := range f.op.Operands {
		if f.isResult(o) {
			list = append(list, cmp.Or(value, f.variables[o.Name]))
		}
	}
	if f.failing {
		list = append(list, ok)
	}
	return list
}

func (f *function) returning(value, ok string) string {
	return "return " + strings.Join(f.results(value, ok), ", ")
}

func (f *function) open(name string, planned bool) {
	parameters := f.parameters()
	if f.planned = planned; planned {
		parameters += ", plan *" + f.flame("Plan")
	}
	f.line("func %s[T %s](%s) (%s) {", name, f.flame("Float"), parameters, strings.Join(f.results("T", "bool"), ", "))
}

// close prints the work that is left after the loop, and ends the function.
func (f *function) close() {
	for _, final := range f.variant.Final {
		if final.Leftover == "" && !slices.ContainsFunc(refs(final.Body), func(r program.Ref) bool { return !isWhole(r) }) {
			f.makeTemporaries(final.Body)
			f.statements(final.Body)
			continue
		}
		f.indexed = false
		if final.Leftover == "" {
			f.line("step := %s{Lo: %s, Hi: %[2]s}", f.flame("Step"), f.length())
			f.split(final.Body)
			f.statements(final.Body)
			continue
		}
		f.line("if k := %s; k < %s {\nstep := %s{Lo: k, Hi: k}", f.length(), f.size(final.Leftover), f.flame("Step"))
		f.body(final.Body)
		f.line("}")
	}
	if len(f.results("", "")) > 0 {
		f.line("%s", f.returning(byName, "true"))
	}
	f.line("}")
}

// size returns the size of a dimension.
func (f *function) size(dim string) string {
	for _, o := range f.op.Operands {
		switch name := f.variables[o.Name]; {
		case o.Rows == dim && f.isSlice(o):
			return "len(" + name + ")"
		case o.Rows == dim:
			return name + ".Rows()"
		case o.Cols == dim:
			return name + ".Cols()"
		}
	}
	d := f.op.Dims[slices.IndexFunc(f.op.Dims, func(d program.Dim) bool { return d.Name == dim })]
	return fmt.Sprintf("min(%s, %s)", f.size(d.Min[0]), f.size(d.Min[1]))
}

// length returns how far the loop travels.
func (f *function) length() string {
	var sizes []string
	for _, s := range f.variant.Sweeps {
		if slices.ContainsFunc(f.op.Dims, func(d program.Dim) bool { return d.Name == s.Dim && d.Min != nil }) {
			return f.size(s.Dim) // the minimum of the others
		}
		sizes = append(sizes, f.size(s.Dim))
	}
	if len(sizes) == 1 {
		return sizes[0]
	}
	return "min(" + strings.Join(sizes, ", ") + ")"
}

// position returns the index of the current element along dim, in an indexed loop.
func (f *function) position(dim string) string {
	if sweep, _ := f.variant.Sweep(dim); sweep.Backward && !f.backward() {
		return "(" + f.size(dim) + "-1-k)"
	}
	return "k"
}

// backward reports whether the loop itself runs backward. Over several
// dimensions it runs forward, and its steps are mirrored as needed.
func (f *function) backward() bool { return len(f.variant.Sweeps) == 1 && f.variant.Sweeps[0].Backward }

func (f *function) blocked() {
	v, name := f.variant, f.variantNames[f.variant.Number-1][0]
	f.failing, _ = f.canFail()
	f.document(fmt.Sprintf("%s is variant %d.", name, v.Number), true)
	f.open(name, true)
	f.start(v.Blocked)
	sweep := "Forward"
	if f.backward() {
		sweep = "Backward"
	}
	f.line("for step := range %s(%s, plan) {", f.flame(sweep), f.length())
	f.body(v.Blocked)
	f.line("}")
	f.close()
}

func (f *function) unblocked() {
	v, name := f.variant, f.variantNames[f.variant.Number-1][1]
	_, f.failing = f.canFail()
	f.indexed = f.sums
	f.document(fmt.Sprintf("%s is variant %d, one element at a time.", name, v.Number), false)
	f.open(name, false)
	first, guard, advance := "0", "k < "+f.length(), "k++"
	if f.backward() {
		first, guard, advance = f.length()+"-1", "k >= 0", "k--"
	}
	if value, ok := f.firstStep(); ok {
		f.line("if %s == 0 {\n%s\n}", f.length(), f.returning("0", "true"))
		f.line("// The first step leaves out the product with zero, which is NaN at infinity.")
		f.line("k := %s", first)
		f.assign(program.Assign{Dst: v.Init[0].(program.Assign).Dst, Value: value})
		f.line("for %s; %s; %[1]s {", advance, guard)
	} else if f.start(v.Unblocked); f.backward() {
		f.line("for k := %s; %s; %s {", first, guard, advance)
	} else {
		f.line("for k := range %s {", f.length())
	}
	if f.indexed {
		f.statements(v.Unblocked)
	} else if len(v.Unblocked) > 0 {
		f.line("step := %s{Lo: k, Hi: k + 1}", f.flame("Step"))
		f.body(v.Unblocked)
	} else {
		f.line("_ = k // a 1×1 block is its own result")
	}
	f.line("}")
	f.close()
}

// firstStep returns x if the loop is ψ := 0 and then ψ := x + ψ·y.
func (f *function) firstStep() (program.Scalar, bool) {
	v := f.variant
	if !f.sums || len(v.Init) != 1 || len(v.Unblocked) != 1 || len(v.Final) != 0 {
		return nil, false
	}
	update := v.Unblocked[0].(program.Assign)
	sum, _ := update.Value.(program.Binary)
	product, _ := sum.Y.(program.Binary)
	return sum.X, v.Init[0] == program.Assign{Dst: update.Dst, Value: program.Const(0)} && sum.Op == '+' && product.Op == '*' && product.X == update.Dst
}

func (f *function) document(opening string, blocked bool) {
	f.line("\n// %s It maintains\n//", opening)
	for _, claim := range f.variant.Invariant {
		f.line("//\t%v", claim)
	}
	f.line("//\n// Flops: %s.", f.routine.family.Flops(f.variant))
	f.documentError(blocked)
}

// start prints the initialisation, and the room for the temporaries of body and of what follows the loop.
func (f *function) start(body []program.Stmt) {
	for _, final := range f.variant.Final {
		body = slices.Concat(body, final.Body)
	}
	f.makeWorkspace()
	for _, ref := range f.temporaries(slices.Concat(f.variant.Init, body)) {
		f.borrow(f.variables[ref.Operand])
	}
	f.makeTemporaries(f.variant.Init)
	f.statements(f.variant.Init)
}

// body prints statements that see the partitioning at step.
func (f *function) body(body []program.Stmt) {
	defer func(outside map[string]bool) { f.declared = outside }(maps.Clone(f.declared))
	f.split(body)
	f.bindPanels(refs(body))
	f.makeTemporaries(body)
	f.statements(body)
}

func refs(body []program.Stmt) (all []program.Ref) {
	for _, s := range body {
		all = append(all, program.Refs(s)...)
	}
	return all
}

func (f *function) isTemporary(name string) bool {
	return slices.ContainsFunc(f.variant.Locals, func(o program.Operand) bool { return o.Name == name && o.Kind != program.Number && !o.Workspace })
}

// temporaries returns a reference to each local matrix that body uses.
func (f *function) temporaries(body []program.Stmt) (list []program.Ref) {
	for _, ref := range refs(body) {
		if ref = storage(ref); f.isTemporary(ref.Operand) && !slices.Contains(list, ref) {
			list = append(list, ref)
		}
	}
	return list
}

// makeWorkspace declares the locals that last for the whole run.
func (f *function) makeWorkspace() {
	for _, o := range f.variant.Workspace() {
		rows, cols := f.extent(program.Extent{Dim: o.Rows}), f.extent(program.Extent{Dim: o.Cols})
		if o.Kind == program.Pivots {
			f.line("%s := make([]int, %s)", f.variables[o.Name], rows)
			continue
		}
		room := f.scope.take(f.variables[o.Name] + "Room")
		f.borrow(room)
		value := fmt.Sprintf("%s(&%s, %s, %s)", f.support("Temporary"), room, rows, cols)
		if isTriangular(o) {
			value += viewMethods[o.Structure]
		}
		f.line("%s := %s", f.variables[o.Name], value)
	}
}

// borrow declares a room for temporaries, which the function gives back when it returns.
func (f *function) borrow(room string) {
	f.line("var %s %s[T]\ndefer %[1]s.release()", room, f.support("Room"))
}

func (f *function) makeTemporaries(body []program.Stmt) {
	for _, ref := range f.temporaries(body) {
		rows, cols := f.Shape(ref)
		f.line("%s := %s(&%s, %s, %s)", f.grids[ref.Operand], f.support("Temporary"), f.variables[ref.Operand], f.extent(rows), f.extent(cols))
	}
}

// split declares a grid for each operand that body takes blocks of, cut at the variable step.
func (f *function) split(body []program.Stmt) {
	var grids, values []string
	mirrored := map[string]bool{}
	step := func(dim string) string {
		sweep, _ := f.variant.Sweep(dim)
		if !sweep.Backward || f.backward() {
			return "step"
		}
		if f.steps[dim] == "" {
			f.steps[dim] = f.scope.take("mirrored")
		}
		if !mirrored[dim] {
			f.line("%s := %s{Lo: %s - step.Hi, Hi: %[3]s - step.Lo}", f.steps[dim], f.flame("Step"), f.size(dim))
		}
		mirrored[dim] = true
		return f.steps[dim]
	}
	for _, o := range slices.Concat(f.op.Operands, f.variant.Workspace()) {
		if !slices.ContainsFunc(refs(body), func(r program.Ref) bool { return r.Operand == o.Name && !isWhole(r) }) {
			continue
		}
		name, value := f.variables[o.Name], ""
		switch rows, cols := f.swept(o); {
		case f.isSlice(o):
			value = fmt.Sprintf("%s(%s, %s)", f.flame("SplitSlice"), name, step(o.Rows))
		case isTriangular(o):
			value = fmt.Sprintf("%s.Split(%s)", name, step(o.Rows))
		case rows && cols:
			value = fmt.Sprintf("%s.Split(%s, %s)", name, step(o.Rows), step(o.Cols))
		case rows:
			value = fmt.Sprintf("%s.SplitRows(%s)", name, step(o.Rows))
		default:
			value = fmt.Sprintf("%s.SplitCols(%s)", name, step(o.Cols))
		}
		grids, values = append(grids, f.grids[o.Name]), append(values, value)
	}
	if grids == nil {
		f.line("_ = step")
		return
	}
	f.line("%s := %s", strings.Join(grids, ", "), strings.Join(values, ", "))
}

func (f *function) swept(o program.Operand) (rows, cols bool) {
	_, rows = f.variant.Sweep(o.Rows)
	_, cols = f.variant.Sweep(o.Cols)
	return rows, cols
}

func isWhole(r program.Ref) bool { return r.Rows == program.Whole && r.Cols == program.Whole }
