package spec

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// typography gives the plain tokens that the symbols of a paper stand for.
// Where one entry is a prefix of another, the longer comes first.
var typography = [][2]string{
	{"...", ".."}, {"..", ".."}, {"…", ".."}, {"==", "="},
	{"·", "*"}, {"\u0387", "*"}, {"⋅", "*"}, {"∙", "*"}, {"•", "*"}, {"×", "*"}, {"∗", "*"},
	{"−", "-"}, {"–", "-"}, {"‐", "-"}, {"‑", "-"},
	{"′", "'"}, {"’", "'"}, {"ʼ", "'"}, {"ʹ", "'"}, {"⊤", "'"}, {"∑", "sum"}, {"∏", "prod"}, {"÷", "/"}, {"∕", "/"}, {"∈", "in"},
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

const (
	superscripts    = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴷᴹᴺᵀ"
	subscriptDigits = "₀₁₂₃₄₅₆₇₈₉"
	subscripts      = subscriptDigits + "₊₋₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ"
)

// span counts the characters at the start of rest that are in set.
func span(rest []rune, set string) int {
	n := 0
	for n < len(rest) && strings.ContainsRune(set, rest[n]) {
		n++
	}
	return n
}

var (
	exponentPart = regexp.MustCompile(`−?T|(?:−*[^−T])+|−+`)
	coefficient  = regexp.MustCompile(`([0-9])([A-Za-z(])`)
)

// scripted returns the plain text and the width of the superscripts or subscripts
// that start rest, if any. A run is one exponent or index, but ᵀ always transposes.
func scripted(rest []rune) (plain string, width int) {
	if width = span(rest, subscripts); width > 0 {
		return "[" + norm.NFKC.String(string(rest[:width])) + "]", width
	}
	if width = span(rest, superscripts); width == 0 {
		return "", 0
	}
	return exponentPart.ReplaceAllStringFunc(norm.NFKC.String(string(rest[:width])), func(part string) string {
		switch part {
		case "T":
			return "'"
		case "−T":
			return "^-1'"
		}
		return "^(" + coefficient.ReplaceAllString(part, "$1*$2") + ")"
	}), width
}

// greek spells the letters from α to ω.
var greek = strings.Fields(`alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu
	nu xi omicron pi rho sigma sigma tau upsilon phi chi psi omega`)

const (
	hattedLetters = "ÂĈÊĜĤÎĴÔŜÛŴŶẐâĉêĝĥîĵôŝûŵŷẑ"
	hatHint       = "leave out the hat, since an input always means its value on entry"
)

// spell returns the one form of the name at pos, so that ϕ, φ, 𝜑 and phi are the same.
func spell(name []rune, pos Pos) string {
	var b strings.Builder
	for _, r := range norm.NFKC.String(string(name)) {
		switch lower := unicode.ToLower(r); {
		case r == '\u0302':
			fail(pos, "%s", hatHint)
		case !unicode.IsLetter(r) && !isDigit(r) && r != '_': // Go would not take it
			fail(pos, "a name is made of letters, digits and underscores, but %s has %U", string(name), r)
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
