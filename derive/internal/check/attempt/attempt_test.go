package attempt

import (
	"errors"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/engine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
	"github.com/goflame/goflame/derive/specs"
)

var long = os.Getenv("GOFLAME_LONG_TESTS") == "1"

// The heap stays tiny while much is allocated, so at the usual pace the collector would hardly ever rest.
func TestMain(m *testing.M) {
	debug.SetGCPercent(1000)
	m.Run()
}

var judges = map[string]*Judge{}

// judgeOf returns the judge of a built-in or of a file.
func judgeOf(t testing.TB, name string) *Judge {
	t.Helper()
	if judges[name] == nil {
		src, ok := specs.Source(name)
		if !ok {
			src, _ = os.ReadFile(name)
		}
		f, err := engine.Derive(name, src)
		if err != nil {
			t.Fatal(err)
		}
		judges[name] = NewJudge(f)
	}
	return judges[name]
}

func try(t *testing.T, j *Judge, invariant string, update []string, unblocked bool) Verdict {
	t.Helper()
	v, err := j.Try(Attempt{invariant, new(strings.Join(update, "; ")), unblocked})
	if _, unread := errors.AsType[*spec.Error](err); unread {
		return Verdict{Steps: []Step{{Remark: err.Error(), Failed: true}}}
	} else if err != nil {
		t.Fatal(err)
	}
	return v
}

func last(v Verdict) string {
	s := v.Steps[len(v.Steps)-1]
	if s.Example != nil {
		return s.Label + " " + s.Remark + ": " + s.Example.Cause + " for " + strings.Join(s.Example.Sizes, ", ")
	}
	return s.Label + " " + s.Remark
}

var ascii = strings.NewReplacer("⁻¹", "^-1", "⁻ᵀ", "^-T", "ᵀ", "'", "−", "-", "·", "*", "∧", "&&", "\u0302", "hat", "Σ", "sum", "√", "sqrt ", "≠", "!=")

// mutants returns the body with each update dropped, and with each sign flipped.
func mutants(statements []program.Stmt, texts []string, staged bool) (list [][]string) {
	for i, text := range texts {
		with := func(changed ...string) { list = append(list, slices.Concat(texts[:i], changed, texts[i+1:])) }
		if _, ok := statements[i].(program.Require); ok {
			continue
		}
		with()
		target, value, _ := strings.Cut(text, " := ")
		switch _, isCall := statements[i].(program.Call); {
		case strings.Contains(value, " − "):
			with(strings.Replace(text, " − ", " + ", 1))
		case strings.Contains(value, " + "):
			with(strings.Replace(text, " + ", " − ", 1))
		case strings.Contains(target, "P"): // a pivot has no sign
		case staged && (isCall || strings.Contains(value, "√")): // a later stage may square the sign away, and the update is then still right
		default:
			with(target + " := −" + value)
		}
	}
	return list
}

func TestBuiltInVariants(t *testing.T) {
	for _, name := range specs.Names() {
		t.Run(name, func(t *testing.T) {
			j := judgeOf(t, name)
			for _, v := range j.family.Variants {
				// Without the long tests, large families have the mistakes of some variants tried.
				testVariant(t, j, v, long || v.Number <= 5 || v.Number%4 == 0)
			}
		})
	}
}

func testVariant(t *testing.T, j *Judge, v family.Variant, mutate bool) {
	f, invariant := j.family, v.Invariant.String()
	for i, body := range [][]program.Stmt{v.Blocked, v.Unblocked} {
		texts, unblocked := f.Scope(v).Texts(f.Program(), body), i == 1
		typed, update := invariant, texts
		if unblocked {
			typed, update = ascii.Replace(invariant), []string{ascii.Replace(strings.Join(texts, "\n"))}
		}
		if got := try(t, j, typed, update, unblocked); !got.Right() || got.Variant == nil {
			t.Errorf("variant %d: %s, for %s with %q", v.Number, last(got), typed, update)
			continue
		}
		for _, mutant := range mutants(body, texts, len(v.Stages) > 0) {
			if mutate && (long || !unblocked) && try(t, j, invariant, mutant, unblocked).Right() {
				t.Errorf("variant %d: %q passes for %q", v.Number, mutant, texts)
			}
		}
	}
}

func TestUsersSpecs(t *testing.T) {
	const folder = "../../engine/testdata/"
	files := []string{folder + "ul.flame", folder + "derivative.flame", folder + "composed/spd_solve.flame"}
	if long {
		files, _ = filepath.Glob(folder + "*.flame")
		more, _ := filepath.Glob(folder + "*/*.flame")
		// In weighted_mean, a temporary w2 is printed just as a block of the operand w is.
		files = slices.DeleteFunc(append(files, more...), func(file string) bool { return strings.Contains(file, "weighted_mean") })
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			j := judgeOf(t, file)
			for _, v := range j.family.Variants[:min(len(j.family.Variants), 4)] {
				testVariant(t, j, v, false)
			}
		})
	}
}

func TestVerdicts(t *testing.T) {
	const (
		crout = "A_TL = L_TL\\U_TL, A_TR = U_TR, A_BL = L_BL"
		eager = crout + " and A_BR = hat(A)_BR - L_BL*U_TR"
	)
	for _, c := range []struct {
		spec, invariant, update string
		right                   bool
		want                    string
	}{
		// These are right, and are not what the derivation writes.
		{"lu", crout, "A11 := LU(A11 - A10*A01); A21 := (A21 - A20*A01)*inv(U11); A12 := inv(L11)*(A12 - A10*A02)", true, "for any block size"},
		{"lu", eager, "A22 = A22 - A21*inv(A11)*A12; A11 = LU(A11); T = inv(L11); A12 = T*A12; A21 = A21*U11^-1", true, "for any block size"},
		{"lu", eager, "A21 := A21/A11; A22 := A22 - A21*A12", true, "one row or column at a time"},
		{"poly", "psi = sum(i in 0..m(a_T)-1: a[i]*chi^i) & y = chi^(m(a_T)+1)", "psi := psi + a1*y/chi; y := y*chi", true, "one row or column"},
		{"triangles", "t = trace(A_TL^3)/6", "t := t + (3*A10*A00*A10' + 3*A11*A10*A10' + A11^3)/6", true, "one row or column"},
		{"trsv", "b_T = x_T & b_B = 2*Ahat", "", false, "-invariant:1:21: \"Ahat\" is no block"},

		{"lu", eager, "A11 := LU(A11); A12 := inv(L11)*A12; A21 := A21*inv(U11); A22 := A22 + A21*A12", false, "A22 is "},
		{"lu", eager, "A11 := LU(A11); A12 := inv(L11)*A12; A22 := A22 - A21*A12; A21 := A21*inv(U11)", false, "for n = 2, block size 1, after 0 passed"},
		{"lu", eager, "A11 := LU(A11); A21 := A21*inv(U11); A22 := A22 - A21*A12", false, "but not for a block: A12 is"},
		{"lu", eager, "A22 := A12*A21", false, "in statement 1, "},
		{"lu", crout + ", A_BR = L_BR\\U_BR", "", false, "4 the invariant cannot be set up"},
		{"lu", "A_TR = U_TR, A_TL = Â_TL", "", false, "3 when the guard fails, the invariant does not give the postcondition: A_TL is"},
		{"lu", "A_TL = L_TL\\U_TL, A_BR = Â_BR - U_TR*L_BL", "", false, "2 the blocks of the invariant do not fit"},
		{"trsv", "b_T = x_T", "b1 := b1/(L11 - L11)", false, "in statement 1, it divides by zero"},
		{"trsv", "b_T = x_T", "w := trace(b); b1 := (b1 - L10*b0)/L11", false, "in statement 1, "},
		{"trsv", "b_T = x_T", "w := 3" + strings.Repeat("; w := w*w", 99), false, "w gets a number of more than"},
		{"poly", "psi = sum(i in 0..999: chi^i)", "", false, "-invariant:1:11: the range is too long"},
		{"trsv", "b_B = x_B", "b1 := b1/L11", false, "8 the update does not lead"},

		{"lu", "A_TL = L_TL\\U_TL &\n A_BR = (Â_BR", "", false, "-invariant:2:14: expected \")\", but found the end of the text"},
		{"lu", "A_LT = L_TL", "", false, "-invariant:1:1: A has no block \"A_LT\""},
		{"lu", "A_Br = A_BR", "", false, "-invariant:1:1: A has no block \"A_Br\""},
		{"lu", "L_TL*U_TL = A_TL", "", false, "a claim gives the value of one block"},
		{"lu", "A = A", "", false, "cuts no operand"},
		{"trsv", "L_TL = L_TL", "", false, "a claim must be about a block that the loop can write"},
		{"lu", crout, "A11 := LU(Â11)", false, "-update:1:11: an update can use only what is stored now"},
		{"lu", crout, "A1 := 0", false, "-update:1:1: the invariant cuts A so that its blocks are named like A21"},
		{"lu", crout, "A11 := Chol(A11)", false, "-update:1:8: there is no operation \"Chol\""},
		{"lu", crout, "A21 := A21 A11", false, "-update:1:12: expected an operator or \";\""},
		{"trsv", "b_T = x_T", "L11 := 1", false, "-update:1:1: L is only read"},
		{"lu", crout, "A11 := " + strings.Repeat("(", 99), false, "nested more than 64 deep"},
	} {
		got := try(t, judgeOf(t, c.spec), c.invariant, []string{c.update}, false)
		if got.Right() != c.right || !strings.Contains(last(got), c.want) {
			t.Errorf("%s with %s: got %s, want %s", c.invariant, c.update, last(got), c.want)
		}
	}
}

func TestWithoutUpdate(t *testing.T) {
	for _, c := range []struct {
		spec, invariant string
		variant         int
		want            string
	}{
		{"lu", "A_TL = L_TL\\U_TL & A_BL = A_BL*inv(U_TL)", 3, "exists"},
		{"trmm", "B_B = L_BR*B_B", 2, "exists"},
		{"poly", "psi = sum(i in 0..m(a_T)-1: a_T[i]*chi^i) & p = chi^m(a_T)", 3, "exists"},
		{"lupiv", "A_TL = L_TL\\U_TL & P_T is final", 0, "choosing the pivots takes whole columns"},
		{"lupiv", "A_TL = L_TL\\U_TL & A_BL = L_BL & P_T is final", 0, "update"},
		{"poly", "psi = sum(i in 0..m(a_T)-1: a_T[i]*chi^i) & z = 7", 0, "cannot tell"},
		{"trsv", "b_T = x_T & y = x", 0, "cannot be set up"},
		{"trsv", "b_T = x_T & b_B = L_BR*x_B", 2, "exists"},
		{"trsv", "b_T = x_T & b_B = b_B + L_BL*x_T", 0, "none of the invariants"},
	} {
		got, err := judgeOf(t, c.spec).Try(Attempt{Invariant: c.invariant})
		if err != nil {
			t.Fatal(err)
		}
		if got.Right() != (c.variant > 0) || got.Right() && got.Variant.Number != c.variant || !strings.Contains(last(got), c.want) {
			t.Errorf("%s: got %s, want variant %d and %s", c.invariant, last(got), c.variant, c.want)
		}
	}
}

// FuzzTry looks for text that makes the judge panic.
func FuzzTry(f *testing.F) {
	f.Add(true, "A_TL = L_TL\\U_TL ∧ A_BL = (P_T·Pᵀ·L)_BL ∧ P_T is final", "P1 := argmax|A(1:2,1)|; A(1:2,:) := P1·A(1:2,:); A21 := A21/U11 if U11 ≠ 0; A(1:2,1), P1 := LUPiv(A(1:2,1))")
	f.Add(false, "psi = Σ(i in 0..m(a_B)−1: a_B[i]·chi^i) ∧ z = inv(chi)^m(a_T)", "w := Poly(a1, chi); require w > 0; psi := √w + trace(psi)·chi^m(a1)")
	f.Fuzz(func(t *testing.T, pivots bool, invariant, update string) {
		try(t, judgeOf(t, map[bool]string{true: "lupiv", false: "poly"}[pivots]), invariant, []string{update}, false)
	})
}
