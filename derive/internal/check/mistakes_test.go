package check

import (
	"slices"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// edit changes the last statement of type S in body.
func edit[S program.Stmt](body []program.Stmt, change func(*S)) {
	for i, stmt := range slices.Backward(body) {
		if s, ok := stmt.(S); ok {
			change(&s)
			body[i] = s
			return
		}
	}
	panic("no such statement")
}

func alwaysMet(s *program.Require) { s.Value = program.Const(1) }

func negate(a formula.Assertion) {
	v := &a[len(a)-1].Values[0]
	v.Expr = formula.Neg{X: v.Expr}
}

func TestMistakesAreNamed(t *testing.T) {
	type fam = *family.Family
	for _, c := range []struct {
		name, spec  string
		spoil       func(f fam)
		step, cause string
	}{
		{"invariant", "lu", func(f fam) { negate(f.Named("crout").Invariant) }, "initialization (step 4)", "A_BR"},
		{"invariant, later", "poly", func(f fam) { negate(f.Named("horner").Invariant) }, "invariant (step 2)", "psi"},
		{"before", "lu", func(f fam) { negate(f.Named("crout").Before) }, "step 6", "A22"},
		{"after", "lu", func(f fam) { negate(f.Named("crout").After) }, "step 7", "A22"},
		{"empty invariant", "trsv", func(f fam) { f.Variants[0].Invariant = nil }, "step 4", "says nothing of b[0,0]"},
		{"PME", "trsv", func(f fam) {
			e := &f.PMEs[0].Solutions[1].Equations[0]
			e.Right = formula.Neg{X: e.Right}
		}, "PME 1", "does not hold"},
		{"another equation", "trmm", func(f fam) {
			f.Spec.Posts[0].Right = formula.Neg{X: f.Spec.Posts[0].Right}
		}, "postcondition", "does not hold"},
		{"another structure", "trsv", func(f fam) { f.Spec.Operand("L").Structure = program.Upper }, "specification", "L is not as"},
		{"form without a loop", "trsm", func(f fam) {
			edit(f.Operation.Direct, func(s *program.Solve) { s.T.Trans = true })
		}, "without a loop", "does not hold"},
		{"helper", "sylv", func(f fam) { negate(f.Helpers[0].Variants[0].After) }, "step 7", "does not hold"},
		{"unstored read", "trsm", func(f fam) {
			edit(f.Named("eager").Blocked, func(s *program.MulAdd) { s.A.Rows, s.A.Cols, s.A.Trans = s.A.Cols, s.A.Rows, true })
		}, "statement", "reads L[0,1], which is not stored"},
		{"unstored write", "input L: matrix(n, n), lower; output X: matrix(n, n), lower; post X = 2 * L", func(f fam) {
			v := f.Variants[0]
			v.Init = slices.Insert(v.Init, 0, program.Stmt(program.Add{Dst: program.Ref{Operand: "X"}, Alpha: program.Const(0), Overwrite: true}))
			v.Cost.Init = slices.Insert(v.Cost.Init, 0, cost.Int(0))
		}, "statement", "writes X[0,1], which is not stored"},
		{"input written", "poly", func(f fam) {
			edit(f.Named("horner").Init, func(s *program.Assign) { s.Dst.Operand = "chi" })
		}, "statement", "writes chi, which is an input only"},
		{"output read", "poly", func(f fam) {
			edit(f.Named("horner").Init, func(s *program.Assign) { s.Value = s.Dst })
		}, "statement", "reads psi[0,0] before"},
		{"overlap", "lu", func(f fam) {
			edit(f.Named("right-looking").Unblocked, func(s *program.MulAdd) { s.A, s.B = s.Dst, s.Dst })
		}, "statement", "in another of its blocks"},
		{"shapes", "lu", func(f fam) {
			edit(f.Named("right-looking").Unblocked, func(s *program.MulAdd) { s.A, s.B = s.B, s.A })
		}, "statement", "do not fit"},
		{"no base case", "lu", func(f fam) { f.Variants[4].Unblocked = f.Variants[4].Blocked }, "statement", "calls its own"},
		{"zero power", "poly", func(f fam) { edit(f.Named("falling-power").Init, alwaysMet) }, "step 7", "undefined"},
		{"negative radicand", "chol", func(f fam) {
			for _, v := range f.Variants {
				edit(v.Unblocked, func(s *program.Require) { s.Condition = program.NonZero })
			}
		}, "statement", "square root of -"},
		{"zero divisor", "lyap", func(f fam) {
			edit(f.Helpers[len(f.Helpers)-1].Variants[0].Unblocked, alwaysMet)
		}, "statement", "no side condition"},
		{"needless side condition", "chol", func(f fam) {
			edit(f.Variants[1].Unblocked, func(s *program.Require) { s.Value = program.Neg{X: s.Value} })
		}, "statement require", "refuses inputs that have a solution"},
		{"zero column", "lupiv", func(f fam) {
			edit(f.Named("crout").Unblocked, func(s *program.Scale) { s.SkipZero = false })
		}, "step 7", "undefined"},
		{"no search for pivots", "lupiv", func(f fam) {
			for _, v := range f.Variants {
				edit(v.Unblocked, func(s *program.ArgMax) { s.Column.Rows = program.Part1 })
				edit(v.Unblocked, func(s *program.Scale) { s.SkipZero = false })
			}
		}, "postcondition", "was not the largest"},
		{"cubic term", "lu", func(f fam) {
			n, total := cost.Variable("n"), &f.Variants[0].Cost.Cases[0].Total
			*total = total.Add(n.Mul(n.Sub(cost.Int(1))).Mul(n.Sub(cost.Int(2))))
		}, "total cost", "the count is 13 flops"},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := derived(t, c.spec)
			c.spoil(f)
			if got := failureOf(t, f); got == nil || !strings.Contains(got.Step, c.step) || !strings.Contains(got.Cause, c.cause) {
				t.Errorf("want %q at %q, got %v", c.cause, c.step, got)
			}
		})
	}
}

func TestCounterexampleIsSmallest(t *testing.T) {
	f := derived(t, "lu")
	edit(f.Named("right-looking").Blocked, func(s *program.MulAdd) { s.Alpha = program.Const(1) })
	const want = `LU variant 5 (right-looking) fails the check
   at      the state after the update (step 7)
   loop    block size 1, iteration 1
   because A22 = ` + "A\u0302" + `22 − L20·U02 − L21·U12 does not hold: A22 is [-94], not [4]
   sizes   n = 2
   inputs  A = [2 -7; 14 -45]`
	if got := failureOf(t, f); got == nil || got.Error() != want {
		t.Errorf("got\n%v\nwant\n%s", got, want)
	}
}

// The mistake shows only at a size beyond those that are all tried.
func TestLargeCounterexampleShrinks(t *testing.T) {
	f := derived(t, "gemm")
	wrong := cost.Int(1)
	for i := range int64(5) {
		wrong = wrong.Mul(cost.Variable("k").Sub(cost.Int(i)))
	}
	total := &f.Variants[0].Cost.Cases[0].Total
	*total = total.Add(wrong)
	if got := failureOf(t, f); got == nil || !slices.Equal(got.Sizes, []string{"m = 0", "k = 5", "n = 0"}) {
		t.Errorf("got %v", got)
	}
}
