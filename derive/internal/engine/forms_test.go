package engine_test

import (
	"testing"
)

// TestOtherForms has traces, products, division, several sums and orthonormal factors.
func TestOtherForms(t *testing.T) {
	requireCosts(t, "forms", map[string]string{
		"continuant":       "5n + 1",
		"factorial_like":   "4n",
		"frobenius":        "2mn",
		"lq":               "2m²n",
		"mean_diagonal":    "n + 1",
		"newton_form":      "3n",
		"newton_weighted":  "6n",
		"ql_apart":         "2mn²",
		"qr_least_squares": "2mn²",
		"qr_transposed":    "2mn²",
		"rational":         "3m + 3n",
		"rayleigh":         "n² + 7n",
		"scaled_product":   "2kmn",
		"squares":          "2n³",
		"sum_and_product":  "2(n−1) + n",
		"symmetric_part":   "n² + n",
		"value_and_slope":  "3(n−1) + 3n",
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
