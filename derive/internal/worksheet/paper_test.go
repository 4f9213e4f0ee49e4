package worksheet

import (
	"slices"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/engine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/worksheet/typeset"
	"github.com/goflame/goflame/derive/specs"
)

// These tests hold the worksheets against those of FLAME Working Note 87,
// which derives Horner's rule.

func derive(t *testing.T, src string) *family.Family {
	t.Helper()
	text, builtIn := specs.Source(src)
	if !builtIn {
		text = []byte(src)
	}
	f, err := engine.Derive("test.flame", text)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

var everything = typeset.View{Step: typeset.LastStep, Cost: true}

func fill(t *testing.T, f *family.Family, number int, form Form, view typeset.View) typeset.Sheet {
	t.Helper()
	sheet, err := Fill(f, f.Variants[number-1], form, false)
	if err != nil {
		t.Fatal(err)
	}
	return view.Apply(sheet)
}

// inline writes a matrix on one line, with ; between rows and | or ‖ where it is cut.
func inline(m typeset.Math) string {
	var text string
	switch m := m.(type) {
	case typeset.Seq:
		for _, part := range m {
			text += inline(part)
		}
	case typeset.Grid:
		for i, row := range m.Cells {
			for j, cell := range row {
				switch {
				case j > 0 && j == m.ColCut:
					text += " | "
				case j > 0:
					text += ", "
				case i > 0 && i == m.RowCut:
					text += " ‖ "
				case i > 0:
					text += "; "
				}
				text += inline(cell)
			}
		}
		text = "(" + text + ")"
	default:
		text = typeset.Plain(m)
	}
	return text
}

func joined(lines ...typeset.Line) string {
	var words []string
	for _, m := range slices.Concat(lines...) {
		words = append(words, strings.Fields(inline(m))...)
	}
	return strings.Join(words, " ")
}

// column returns "label: text" for each row in which cell finds text. Assertions are in braces.
func column(s typeset.Sheet, cell func(typeset.Row) string) (rows []string) {
	for _, r := range s.Rows {
		switch text := cell(r); {
		case text == "":
		case r.Assertion:
			rows = append(rows, r.Label+": {"+text+"}")
		case r.Continues && len(rows) > 0:
			rows[len(rows)-1] += "; " + text
		default:
			rows = append(rows, r.Label+": "+text)
		}
	}
	return rows
}

func algorithm(r typeset.Row) string { return joined(r.Lines...) }
func counting(r typeset.Row) string  { return joined(r.Cost) }

// note returns the lines of the note whose title starts so.
func note(s typeset.Sheet, title string) (lines []string) {
	for _, n := range slices.Concat(s.Above, s.Below) {
		for _, line := range n.Lines {
			if strings.HasPrefix(n.Title, title) {
				lines = append(lines, joined(line))
			}
		}
	}
	return lines
}

func same(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got\n\t%s\nwant\n\t%s", strings.Join(got, "\n\t"), strings.Join(want, "\n\t"))
	}
}

func has(t *testing.T, got []string, want ...string) {
	t.Helper()
	for _, row := range want {
		if !slices.Contains(got, row) {
			t.Errorf("no %s in\n\t%s", row, strings.Join(got, "\n\t"))
		}
	}
}

func TestHornerInFLAMENotation(t *testing.T) {
	s := fill(t, derive(t, "poly"), 5, Unblocked, everything)
	same(t, note(s, "Partitioned"), "ψ = π(a_T, χ) + π(a_B, χ)·χ^m(a_T)")
	same(t, column(s, algorithm),
		"1a: {true}",
		"4: ψ := 0; a → (a_T ‖ a_B) where a_B has 0 elements",
		"2: {ψ = π(a_B, χ)}",
		"3: while m(a_B) < m(a) do",
		"2,3: {ψ = π(a_B, χ) ∧ m(a_B) < m(a)}",
		"5a: (a_T ‖ a_B) → (a0; α1 ‖ a2) where α1 has 1 element",
		"6: {ψ = π(a2, χ)}",
		"8: ψ := α1 + ψ·χ",
		"7: {ψ = α1 + π(a2, χ)·χ}",
		"5b: (a_T ‖ a_B) ← (a0 ‖ α1; a2)",
		"2: {ψ = π(a_B, χ)}",
		": endwhile",
		"2,3: {ψ = π(a_B, χ) ∧ ¬(m(a_B) < m(a))}",
		"1b: {ψ = π(a, χ)}")
}

func TestHornerCost(t *testing.T) {
	s := fill(t, derive(t, "poly"), 5, Unblocked, everything)
	same(t, column(s, counting),
		"4: C := 0",
		"2: {C = 2·m(a_B)}",
		"2,3: {C = 2·m(a_B)}",
		"6: {C = 2·m(a2)}",
		"8: C := C + 2",
		"7: {C = 2·(m(a2) + 1)}",
		"2: {C = 2·m(a_B)}",
		"2,3: {C = 2·m(a_B)}",
		"1b: {C = 2·m(a)}")
	same(t, note(s, "Cost"), "Claim: C(k) = 2k where k = m(a_B)", "Base: C(0) = 0", "Step: C(k) + 2 = 2k + 2 = C(k + 1)", "In all: C = 2n")
}

// paperPoly has the names that the paper uses with indices.
const paperPoly = `operation Poly
input a: vector(n)
input x: scalar
output y: scalar
post y = sum(i in 0..n-1: a[i] * x^i)`

func TestHornerInIndexNotation(t *testing.T) {
	const (
		invariant = "y = Σ(i in k..n−1: a[i]·x^(i−k)) ∧ 0 ≤ k ≤ n"
		split     = "a[k−1] + Σ(i in k..n−1: a[i]·x^(i−k))·x ∧ 1 ≤ k ≤ n + 1"
		shifted   = "Σ(i in k−1..n−1: a[i]·x^(i−(k−1))) ∧ 0 ≤ k − 1 ≤ n or, with the range split,"
	)
	sheet := func(body ...string) []string {
		return slices.Concat([]string{
			"1a: {0 ≤ n}",
			"4a: {wp(“y, k := ℰ0, ℰ1”, P_inv): ℰ0 = Σ(i in ℰ1..n−1: a[i]·x^(i−ℰ1)) ∧ 0 ≤ ℰ1 ≤ n}",
			"4b: k := n; y := 0",
			"2: {" + invariant + "}",
			"3: while k > 0 do",
			"2,3: {" + invariant + " ∧ k > 0}",
		}, body, []string{
			"2: {" + invariant + "}",
			": endwhile",
			"2,3: {" + invariant + " ∧ ¬(k > 0)}",
			"1b: {y = Σ(i in 0..n−1: a[i]·x^i)}",
		})
	}
	f := derive(t, paperPoly)
	bottom := fill(t, f, 5, IndexBottom, everything)
	same(t, note(bottom, "The range"),
		"y = Σ(i in 0..k−1: a[i]·x^i) + Σ(i in k..n−1: a[i]·x^i) ∧ 0 ≤ k ≤ n",
		"y = Σ(i in 0..k−1: a[i]·x^i) + Σ(i in k..n−1: a[i]·x^(i−k))·x^k ∧ 0 ≤ k ≤ n")
	same(t, column(bottom, algorithm), sheet(
		"7: {wp(“y := ℰ; k := k − 1”, P_inv): ℰ = "+split+"}",
		"8: y := a[k−1] + y·x",
		"6: {wp(“k := k − 1”, P_inv): y = "+shifted+" y = "+split+"}",
		"5: k := k − 1")...)
	same(t, column(fill(t, f, 5, IndexTop, everything), algorithm), sheet(
		"7: {wp(“k := k − 1; y := ℰ(k)”, P_inv): ℰ(k − 1) = "+shifted+" ℰ(k − 1) = "+split+"}",
		"5: k := k − 1",
		"6: {wp(“y := ℰ(k)”, P_inv): ℰ(k) = Σ(i in k..n−1: a[i]·x^(i−k)) ∧ 0 ≤ k ≤ n}",
		"8: y := a[k] + y·x")...)
}

// The paper's indexed invariants 1 and 3 sum to k, which is a slip for k−1.
func TestFiveInvariants(t *testing.T) {
	f := derive(t, paperPoly)
	for i, want := range []struct{ flame, indexed, bottom, top, condition, flops string }{
		{"y = π(a_T, x)", "y = Σ(i in 0..k−1: a[i]·x^i)", "y := y + a[k]·x^k", "y := y + a[k−1]·x^(k−1)", "", "n²/2 + 3n/2"},
		{"y = π(a_B, x)·x^m(a_T)", "y = Σ(i in k..n−1: a[i]·x^i)", "y := a[k−1]·x^(k−1) + y", "y := a[k]·x^k + y", "", "n²/2 + 3n/2"},
		{"y = π(a_T, x) ∧ z = x^m(a_T)", "y = Σ(i in 0..k−1: a[i]·x^i) ∧ z = x^k", "y := y + a[k]·z; z := z·x", "y := y + a[k−1]·z; z := z·x", "", "3n"},
		{"y = π(a_B, x)·x^m(a_T) ∧ z = x^m(a_T)", "y = Σ(i in k..n−1: a[i]·x^i) ∧ z = x^k", "z := z/x; y := a[k−1]·z + y", "z := z/x; y := a[k]·z + y", "x ≠ 0", "4n"},
		{"y = π(a_B, x)", "y = Σ(i in k..n−1: a[i]·x^(i−k))", "y := a[k−1] + y·x", "y := a[k] + y·x", "", "2n"},
	} {
		indexed := "2: {" + want.indexed + " ∧ 0 ≤ k ≤ n}"
		for form, rows := range map[Form][]string{
			Unblocked:   {"2: {" + want.flame + "}"},
			IndexBottom: {indexed, "8: " + want.bottom},
			IndexTop:    {indexed, "8: " + want.top},
		} {
			s := fill(t, f, i+1, form, everything)
			got := column(s, algorithm)
			has(t, got, rows...)
			has(t, note(s, "Cost"), "In all: C = "+want.flops)
			if want.condition == "" {
				same(t, note(s, "Side"))
				continue
			}
			same(t, note(s, "Side"), want.condition+" since the update divides by it")
			if !strings.Contains(got[0], want.condition) || !strings.Contains(strings.Join(got, "\n"), "require z neither overflows nor underflows") {
				t.Errorf("variant %d lacks a side condition:\n%s", i+1, strings.Join(got, "\n"))
			}
		}
	}
}
