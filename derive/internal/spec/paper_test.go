package spec

import (
	"strings"
	"testing"
)

// TestPaperExpressions holds each spelling to a plain one.
func TestPaperExpressions(t *testing.T) {
	const (
		sum    = "operation Op\ninput a: vector(n)\ninput x: scalar\noutput s: scalar\npost s = x * "
		matrix = "operation Op\ninput L: matrix(n, n), lower\noutput X: matrix(n, n)\npost X = "
		sigma  = "operation Op\ninput a: vector(n)\ninput Σ: scalar\noutput s: scalar\npost s = "
	)
	term := func(text string) string { return "sum(i in 0..n-1: " + text + ")" }
	for _, c := range []struct {
		start, plain string
		spellings    []string
	}{
		{sum, term("a[i]^2 * x^i"), []string{"∑(i ∈ 0…n−1: aᵢ²×xⁱ)", "SUM(i IN 0...n-1: a[i]^{2} ∙ x^(i))", "Σ(i ∈ 0..n–1: aᵢ² ⋅ xⁱ)", "Σ (i in 0..n-1: 𝑎[𝑖]²·𝑥ⁱ)"}},
		{sum, term("a[i]^23"), []string{term("a[i]²³")}},
		{sum, term("a[i]^456"), []string{term("aᵢ⁴⁵⁶")}},
		{sum, term("a[i] * x^(i-1)"), []string{term("aᵢ·xⁱ⁻¹"), term("aᵢ·x^{i-1}")}},
		{sum, term("a[i+1] * x^(2*i+1)"), []string{term("aᵢ₊₁·x²ⁱ⁺¹")}},
		{sum, term("a[1+i] * x^(2*(n-1-i))"), []string{term("a₁₊ᵢ·x²⁽ⁿ⁻¹⁻ⁱ⁾")}},
		{sigma, "Sigma * " + term("a[i]"), []string{"Σ·Σ (i ∈ 0..n-1: aᵢ)"}},
		{matrix, "L'", []string{"L^T", "L^⊤", "L^ᵀ", "L⊤", "L^(T)", "L^{T}", "Lʼ"}},
		{matrix, "inv(L)", []string{"L^-1", "L^(-1)", "L^{-1}", "L⁻¹", "L⁽⁻¹⁾"}},
		{matrix, "inv(L)'", []string{"L^-T", "L^(-T)", "L^{−⊤}", "L^-1^T", "L^(-1)'", "L⁻ᵀ", "L⁻¹ᵀ"}},
		{matrix, "inv(L')", []string{"L^T^-1", "Lᵀ⁻¹"}},
		{matrix, "(L^2)'", []string{"L^2^T", "L²ᵀ"}},
		{matrix, "(L')^2", []string{"L^T^2", "Lᵀ²"}},
		{matrix, "L^(-12)", []string{"L⁻¹²", "L^-12"}},
	} {
		want, err := Parse("", []byte(c.start+c.plain))
		if err != nil {
			t.Fatal(err)
		}
		for _, spelling := range c.spellings {
			if got, err := Parse("", []byte(c.start+spelling)); err != nil {
				t.Errorf("%s: %v", spelling, err)
			} else if meaning(got) != meaning(want) {
				t.Errorf("%s gives %v, not %v", spelling, got.Equations(), want.Equations())
			}
		}
	}
}

func TestSizeNamedT(t *testing.T) {
	s, err := Parse("", []byte("operation Op\ninput a: vector(T)\noutput s: scalar\npost s = 2^T * aᵀ * a"))
	if err != nil {
		t.Fatal(err)
	}
	if got := s.Posts[0].String(); got != "s = 2^T·aᵀ·a" {
		t.Errorf("it reads %s", got)
	}
}

func TestFormsOfAName(t *testing.T) {
	for want, forms := range map[string]string{
		"phi": "φ ϕ 𝜑 𝜙", "epsilon": "ε ϵ", "theta": "θ ϑ", "mu": "\u03bc \u00b5", "Omega": "\u03a9 \u2126",
		"alpha": "α 𝛼 𝜶", "alpha12": "α₁₂ α12 𝛼₁2", "L": "𝐿 𝐋", "d\u00e9j\u00e0": "de\u0301ja\u0300", "矩阵": "矩阵",
	} {
		for form := range strings.FieldsSeq(forms) {
			s, err := Parse("", []byte("operation Op\ninput "+form+": scalar\noutput x: scalar\npost x = "+want))
			if err != nil || s.Operands[0].Name != want {
				t.Errorf("%s is not the name %s: %v", form, want, err)
			}
		}
	}
}
