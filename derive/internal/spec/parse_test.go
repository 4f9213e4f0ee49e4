package spec

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/goflame/goflame/derive/specs"
)

const clean = `operation Op
input  alpha: scalar
input  L: matrix(n, n), lower, unit
input  C: matrix(n, n), symmetric, stored upper
output X: matrix(n, n), symmetric, overwrites C
post   L * X * L' - X = alpha * inv(L) * C * inv(L)'
name 1 left-looking
`

// meaning is s without its positions.
func meaning(s *Spec) string {
	text := s.Name
	for _, o := range s.Operands {
		o.Pos = Pos{}
		text += fmt.Sprintf("%+v", o)
	}
	for _, p := range s.Posts {
		text += fmt.Sprintf("%#v", p.Equation)
	}
	for _, l := range s.Labels {
		text += fmt.Sprint(l.Number, l.Name)
	}
	return text
}

func utf16Text(order binary.AppendByteOrder, text string) string {
	var encoded []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = order.AppendUint16(encoded, unit)
	}
	return string(encoded)
}

func TestSpellings(t *testing.T) {
	want, err := Parse("", []byte(clean))
	if err != nil {
		t.Fatal(err)
	}
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	paper := replace("alpha", "α", "*", "·", " - ", " − ", "inv(L)'", "L⁻ᵀ", "inv(L)", "L⁻¹", "'", "ᵀ")
	lines := strings.SplitAfter(clean, "\n")
	for name, src := range map[string]string{
		"byte-order mark":      "\ufeff" + clean,
		"UTF-16LE":             utf16Text(binary.LittleEndian, "\ufeff"+paper),
		"UTF-16BE":             utf16Text(binary.BigEndian, "\ufeff"+paper),
		"UTF-16 with no BOM":   utf16Text(binary.LittleEndian, clean),
		"CRLF":                 replace("\n", "\r\n"),
		"CR":                   replace("\n", "\r"),
		"tabs":                 replace(" ", "\t"),
		"no-break spaces":      replace(" ", "\u00a0"),
		"comments":             replace("\n", " # π & more\n\n"),
		"letter case":          replace("input", "INPUT", "post", "Post", "matrix", "Matrix", "lower", "LOWER", "stored upper", "Stored Upper", "inv", "Inv"),
		"a paper's symbols":    paper,
		"primes":               replace("'", "′"),
		"powers":               replace("inv(L)", "L^-1", "L'", "L^T"),
		"equation first":       lines[5] + strings.Join(lines[:5], "") + lines[6],
		"stray invisibles":     replace("post", "\ufeffpo\u200bst", "'", "'\u2060"),
		"Ctrl-Z":               clean + "\x1a",
		"Windows-1252 comment": clean + "# caf\xe9",
		"no last newline":      strings.TrimSpace(clean),
	} {
		if got, err := Parse("", []byte(src)); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if meaning(got) != meaning(want) {
			t.Errorf("%s gives\n%s\nand not\n%s", name, meaning(got), meaning(want))
		}
	}
}

func TestMalformed(t *testing.T) {
	const start = "operation Op\ninput A: matrix(m, n)\noutput X: matrix(m, n)\n"
	for _, c := range [][2]string{
		{"", `1:1: the spec has no "operation" line`},
		{start, `1:1: the spec has no "post" line`},
		{start + "pots X = A", `4:1: unknown keyword "pots" (did you mean "post"?)`},
		{start + "input L: matrix(n, n), lowr", `4:24: unknown property "lowr" (did you mean "lower"?)`},
		{start + "input S: matrix(n, n), symetric", `4:24: unknown property "symetric" (did you mean "symmetric"?)`},
		{start + "input L: matrix(n, n), lower, upper", "4:31: L cannot be both lower and upper"},
		{start + "input S: matrix(m, n), spd", "4:24: a spd matrix must be square"},
		{start + "input v: vector(n), lower", "4:21: only a matrix can be lower"},
		{start + "input B: matrix(n n)", `4:19: expected ",", found "n"`},
		{start + "input A: scalar", "4:7: A is already declared on line 2"},
		{start + "output Y: matrix(n, m), overwrites A\npost X = Y'", "4:8: Y is n×m and cannot overwrite A"},
		{start + "output Y: matrix(m, n), overwrites Z\npost X = Y", "4:8: Y overwrites Z, which is not declared"},
		{start + "post X = Â", "leave out the hat"},
		{start + "post X = A\u0302", "leave out the hat"},
		{start + "post X = X\u0302", "4:10: leave out the hat"},
		{start + "input x\u0304: scalar", "has U+0304"},
		{start + "post X = 2\xb7A", "4:11: this character is not valid UTF-8; save the file as UTF-8"},
		{"\xff\xfe\x00\x00o\x00\x00\x00", "1:1: the file is UTF-32"},
		{"\x00\x00\x00o", "1:1: the file is UTF-32"},
		{start + "post X =\u200b \u202aA", "4:11: there is an invisible character here, U+202A"},
		{start + "post X = \x1aA", "U+001A"},
		{"operation Op\u2028input", "1:13: U+2028 does not end a line"},
		{start + "post X = A — A", `"—" (U+2014)`},
		{start + "input L: matrix(n, n), unit lower", `4:29: expected a comma before the property "lower"`},
		{start + "input T: scalar\npost X = T^T * A", "5:12: T is an operand"},
		{start + "post X = 2^2^n * A", "4:13: a power of a power is ambiguous; add parentheses"},
		{start + "post X = 2^n² * A", "ambiguous"},
		{start + "post X = 2^-1^2 * A", "ambiguous"},
		{start + "post X = 2^2^-1 * A", "ambiguous"},
		{start + "post X = 0.5*A", "numbers are integers"},
		{start + "inout B: scalar", "an output that overwrites it"},
		{start + "post X = B", "4:10: B is not declared"},
		{start + "post X = A'", "4:8: sizes do not match: X is m×n, but Aᵀ is n×m"},
		{start + "post X = A * A", "4:12: cannot multiply"},
		{start + "post X = 2 A", "4:12: expected an operator"},
		{start + "post X = A / A", "4:12: only a scalar can be divided by"},
		{start + "post X = A / 0", "4:12: cannot divide by zero"},
		{start + "post X = trace(A) * A", "4:10: only a square matrix has a trace"},
		{start + "post X = (A", `4:12: expected ")", found the end of the line`},
		{start + "post X = inv(A)", "4:10: only a square matrix has an inverse"},
		{start + "post X = A[0]", "4:11: only a vector can be indexed"},
		{start + "post A = A", "4:6: the equation mentions no output"},
		{start + "post X = X", "2:7: A does not appear in the postcondition"},
		{start + "post X = A\nname 1 a\nname 1 b", "6:6: variant 1 is already named a"},
		{start + "post X = 99999999999999999999 * A", "4:10: the number is larger than"},
		{start + "post X = " + strings.Repeat("(", 5000), "nested more than 64 deep"},
		{start + "post X = A" + strings.Repeat("'", 5000), "nested more than 64 deep"},
	} {
		if _, err := Parse("op.flame", []byte(c[0])); err == nil || !strings.HasPrefix(err.Error(), "op.flame:") || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.200s\ngives %v, not %q", c[0], err, c[1])
		}
	}
}

// TestLimits has specs at each limit, and one past it.
func TestLimits(t *testing.T) {
	const start = "operation Op\ninput a: vector(n)\noutput x: scalar\n"
	const post = "post x = a' * a"
	for _, c := range []struct {
		limit int
		spec  func(n int) string
	}{
		{65536, func(n int) string { return start + post + strings.Repeat(" ", n-len(start+post)) }},
		{64, func(n int) string {
			return start + post + " * " + strings.Repeat("(", n) + "2" + strings.Repeat(")", n)
		}},
		{64, func(n int) string { return start + post + " * " + strings.Repeat("-", n) + "2" }},
		{64, func(n int) string { return start + post + " * 2" + strings.Repeat("'", n) }},
		{64, func(n int) string {
			return start + "post x = " + strings.Repeat("a[", n) + "0" + strings.Repeat("]", n)
		}},
		{8, func(n int) string { return start + strings.Repeat(post+"\n", n) }},
		{1_000_000, func(n int) string { return fmt.Sprint(start, post, " * ", n) }},
		{32, func(n int) string {
			operands, factors := "", ""
			for i := range n - 2 {
				operands, factors = operands+fmt.Sprintf("input c%d: scalar\n", i), factors+fmt.Sprint(" * c", i)
			}
			return start + operands + post + factors
		}},
	} {
		if _, err := Parse("", []byte(c.spec(c.limit))); err != nil {
			t.Errorf("at the limit of %d: %v", c.limit, err)
		}
		if _, err := Parse("", []byte(c.spec(c.limit+1))); err == nil || !strings.Contains(err.Error(), fmt.Sprint("than ", c.limit)) {
			t.Errorf("past the limit of %d: %v", c.limit, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(clean))
	f.Add([]byte("operation É\ninput α₁: vector(n)\noutput s: scalar\npost s = Σ (i ∈ 0…n−1: α1ᵢ·2²ⁱ⁺¹·2^{-T})"))
	for _, name := range specs.Names() {
		src, _ := specs.Source(name)
		f.Add(src)
	}
	f.Fuzz(func(t *testing.T, src []byte) {
		s, err := Parse("f", src)
		if err == nil {
			if s.Name == "" || len(s.Posts) == 0 {
				t.Fatalf("accepted %+v", s)
			}
		} else if e, ok := errors.AsType[*Error](err); !ok || e.Pos.Line < 1 || e.Pos.Line > len(src)+1 || e.Pos.Column < 1 || e.Cause == "" {
			t.Fatalf("the error has no place or cause: %#v", err)
		}
	})
}
