package emit

import (
	"fmt"

	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A panel is a block that spans several parts, and so has no method such as B21.
// As in libflame it gets a name: AB1 is the bottom (parts 1 and 2) of column 1 of A.
var (
	panelRows = [...]string{program.Whole: "Col", program.Part0: "0", program.Part1: "1", program.Part2: "2", program.Part01: "T", program.Part12: "B"}
	panelCols = [...]string{program.Whole: "", program.Part0: "0", program.Part1: "1", program.Part2: "2", program.Part01: "01", program.Part12: "12"}
)

// storage returns r without the way that it is read.
func storage(r program.Ref) program.Ref {
	return program.Ref{Operand: r.Operand, Rows: r.Rows, Cols: r.Cols}
}

func (f *function) isPanel(r program.Ref) bool {
	rows, cols := f.swept(f.Operand(r.Operand))
	return !f.isTemporary(r.Operand) && !isWhole(r) && (rows && !isSingle(r.Rows) || cols && !isSingle(r.Cols))
}

// bindPanels declares a variable for each panel in used.
func (f *function) bindPanels(used []program.Ref) {
	bound := map[program.Ref]bool{}
	for _, r := range used {
		r = storage(r)
		if !f.isPanel(r) || bound[r] {
			continue
		}
		bound[r] = true
		if f.panels[r] == "" {
			f.panels[r] = f.panelName(r)
		}
		f.line("%s := %s // %s", f.panels[r], f.cutPanel(r), f.RefText(r))
	}
}

func (f *function) panelName(r program.Ref) string {
	name := f.grids[r.Operand] + panelRows[r.Rows] + panelCols[r.Cols]
	if f.scope[name] {
		name += "Panel" // a number after it would read as another part
	}
	return f.scope.take(name)
}

// cutPanel returns the call that takes r from its grid.
func (f *function) cutPanel(r program.Ref) string {
	switch rows, cols := f.swept(f.Operand(r.Operand)); {
	case rows && cols:
		return fmt.Sprintf("%s.Block(%s, %s)", f.grids[r.Operand], f.part(r.Rows), f.part(r.Cols))
	case rows:
		return fmt.Sprintf("%s.Block(%s)", f.grids[r.Operand], f.part(r.Rows))
	}
	return fmt.Sprintf("%s.Block(%s)", f.grids[r.Operand], f.part(r.Cols))
}

func (f *function) part(s program.Span) string {
	return f.flame([...]string{"Part012", "Part0", "Part1", "Part2", "Part01", "Part12"}[s])
}
