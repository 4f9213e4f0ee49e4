package emit

import (
	"fmt"
	"path"
	"slices"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// LookAhead returns a file with the blocked body of v sorted by the columns
// that it writes, so that blocks of columns can advance at their own pace:
//
//	const pLookAheadVariant = number
//	func pCurrent(operands…, step flame.Step)        // the columns of the step
//	func pLater(operands…, step, block flame.Step)   // some to their right
//	func pEarlier(operands…, step, block flame.Step) // some to their left
//
// It fails unless each statement works column by column and reads no other
// columns than its own and those of the step.
func LookAhead(f *family.Family, v family.Variant, o Options) ([]byte, error) {
	w := newLibraryFile(f, o)
	sorted, matrix, err := byColumns(f.Scope(v))
	if err != nil {
		return nil, err
	}
	w.line("\n// %sLookAheadVariant is the variant whose loop body this file has in pieces.", w.Prefix)
	w.line("const %sLookAheadVariant = %s", w.Prefix, w.main().number(v))
	for _, piece := range []struct {
		cols       program.Span
		name, what string
	}{
		{program.Part1, "Current", "its own columns"},
		{program.Part2, "Later", "a block of columns to its right"},
		{program.Part0, "Earlier", "a block of columns to its left"},
	} {
		fn, steps := w.main().function(v), "step"
		if piece.cols != program.Part1 {
			steps += ", block"
		}
		w.line("\n// %s does the work of a step on %s.", w.Prefix+piece.name, piece.what)
		w.line("func %s[T %s](%s, %s %s) {", w.Prefix+piece.name, w.flame("Float"), fn.parameters(), steps, w.flame("Step"))
		if piece.cols == program.Part1 {
			fn.body(sorted[piece.cols])
		} else {
			fn.onBlock(sorted[piece.cols], matrix, piece.cols)
		}
		w.line("}")
	}
	return w.finish(path.Base(o.Path), "")
}

// byColumns groups the blocked body by the columns that it writes of the one matrix.
func byColumns(s program.Scope) (sorted map[program.Span][]program.Stmt, matrix program.Operand, err error) {
	sorted, matrix = map[program.Span][]program.Stmt{}, s.Operation.Operands[0]
	for i, stmt := range s.Variant.Blocked {
		refs := program.Refs(stmt)
		cols := refs[0].Cols
		ok := refs[0].Operand == matrix.Name && isSingle(cols) && len(s.Variant.Init)+len(s.Variant.Final) == 0
		switch stmt := stmt.(type) {
		case program.MulAdd:
			ok = ok && stmt.A.Cols == program.Part1 && !stmt.A.Trans && !stmt.B.Trans
		case program.Solve:
			ok = ok && !stmt.Right && stmt.T.Cols == program.Part1
		case program.Swap:
		default:
			ok = ok && cols == program.Part1
		}
		for _, r := range refs {
			// Earlier runs last, when later steps have moved the rows of the step's columns.
			ok = ok && (r.Operand != matrix.Name || r.Cols == cols || r.Cols == program.Part1 && cols == program.Part2)
		}
		if !ok || cols == program.Part1 && i > len(sorted[cols]) {
			return nil, matrix, fmt.Errorf("emit: update %d of %s ties blocks of columns together", i+1, s.Variant.Name)
		}
		sorted[cols] = append(sorted[cols], stmt)
	}
	return sorted, matrix, nil
}

// onBlock prints body with the columns cols of matrix narrowed to those of the variable block.
func (f *function) onBlock(body []program.Stmt, matrix program.Operand, cols program.Span) {
	original, operation, alias := f.Scope, *f.Operation, matrix
	alias.Name += "Block"
	operation.Operands = append(slices.Clone(operation.Operands), alias)
	f.Operation, f.grids[alias.Name] = &operation, f.scope.take(alias.Name)
	narrow := func(r *program.Ref) {
		if r.Operand == matrix.Name && r.Cols == cols {
			r.Operand, r.Cols = alias.Name, program.Part1
		}
	}
	narrowed := slices.Clone(body)
	for i, stmt := range body {
		switch s := stmt.(type) {
		case program.MulAdd:
			narrow(&s.Dst)
			narrow(&s.B)
			narrowed[i] = s
		case program.Solve:
			narrow(&s.Dst)
			narrowed[i] = s
		case program.Swap:
			narrow(&s.Dst)
			narrowed[i] = s
		}
	}
	f.split(narrowed)
	f.line("%s := %s.Split(step, block)", f.grids[alias.Name], f.variables[matrix.Name])
	f.bindPanels(refs(narrowed), refs(body))
	for i, s := range narrowed {
		f.line("// %s", original.Text(f.file.family.Program(), body[i]))
		f.statement(s)
	}
}
