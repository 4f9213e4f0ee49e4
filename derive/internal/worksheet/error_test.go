package worksheet

import (
	"strings"
	"testing"
)

func TestErrorColumnInEveryFormat(t *testing.T) {
	chol := derive(t, "chol")
	for format, want := range map[string]string{
		"text":     "≤ γ_(n+1)·|L|·|L|ᵀ",
		"markdown": `≤ γ_(n+1)·\|L\|·\|L\|ᵀ`,
		"latex":    `{\gamma}_{n + 1}\cdot \lvert L\rvert `,
		"html":     `name="error" checked`,
	} {
		o := Options{Format: format, Variant: "3", Error: true}
		if got := render(t, chol, o); !strings.Contains(got, want) || !strings.Contains(got, "Error, by induction") {
			t.Errorf("no %s in\n%s", want, got)
		}
		if o.Error = false; strings.Contains(render(t, chol, o), want) {
			t.Errorf("%s shows errors unasked", format)
		}
	}
}

func TestErrorColumnFollowsTheForm(t *testing.T) {
	for _, c := range []struct {
		spec string
		o    Options
		want string
	}{
		{"chol", Options{Variant: "3"}, "α11 := √α11 │ its equation holds within γ_(k+2)"},
		{"chol", Options{Variant: "3", Blocked: true}, "Step: b + k + 1 ≤ b + k + 1"},
		{"poly", Options{Variant: "5", Notation: "index"}, "≤ γ_(2n−1)·Σ"},
		{"trinv", Options{Variant: "2"}, "In all: |L̂·X − I|"},
		{"trinv", Options{Variant: "2", Blocked: true}, "There is no bound for X = L̂⁻¹"},
	} {
		c.o.Error = true
		if got := render(t, derive(t, c.spec), c.o); !strings.Contains(strings.Join(strings.Fields(got), " "), c.want) {
			t.Errorf("no %s in\n%s", c.want, got)
		}
	}
}
