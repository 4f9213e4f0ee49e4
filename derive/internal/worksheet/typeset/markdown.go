package typeset

import (
	"fmt"
	"slices"
	"strings"
)

// Markdown returns sheets as GitHub-flavoured Markdown. Formulas are code, so
// that they need no extension for mathematics and their matrices stay aligned.
func Markdown(sheets []Sheet) string {
	var paragraphs []string
	notes := func(notes []Note) {
		for _, n := range notes {
			paragraphs = append(paragraphs, "### "+markdownEscaper.Replace(n.Title)+"\n")
			var items strings.Builder
			for _, line := range n.Lines {
				items.WriteString("- " + markdownLine(line) + "\n")
			}
			paragraphs = append(paragraphs, items.String())
		}
	}
	for _, s := range sheets {
		paragraphs = append(paragraphs, "## "+markdownEscaper.Replace(s.Title)+"\n")
		notes(s.Above)
		if len(s.Above) > 0 {
			paragraphs = append(paragraphs, "### Algorithm\n")
		}
		paragraphs = append(paragraphs, markdownTable(s))
		notes(s.Below)
	}
	return strings.Join(paragraphs, "\n")
}

var markdownEscaper = strings.NewReplacer(`\`, `\\`, "_", `\_`, "*", `\*`, "`", "\\`", "[", `\[`, "<", `\<`, "&", `\&`, "|", `\|`, "$", `\$`, "~", `\~`)

// markdownLine sets the words of a line as prose, and what lies between them as code.
func markdownLine(line Line) string {
	var parts []string
	var formula Line
	flush := func() {
		if formula != nil {
			parts, formula = append(parts, code(flow([]Line{formula}, noteWidth))), nil
		}
	}
	for _, m := range line {
		if words, ok := m.(Words); ok {
			flush()
			parts = append(parts, markdownEscaper.Replace(string(words)))
		} else {
			formula = append(formula, m)
		}
	}
	flush()
	return strings.Join(parts, " ")
}

// code returns a code span for each line. Where spaces align things they are
// no-break spaces, which browsers do not run together.
func code(b box) string {
	var spans []string
	for _, line := range b {
		line = strings.TrimRight(line, " ")
		text := strings.TrimLeft(line, " ")
		if len(b) > 1 {
			text = strings.ReplaceAll(text, " ", "\u00a0")
		}
		if text != "" {
			spans = append(spans, "`"+strings.Repeat("\u00a0", columns(line)-columns(text))+text+"`")
		}
	}
	return strings.Join(spans, "<br>")
}

func markdownTable(s Sheet) string {
	var b strings.Builder
	row := func(step string, cells []string) {
		if s.Numbered {
			cells = append([]string{step}, cells...)
		}
		fmt.Fprintf(&b, "| %s |\n", strings.Join(cells, " | "))
	}
	margins := s.margins()
	row("Step", titles(margins))
	row("---", slices.Repeat([]string{"---"}, 1+len(margins)))
	for _, r := range s.Rows {
		var cells []string
		for _, cell := range r.boxes(margins) {
			cells = append(cells, strings.ReplaceAll(code(cell), "|", `\|`)) // a bar would end the cell, even in code
		}
		row(r.Label, cells)
	}
	return b.String()
}
