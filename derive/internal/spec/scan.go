package spec

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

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
	if r, _ := utf8.DecodeRuneInString(t.text); t.kind == symbol && r >= utf8.RuneSelf {
		return fmt.Sprintf(`"%s" (%U)`, t.text, r) // it may look like one that is accepted
	}
	return `"` + t.text + `"`
}

func isDigit(r rune) bool  { return '0' <= r && r <= '9' }
func isLetter(r rune) bool { return unicode.IsLetter(r) && !unicode.Is(unicode.Lm, r) }

// scan returns the tokens of the line at pos, the last of them endOfLine.
func scan(line string, pos Pos) []token {
	line, _, _ = strings.Cut(line, "#")
	runes, columns := visible(line, pos)
	tokens := tokenize(runes, func(i int) Pos { return Pos{pos.File, pos.Line, columns[i]} })
	pos.Column = utf8.RuneCountInString(strings.TrimRightFunc(line, unicode.IsSpace)) + 1
	return append(tokens, token{endOfLine, "", pos})
}

// tokenize cuts runes into tokens. The function at gives the place of each rune.
func tokenize(runes []rune, at func(i int) Pos) []token {
	var tokens []token
	for i, width := 0, 0; i < len(runes); i += width {
		rest, pos := runes[i:], at(i)
		var plain string
		if plain, width = scripted(rest); width > 0 {
			tokens = append(tokens, tokenize([]rune(plain), func(int) Pos { return pos })...)
			continue
		}
		switch plain, width = typeset(rest); {
		case width > 0 && isLetter(rune(plain[0])):
			tokens = append(tokens, token{word, plain, pos})
		case width > 0:
			tokens = append(tokens, token{symbol, plain, pos})
		case isLetter(rest[0]):
			width = nameWidth(rest)
			tokens = append(tokens, token{word, spell(rest[:width], pos), pos})
		case isDigit(rest[0]):
			width = span(rest, "0123456789")
			tokens = append(tokens, token{integer, string(rest[:width]), pos})
		default:
			if width = 1; !unicode.IsSpace(rest[0]) {
				tokens = append(tokens, token{symbol, string(rest[0]), pos})
			}
		}
	}
	return tokens
}

// nameWidth counts the characters of the name that starts rest. Subscripts are
// part of it if they are all digits, as in α₁, and are otherwise an index.
func nameWidth(rest []rune) int {
	n := 0
	for n < len(rest) {
		if r := rest[n]; isLetter(r) || isDigit(r) || r == '_' || unicode.IsMark(r) {
			n++
		} else if digits := span(rest[n:], subscriptDigits); digits > 0 && digits == span(rest[n:], subscripts) {
			n += digits
		} else {
			break
		}
	}
	return n
}
