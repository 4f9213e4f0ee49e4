// Package typeset lays worksheets out as terminal text, Markdown, LaTeX and HTML.
// It knows no mathematics, and no string given to it is ever taken for markup.
package typeset

import (
	"slices"
	"strings"
	"unicode"
)

// Math is a piece of a formula.
type Math interface{ math() }

type (
	// Name is an identifier. One that spells a Greek letter is set as that letter.
	Name string
	// Words is upright text.
	Words string
	// Keyword is a word of the algorithm's own language.
	Keyword string
	// Op is a number, an operator or punctuation, with the spaces that go round it.
	Op string
	// Seq is its parts, side by side.
	Seq []Math
	// Script is Base with a subscript and a superscript, either of which may be nil.
	Script struct{ Base, Sub, Sup Math }
	// Index is an element of a vector.
	Index struct{ Vector, At Math }
	// Accent is a name under a mark.
	Accent struct {
		Name Name
		Mark Mark
	}
	// Parens is X in parentheses.
	Parens struct{ X Math }
	// Bars is the magnitude of X.
	Bars struct{ X Math }
	// Call is a function with its arguments.
	Call struct {
		Func Math
		Args []Math
	}
	// Root is the square root of X.
	Root struct{ X Math }
	// Sum is a summation, or with Multiplies a product. Enclosed says that a factor follows, which is no part of Body.
	Sum struct {
		Index, From, To, Body Math
		Enclosed, Multiplies  bool
	}
	// Grid is a partitioned matrix. Lines come before row RowCut and column
	// ColCut, unless those are zero.
	Grid struct {
		Cells          [][]Math
		RowCut, ColCut int
	}
	// Reveal is Blank, which may be nil, until step Due is reached. It is always
	// a whole piece of a [Line].
	Reveal struct {
		Due           Step
		Filled, Blank Math
	}
)

func (Name) math()    {}
func (Words) math()   {}
func (Keyword) math() {}
func (Op) math()      {}
func (Seq) math()     {}
func (Script) math()  {}
func (Index) math()   {}
func (Accent) math()  {}
func (Parens) math()  {}
func (Bars) math()    {}
func (Call) math()    {}
func (Root) math()    {}
func (Sum) math()     {}
func (Grid) math()    {}
func (Reveal) math()  {}

// A Mark is an accent, as the combining character for it.
type Mark rune

const (
	Hat   Mark = '\u0302'
	Tilde Mark = '\u0303'
	Bar   Mark = '\u0304'
)

// A Line is pieces between which it may be broken. A space separates them.
type Line []Math

// Prose returns a line with a piece for each word of text.
func Prose(text string) Line {
	var line Line
	for word := range strings.FieldsSeq(text) {
		line = append(line, Words(word))
	}
	return line
}

// Join puts separator between items.
func Join(items []Math, separator Op) Seq {
	var joined Seq
	for i, item := range items {
		if i > 0 {
			joined = append(joined, separator)
		}
		joined = append(joined, item)
	}
	return joined
}

// greek spells the letters from α to ω. The final sigma has no name.
var greek = strings.Fields(`alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu
	nu xi omicron pi rho - sigma tau upsilon phi chi psi omega`)

// letter returns the Greek letter that n spells. Those that look like Latin
// ones stay spelt out, since A and Alpha may be two operands.
func (n Name) letter() (rune, bool) {
	lower := strings.ToLower(string(n))
	i := slices.Index(greek, lower)
	switch letter := 'α' + rune(i); {
	case i < 0 || lower[1:] != string(n[1:]) || letter == 'ο':
		return 0, false
	case lower == string(n):
		return letter, true
	default:
		return unicode.ToUpper(letter), strings.ContainsRune("γδθλξπσφψω", letter)
	}
}

func (n Name) String() string {
	if letter, ok := n.letter(); ok {
		return string(letter)
	}
	return string(n)
}

func (a Accent) String() string {
	letters := []rune(a.Name.String())
	return string(slices.Insert(letters, 1, rune(a.Mark)))
}

// parenthesised returns the arguments of c in parentheses, which a lone grid has already.
func (c Call) parenthesised() Math {
	if len(c.Args) == 1 {
		if grid, ok := c.Args[0].(Grid); ok {
			return grid
		}
	}
	return Parens{Join(c.Args, ", ")}
}

// sign returns whichever of two spellings s starts with.
func (s Sum) sign(sum, product string) string {
	if s.Multiplies {
		return product
	}
	return sum
}
