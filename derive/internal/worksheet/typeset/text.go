package typeset

import (
	"fmt"
	"strings"
)

// The widths at which lines are broken, in columns.
const (
	noteWidth = 88
	rowWidth  = 76
	costWidth = 40
)

// boxes returns the two cells of a row.
func (r Row) boxes() (body, cost box) {
	body, cost = flow(r.Lines, rowWidth), flow([]Line{r.Cost}, costWidth)
	if r.Assertion {
		body = body.within(braces)
	}
	if r.Assertion && r.Cost != nil {
		cost = cost.within(braces)
	}
	if r.InLoop {
		body = beside(box{"   "}, body)
	}
	return body, cost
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
	bodies, costs := make([]box, len(s.Rows)), make([]box, len(s.Rows))
	bodyWidth, costWidth := len("Algorithm"), len("Cost")
	for i, row := range s.Rows {
		bodies[i], costs[i] = row.boxes()
		bodyWidth, costWidth = max(bodyWidth, bodies[i].width()), max(costWidth, costs[i].width())
	}
	line := func(step, body, cost, divider string) string {
		if s.Costed {
			body = pad(body, bodyWidth) + divider + cost
		}
		if s.Numbered {
			body = fmt.Sprintf("%-4s%s%s", step, divider, body)
		}
		return body
	}
	rule := line("────", strings.Repeat("─", bodyWidth), strings.Repeat("─", costWidth), "─┼─")
	var table box
	if s.Numbered || s.Costed {
		table = box{line("Step", "Algorithm", "Cost", " │ ")}
	}
	for i, row := range s.Rows {
		if s.Numbered && !row.Continues || s.Costed && i == 0 {
			table = append(table, rule)
		}
		for j := range max(len(bodies[i]), len(costs[i]), 1) {
			table = append(table, line(box{row.Label}.line(j), bodies[i].line(j), costs[i].line(j), " │ "))
		}
	}
	return table
}
