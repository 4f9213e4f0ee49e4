package typeset

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const latexPreamble = `\documentclass[10pt]{article}
\usepackage[a4paper,margin=15mm,bottom=20mm%s]{geometry}
\usepackage{amsmath,array,longtable,xcolor}
\setlength{\parindent}{0pt}
\setlength{\arraycolsep}{3pt}
\setlength{\tabcolsep}{2pt}
\setlength{\fboxsep}{1.5pt}
\setlength{\LTleft}{0pt}
\newcommand{\keyword}[1]{\textcolor{blue!60!black}{\textbf{#1}}}
\newcommand{\entry}[1]{\par\hangindent=1em\strut#1\strut\par}
%% \cell{indent}{entries} is a command, and \assertion{indent}{entries} the same in braces.
\newcommand{\lines}[2]{\begin{minipage}{\dimexpr\linewidth-#1}\raggedright\lineskip=3pt\lineskiplimit=2pt#2\end{minipage}}
\newcommand{\filled}[3]{\sbox0{\colorbox{#1}{\makebox[\dimexpr\linewidth-2\fboxsep][l]{\hspace{#2}#3}}}%%
  \raisebox{0pt}[\dimexpr\ht0+1.5pt][\dimexpr\dp0+1.5pt]{\usebox0}}
\newcommand{\cell}[3][black!7]{\filled{#1}{#2}{\lines{#2-2\fboxsep}{#3}}}
\newcommand{\assertion}[2]{\filled{white}{#1}{$\left\{\lines{#1-28pt}{#2}\right\}$}}
\newcommand{\note}[2]{\par\medskip\lines{0pt}{\entry{\textbf{#1}}\leftskip=1em#2}\par}
\begin{document}
`

// LaTeX returns sheets as a document for pdflatex, each on a new page.
func LaTeX(sheets []Sheet) string {
	var b strings.Builder
	orientation := ""
	if slices.ContainsFunc(sheets, needsLandscape) {
		orientation = ",landscape"
	}
	fmt.Fprintf(&b, latexPreamble, orientation)
	notes := func(notes []Note) {
		for _, n := range notes {
			fmt.Fprintf(&b, "\\note{%s}{%s}\n", latexText(n.Title), latexLines(n.Lines))
		}
	}
	for _, s := range sheets {
		fmt.Fprintf(&b, "\n\\clearpage\n\\section*{%s}\n", latexText(s.Title))
		notes(s.Above)
		latexTable(&b, s)
		notes(s.Below)
	}
	b.WriteString("\\end{document}\n")
	return b.String()
}

// needsLandscape reports whether the margins leave too little room for some piece of s.
func needsLandscape(s Sheet) bool {
	const room = 56 // in a terminal's columns
	return s.Bounded || s.Costed && slices.ContainsFunc(s.Rows, func(r Row) bool {
		return slices.ContainsFunc(slices.Concat(r.Lines...), func(m Math) bool { return Width(m) > room })
	})
}

func latexTable(b *strings.Builder, s Sheet) {
	margins := s.margins()
	row := func(step, separator string, cell func(j int) string) string {
		var cells []string
		if s.Numbered {
			cells = append(cells, step)
		}
		for j := range 1 + len(margins) {
			cells = append(cells, cell(j))
		}
		return strings.Join(cells, separator)
	}
	widths := [][]float64{{0.92}, {0.6, 0.32}, {0.44, 0.18, 0.3}}[len(margins)]
	if s.Bounded && !s.Costed {
		widths = []float64{0.52, 0.42}
	}
	fmt.Fprintf(b, "\\begin{longtable}{|%s|}\n", row("c", "|", func(j int) string { return fmt.Sprintf(`p{%g\textwidth}`, widths[j]) }))
	fmt.Fprintf(b, "\\hline\n%s \\\\\n\\hline\n\\endhead\n", row("Step", " & ", func(j int) string { return `\cell[white]{0pt}{\entry{` + titles(margins)[j] + "}}" }))
	for i, r := range s.Rows {
		macro, marginMacro, indent := `\assertion`, `\assertion`, "0pt"
		if !r.Assertion {
			macro, marginMacro = `\cell`, `\cell[white]`
		}
		if r.InLoop {
			indent = "15pt"
		}
		b.WriteString(row(r.Label, " & ", func(j int) string {
			if j == 0 {
				return fmt.Sprintf("%s{%s}{%s}", macro, indent, latexLines(r.Lines))
			} else if lines := margins[j-1].lines(r); lines != nil {
				return fmt.Sprintf("%s{0pt}{%s}", marginMacro, latexLines(lines))
			}
			return ""
		}))
		if i+1 == len(s.Rows) || s.Numbered && !s.Rows[i+1].Continues {
			b.WriteString(" \\\\\n\\hline\n")
		} else {
			b.WriteString(" \\\\*\n\\noalign{\\vskip-3pt}\n") // closes the gap between the shaded boxes
		}
	}
	b.WriteString("\\end{longtable}\n")
}

func latexLines(lines []Line) string {
	if len(lines) == 0 {
		return `\entry{}`
	}
	var b strings.Builder
	for _, line := range lines {
		b.WriteString("%\n  \\entry{")
		for i, m := range line {
			if continues(m) {
				fmt.Fprintf(&b, `\allowbreak${}%s$`, latex(m))
				continue
			}
			if i > 0 {
				b.WriteString(" ")
			}
			if words, ok := m.(Words); ok {
				b.WriteString(latexText(string(words)))
			} else {
				b.WriteString("$" + latex(m) + "$")
			}
		}
		b.WriteString("}")
	}
	return b.String()
}

var latexOps = strings.NewReplacer("−", "-", "·", `\cdot `, "×", `\times `, "∧", `\mathrel{\,\wedge\,}`, "¬", `\neg `, "≤", `\le `, "≥", `\ge `,
	"≠", `\ne `, "→", `\rightarrow `, "←", `\leftarrow `, `\`, `\backslash `, "⋆", `\star `, "ℰ", `\mathcal{E}`, ":=", `\mathrel{:=}`,
	"“", "\\text{``}", "”", `\text{''}`, "; ", `;\ `)

var latexMarks = map[Mark]string{Hat: `\widehat`, Tilde: `\widetilde`, Bar: `\bar`}

func latex(m Math) string {
	switch m := m.(type) {
	case Name:
		return latexName(m)
	case Words:
		return `\text{` + latexText(string(m)) + "}"
	case Keyword:
		return `\text{\keyword{` + latexText(string(m)) + "}}"
	case Op:
		return latexOps.Replace(string(m))
	case Seq:
		var b strings.Builder
		for _, part := range m {
			b.WriteString(latex(part))
		}
		return b.String()
	case Script:
		text := latex(m.Base)
		if m.Sub != nil {
			text += "_{" + latex(m.Sub) + "}"
		}
		if m.Sup != nil {
			text += "^{" + latex(m.Sup) + "}"
		}
		return text
	case Index:
		return latex(Script{Base: m.Vector, Sub: m.At})
	case Accent:
		return latexMarks[m.Mark] + "{" + latex(m.Name) + "}"
	case Parens:
		inside := latex(m.X)
		if strings.Contains(inside, `\sum_`) || strings.Contains(inside, `\begin{`) {
			return `\left(` + inside + `\right)`
		}
		return "(" + inside + ")"
	case Bars:
		return `\lvert ` + latex(m.X) + `\rvert `
	case Call:
		return latex(m.Func) + latex(m.parenthesised())
	case Root:
		return `\sqrt{` + latex(m.X) + "}"
	case Sum:
		if m.Enclosed {
			m.Enclosed = false
			return latex(Parens{m})
		}
		return fmt.Sprintf(`%s_{%s=%s}^{%s} %s`, m.sign(`\sum`, `\prod`), latex(m.Index), latex(m.From), latex(m.To), latex(m.Body))
	case Grid:
		return latexGrid(m)
	}
	panic(fmt.Sprintf("typeset: no LaTeX for a %T", m))
}

func latexGrid(g Grid) string {
	layout := strings.Repeat("c", len(g.Cells[0]))
	if g.ColCut > 0 {
		layout = layout[:g.ColCut] + "|" + layout[g.ColCut:]
	}
	rows := make([]string, len(g.Cells))
	for i, row := range g.Cells {
		if rows[i] = latex(Join(row, " & ")); i > 0 && i == g.RowCut {
			rows[i] = `\hline \rule{0pt}{2.9ex}` + rows[i]
		}
	}
	return fmt.Sprintf(`\left(\begin{array}{%s} %s \end{array}\right)`, layout, strings.Join(rows, ` \\ `))
}

func latexName(n Name) string {
	if _, ok := n.letter(); ok {
		return `{\` + string(n) + "}"
	}
	if len(n) == 1 && unicode.IsLetter(rune(n[0])) {
		return string(n)
	}
	return `\text{\itshape ` + latexText(string(n)) + "}"
}

// accented is the letters beyond ASCII that LaTeX's default fonts can compose.
const accented = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ"

// latexSigns has those of a formula that is quoted in a sentence.
var latexSigns = map[rune]string{'−': "-", '·': `\cdot`, '≠': `\ne`, '√': `\surd`, 'Σ': `\Sigma`, 'Π': `\Pi`, 'ᵀ': "^T", '⁻': "^-", '¹': "^1", '^': `\hat{\ }`}

// latexText escapes text. A character that pdflatex has no font for is set as its code point.
func latexText(text string) string {
	var b strings.Builder
	runes := []rune(text)
	for i, r := range runes {
		switch hatted := i+1 < len(runes) && runes[i+1] == rune(Hat); {
		case hatted && r < utf8.RuneSelf && unicode.IsLetter(r):
			b.WriteString(`\^{` + string(r) + "}")
		case r == rune(Hat) && i > 0 && runes[i-1] < utf8.RuneSelf && unicode.IsLetter(runes[i-1]):
		case latexSigns[r] != "":
			b.WriteString("$" + latexSigns[r] + "$")
		case strings.ContainsRune("#$%&_{}", r):
			b.WriteString(`\` + string(r))
		case r == '-':
			b.WriteString("-{}") // no ligature
		case ' ' <= r && r < utf8.RuneSelf && !strings.ContainsRune(`\^~<>|"`, r), strings.ContainsRune(accented, r):
			b.WriteRune(r)
		default:
			fmt.Fprintf(&b, "{[U+%04X]}", r)
		}
	}
	return b.String()
}
