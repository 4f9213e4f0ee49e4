package attempt

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/goflame/goflame/derive/internal/spec"
)

// Limits on a text, far above real use.
const (
	maxLength  = 1 << 14
	maxNesting = 64
	maxInteger = 1_000_000
	maxRepeat  = 32
	maxBits    = 1 << 14 // in a number that an update computes
)

type tokenKind uint8

const (
	end tokenKind = iota
	word
	integer
	symbol
)

type token struct {
	kind tokenKind
	text string
	pos  spec.Pos
	// hat says that a word had a circumflex, which its text leaves out.
	hat bool
	// tight says that no space comes before it.
	tight bool
}

func (t token) String() string {
	if t.kind == end {
		return "the end of the text"
	}
	return fmt.Sprintf("%q", t.text)
}

// spellings has the plain form of each sign that derive prints, and of each that takes two characters. Longer ones come first.
var spellings = []struct{ written, plain string }{
	{"⁻¹", "^ - 1"}, {"⁻ᵀ", "^ - T"}, {"ᵀ", "'"}, {"²", "^ 2"}, {"³", "^ 3"}, {"−", "-"}, {"·", "*"}, {"×", "*"}, {"’", "'"},
	{"∧", "&"}, {"&&", "&"}, {"/\\", "&"}, {"≠", "!="}, {"!=", "!="}, {":=", ":="}, {"==", "="}, {"..", ".."},
	{"Σ", "sum"}, {"Π", "prod"}, {"√", "sqrt"}, {"∈", "in"}, {"\n", ";"},
}

// The letters that some keyboards and editors join with their circumflex.
const hatted, unhatted = "ÂĈÊĜĤÎĴÔŜÛŴŶẐâĉêĝĥîĵôŝûŵŷẑ", "ACEGHIJOSUWYZaceghijosuwyz"

func isLetter(r rune) bool { return unicode.IsLetter(r) && !unicode.Is(unicode.Lm, r) }
func isDigit(r rune) bool  { return '0' <= r && r <= '9' }

// scan cuts the text of a flag into tokens, the last of them an end. Each of the names is one word, whatever is in it.
func scan(flag, text string, names []string) []token {
	var tokens []token
	pos, tight := spec.Pos{File: flag, Line: 1, Column: 1}, false
	for rest := []rune(text); len(rest) > 0; {
		t, width := token{kind: symbol, text: string(rest[0]), pos: pos, tight: tight}, 1
		ahead := string(rest[:min(len(rest), 64)])
		known := slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(strings.ReplaceAll(ahead, "-", "−"), name) })
		at := slices.IndexFunc(spellings, func(s struct{ written, plain string }) bool { return strings.HasPrefix(ahead, s.written) })
		switch {
		case at >= 0 && known < 0:
			for part := range strings.FieldsSeq(spellings[at].plain) {
				if t.text, t.kind = part, symbol; isLetter(rune(part[0])) {
					t.kind = word
				} else if isDigit(rune(part[0])) {
					t.kind = integer
				}
				tokens = append(tokens, t)
			}
			width = len([]rune(spellings[at].written))
		case isLetter(rest[0]):
			if known >= 0 {
				width = copy(rest, []rune(names[known]))
			}
			for width < len(rest) && (isLetter(rest[width]) || isDigit(rest[width]) || rest[width] == '_' || unicode.IsMark(rest[width])) {
				width++
			}
			t.kind = word
			t.text, t.hat = withoutHat(rest[:width])
			tokens = append(tokens, t)
		case isDigit(rest[0]):
			for width < len(rest) && isDigit(rest[width]) {
				width++
			}
			t.kind, t.text = integer, string(rest[:width])
			fallthrough
		case !unicode.IsSpace(rest[0]):
			tokens = append(tokens, t)
		}
		if pos.Column += width; rest[0] == '\n' {
			pos.Line, pos.Column = pos.Line+1, 1
		}
		tight, rest = !unicode.IsSpace(rest[0]), rest[width:]
	}
	return append(tokens, token{pos: pos})
}

func withoutHat(name []rune) (plain string, hat bool) {
	name = slices.Clone(name)
	if at := slices.Index([]rune(hatted), name[0]); at >= 0 {
		name[0], hat = rune(unhatted[at]), true
	}
	plain = strings.Replace(string(name), "\u0302", "", 1)
	return plain, hat || plain != string(name)
}
