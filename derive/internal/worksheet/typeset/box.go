package typeset

import (
	"fmt"
	"strings"
	"unicode"
)

// A box is lines of monospaced text. Boxes side by side share their middle lines.
type box []string

func columns(s string) int {
	n := 0
	for _, r := range s {
		switch {
		case unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul):
			n += 2
		case !unicode.Is(unicode.Mn, r):
			n++
		}
	}
	return n
}

func pad(s string, width int) string { return s + strings.Repeat(" ", max(width-columns(s), 0)) }

func (b box) width() int {
	width := 0
	for _, line := range b {
		width = max(width, columns(line))
	}
	return width
}

// line returns line i, which is empty outside the box.
func (b box) line(i int) string {
	if i < 0 || i >= len(b) {
		return ""
	}
	return b[i]
}

func beside(boxes ...box) box {
	height := 1
	for _, b := range boxes {
		height = max(height, len(b))
	}
	joined := make(box, height)
	for _, b := range boxes {
		top, width := (height-1)/2-(len(b)-1)/2, b.width()
		for i := range joined {
			joined[i] += pad(b.line(i-top), width)
		}
	}
	return joined
}

// A bracket is the forms of a delimiter: whole, and its top, middle and bottom.
type bracket [4]string

var (
	parens = [2]bracket{{"(", "⎛ ", "⎜ ", "⎝ "}, {")", " ⎞", " ⎟", " ⎠"}}
	braces = [2]bracket{{"{ ", "⎧ ", "⎪ ", "⎩ "}, {" }", " ⎫", " ⎪", " ⎭"}}
)

func (b box) within(pair [2]bracket) box {
	side := func(forms bracket) box {
		if len(b) < 2 {
			return box{forms[0]}
		}
		tall := make(box, len(b))
		for i := range tall {
			tall[i] = forms[2]
		}
		tall[0], tall[len(b)-1] = forms[1], forms[3]
		return tall
	}
	return beside(side(pair[0]), b, side(pair[1]))
}

// Width returns the number of columns that m takes in a terminal.
func Width(m Math) int { return draw(m).width() }

// Plain returns m as terminal text.
func Plain(m Math) string { return strings.Join(draw(m), "\n") }

func tight(m Math) string { return strings.ReplaceAll(Plain(m), " ", "") }

func draw(m Math) box {
	switch m := m.(type) {
	case Name, Words, Keyword, Op, Accent:
		return box{fmt.Sprint(m)}
	case Seq:
		parts := make([]box, len(m))
		for i, part := range m {
			parts[i] = draw(part)
		}
		return beside(parts...)
	case Script:
		base := draw(m.Base)
		return beside(base, box{subscript(base.line(0), m.Sub) + superscript(m.Sup)})
	case Index:
		return box{Plain(m.Vector) + "[" + tight(m.At) + "]"}
	case Parens:
		return draw(m.X).within(parens)
	case Bars:
		return beside(box{"|"}, draw(m.X), box{"|"})
	case Call:
		return beside(draw(m.Func), draw(m.parenthesised()))
	case Root:
		return beside(box{"√"}, draw(m.X))
	case Sum:
		return box{fmt.Sprintf("%s(%s in %s..%s: %s)", m.sign("Σ", "Π"), Plain(m.Index), tight(m.From), tight(m.To), Plain(m.Body))}
	case Grid:
		return drawGrid(m).within(parens)
	}
	panic(fmt.Sprintf("typeset: cannot draw a %T", m))
}

const digits = "0123456789"

func subscript(base string, sub Math) string {
	if sub == nil {
		return ""
	}
	text := tight(sub)
	if strings.Trim(text, digits) == "" && strings.TrimRight(base, digits) == base {
		return text
	}
	if strings.ContainsAny(text, "+−/·") {
		return "_(" + text + ")"
	}
	return "_" + text
}

var raised = strings.NewReplacer("0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹", "−", "⁻", "T", "ᵀ")

func superscript(sup Math) string {
	switch sup := sup.(type) {
	case nil:
		return ""
	case Op:
		return raised.Replace(string(sup))
	case Name, Call, Script:
		return "^" + tight(sup)
	}
	return "^(" + tight(sup) + ")"
}

func drawGrid(g Grid) box {
	widths := make([]int, len(g.Cells[0]))
	for _, row := range g.Cells {
		for j, cell := range row {
			widths[j] = max(widths[j], Width(cell))
		}
	}
	line := func(cell func(j int) string, gap, cut string) string {
		text := cell(0)
		for j := 1; j < len(widths); j++ {
			if j == g.ColCut {
				text += cut + cell(j)
			} else {
				text += gap + cell(j)
			}
		}
		return text
	}
	var b box
	for i, row := range g.Cells {
		if i > 0 && i == g.RowCut {
			b = append(b, line(func(j int) string { return strings.Repeat("─", widths[j]) }, "──", "─┼─"))
		}
		b = append(b, line(func(j int) string { return pad(Plain(row[j]), widths[j]) }, "  ", " │ "))
	}
	return b
}

// piece draws a piece of a line, without the space before its first operator.
func piece(m Math) box {
	b := draw(m)
	if continues(m) {
		for i := range b {
			b[i] = b[i][1:]
		}
	}
	return b
}

// continues reports whether m starts with a binary operator.
func continues(m Math) bool {
	if seq, ok := m.(Seq); ok && len(seq) > 0 {
		return continues(seq[0])
	}
	op, ok := m.(Op)
	return ok && strings.HasPrefix(string(op), " ")
}

// flow draws lines, and breaks those that are wider than width.
func flow(lines []Line, width int) box {
	var all box
	for _, line := range lines {
		var current box
		for _, m := range line {
			next := piece(m)
			switch {
			case current == nil:
				current = next
			case current.width()+1+next.width() > width:
				all, current = append(all, current...), beside(box{"  "}, next)
			default:
				current = beside(current, box{" "}, next)
			}
		}
		all = append(all, current...)
	}
	return all
}
