package emit

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// PackageOptions says what [Package] writes.
type PackageOptions struct {
	Name string // of the package
	// Assembly ends the default, and those of its sub-problems, in kernels.
	Assembly bool
	// Foreign is the names that the package's other files use, which the
	// variants' constants give way to. See [ForeignNames].
	Foreign []string
}

// Package returns, by file name, the code of f for a user's package: the
// variants behind exported functions, and their tests and benchmark. All that
// it declares is named after the operation, so several can share a package.
//
// If assembly is asked for and no kernel fits, the error wraps [ErrNoLeaf]. If it
// is not, the names of those files have no content, so that [Write] removes them.
func Package(f *family.Family, o PackageOptions) (files map[string][]byte, err error) {
	w, entry := newPackageFile(f)
	p := front{entry: entry}
	p.with, p.variants, p.condition = w.globals.take(p.entry+"With"), w.globals.take(p.entry+"Variants"), w.globals.take("Err"+p.entry+"Condition")
	// The tests declare these two.
	w.main().nameConstants(p.entry, append([]string{"Test" + p.entry, "Benchmark" + p.entry}, o.Foreign...))
	p.function = w.main().asWritten().whole()
	var withLeaves []*routine
	if o.Assembly {
		if withLeaves, err = w.chooseLeaves(); err != nil {
			return nil, err
		}
	}
	p.declareConstants(p.variants)
	p.print()
	w.routines()
	var leaves []*leaf
	for _, r := range withLeaves {
		r.printLeaf()
		leaves = append(leaves, r.leaf)
	}
	code, err := w.finish(o.Name, fmt.Sprintf(originFormat, f.Operation.Name))
	if err != nil {
		return nil, err
	}
	tests, err := p.tests(o.Name)
	base := fileBase(p.entry)
	files = map[string][]byte{base + ".go": code, base + "_test.go": tests, winnersFile(p.entry): nil}
	return files, errors.Join(err, assembly(files, base, o.Name, leaves))
}

// newPackageFile returns the main file of a [Package], and the name of its entry point.
func newPackageFile(f *family.Family) (w *file, entry string) {
	w = newFile(f, Options{Prefix: lowerCamel(f.Operation.Name)})
	return w, w.globals.take(exported(f.Operation.Name))
}

// fileBase starts the name of every file of the operation with the given entry point.
func fileBase(entry string) string { return strings.ToLower(entry) + "_gen" }

// A front is the exported functions of an operation. They take matrices, slices
// and numbers, check them, and hand views to the dispatcher.
type front struct {
	*function
	entry, with, variants, condition string
}

// signature returns the parameters, their names, and the numbers that are results.
func (p front) signature() (parameters, arguments, results []string) {
	for _, o := range p.op.Operands {
		name := p.variables[o.Name]
		if o.Kind == program.Number && o.Access != program.In {
			results = append(results, name)
		}
		if o.Kind != program.Number || o.Access != program.Out {
			goType := [...]string{program.Matrix: p.flame("Matrix[T]"), program.Vector: "[]T", program.Number: "T", program.Pivots: "[]int"}[o.Kind]
			parameters, arguments = append(parameters, name+" "+goType), append(arguments, name)
		}
	}
	return parameters, arguments, results
}

func (p front) print() {
	parameters, arguments, results := p.signature()
	types := strings.Repeat("T, ", len(results)) + "error"
	if p.fails() {
		p.line("\n// %s reports that a side condition of the algorithm failed: a divisor was zero,", p.condition)
		p.line("// a square had no positive root, or a power left the range of the type.")
		p.line("var %s = %s(%q)", p.condition, p.use("errors", "New"), p.op.Name+": a side condition of the algorithm does not hold")
	}
	p.line("\n// %s lists the algorithms for [%s].", p.variants, p.with)
	p.line("func %s() []%s { return %s(%s) }", p.variants, p.flame("Variant"), p.use("slices", "Clone"), p.list)
	p.describe()
	p.line("func %s[T %s](%s) (%s) {", p.entry, p.flame("Float"), strings.Join(parameters, ", "), types)
	p.line("return %s[T](nil, %s)\n}", p.with, strings.Join(arguments, ", "))
	p.line("\n// %s is [%s] by a plan over [%s].", p.with, p.entry, p.variants)
	p.line("func %s[T %s](plan *%s, %s) (%s) {", p.with, p.flame("Float"), p.flame("Plan"), strings.Join(parameters, ", "), types)
	failure := "return " + strings.Repeat("0, ", len(results))
	p.line("if err := plan.Check(%s); err != nil {\n%serr\n}", p.list, failure)
	p.checkSizes(failure)
	p.checkSizeConditions(failure)
	p.checkDivisors(failure, true)
	values := p.run(failure)
	p.checkDivisors(failure, false)
	p.line("return %s\n}", strings.Join(append(values, "nil"), ", "))
}

var structureWords = map[program.Structure]string{
	program.Lower: "lower triangular", program.UnitLower: "unit lower triangular", program.Upper: "upper triangular", program.UnitUpper: "unit upper triangular",
	program.Diagonal: "diagonal", program.SymmetricLower: "symmetric, in the lower triangle", program.SymmetricUpper: "symmetric, in the upper triangle",
}

func (p front) describe() {
	p.line("\n// %s establishes\n//", p.entry)
	for _, e := range p.routine.family.Post {
		p.line("//\t%v", e)
	}
	p.line("//\n// where a hat marks an operand's value on entry, and\n//")
	for _, o := range p.routine.family.Spec.Operands {
		words := []string{o.Rows + "×" + o.Cols}
		switch o.Kind {
		case program.Number:
			words = []string{"a number"}
		case program.Vector:
			words = []string{"a vector of " + o.Rows}
		case program.Pivots:
			words = []string{"the permutation that [flame.Permute] applies for " + p.declaredSize(p.Operand(o.Name).Rows) + " pivots"}
		}
		if structure, ok := structureWords[o.Structure]; ok {
			words = append(words, structure)
		}
		switch {
		case p.isIntermediate(o.Name):
			words = append(words, "kept in "+p.variables[p.routine.family.Spec.Storage(o.Name)]+" until it is overwritten")
		case o.Output && o.Kind == program.Number:
			words = append(words, "returned")
		case o.Overwrites != "":
			words = append(words, "written over "+p.variables[p.routine.family.Spec.Storage(o.Name)])
		case o.Output:
			words = append(words, "written to "+p.variables[o.Name])
		default:
			words = append(words, "passed in "+p.variables[o.Name])
		}
		p.line("//   - %s is %s.", o.Name, strings.Join(words, ", "))
	}
	p.line("//\n// Elements that a structure implies are neither read nor written. What is")
	p.line("// written must not overlap another operand. If the sizes do not agree,")
	p.line("// %s returns an error and writes nothing.", p.entry)
	for _, c := range p.routine.family.SizeConditions {
		p.line("// It does the same unless %v.", c)
	}
	if slices.ContainsFunc(p.op.Operands, func(o program.Operand) bool { return p.divides(o.Name) }) {
		p.line("// A zero on the diagonal of a matrix that it divides by gives an error that wraps [flame.ErrSingular].")
	}
	if p.fails() {
		p.line("// After [%s] the outputs are of no use.", p.condition)
	}
}

func (p front) dim(name string) program.Dim {
	if i := slices.IndexFunc(p.op.Dims, func(d program.Dim) bool { return d.Name == name }); i >= 0 {
		return p.op.Dims[i]
	}
	return program.Dim{Name: name, Declared: name}
}

func (p front) declaredSize(dim string) string { return p.dim(dim).Declared }

// checkSizes compares each axis with the first that was declared alike.
func (p front) checkSizes(failure string) {
	type axis struct{ size, words string }
	first := map[string]axis{program.One: {"1", "1"}}
	var pivots []func()
	check := func(a, b axis) {
		p.line("if %s != %s {\n%s%s(%q, %[1]s, %[2]s)\n}", a.size, b.size, failure, p.use("fmt", "Errorf"),
			fmt.Sprintf("%s: %s must equal %s, but %%d is not %%d", p.op.Name, a.words, b.words))
	}
	for _, o := range p.op.Operands {
		name := p.variables[o.Name]
		axes := map[program.Kind][]axis{
			program.Matrix: {{name + ".Rows()", "the rows of " + o.Name}, {name + ".Cols()", "the columns of " + o.Name}},
			program.Vector: {{"len(" + name + ")", "the length of " + o.Name}},
		}[o.Kind]
		for i, a := range axes {
			declared := p.declaredSize([]string{o.Rows, o.Cols}[i])
			if b, ok := first[declared]; ok {
				check(a, b)
			} else {
				first[declared] = a
			}
		}
		if o.Kind == program.Pivots {
			pivots = append(pivots, func() {
				sides := p.dim(o.Rows).Min
				if sides == nil {
					check(axis{"len(" + name + ")", "the number of pivots"}, first[p.declaredSize(o.Rows)])
					return
				}
				check(axis{"len(" + name + ")", "the number of pivots"},
					axis{fmt.Sprintf("min(%s, %s)", p.size(sides[0]), p.size(sides[1])), "the shorter side of the matrix"})
			})
		}
	}
	for _, check := range pivots {
		check()
	}
}

// checkDivisors looks for zeros in what is divided by: in inputs before the run, in factors after it.
func (p front) checkDivisors(failure string, before bool) {
	for _, o := range p.op.Operands {
		known := o.Access == program.In || isTriangular(o) && o.Access == program.InOut
		switch name := p.variables[o.Name]; {
		case known != before || !p.divides(o.Name) || !before && p.reusesDiagonal(o):
		case o.Kind == program.Number && before:
			p.line("if %s == 0 {\n%s%s(%q, %s)\n}", name, failure, p.use("fmt", "Errorf"), o.Name+" is zero: %w", p.flame("ErrSingular"))
		case o.Kind == program.Matrix:
			p.line("if err := %s(%q, %s); err != nil {\n%serr\n}", p.support("ZeroOnDiagonal"), o.Name, name, failure)
		}
	}
}

// reusesDiagonal reports whether o holds an intermediate on its way, so that its last diagonal is not the one that was divided by.
func (p front) reusesDiagonal(o program.Operand) bool {
	return slices.ContainsFunc(p.routine.family.Stages, func(s family.Stage) bool {
		return slices.ContainsFunc(s.Results, func(r program.Ref) bool {
			return r.Operand == o.Name && r.Structure.Triangular() && p.isIntermediate(r.Holds)
		})
	})
}

func (r *routine) isIntermediate(name string) bool {
	return slices.ContainsFunc(r.op.Intermediates, func(o program.Operand) bool { return o.Name == name })
}

// run calls the dispatcher, and returns the numbers that it computed.
func (p front) run(failure string) (values []string) {
	var args []string
	for _, o := range p.main().op.Operands {
		switch name := p.window(o.Name); {
		case p.isResult(o):
			values = append(values, name)
		case p.isScalar(o), p.isSlice(o):
			args = append(args, name)
		case o.Kind == program.Number:
			initial := name
			if o.Access == program.Out {
				initial = "0"
			}
			p.line("%s := []T{%s}", p.grids[o.Name], initial)
			args, values = append(args, p.flame("Vector")+"("+p.grids[o.Name]+")"), append(values, p.grids[o.Name]+"[0]")
		case o.Kind == program.Vector:
			args = append(args, p.flame("Vector")+"("+name+")")
		case isTriangular(o):
			args = append(args, name+viewMethods[o.Structure])
		default:
			args = append(args, name)
		}
	}
	call := fmt.Sprintf("%s(%s, plan)", p.name, strings.Join(args, ", "))
	if p.failing = p.fails(); len(p.results("", "")) > 0 {
		call = strings.Join(p.results(byName, "ok"), ", ") + " := " + call
	}
	p.line("%s", call)
	if p.failing {
		p.line("if !ok {\n%s%s\n}", failure, p.condition)
	}
	return values
}
