package family_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/engine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/specs"
)

func TestTags(t *testing.T) {
	for _, test := range []struct {
		spec, tag string
		want      []int
	}{
		{"lu", "eager", []int{5}},
		{"lu", "lazy", []int{1, 2, 3, 4}},
		{"lu", "mostly:gemm", []int{2, 3, 4, 5}},
		{"lu", "mostly:trsm", []int{1, 2, 3}}, // 2 and 3 spend n³/3 on each
		{"lu", "writes:A22", []int{5}},
		{"lu", "reads:A00", []int{1, 2, 3}},
		{"lupiv", "eager", []int{4}}, // swapping is not updating
		{"lupiv", "writes:A22", []int{2, 3, 4}},
		{"chol", "mostly:syrk", []int{3}},
		{"trsm", "backward", []int{4}},
		{"trsm", "mostly:trsm", []int{3, 4}},
		{"trsm", "reads:L21", []int{2}},
		{"trsm", "reads:L", []int{1, 2, 3, 4}},
		{"trsm", "writes:L", nil},
		{"trsv", "mostly:gemv", []int{1, 2}},
		{"poly", "mostly:scalar", []int{1, 2, 3, 4, 5}},
		{"poly", "workspace", nil},
		{"trinv", "bounded", []int{1, 2, 3, 5, 6, 8}}, // 4 and 7 undo earlier work
	} {
		src, _ := specs.Source(test.spec)
		f, err := engine.Derive(test.spec, src)
		if err != nil {
			t.Fatal(err)
		}
		var got []int
		for _, v := range f.Variants {
			if family.HasTag(f, v, test.tag) {
				got = append(got, v.Number)
			}
			for _, tag := range family.Tags(f, v) {
				if err := family.CheckTag(tag); err != nil {
					t.Error(err)
				}
			}
		}
		if !slices.Equal(got, test.want) {
			t.Errorf("the variants of %s with %s are %v, want %v", test.spec, test.tag, got, test.want)
		}
	}
}

func TestCheckRefusesWhatNoVariantCouldHave(t *testing.T) {
	for _, tag := range []string{"", "fast", "reads:", "mostly:magic", "eager:A"} {
		if err := family.CheckTag(tag); err == nil || !strings.Contains(err.Error(), "there are") {
			t.Errorf("family.CheckTag(%q) = %v", tag, err)
		}
	}
}
