package engine_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/engine"
)

const (
	matrixSpec = "operation Op\ninput A: matrix(n, n)\noutput X: matrix(n, n)\npost X = "
	sumSpec    = "operation Op\ninput a: vector(n)\ninput x: scalar\noutput s: scalar\npost s = sum(i in 0..n-1: a[i] * %s)"
)

// refusesWhole holds the search for one loop to its limits. The spec may still be solved in stages.
func refusesWhole(t *testing.T, src, want string) {
	t.Helper()
	if err := engine.DeriveWhole(src); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%.300s\ngives %v, not %q", src, err, want)
	}
}

func refuses(t *testing.T, src, want string) {
	t.Helper()
	if _, err := engine.Derive("", []byte(src)); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%.300s\ngives %v, not %q", src, err, want)
	}
}

// TestLimitsOnExpressions has specs at each limit, and just past it.
func TestLimitsOnExpressions(t *testing.T) {
	term := func(factor string) string { return fmt.Sprintf(sumSpec, factor) }
	// Beside its scalars, the term has six nodes.
	operations := func(n int) string { return term("(x" + strings.Repeat(" + x", n-7) + ")") }
	// The n terms vanish once they are counted, so the rest is quick to derive.
	terms := func(n int) string {
		return matrixSpec + "A + 0 * ((A + A')^5" + strings.Repeat(" + A", n-32) + ")"
	}
	for _, c := range [][3]string{
		{matrixSpec + "4096 * 4096 * A", matrixSpec + "4096 * 4096 * A + A", "a coefficient is larger than 16777216"},
		{matrixSpec + "2^6 * A", matrixSpec + "2^7 * A", "an integer from −1 to 6"},
		{matrixSpec + "1^-1 * A", matrixSpec + "1^-2 * A", "an integer from −1 to 6"},
		{matrixSpec + "A + A^6 * 0", matrixSpec + "A + A^6 * A * 0", "more than 6 factors"},
		{terms(32), terms(33), "more than 32 terms"},
		{term("x^16"), term("x^17"), "a constant one up to 16"},
		{term("x^-1"), term("x^-2"), "a constant one up to 16"},
		{term("x^(16*i)"), term("x^(17*i)"), "at most 16"},
		{term("x^(16*(n-1-i))"), term("x^(17*(n-1-i))"), "at most 16"},
		{term("x^(i+16)"), term("x^(i+17)"), "at most 16"},
		{operations(4096), operations(4097), "more than 4096 operations"},
	} {
		derive(t, c[0])
		refuses(t, c[1], c[2])
	}
}

// TestNestedPowers never ends if a base is multiplied out once for each factor.
func TestNestedPowers(t *testing.T) {
	nested := func(base string) string { return strings.Repeat("(", 30) + base + strings.Repeat("^6)", 30) }
	if got, want := summary(derive(t, matrixSpec+"A * "+nested("I"))), summary(derive(t, matrixSpec+"A")); got != want {
		t.Errorf("powers of I give\n%s\nand not\n%s", got, want)
	}
	refuses(t, matrixSpec+"A * "+nested("2")+"^0", "a coefficient is larger")
	refuses(t, fmt.Sprintf(sumSpec, nested("x")+"^0"), "more than 4096 operations")
}

// TestLimitsOnTheSearch has specs whose search would run for minutes.
func TestLimitsOnTheSearch(t *testing.T) {
	const start = "operation Op\ninput A: matrix(n, n), lower\ninput B: matrix(n, n), lower\n" +
		"input D: matrix(n, n)\noutput X: matrix(n, n), overwrites D\n"
	const lower = start + "input C: matrix(n, n), lower\npost X = "
	refusesWhole(t, lower+"A * B * D * C * A + B * B * D", "has reached its limit")
	refusesWhole(t, lower+"D + inv(A * B' * C * A' * B * C')", "more than 128 terms")
	refusesWhole(t, start+"input C: matrix(n, n), upper\ninput E: matrix(n, n)\noutput Y: matrix(n, n), overwrites E\n"+
		"post X * B' = inv(A) * D * inv(A) * C + D * inv(C)\npost Y * C' = B * B * E * inv(A) + A * E * B' * inv(A)",
		"more than 256 candidate invariants")
}

func TestLimitOnTasks(t *testing.T) {
	src := "operation Op\ninput L: matrix(n, n), lower\n"
	for i := range 8 {
		src += fmt.Sprintf("input B%d: matrix(n, n)\noutput X%[1]d: matrix(n, n), overwrites B%[1]d\npost X%[1]d = L * L * B%[1]d * L * L\n", i)
	}
	refusesWhole(t, src, "more than 64 tasks")
}

// TestSecondRound has invariants beyond the first 16 of a route, and a recurrence in the second of two coupled outputs.
func TestSecondRound(t *testing.T) {
	for name, want := range map[string]int{"stein": 36, "coupled_sylvester": 72} {
		if f := derive(t, testdata(t, name)); len(f.Variants) != want {
			t.Errorf("%s has %d variants, not %d", name, len(f.Variants), want)
		}
	}
}
