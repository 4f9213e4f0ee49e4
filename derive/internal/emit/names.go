package emit

import (
	"go/token"
	"go/types"
	"strings"
	"unicode"

	"github.com/goflame/goflame/derive/internal/ir/program"
)

// names is the identifiers that are taken in a scope.
type names map[string]bool

// reserved returns what no name from a spec may shadow.
func reserved() names {
	n := names{}
	for _, name := range append(types.Universe.Names(), strings.Fields(
		"T plan step k ok err next pivot size main init Left Right asm bits sync unsafe flame trmm trsm math fmt errors slices strings rand rnd testing os strconv time")...) {
		n[name] = true
	}
	return n
}

// take returns an identifier like want, and marks it taken.
func (n names) take(want string) string {
	name := program.Unique(want, func(name string) bool { return n[name] || token.IsKeyword(name) })
	n[name] = true
	return name
}

// upperCamel turns "right-looking" into "RightLooking".
func upperCamel(s string) string {
	var b strings.Builder
	for word := range strings.FieldsFuncSeq(s, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		runes := []rune(word)
		runes[0] = unicode.ToUpper(runes[0])
		b.WriteString(string(runes))
	}
	return b.String()
}

// lowerCamel turns "LUPiv" into "luPiv".
func lowerCamel(s string) string {
	runes := []rune(upperCamel(s))
	for i, r := range runes {
		if !unicode.IsUpper(r) || i > 0 && i+1 < len(runes) && unicode.IsLower(runes[i+1]) {
			break
		}
		runes[i] = unicode.ToLower(r)
	}
	return string(runes)
}

// exported returns upperCamel(s), after an X if its first letter has no capital.
func exported(s string) string {
	if s = upperCamel(s); !token.IsExported(s) {
		return "X" + s
	}
	return s
}
