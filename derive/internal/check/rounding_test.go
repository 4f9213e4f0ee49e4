package check

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/engine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/specs"
)

func TestErrorBoundsHold(t *testing.T) {
	run := func(f *family.Family, variant string) {
		if _, err := Rounding(f, Options{Variant: variant}); err != nil {
			t.Error(err)
		}
	}
	if os.Getenv("GOFLAME_LONG_TESTS") != "1" {
		for _, c := range [][2]string{{"poly", "4"}, {"poly", "5"}, {"trsv", ""}, {"lu", "1"}, {"lupiv", "4"}, {"chol", "3"}, {"trinv", "8"}, {"lyap", "4"}} {
			run(derived(t, c[0]), c[1])
		}
		return
	}
	for _, name := range specs.Names() {
		run(derived(t, name), "")
	}
	files, _ := filepath.Glob("../engine/testdata/*.flame")
	forms, _ := filepath.Glob("../engine/testdata/forms/*.flame")
	for _, file := range append(files, forms...) {
		src, _ := os.ReadFile(file)
		f, err := engine.Derive(file, src)
		if err != nil {
			t.Fatal(err)
		}
		run(f, "")
	}
}

// halve halves the index of the final bounds of f, or else of its error invariants.
func halve(f *family.Family, final bool) {
	derive := f.Rounding
	halved := func(t family.Tally) family.Tally {
		return family.Tally{Terms: family.Count{Claim: cost.Int(1)}, Roundings: family.Count{Claim: t.Index().Mul(cost.Ratio(1, 2))}}
	}
	f.Rounding = func(v family.Variant, blocked bool) *family.Rounding {
		r := *derive(v, blocked)
		r.Post, r.Finished, r.Partial = slices.Clone(r.Post), slices.Clone(r.Finished), slices.Clone(r.Partial)
		if final {
			r.Post[0].Tally = halved(r.Post[0].Tally)
			return &r
		}
		for i, b := range r.Finished {
			r.Finished[i].Tally = halved(b.Tally)
		}
		for i, d := range r.Partial {
			r.Partial[i].Tally = halved(d.Tally)
		}
		return &r
	}
}

func TestHalvedIndexFails(t *testing.T) {
	for _, name := range []string{"poly", "trsv", "trsm", "lu", "lupiv", "chol"} {
		for step, final := range map[string]bool{"the error bound (step 1b)": true, "the error invariant (step 2)": false} {
			f := derived(t, name)
			halve(f, final)
			for _, v := range f.Variants {
				// Its bound adds the worst power to the worst sum, which no one term meets, and so has a factor of two to spare.
				if final && v.Name == "falling-power" {
					continue
				}
				_, err := Rounding(f, Options{Variant: fmt.Sprint(v.Number)})
				if failure, ok := errors.AsType[*Failure](err); !ok || !strings.HasPrefix(failure.Step, step) {
					t.Errorf("%s, variant %d, with half the index in %s: %v", name, v.Number, step, err)
				}
			}
		}
	}
}
