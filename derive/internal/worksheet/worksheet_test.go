package worksheet

import (
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/worksheet/typeset"
)

func TestUnblockedNames(t *testing.T) {
	s := fill(t, derive(t, "chol"), 3, Unblocked, everything)
	has(t, column(s, algorithm),
		"5a: (A_TL | ⋆ ‖ A_BL | A_BR) → (A00 | ⋆, ⋆ ‖ a10ᵀ | α11, ⋆; A20 | a21, A22) where α11 is 1 × 1",
		"6: {(A00 | ⋆, ⋆ ‖ a10ᵀ | α11, ⋆; A20 | a21, A22) = (L00 | ⋆, ⋆ ‖ l10ᵀ | α̂11 − l10ᵀ·l10, ⋆; L20 | a\u030221 − L20·l10, A\u030222 − L20·L20ᵀ)}")
	has(t, column(fill(t, derive(t, "lu"), 5, Unblocked, everything), algorithm), "8: a21 := a21/υ11; A22 := A22 − a21·a12ᵀ")
}

func TestThinBlocksOfTwoOperandsKeepDistinctNames(t *testing.T) {
	f := derive(t, "operation Solve\ninput A: matrix(n, n), lower\ninput a: vector(n)\noutput x: vector(n), overwrites a\npost A * x = a")
	has(t, column(fill(t, f, 2, Unblocked, everything), algorithm), "8: a1 := a1/A11; a2 := a2 − A21·a1")
}

func TestBlocked(t *testing.T) {
	s := fill(t, derive(t, "trsm"), 2, Blocked, everything)
	same(t, note(s, "Partitioned"), "X_T = L_TL⁻¹·B̂_T", "X_B = L_BR⁻¹·(B̂_B − L_BL·X_T)")
	has(t, column(s, algorithm),
		"6: {(B0 ‖ B1; B2) = (X0 ‖ B̂1 − L10·X0; B̂2 − L20·X0)}",
		"8: B1 := Trsm(L11, B1); B2 := B2 − L21·B1",
		"7: {(B0; B1 ‖ B2) = (X0; X1 ‖ B̂2 − L20·X0 − L21·X1)}")
	has(t, column(s, counting), "8: C := C + b²n; C := C + 2bmn − 2b²n − 2bkn", "1b: {C = m²n}")
}

// A block of Horner's rule takes 2b flops, its power b, and joining the two another 2.
func TestBlockedCostThatDependsOnTheBlockSize(t *testing.T) {
	has(t, note(fill(t, derive(t, "poly"), 5, Blocked, everything), "Cost"), "In all: C = 3bk + 2k if n = bk")
}

func TestWorkAfterTheLoop(t *testing.T) {
	s := fill(t, derive(t, "lupiv"), 2, Blocked, everything)
	has(t, column(s, algorithm), "8: if n(A_TL) < n(A) then; A_TR := L_TL⁻¹·A_TR; endif")
	has(t, note(s, "Cost"), "In all: C = m²n − m³/3 + m²/2 − mn − m/6 if m ≤ n", "In all: C = mn² − n³/3 − n²/2 − n/6 if n ≤ m")
}

func TestWrongCostIsNotProved(t *testing.T) {
	for name, spoil := range map[string]func(*cost.Loop){
		"start":     func(l *cost.Loop) { l.Invariant = l.Invariant.Add(cost.Int(1)) },
		"invariant": func(l *cost.Loop) { l.Invariant = l.Invariant.Add(cost.Variable(cost.Passed)) },
		"update":    func(l *cost.Loop) { l.Unblocked[0] = l.Unblocked[0].Add(cost.Int(1)) },
	} {
		f := derive(t, "trsm")
		spoil(f.Variants[1].Cost)
		var out strings.Builder
		if err := Render(&out, f, Options{Cost: true}); err == nil || !strings.HasPrefix(err.Error(), "variant 2: the cost invariant") || out.Len() > 0 {
			t.Errorf("with a wrong %s: error %v and %d bytes of output", name, err, out.Len())
		}
	}
}

func TestSteps(t *testing.T) {
	f := derive(t, "poly")
	upTo := func(step typeset.Step) typeset.Sheet {
		return fill(t, f, 4, Unblocked, typeset.View{Step: step, Cost: true})
	}
	same(t, column(upTo("1"), algorithm), "1a: {true}", "3: while G do", ": endwhile", "1b: {ψ = π(a, χ)}")
	same(t, note(upTo("1"), "Partitioned"))
	has(t, column(upTo("2"), algorithm), "2,3: {ψ = π(a_B, χ)·χ^m(a_T) ∧ z = χ^m(a_T) ∧ ¬G}")
	has(t, column(upTo("3"), algorithm), "3: while m(a_B) < m(a) do")
	same(t, column(upTo("7"), counting))
	same(t, note(upTo("7"), "Side"))
	for step, want := range map[typeset.Step]string{
		"1a": "1a 3", "4": "1a 4 2 3 2,3 2 2,3 1b", "5a": "1a 4 2 3 2,3 5a 2 2,3 1b", "5": "1a 4 2 3 2,3 5a 5b 2 2,3 1b",
		"7": "1a 4 2 3 2,3 5a 6 7 5b 2 2,3 1b", "8": "1a 4 2 3 2,3 5a 6 8 7 5b 2 2,3 1b",
	} {
		var labels []string
		for _, r := range upTo(step).Rows {
			if r.Lines != nil && r.Label != "" {
				labels = append(labels, r.Label)
			}
		}
		same(t, labels, strings.Fields(want)...)
	}
}

func TestPictures(t *testing.T) {
	states := func(spec string, number, picture int) (rows []string) {
		f := derive(t, spec)
		sheet, err := Fill(f, f.Variants[number-1], Blocked, false)
		if err != nil {
			t.Fatal(err)
		}
		for _, operand := range sheet.Pictures[picture].Operands {
			for _, row := range operand.Tiles {
				var words []string
				for _, tile := range row {
					words = append(words, strings.Fields(tile.Shape+" "+tile.State)...)
				}
				rows = append(rows, strings.Join(words, " "))
			}
		}
		return rows
	}
	same(t, states("lu", 3, 0), "finished untouched", "finished untouched")
	same(t, states("lu", 5, 2), "finished finished finished", "finished finished finished", "finished finished partial")
	same(t, states("lupiv", 2, 0), "finished partial", "finished partial", "finished", "untouched")
	same(t, states("trsm", 2, 0), "lower input", "input lower input", "finished", "partial")
	same(t, states("poly", 5, 1), "untouched", "untouched", "finished")
}

func TestNotesExplainWhatTheStatementsUse(t *testing.T) {
	lyap := fill(t, derive(t, "lyap"), 1, Unblocked, everything)
	if got := note(lyap, "Sub-problems"); len(got) != 1 || !strings.HasSuffix(got[0], "establishes L2·X + X·Lᵀ = C\u0302") {
		t.Errorf("the sub-problems are %q", got)
	}
	same(t, note(lyap, "Side")) // its division follows a check
	ldl := derive(t, `operation LDL
		input A: matrix(n, n), symmetric, stored lower
		output L: matrix(n, n), lower, unit, overwrites A
		output D: matrix(n, n), diagonal, overwrites A
		post L * D * L' = A`)
	same(t, note(fill(t, ldl, 3, Blocked, everything), "Temporaries"), "W")
}
