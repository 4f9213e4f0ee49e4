package typeset

import (
	"embed"
	"fmt"
	"html/template"
	"strings"
)

// A Page is a family of worksheets, and the choices that a reader starts from.
type Page struct {
	Title    string
	Variants []Variant
	// Forms names the worksheets that every variant has.
	Forms []Form
	// Variant and Form are the IDs of the worksheet to show first.
	Variant, Form string
	View          View
}

// A Variant is an entry of a [Page]. Its Sheets run parallel to the page's Forms.
type Variant struct {
	ID, Label string
	Sheets    []Sheet
}

// A Form is a way to write a worksheet.
type Form struct{ ID, Label string }

//go:embed page.html page.css page.js
var pageFiles embed.FS

func pageTemplate() *template.Template {
	file := func(name string) string {
		text, _ := pageFiles.ReadFile(name) // it is embedded
		return string(text)
	}
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"style":  func() template.CSS { return template.CSS(file("page.css")) },
		"script": func() template.JS { return template.JS(file("page.js")) },
		"line":   func(line Line) template.HTML { return template.HTML(htmlLine(line)) },
		"tiling": func(t Tiling) template.HTML { return template.HTML(htmlTiling(t)) },
	}).Parse(file("page.html")))
}

// HTML returns p as one file that loads nothing else.
func HTML(p Page) (string, error) {
	var b strings.Builder
	err := pageTemplate().Execute(&b, p)
	return b.String(), err
}

var escape = template.HTMLEscapeString

func span(class, inside string) string { return `<span class="` + class + `">` + inside + "</span>" }

func htmlLine(line Line) string {
	pieces := make([]string, len(line))
	for i, m := range line {
		if words, ok := m.(Words); ok {
			pieces[i] = escape(string(words))
		} else {
			pieces[i] = span("m", html(m))
		}
	}
	return strings.Join(pieces, " ")
}

// small returns a subscript or the like, which has no spaces round its operators.
func small(tag string, m Math) string {
	if m == nil {
		return ""
	}
	return "<" + tag + ">" + strings.NewReplacer(" + ", "+", " − ", "−").Replace(html(m)) + "</" + tag + ">"
}

func html(m Math) string {
	switch m := m.(type) {
	case nil:
		return ""
	case Name:
		return "<i>" + escape(m.String()) + "</i>"
	case Words, Op:
		return escape(fmt.Sprint(m))
	case Keyword:
		return "<b>" + escape(string(m)) + "</b>"
	case Seq:
		var b strings.Builder
		for _, part := range m {
			b.WriteString(html(part))
		}
		return b.String()
	case Script:
		if m.Sub != nil && m.Sup != nil {
			return html(m.Base) + span("scripts", small("sup", m.Sup)+small("sub", m.Sub))
		}
		return html(m.Base) + small("sub", m.Sub) + small("sup", m.Sup)
	case Index:
		return html(Script{Base: m.Vector, Sub: m.At})
	case Accent:
		return "<i>" + escape(m.String()) + "</i>"
	case Parens:
		return "(" + html(m.X) + ")"
	case Bars:
		return "|" + html(m.X) + "|"
	case Call:
		return html(m.Func) + html(m.parenthesised())
	case Root:
		return "√" + span("root", html(m.X))
	case Sum:
		if m.Enclosed {
			m.Enclosed = false
			return html(Parens{m})
		}
		return span("sum", m.sign("∑", "∏")) + span("scripts", small("sup", m.To)+small("sub", Seq{m.Index, Op("="), m.From})) + " " + html(m.Body)
	case Grid:
		var b strings.Builder
		for i, row := range m.Cells {
			for j, cell := range row {
				b.WriteString(span(cuts(i, j, m.RowCut, m.ColCut), html(cell)))
			}
		}
		return span(fmt.Sprint("grid of", len(m.Cells[0])), b.String())
	case Reveal:
		return fmt.Sprintf(`<span data-due="%s">%s</span><span data-until="%[1]s" hidden>%[3]s</span>`, escape(string(m.Due)), html(m.Filled), html(m.Blank))
	}
	panic(fmt.Sprintf("typeset: no HTML for a %T", m))
}

// cuts returns the classes that draw the lines above and left of a cell.
func cuts(i, j, rowCut, colCut int) string {
	var classes []string
	if i > 0 && i == rowCut {
		classes = append(classes, "below")
	}
	if j > 0 && j == colCut {
		classes = append(classes, "right")
	}
	return strings.Join(classes, " ")
}

func htmlTiling(t Tiling) string {
	tracks := func(sizes []int) (text string) {
		for _, size := range sizes {
			text += fmt.Sprintf(" %dem", size)
		}
		return text
	}
	var b strings.Builder
	fmt.Fprintf(&b, `<div class="tiling" style="grid-template:%s /%s">`, tracks(t.Heights), tracks(t.Widths))
	for i, row := range t.Tiles {
		for j, tile := range row {
			classes := strings.Fields(tile.State + " " + tile.Shape + " " + cuts(i, j, t.RowCut, t.ColCut))
			fmt.Fprintf(&b, `<div class="%s" title="%s">%s</div>`, escape(strings.Join(classes, " ")), escape(tile.State), span("m", html(tile.Label)))
		}
	}
	return b.String() + "</div>"
}
