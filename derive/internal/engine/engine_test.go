package engine_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/check"
	"github.com/goflame/goflame/derive/internal/engine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/specs"
)

func derive(t *testing.T, src string) *family.Family {
	t.Helper()
	f, err := engine.Derive("test.flame", []byte(src))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func source(t *testing.T, name string) string {
	t.Helper()
	src, ok := specs.Source(name)
	if !ok {
		t.Fatalf("no built-in %s", name)
	}
	return string(src)
}

func testdata(t *testing.T, name string) string {
	t.Helper()
	src, err := os.ReadFile(filepath.Join("testdata", name+".flame"))
	if err != nil {
		t.Fatal(err)
	}
	return string(src)
}

func text(f *family.Family, v family.Variant, body []program.Stmt) string {
	return strings.Join(f.Scope(v).Texts(f.Program(), body), "; ")
}

// The steps that the variants of LU share.
const (
	above    = "A01 := L00⁻¹·A01"
	left     = "A10 := A10·U00⁻¹"
	diagonal = "A11 := A11 − A10·A01; A11 := LU(A11)"
	right    = "A12 := A12 − A10·A02; A12 := L11⁻¹·A12"
	below    = "A21 := A21 − A20·A01; A21 := A21·U11⁻¹"

	update    = "A(1:2,1) := A(1:2,1) − A(1:2,0)·A01"
	panel     = "A(1:2,1), P1 := LUPiv(A(1:2,1)); A(1:2,0) := P1·A(1:2,0)"
	swapRight = "A(1:2,2) := P1·A(1:2,2)"
)

func steps(list ...string) string { return strings.Join(list, "; ") }

var known = map[string]struct {
	updates []string
	flops   string
}{
	"trsv": {[]string{
		"b1 := b1 − L10·b0; b1 := Trsv(L11, b1)",
		"b1 := Trsv(L11, b1); b2 := b2 − L21·b1",
	}, "n²"},
	"trsm": {[]string{
		"B1 := B1 − L10·B0; B1 := Trsm(L11, B1)",
		"B1 := Trsm(L11, B1); B2 := B2 − L21·B1",
		"B1 := Trsm(L, B1)",
		"B1 := Trsm(L, B1)",
	}, "m²n"},
	"lu": {[]string{
		steps(above, left, diagonal),
		steps(left, diagonal, right),
		steps(above, diagonal, below),
		steps(diagonal, right, below),
		"A11 := LU(A11); A12 := L11⁻¹·A12; A21 := A21·U11⁻¹; A22 := A22 − A21·A12",
	}, "2n³/3 − n²/2 − n/6"},
	"lupiv": {[]string{
		steps("A(:,1) := P0·A(:,1)", above, update, panel),
		steps(above, update, panel, swapRight),
		steps(update, panel, swapRight, right),
		steps(panel, swapRight, "A12 := L11⁻¹·A12; A22 := A22 − A21·A12"),
	}, "mn² − n³/3 − n²/2 − n/6 if m ≥ n, else −m³/3 + m²n + m²/2 − mn − m/6"},
	"chol": {[]string{
		"A10 := A10·L00⁻ᵀ; A11 := A11 − A10·A10ᵀ; A11 := Chol(A11)",
		"A11 := A11 − A10·A10ᵀ; A11 := Chol(A11); A21 := A21 − A20·A10ᵀ; A21 := A21·L11⁻ᵀ",
		"A11 := Chol(A11); A21 := A21·L11⁻ᵀ; A22 := A22 − A21·A21ᵀ",
	}, "n³/3 + n²/2 + n/6"},
}

func TestKnownUpdatesAndCosts(t *testing.T) {
	for name, want := range known {
		f := derive(t, source(t, name))
		if len(f.Variants) != len(want.updates) {
			t.Fatalf("%s has %d variants, not %d", name, len(f.Variants), len(want.updates))
		}
		for i, v := range f.Variants {
			if got := text(f, v, v.Blocked); got != want.updates[i] {
				t.Errorf("%s variant %d:\n got %s\nwant %s", name, v.Number, got, want.updates[i])
			}
			if got := f.Flops(v); got != want.flops {
				t.Errorf("%s variant %d takes %s flops, not %s", name, v.Number, got, want.flops)
			}
		}
	}
}

func TestPolynomial(t *testing.T) {
	const top, bottom = "psi = Σ(i in 0..m(a_T)−1: a_T[i]·chi^i)", "psi = Σ(i in 0..m(a_B)−1: a_B[i]·chi^i)"
	want := [][4]string{
		{top, "psi := 0", "psi := psi + a1·chi^m(a0)", "n²/2 + 3n/2"},
		{bottom + "·chi^m(a_T)", "psi := 0", "psi := psi + a1·chi^m(a0)", "n²/2 + 3n/2"},
		{top + " ∧ z = chi^m(a_T)", "psi := 0; z := 1", "psi := psi + a1·z; z := z·chi", "3n"},
		{bottom + "·chi^m(a_T) ∧ z = chi^m(a_T)", "psi := 0; z := chi^m(a); require z neither overflows nor underflows", "z := z/chi; psi := psi + a1·z", "4n"},
		{bottom, "psi := 0", "psi := a1 + psi·chi", "2n"},
	}
	f := derive(t, source(t, "poly"))
	var got [][4]string
	for _, v := range f.Variants {
		got = append(got, [4]string{v.Invariant.String(), text(f, v, v.Init), text(f, v, v.Unblocked), f.Flops(v)})
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestTriangularInverse(t *testing.T) {
	f := derive(t, source(t, "trinv"))
	for name, want := range map[string]string{
		"by-rows":             "L10 := −L10; L10 := L10·L00; L10 := L11⁻¹·L10; L11 := Trinv(L11)",
		"by-columns-backward": "L21 := −L21; L21 := L22·L21; L21 := L21·L11⁻¹; L11 := Trinv(L11)",
	} {
		if v := f.Named(name); text(f, v, v.Blocked) != want {
			t.Errorf("%s is %s, and does not solve last", name, text(f, v, v.Blocked))
		}
	}
	for i, want := range [][2]string{{"L̂_BL", "n³/3 "}, {"X_BL", "n³/3 "}, {"−L̂_BL·L̂_TL⁻¹", "n³/3 "}, {"−L̂_BR⁻¹·L̂_BL", "n³ "}} {
		v := f.Variants[i]
		if got := v.Invariant[1].String(); got != "L_BL = "+want[0] || !strings.HasPrefix(f.Flops(v), want[1]) {
			t.Errorf("variant %d holds %s and takes %s, but should hold %s and take %s…", v.Number, got, f.Flops(v), want[0], want[1])
		}
	}
}

var counts = map[string]int{
	"poly": 5, "trsv": 2, "trsm": 4, "lu": 5, "lupiv": 4, "chol": 3, "trinv": 8,
	"trmm": 4, "ttmm": 3, "gemm": 6, "syrk": 6, "symm": 10, "sylv": 20, "lyap": 4, "spdinv": 4, "triangles": 8, "gramschmidt": 3,
}

// summary is all that a family says.
func summary(f *family.Family) string {
	var lines []string
	for _, v := range f.Variants {
		lines = append(lines, fmt.Sprintln(v.Number, v.Invariant, v.Before, v.After, text(f, v, v.Statements())))
		lines = append(lines, fmt.Sprintln(v.Cost.At(func(dim string) int {
			return 7 + 4*slices.IndexFunc(f.Operation.Dims, func(d program.Dim) bool { return d.Name == dim })
		})))
	}
	return strings.Join(lines, "")
}

// TestNamesAndSidesDoNotMatter gives every name a prefix that reverses their
// alphabetical order, and swaps the sides of the equation.
func TestNamesAndSidesDoNotMatter(t *testing.T) {
	for _, name := range specs.Names() {
		src := source(t, name)
		f := derive(t, src)
		if len(f.Variants) != counts[name] {
			t.Errorf("%s has %d variants, not %d", name, len(f.Variants), counts[name])
		}
		names := []string{f.Spec.Name, "i", "k", "m", "n"}
		for _, o := range f.Spec.Operands {
			names = append(names, o.Name)
		}
		slices.Sort(names)
		src = regexp.MustCompile(`\pL+`).ReplaceAllStringFunc(src, func(word string) string {
			if i := slices.Index(names, word); i >= 0 {
				return fmt.Sprintf("Q%c%s", 'z'-i, word)
			}
			return word
		})
		src = regexp.MustCompile(`(?m)^post +(.*) = (.*)$`).ReplaceAllString(src, "post $2 = $1")
		prefixes := regexp.MustCompile("Q\u0302?[a-z]|\u0302")
		if got, want := prefixes.ReplaceAllString(summary(derive(t, src)), ""), prefixes.ReplaceAllString(summary(f), ""); got != want {
			t.Errorf("%s, renamed, gives\n%s\nand not\n%s", name, got, want)
		}
	}
}

// TestOtherSpecs derives what is not built in, and has each result checked in exact arithmetic.
func TestOtherSpecs(t *testing.T) {
	atLeast := map[string]int{"ul": 5, "lu_rectangular": 5, "reverse_cholesky": 3, "sylvester_apart": 20, "syr2k": 10, "ldl": 3, "upper_transposed_right": 4}
	files, _ := filepath.Glob("testdata/*.flame")
	if len(files) < 20 {
		t.Fatalf("found %d specs", len(files))
	}
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".flame")
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := derive(t, testdata(t, name))
			if want := max(atLeast[name], 2); len(f.Variants) < want {
				t.Errorf("%d variants, not at least %d", len(f.Variants), want)
			}
			selections := []string{"1", fmt.Sprint(len(f.Variants))}
			if len(f.Variants) <= 5 || os.Getenv("GOFLAME_LONG_TESTS") == "1" {
				selections = []string{""}
			}
			for _, selection := range selections {
				if _, err := check.Family(f, check.Options{Variant: selection}); err != nil {
					t.Error(err)
				}
			}
		})
	}
}

func TestTwoSidedProductsInHalves(t *testing.T) {
	for _, c := range [][2]string{{"lower", "inv(T) * A * inv(T)'"}, {"lower", "T' * A * T"}, {"upper", "inv(T') * A * inv(T)"}, {"upper", "-T * A * T'"}} {
		f := derive(t, fmt.Sprintf("operation Op\ninput T: matrix(n, n), %s\ninput A: matrix(n, n), symmetric, stored %[1]s\n"+
			"output C: matrix(n, n), symmetric, stored %[1]s, overwrites A\npost C = %s", c[0], c[1]))
		v := f.Variants[f.Operation.Defaults[0]]
		if f.Flops(v) != "n³ + n²" || len(v.Locals) > 0 {
			t.Errorf("%s takes %s flops, by %s", c[1], f.Flops(v), text(f, v, v.Blocked))
		}
		if _, err := check.Family(f, check.Options{Variant: v.Name}); err != nil {
			t.Error(err)
		}
	}
}

func TestRejectedCandidates(t *testing.T) {
	for name, want := range map[string]string{
		"lupiv": "choosing the pivots takes whole columns",
		"ttmm":  "no update gives",
		"trsv":  "does not hold at the start",
		"lu":    "does not imply the postcondition",
		"trsm":  "only if each gives a recurrence",
	} {
		if !slices.ContainsFunc(derive(t, source(t, name)).Rejected, func(r family.Rejected) bool { return strings.Contains(r.Reason, want) }) {
			t.Errorf("%s rejects no candidate because %s", name, want)
		}
	}
}

func TestWhatCannotBeDerived(t *testing.T) {
	const (
		square = "input A: matrix(n, n)\n"
		lower  = "input L: matrix(n, n), lower\n"
		vector = "input a: vector(n)\noutput s: scalar\n"
	)
	for src, want := range map[string]string{
		square + "output X: matrix(n, n)\npost X * X = A":                                                     "4:6: cannot derive Op: no rule solves the block equation X_TL·X_TL + X_TR·X_BL = A_TL",
		square + "output X: matrix(n, n), lower\npost X = A * A":                                              "has no unknown left",
		square + "output X: matrix(n, n), symmetric\npost X = A":                                              "has no unknown left",
		square + "output X: matrix(n, n)\npost X - X = A":                                                     "has no unknown left",
		square + "output X: matrix(n, n)\npost X = (A + A')^6":                                                "more than 32 terms",
		square + "output X: matrix(n, n)\npost X = A^4 * A^4":                                                 "more than 6 factors",
		square + "input P: matrix(n, n), permutation\noutput X: matrix(n, n)\npost X = P * A":                 "it must be an output",
		lower + "output X: matrix(n, n), lower, unit\npost X = L * L":                                         "does not give a unit diagonal",
		lower + "output X: matrix(n, n), lower\npost X * X * X = L":                                           "no rule solves the scalar equation",
		lower + "output X: matrix(n, n), lower\npost X = L\nname 9 ninth":                                     "5:6: there is no variant 9",
		lower + "output X: matrix(n, n), lower\npost X = L\nname 1 variant2":                                  "another variant goes by the name",
		square + "output A: matrix(n, n)\npost A = 2 * A":                                                     `"output A_new: …, overwrites A"`,
		"input A: matrix(m, n)\ninput b: vector(m)\noutput x: vector(n)\npost A * x = b":                      "write the normal equations",
		square + "output X: matrix(n, n)\npost inv(X) = A":                                                    "multiply the equation by it",
		square + "output X: matrix(n, n), overwrites Y\noutput Y: matrix(n, n), overwrites X\npost X + Y = A": "X overwrites itself",
		square + "output X: matrix(n, n)\noutput Y: matrix(n, n), overwrites X\npost Y = A\npost X = Y * A":   "overwritten before it can be computed",
		"input a: scalar\noutput x: scalar\npost x = a":                                                       "no dimension to loop over",
		"input a: vector(n)\noutput x: vector(n)\npost x = (a' * a) * a":                                      "only a scalar input can scale",
		vector + "post s = sum(i in 0..n: a[i])":                                                              "at most one term for each element",
		vector + "post s = sum(i in 1..n-1: a[i+1])":                                                          "a[i + 1] reaches outside a",
		vector + "post s = sum(i in 0..n-1: a[n-1-i])":                                                        "does not visit the elements in order",
		vector + "post s = sum(i in 0..n-1: a[i] * 2^(i-1))":                                                  "must never be negative",
		vector + "post s = sum(i in 1..n-1: a[i] + 2^i)":                                                      ": 2^i must be a factor",
		vector + "post s = sum(i in 1..n: a[i-1] * 2^(i-2))":                                                  "the exponent in 2^(i − 2) must",
		vector + "post s = sum(i in 2..n-1: a[i] * i^(n-i))":                                                  "the base of i^(n − i) must",
		vector + "post s = sum(i in 0..n-1: a[i + 4096*4097 - 4096*4097])":                                    "does not visit the elements in order",
		vector + "post s * s = sum(i in 0..n-1: a[i])":                                                        "the output alone",
		vector + "post s = sum(i in 0..n-1: ((((a[i]^16)^16)^16)^16)^16)":                                     "more than 4096 operations",
	} {
		if _, err := engine.Derive("test.flame", []byte("operation Op\n"+src)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngives %v, not %q", src, err, want)
		}
	}
}

func TestSpecsInTheReference(t *testing.T) {
	reference, err := os.ReadFile("../../../docs/spec.md")
	if err != nil {
		t.Fatal(err)
	}
	blocks := strings.Split(string(reference), "```flame")[1:]
	if len(blocks) == 0 {
		t.Fatal("the reference shows no spec")
	}
	for _, block := range blocks {
		src, _, _ := strings.Cut(block, "```")
		if _, err := check.Family(derive(t, src), check.Options{}); err != nil {
			t.Error(err)
		}
	}
}

// TestPivotingOfOtherFactors has the swaps placed among other arithmetic than that of lupiv.
func TestPivotingOfOtherFactors(t *testing.T) {
	f := derive(t, strings.NewReplacer("lower, unit", "lower", "upper", "upper, unit").Replace(source(t, "lupiv")))
	v := f.Named("left-looking")
	const want = "A(:,1) := P0·A(:,1); A01 := L00⁻¹·A01; " + update + "; P1 := argmax|A(1:2,1)|; A(1:2,0:1) := P1·A(1:2,0:1)"
	if got := text(f, v, v.Unblocked); got != want {
		t.Errorf("the unblocked update is %s", got)
	}
}
