package engine_test

import (
	"io"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/worksheet"
)

// TestOtherForms has traces, products, division, several sums and orthonormal factors.
func TestOtherForms(t *testing.T) {
	requireCosts(t, "forms", map[string]string{
		"arnoldi":          "3k²m + 2km²",
		"arnoldi_rows":     "3k²m + 2km²",
		"continuant":       "5n + 1",
		"factorial_like":   "4n",
		"frobenius":        "2mn",
		"lq":               "2m²n",
		"mean_diagonal":    "n + 1",
		"newton_form":      "3n",
		"newton_weighted":  "6n",
		"ql_apart":         "2mn²",
		"qr_least_squares": "2mn²",
		"qr_product":       "2kmn + 2mn²",
		"qr_transposed":    "2mn²",
		"rational":         "3m + 3n",
		"rayleigh":         "n² + 7n",
		"scaled_product":   "2kmn",
		"squares":          "2n³",
		"sum_and_product":  "2(n−1) + n",
		"symmetric_part":   "n² + n",
		"three_sums":       "6(n−1) + 4(n−2) + 3n",
		"value_and_slope":  "3(n−1) + 3n",
		"weighted_mean":    "3n + 1",
		"variance":         "3n + 6",
	})
}

func TestGramSchmidt(t *testing.T) {
	columns, rows := derive(t, source(t, "gramschmidt")), derive(t, testdata(t, "forms/lq"))
	for _, c := range [][2]string{
		{text(columns, columns.Variants[0], columns.Named("classical").Blocked), "R01 := A0ᵀ·A1; A1 := A1 − A0·R01; A1, R11 := GramSchmidt(A1)"},
		{text(columns, columns.Variants[2], columns.Named("modified").Blocked), "A1, R11 := GramSchmidt(A1); R12 := A1ᵀ·A2; A2 := A2 − A1·R12"},
		{text(rows, rows.Variants[2], rows.Variants[2].Blocked), "A1, L11 := Lq(A1); L21 := A2·A1ᵀ; A2 := A2 − L21·A1"},
	} {
		if c[0] != c[1] {
			t.Errorf("the update is %s, not %s", c[0], c[1])
		}
	}
}

func TestArnoldi(t *testing.T) {
	src := testdata(t, "forms/arnoldi")
	f := derive(t, src)
	const want = "Q1 := B1; W1 := Q0·U01; Q1 := Q1 + A·W1; R01 := Q0ᵀ·Q1; Q1 := Q1 − Q0·R01; R11 := Q1ᵀ·Q1; require R11 > 0; R11 := √R11; Q1 := Q1/R11"
	if got := text(f, f.Variants[0], f.Variants[0].Unblocked); got != want || len(f.Variants) != 1 {
		t.Errorf("the first of %d variants is %s", len(f.Variants), got)
	}
	if err := worksheet.Render(io.Discard, f, worksheet.Options{Blocked: true}); err == nil || !strings.Contains(err.Error(), "no blocked form") {
		t.Errorf("the blocked worksheet gives %v", err)
	}
	// Without the unit diagonal, a column is on both sides of its own equation.
	refuses(t, strings.Replace(src, ", unit", "", 1), "no rule solves")
}

func TestNestedMultiplication(t *testing.T) {
	f := derive(t, testdata(t, "forms/newton_form"))
	v := f.Variants[f.Operation.Defaults[0]]
	if got := text(f, v, v.Unblocked); got != "p := c1 + p·(x − z1)" {
		t.Errorf("the default is %s", got)
	}
}

// TestNewWordsAreStillNames has operands that are spelt like the functions and properties.
func TestNewWordsAreStillNames(t *testing.T) {
	derive(t, "operation Op\ninput trace: matrix(n, n)\ninput prod: vector(n)\ninput Π: scalar\noutput orthonormal: vector(n)\npost orthonormal = Π * trace * prod")
}

func TestRefusalsOfOtherForms(t *testing.T) {
	const (
		square = "operation Op\ninput A: matrix(n, n)\noutput t: scalar\n"
		vector = "operation Op\ninput a: vector(n)\noutput s: scalar\n"
	)
	for src, want := range map[string]string{
		square + "post t = trace(A) + trace(A * A)":                                                       "write trace(A + B)",
		square + "post t = trace(inv(A))":                                                                 "invert it in an operation of its own",
		vector + "post s = 1 / (a' * a)":                                                                  "compute that in an operation of its own",
		square + "output H: matrix(n, n), hessenberg":                                                     "put a first column before it",
		square + "post t * t = trace(A)":                                                                  "A multiple of that is on one side",
		square + "post t = trace(A + I)":                                                                  "a trace is taken of products of inputs",
		square + "input B: matrix(m, m), orthonormal\npost t = trace(A)":                                  "write its transpose",
		vector + "post s = sum(i in 0..n-1: prod(j in 0..i: a[j]))":                                       "as in prod(j in 0..i-1",
		vector + "post s = sum(i in 0..n-1: 1 + prod(j in 0..i-1: a[j]))":                                 "a factor of the whole term",
		vector + "post s = sum(i in 1..n-1: prod(j in 0..i-1: a[j]))":                                     "must run from 0 to n − 1",
		vector + "post s = prod(i in 0..n-1: a[i] * 2^i)":                                                 "must be a constant",
		vector + "output v: scalar\npost s = sum(i in 0..n-1: a[i])\npost v = sum(i in 0..n-1: a[i] - s)": "a second operation",
		vector + "output v: scalar\npost v = 2 * s\npost s = sum(i in 0..n-1: a[i])":                      "put that first",
	} {
		refuses(t, src, want)
	}
}
