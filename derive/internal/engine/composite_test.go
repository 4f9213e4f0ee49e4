package engine_test

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/check"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/worksheet"
)

// composed gives, for each spec in testdata/composed, the leading terms of its default's flops.
var composed = map[string]string{
	"cube":                      "6n²",
	"factor_overwritten":        "n³",
	"factors_reused":            "2mn² + 2n³/3",
	"general_solve":             "2n³/3 + 3n²/2",
	"generalized_least_squares": "m³/3 + m²n + mn² + n³/3",
	"inverse":                   "2n³",
	"inverse_by_lu":             "2n³",
	"kalman":                    "m³/3 + 2m²n + 3mn²",
	"kalman_gain":               "m³/3 + 3m²n + 2mn²",
	"least_squares":             "mn² + n³/3",
	"pivoted_apart":             "2n³/3",
	"pivoted_solve":             "2mn² + 2n³/3",
	"product_in_place":          "2n²",
	"quadratic_of_inverse":      "n³/3 + 3n²/2",
	"reused_matrix":             "2n³/3 + 7n²/2",
	"ridge":                     "mn² + n³/3",
	"right_transposed_solve":    "2mn² + 2n³/3",
	"schur_of_spd":              "m²n + mn² + n³/3",
	"shifted_general_solve":     "2n³/3",
	"solve_then_scale":          "mn² + mn",
	"spd_inverse_direct":        "n³",
	"spd_solve":                 "n³/3 + 5n²/2",
	"transposed_pivoted_solve":  "2n³/3",
	"two_products":              "4n²",
	"two_sided_general":         "2m³/3 + 2m²n + 2mn² + n³/3",
	"upper_spd_inverse":         "n³",
	"upper_spd_solve":           "2mn² + n³/3",
}

func TestComposedSpecs(t *testing.T) { requireCosts(t, "composed", composed) }

// requireCosts derives and checks every spec in a folder of testdata, and holds its default to the leading terms in costs.
func requireCosts(t *testing.T, folder string, costs map[string]string) {
	if files, _ := filepath.Glob(filepath.Join("testdata", folder, "*.flame")); len(files) != len(costs) {
		t.Errorf("there are %d specs, and %d costs", len(files), len(costs))
	}
	for name, want := range costs {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := derive(t, testdata(t, filepath.Join(folder, name)))
			v := f.Variants[f.Operation.Defaults[0]]
			if !strings.HasPrefix(f.Flops(v)+" ", want+" ") {
				t.Errorf("the default takes %s flops, not %s", f.Flops(v), want)
			}
			last := f.Variants[len(f.Variants)-1]
			options := check.Options{Variant: last.Name}
			if os.Getenv("GOFLAME_LONG_TESTS") == "1" {
				options.Variant = ""
			}
			if _, err := check.Family(f, options); err != nil {
				t.Error(err)
			}
			if err := worksheet.Render(io.Discard, f, worksheet.Options{Variant: last.Name, Cost: true, Format: "latex"}); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestSPDInverseInOneSweep(t *testing.T) {
	f := derive(t, source(t, "spdinv"))
	for _, v := range f.Variants {
		if f.Flops(v) != "n³ + n² + n" || len(v.Locals) > 0 {
			t.Errorf("%s takes %s flops and the storage %v", v.Name, f.Flops(v), v.Locals)
		}
	}
	const invariant = "A_TL = R_TLᵀ·R_TL ∧ A_BL = −L_BL·L_TL⁻¹ ∧ A_BR = A\u0302_BR − L_BL·L_BLᵀ"
	if v := f.Named("one-sweep"); v.Invariant.String() != invariant || len(v.Init)+len(v.Final) > 0 {
		t.Errorf("the single sweep keeps %v, and has the statements %s", v.Invariant, text(f, v, v.Statements()))
	}
}

func TestComposedVariantsComeLast(t *testing.T) {
	f := derive(t, testdata(t, "composed/inverse_by_lu"))
	if first := slices.IndexFunc(f.Variants, func(v family.Variant) bool { return len(v.Stages) > 0 }); first != 5 {
		t.Errorf("%d variants come before the composed ones, not the five of one loop", first)
	}
}
