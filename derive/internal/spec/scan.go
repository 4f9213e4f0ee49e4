package spec

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// decode returns the lines of a file, however an editor saved it.
func decode(src []byte) []string {
	var order binary.ByteOrder
	switch {
	case bytes.HasPrefix(src, []byte{0xff, 0xfe}), len(src) > 1 && src[0] != 0 && src[1] == 0:
		order = binary.LittleEndian
	case bytes.HasPrefix(src, []byte{0xfe, 0xff}), len(src) > 1 && src[0] == 0 && src[1] != 0:
		order = binary.BigEndian
	}
	text := string(src)
	if order != nil {
		units := make([]uint16, len(src)/2)
		for i := range units {
			units[i] = order.Uint16(src[2*i:])
		}
		text = string(utf16.Decode(units))
	}
	text = strings.TrimPrefix(text, "\ufeff")
	return strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n")
}

type tokenKind uint8

const (
	endOfLine tokenKind = iota
	word
	integer
	symbol
)

type token struct {
	kind tokenKind
	text string
	pos  Pos
}

func (t token) String() string {
	if t.kind == endOfLine {
		return "the end of the line"
	}
	return `"` + t.text + `"`
}

// typography gives the plain tokens that the symbols of a paper stand for.
// Where one entry is a prefix of another, the longer comes first.
var typography = [][2]string{
	{"⁻¹", "^ - 1"}, {"⁻ᵀ", "^ - 1 '"}, {"...", ".."}, {"..", ".."}, {"…", ".."}, {"==", "="},
	{"·", "*"}, {"⋅", "*"}, {"×", "*"}, {"∗", "*"}, {"−", "-"}, {"–", "-"},
	{"′", "'"}, {"’", "'"}, {"ᵀ", "'"}, {"⊤", "'"}, {"²", "^ 2"}, {"³", "^ 3"},
	{"ⁱ", "^ i"}, {"ᵢ", "[ i ]"}, {"∑", "sum"}, {"Σ(", "sum ("}, {"∈", "in"},
}

// greek spells the letters from α to ω.
var greek = strings.Fields(`alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu
	nu xi omicron pi rho sigma sigma tau upsilon phi chi psi omega`)

// spell writes Greek letters out, so that χ and chi are one name.
func spell(name []rune) string {
	var b strings.Builder
	for _, r := range name {
		switch lower := unicode.ToLower(r); {
		case lower < 'α' || lower > 'ω':
			b.WriteRune(r)
		case lower == r:
			b.WriteString(greek[r-'α'])
		default:
			letter := greek[lower-'α']
			b.WriteString(strings.ToUpper(letter[:1]) + letter[1:])
		}
	}
	return b.String()
}

func isDigit(r rune) bool  { return '0' <= r && r <= '9' }
func isLetter(r rune) bool { return unicode.IsLetter(r) && !unicode.Is(unicode.Lm, r) }

func kindOf(first rune) tokenKind {
	switch {
	case isLetter(first):
		return word
	case isDigit(first):
		return integer
	}
	return symbol
}

// scan returns the tokens of the line at pos, the last of them endOfLine.
func scan(line string, pos Pos) []token {
	line, _, _ = strings.Cut(line, "#")
	runes := []rune(line)
	var tokens []token
	for i := 0; i < len(runes); {
		pos.Column = i + 1
		if plain, width := typeset(runes[i:]); width > 0 {
			for _, text := range strings.Fields(plain) {
				tokens = append(tokens, token{kindOf(rune(text[0])), text, pos})
			}
			i += width
			continue
		}
		kind, end := kindOf(runes[i]), i+1
		for ; end < len(runes) && kind != symbol; end++ {
			if r := runes[end]; !isDigit(r) && (kind != word || !isLetter(r) && r != '_') {
				break
			}
		}
		if !unicode.IsSpace(runes[i]) {
			tokens = append(tokens, token{kind, spell(runes[i:end]), pos})
		}
		i = end
	}
	pos.Column = utf8.RuneCountInString(strings.TrimRightFunc(line, unicode.IsSpace)) + 1
	return append(tokens, token{endOfLine, "", pos})
}

// typeset returns the plain form and the width of the symbol that starts rest, if any.
func typeset(rest []rune) (plain string, width int) {
	start := string(rest[:min(3, len(rest))])
	for _, entry := range typography {
		if strings.HasPrefix(start, entry[0]) {
			return entry[1], utf8.RuneCountInString(entry[0])
		}
	}
	return "", 0
}

// suggest returns a hint naming the choice that got is a likely slip for, or "".
func suggest(got string, choices []string) string {
	best, bestDistance := "", min(len(got)/3, 2)+1
	for _, choice := range choices {
		if d := distance(strings.ToLower(got), strings.ToLower(choice)); d < bestDistance {
			best, bestDistance = choice, d
		}
	}
	if best == "" {
		return ""
	}
	return ` (did you mean "` + best + `"?)`
}

// distance counts the insertions, deletions, changes and swaps that turn a into b.
func distance(a, b string) int {
	if len(a) > len(b)+2 || len(b) > len(a)+2 || len(a) > 64 {
		return max(len(a), len(b))
	}
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
			if a[i-1] == b[j-1] {
				d[i][j] = d[i-1][j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}
