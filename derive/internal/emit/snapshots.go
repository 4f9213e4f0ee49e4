package emit

import (
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
)

func (t tester) overwritesOutputs() bool {
	return slices.ContainsFunc(t.spec.Operands, func(o spec.Operand) bool { return t.isIntermediate(o.Name) })
}

// snapshotCode is what the code of keepOverwrittenOutputs calls.
const snapshotCode = `
// fresh returns a copy of what o held on entry.
func (o PREFIXOperand[T]) fresh() flame.Matrix[T] {
	return flame.RowMajor(o.rows, o.cols, slices.Clone(o.entry), o.cols)
}

// PREFIXSnapshot returns a copy of m.
func PREFIXSnapshot[T flame.Float](m flame.Matrix[T]) PREFIXOperand[T] {
	o := PREFIXOperand[T]{rows: m.Rows(), cols: m.Cols(), data: make([]T, m.Rows()*m.Cols())}
	flame.Copy(o.matrix(), m)
	return o
}
`

// keepOverwrittenOutputs prints code that finds the outputs which are gone in the end, by
// running the stages on a copy of the operands. The equations then test those too.
func (t tester) keepOverwrittenOutputs() {
	if !t.overwritesOutputs() {
		return
	}
	staged := t.routine.family
	f := t.routine.function(family.Variant{Variant: &program.Variant{Locals: staged.Workspace}})
	f.failing = true
	t.line("%s := map[string]%s[T]{}\nfunc(%s) bool {", t.kept, t.helpers["Operand"], f.parameters())
	f.makeWorkspace()
	for _, s := range staged.Stages {
		f.statements(s.Body)
		for _, r := range s.Results {
			if t.isIntermediate(r.Holds) && t.spec.Operand(r.Holds) != nil {
				t.line("%s[%q] = %s(%s)", t.kept, r.Holds, t.helpers["Snapshot"], f.matrix(r))
			}
		}
	}
	var args []string
	for _, o := range t.op.Operands {
		switch name := t.variables[o.Name]; {
		case o.Kind == program.Pivots:
			args = append(args, "slices.Clone("+name+")")
		case f.isScalar(o):
			args = append(args, name+".entry[0]")
		case isTriangular(o):
			args = append(args, name+".fresh()"+viewMethods[o.Structure])
		default:
			args = append(args, name+".fresh()")
		}
	}
	t.line("return true\n}(%s)", strings.Join(args, ", "))
}
