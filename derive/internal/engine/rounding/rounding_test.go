package rounding_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/engine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/specs"
)

// derived returns the family of a built-in, or of a spec whose lines are joined by semicolons.
func derived(t *testing.T, source string) *family.Family {
	t.Helper()
	src, ok := specs.Source(source)
	if !ok {
		src = []byte("operation Op\n" + strings.ReplaceAll(source, ";", "\n"))
	}
	f, err := engine.Derive("test.flame", src)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// Each variant must reach the bound of the textbooks, whatever its operands are called and whichever triangle they use.
func TestClassicalBounds(t *testing.T) {
	same := func(n int) int { return n }
	for _, c := range []struct {
		spec, magnitude string
		index           func(n int) int
	}{
		{"input x: vector(n); input y: vector(n); output d: scalar; post d = x' * y", "|x|ᵀ·|y|", same},
		{"poly", "Σ(i in 0..n−1: |a[i]|·|chi|^i)", func(n int) int { return 2 * n }},
		{"input t: scalar; input c: vector(k); output y: scalar; post sum(j in 0..k-1: t^j * c[j]) = y", "Σ(j in 0..k−1: |t|^j·|c[j]|)", func(n int) int { return 2 * n }},
		{"trsv", "|L|·|x|", same},
		{"input R: matrix(k, k), upper; input y: vector(k); output z: vector(k), overwrites y; post y = R * z", "|R|·|z|", same},
		{"trsm", "|L|·|X|", same},
		{"input U: matrix(n, n), upper; input C: matrix(n, k); output Y: matrix(n, k); post U * Y = C", "|U|·|Y|", same},
		{"input U: matrix(n, n), upper; input C: matrix(k, n); output Y: matrix(k, n), overwrites C; post Y * U' = C", "|Y|·|U|ᵀ", same},
		{"lu", "|L|·|U|", same},
		{"input M: matrix(k, k); output R: matrix(k, k), upper, unit, overwrites M; output G: matrix(k, k), lower, overwrites M; post R * G = M", "|R|·|G|", same},
		{"input M: matrix(k, k); output G: matrix(k, k), lower; output R: matrix(k, k), upper, unit; post M = G * R", "|G|·|R|", same},
		{"lupiv", "|L|·|U|", same},
		{"input M: matrix(k, k); output Q: matrix(k, k), permutation; output G: matrix(k, k), lower, unit, overwrites M; output R: matrix(k, k), upper, overwrites M; post M = Q' * G * R", "|Q|ᵀ·|G|·|R|", same},
		{"chol", "|L|·|L|ᵀ", func(n int) int { return n + 1 }},
		{"input S: matrix(k, k), spd, stored upper; output R: matrix(k, k), upper, overwrites S; post R' * R = S", "|R|ᵀ·|R|", func(n int) int { return n + 1 }},
		{"input S: matrix(k, k), spd; output R: matrix(k, k), upper; post R * R' = S", "|R|·|R|ᵀ", func(n int) int { return n + 1 }},
	} {
		f := derived(t, c.spec)
		for _, v := range f.Variants {
			for _, blocked := range []bool{false, true} {
				r := f.Rounding(v, blocked)
				if len(r.Post) != 1 {
					t.Errorf("%s, variant %d: %s", c.spec, v.Number, r.Unbounded)
					continue
				}
				if got := formula.Text(formula.Magnitude(r.Post[0].Perturbed)); got != c.magnitude {
					t.Errorf("%s, variant %d, is bounded by %s, want %s", c.spec, v.Number, got, c.magnitude)
				}
				// Only Horner's rule has a classical bound among the sums. The falling power rounds each power twice over.
				if strings.HasPrefix(c.magnitude, "Σ") && v.Number != 5 && (blocked || v.Number == 4) {
					continue
				}
				for _, n := range []int{1, 1000} {
					if index, _ := r.Post[0].Index().Eval(func(string) int { return n }).Float64(); index > float64(c.index(n)) {
						t.Errorf("%s, variant %d, has the index %v", c.spec, v.Number, r.Post[0].Index())
					}
				}
			}
		}
	}
}

func TestBoundOrReason(t *testing.T) {
	for _, c := range []struct {
		spec    string
		variant int
		want    string
	}{
		{"trinv", 1, "|L̂·X − I| ≤"},
		{"trinv", 5, "|X·L̂ − I| ≤"},
		{"trinv", 8, "|X·L̂ − I| ≤"},
		{"trinv", 4, "no bound: in L20 := L20 − L21·L10, it goes on to compute with the result of a solve"},
		{"sylv", 5, "|L·X + X·U − Ĉ| ≤ γ_(m+n)·"},
		{"sylv", 13, "a term is added and then taken away again"},
		{"gramschmidt", 3, "|Q·R − Â| ≤ γ_n·|Q|·|R|; no bound for Qᵀ·Q = I"},
		{"spdinv", 4, "no bound: it works in stages"},
		{"input w: vector(n); input a: vector(n); output m: scalar; post m = sum(i in 0..n-1: w[i] * a[i]) / sum(i in 0..n-1: w[i])", 1, "it divides by a sum"},
	} {
		f := derived(t, c.spec)
		if got := strings.Join(f.Bounds(f.Rounding(f.Variants[c.variant-1], false)), "; "); !strings.Contains(got, c.want) {
			t.Errorf("%s, variant %d: got %s, want %s", c.spec, c.variant, got, c.want)
		}
	}
}

// The bound is derived from the statements, so a loop that does not compute the terms of its equation has none.
func TestWrongLoopHasNoBound(t *testing.T) {
	for number := range derived(t, "lu").Variants {
		f := derived(t, "lu")
		v := f.Variants[number]
		v.Unblocked = v.Unblocked[1:]
		if r := f.Rounding(v, false); len(r.Post) > 0 {
			t.Errorf("variant %d without its first update has %v", v.Number, f.Bounds(r))
		}
	}
}

func TestGuaranteesQuoteTheDerivedBounds(t *testing.T) {
	page, err := os.ReadFile("../../../../docs/guarantees.md")
	if err != nil {
		t.Fatal(err)
	}
	_, table, _ := strings.Cut(string(page), "| Derived bound |\n|---|---|---|\n")
	table, _, _ = strings.Cut(table, "\n\n")
	for row := range strings.SplitSeq(table, "\n") {
		cells := strings.Split(strings.Trim(row, "| "), " | ")
		if len(cells) != 3 {
			t.Fatalf("cannot read the row %q", row)
		}
		f := derived(t, strings.Trim(cells[0], "`"))
		variants, err := f.Select(strings.TrimPrefix(cells[1], "all"))
		if err != nil {
			t.Fatal(err)
		}
		for _, v := range variants {
			for _, blocked := range []bool{false, true} {
				bound := strings.ReplaceAll(strings.Join(f.Bounds(f.Rounding(v, blocked)), "; "), "|", `\|`)
				if want := fmt.Sprintf("| %s | %s | %s |", cells[0], cells[1], bound); row != want {
					t.Errorf("for variant %d the row is\n%s, want\n%s", v.Number, row, want)
				}
			}
		}
	}
}
