package emit

import (
	"cmp"
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
)

// testCode is the part of the tests that is the same for every operation, but for the names in capitals.
//
//go:embed tests.go.txt
var testCode string

// Benchmarks give every dimension one size.
const (
	matrixSize = 256
	vectorSize = 4096
)

// A tester prints the function that makes an instance of the operation and states its postcondition.
type tester struct {
	front
	spec    *spec.Spec
	symbols map[string]string // the Go variables of sizes and indices
	helpers map[string]string // the Go names of what testCode declares, by what follows PREFIX
	kept    string            // the Go variable for the outputs that are overwritten
}

func (p front) tests(packageName string) ([]byte, error) {
	w := p.file
	w.text.Reset()
	clear(w.supports)
	clear(w.imports)
	for _, path := range []string{"fmt", "math", "math/rand/v2", "slices", "strings", "testing", flamePath} {
		w.imports[path] = true
	}
	t := tester{front: p, spec: p.routine.family.Spec, symbols: map[string]string{program.One: "1"}, helpers: map[string]string{}}
	var sizes []string
	for _, d := range p.op.Dims {
		if d.Min == nil && t.symbols[d.Declared] == "" {
			t.symbols[d.Declared] = fmt.Sprintf("size[%d]", len(sizes))
			sizes = append(sizes, d.Declared)
		}
	}
	for _, d := range p.op.Dims {
		if d.Min != nil && t.symbols[d.Declared] == "" {
			t.symbols[d.Declared] = fmt.Sprintf("min(%s, %s)", t.sizeOf(d.Min[0]), t.sizeOf(d.Min[1]))
		}
	}
	t.nameWindowSizes()
	benchSize := matrixSize
	if !slices.ContainsFunc(p.op.Operands, func(o program.Operand) bool { return o.Kind == program.Matrix }) {
		benchSize = vectorSize
	}
	var flops []float64
	for _, v := range w.family.Variants {
		count, _ := v.Cost.Cases[0].Total.Eval(func(string) int { return benchSize }).Float64()
		flops = append(flops, count)
	}
	replacements := []string{"ENTRY", p.entry, "VARIANTS", p.variants, "SIZES", fmt.Sprint(len(sizes)),
		"BENCHSIZE", fmt.Sprint(benchSize), "FLOPS", fmt.Sprintf("%.0f", slices.Min(flops))}
	for _, name := range []string{"Instance", "NewInstance", "Operand", "NewOperand", "Stores", "Value", "NewValue", "Number", "Sum", "Check", "Snapshot", "Race", "Bound"} {
		t.helpers[name] = w.globals.take(w.Prefix + "Test" + name)
		replacements = append(replacements, "PREFIX"+name, t.helpers[name])
	}
	t.kept = w.globals.take("kept")
	t.function = p.whole()
	// Only the template is searched, since a name from the spec may look like a placeholder.
	race, start := p.race(packageName, replacements), ""
	if race != "" {
		start = fmt.Sprintf(raceStart, t.helpers["Race"])
	}
	w.text.WriteString(strings.NewReplacer(append(replacements, "RACE\n", start)...).Replace(testCode) + race)
	if t.instance(sizes); t.overwritesOutputs() {
		w.text.WriteString(strings.NewReplacer(replacements...).Replace(snapshotCode))
	}
	clear(w.supports) // the package's main file has them
	return w.finish(packageName, "")
}

func (t tester) sizeOf(dim string) string { return t.symbols[t.declaredSize(dim)] }

func (t tester) instance(sizes []string) {
	t.line("\n// %s makes random operands of the sizes %s.", t.helpers["NewInstance"], strings.Join(sizes, ", "))
	t.line("func %s[T flame.Float](rnd *rand.Rand, size [%d]int) %s[T] {", t.helpers["NewInstance"], len(sizes), t.helpers["Instance"])
	var operands, args, results []string
	pivoted := slices.ContainsFunc(t.op.Operands, func(o program.Operand) bool { return o.Kind == program.Pivots })
	for i, o := range t.op.Operands {
		name := t.variables[o.Name]
		if o.Kind == program.Pivots {
			t.line("%s := make([]int, %s)", name, t.sizeOf(o.Rows))
			args = append(args, name)
			continue
		}
		// Diagonals that dominate, and differ from operand to operand, keep every problem well conditioned.
		diagonal := 0
		factored := slices.ContainsFunc(t.spec.Operands, func(r spec.Operand) bool { return r.Overwrites == o.Name && r.Structure.Triangular() })
		if o.Structure != program.General || (factored || t.isFactored(o) || t.needsFullRank(o)) && !pivoted {
			diagonal = 2 * (i + 1)
		}
		stored := structureWords[o.Structure]
		if o.Access == program.Out {
			stored = "nothing"
		} else if o.Kind == program.Number {
			stored = "number"
		}
		t.line("%s := %s[T](rnd, %s, %s, %q, %d)", name, t.helpers["NewOperand"], t.sizeOf(o.Rows), t.sizeOf(o.Cols), stored, diagonal)
		operands = append(operands, name)
		if o.Kind == program.Number && o.Access != program.In {
			results = append(results, name+".data[0]")
		}
		if o.Kind != program.Number || o.Access != program.Out {
			args = append(args, name+[...]string{program.Matrix: ".matrix()", program.Vector: ".data", program.Number: ".data[0]"}[o.Kind])
		}
	}
	t.line("return %s[T]{\noperands: []%s[T]{%s},", t.helpers["Instance"], t.helpers["Operand"], strings.Join(operands, ", "))
	t.line("run: func(plan *flame.Plan) (err error) {\n%s = %s(plan, %s)\nreturn err\n},", strings.Join(append(results, "err"), ", "), t.with, strings.Join(args, ", "))
	t.line("differences: func() []%s {", t.helpers["Value"])
	t.keepOverwrittenOutputs()
	t.line("return []%s{", t.helpers["Value"])
	nodes := 0
	for _, post := range t.spec.Posts {
		t.line("// %v", post.Equation)
		difference := formula.Add{post.Left, formula.Neg{X: post.Right}}
		t.line("%s,", t.value(difference))
		nodes += len(formula.Find[formula.Expr](difference))
	}
	t.line("}\n},\noperations: %d,", nodes)
	t.bounds()
	var violations []string
	for _, c := range t.routine.family.SizeConditions {
		violations = append(violations, violation(c, func(size string) string { return cmp.Or(t.symbols[size], size) }))
	}
	if violations != nil {
		t.line("unsolvable: %s,", strings.Join(violations, " || "))
	}
	t.line("}\n}")
}

// needsFullRank reports whether o is a matrix with a size that bounds a rank.
func (t tester) needsFullRank(o program.Operand) bool {
	return o.Kind == program.Matrix && slices.ContainsFunc(t.routine.family.SizeConditions, func(c family.SizeCondition) bool {
		return slices.Contains(c.Terms, t.declaredSize(o.Rows)) || slices.Contains(c.Terms, t.declaredSize(o.Cols))
	})
}

// isFactored reports whether o is a square input of an operation with triangular outputs of their own.
func (t tester) isFactored(o program.Operand) bool {
	return o.Access == program.In && o.Kind == program.Matrix && o.Rows == o.Cols &&
		slices.ContainsFunc(t.op.Operands, func(out program.Operand) bool { return out.Access == program.Out && out.Structure.Triangular() })
}

// value returns Go for the value of e after the run.
func (t tester) value(e formula.Expr) string {
	chain := func(method string, list []formula.Expr) string {
		text := t.value(list[0])
		for _, x := range list[1:] {
			text += fmt.Sprintf(".%s(%s)", method, t.value(x))
		}
		return text
	}
	switch e := e.(type) {
	case formula.Int:
		return fmt.Sprintf("%s(%d)", t.helpers["Number"], e)
	case formula.Symbol:
		return fmt.Sprintf("%s(%s)", t.helpers["Number"], t.symbols[string(e)])
	case formula.Block:
		return t.operandValue(t.spec.Operand(e.Name))
	case formula.Add:
		return chain("plus", e)
	case formula.Mul:
		return chain("times", e)
	case formula.Neg:
		return t.value(e.X) + ".negated()"
	case formula.Transpose:
		return t.value(e.X) + ".transposed()"
	case formula.Inverse:
		return t.value(e.X) + ".inverted()"
	case formula.Trace:
		return t.value(e.X) + ".trace()"
	case formula.Power:
		return chain("toThe", []formula.Expr{e.Base, e.Exponent})
	case formula.Element:
		return fmt.Sprintf("%s.element(%s)", t.variables[e.Vector.Name], t.value(e.Index))
	case formula.Sum:
		index := t.scope.take("k")
		t.symbols[string(e.Index)] = index
		return fmt.Sprintf("%s(%t, %s, %s, func(%s int) %s {\nreturn %s\n})", t.helpers["Sum"], e.Multiplies, t.value(e.From), t.value(e.To), index, t.helpers["Value"], t.value(e.Body))
	}
	return t.helpers["Number"] + "(1)" // the identity
}

func (t tester) operandValue(o *spec.Operand) string {
	rows, cols, structure := t.symbols[o.Rows], t.symbols[o.Cols], structureWords[o.Structure]
	switch {
	case o.Kind == program.Pivots:
		return fmt.Sprintf("%s(%s, %[2]s).permutation(%s)", t.helpers["NewValue"], rows, t.variables[o.Name])
	case t.isIntermediate(o.Name):
		return fmt.Sprintf("%s[%q].after(%s, %s, %q)", t.kept, o.Name, rows, cols, structure)
	case o.Output:
		return fmt.Sprintf("%s.after(%s, %s, %q)", t.variables[t.spec.Storage(o.Name)], rows, cols, structure)
	}
	return t.variables[o.Name] + ".before()"
}
