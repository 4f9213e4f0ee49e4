package typeset

import "strings"

// The widths at which lines are broken, in columns.
const (
	noteWidth  = 88
	rowWidth   = 76
	costWidth  = 40
	errorWidth = 64
)

// boxes returns the cells of a row: the algorithm, and then the margins.
func (r Row) boxes(margins []margin) []box {
	cells := []box{flow(r.Lines, rowWidth)}
	if r.Assertion {
		cells[0] = cells[0].within(braces)
	}
	if r.InLoop {
		cells[0] = beside(box{"   "}, cells[0])
	}
	for _, m := range margins {
		cell := flow(m.lines(r), m.width)
		if r.Assertion && cell != nil {
			cell = cell.within(braces)
		}
		cells = append(cells, cell)
	}
	return cells
}

// titles returns those of the cells of a row.
func titles(margins []margin) []string {
	list := []string{"Algorithm"}
	for _, m := range margins {
		list = append(list, m.title)
	}
	return list
}

// Text returns sheets for a terminal.
func Text(sheets []Sheet) string {
	var paragraphs []string
	add := func(b box) {
		for i, line := range b {
			b[i] = strings.TrimRight(line, " ")
		}
		paragraphs = append(paragraphs, strings.Join(b, "\n")+"\n")
	}
	notes := func(notes []Note) {
		for _, n := range notes {
			add(append(box{n.Title}, beside(box{"  "}, flow(n.Lines, noteWidth))...))
		}
	}
	for _, s := range sheets {
		add(box{s.Title, strings.Repeat("═", columns(s.Title))})
		notes(s.Above)
		add(textTable(s))
		notes(s.Below)
	}
	return strings.Join(paragraphs, "\n")
}

func textTable(s Sheet) box {
	margins := s.margins()
	heads, rows := titles(margins), make([][]box, len(s.Rows))
	widths := make([]int, len(heads))
	for i, row := range s.Rows {
		rows[i] = row.boxes(margins)
		for j, cell := range rows[i] {
			widths[j] = max(widths[j], len(heads[j]), cell.width())
		}
	}
	line := func(step, divider string, cell func(j int) string) string {
		var cells []string
		if s.Numbered {
			cells = append(cells, pad(step, len("Step")))
		}
		for j, width := range widths {
			cells = append(cells, pad(cell(j), width))
		}
		return strings.Join(cells, divider)
	}
	rule := line("────", "─┼─", func(j int) string { return strings.Repeat("─", widths[j]) })
	var table box
	if s.Numbered || margins != nil {
		table = box{line("Step", " │ ", func(j int) string { return heads[j] })}
	}
	for i, row := range s.Rows {
		if s.Numbered && !row.Continues || margins != nil && i == 0 {
			table = append(table, rule)
		}
		height := 1
		for _, cell := range rows[i] {
			height = max(height, len(cell))
		}
		for k := range height {
			table = append(table, line(box{row.Label}.line(k), " │ ", func(j int) string { return rows[i][j].line(k) }))
		}
	}
	return table
}
