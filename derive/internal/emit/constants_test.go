package emit

import (
	"strings"
	"testing"
)

func TestLibraryConstants(t *testing.T) {
	f := derived(t, pivoted+"name 1 left\nname 3 crout\nname 4 right-looking")
	for qualifier, lines := range map[string][]string{
		"":     {"Variant1 = 1", "Variant2 = 2", "Crout = 3", "RightLooking = 4", "case Crout:", "Number: Crout,"},
		"Wide": {"WideLeft = 1", "WideVariant2 = 2", "WideCrout = 3", "// [WideVariants] gives their invariants and costs."},
	} {
		code, err := Library(f, Options{Path: "p", Prefix: "op", Qualifier: qualifier})
		if err != nil {
			t.Fatal(err)
		}
		wantLines(t, code, lines...)
	}
}

func TestPackageConstants(t *testing.T) {
	for _, c := range []struct {
		labels, foreign string
		lines           []string
	}{
		{labels: "name 3 crout", lines: []string{"OpVariant1 = 1", "OpCrout = 3", "case OpCrout:"}},
		{labels: "name 1 with\nname 2 variants", lines: []string{"OpVariant1 = 1", "OpVariant2 = 2"}},
		{labels: "name 1 a-b\nname 2 a_b", lines: []string{"OpAB = 1", "OpVariant2 = 2"}},
		{labels: "name 1 variant-2", lines: []string{"OpVariant1 = 1", "OpVariant2 = 2"}},
		{labels: "name 3 crout", foreign: "OpCrout", lines: []string{"OpVariant3 = 3"}},
		{labels: "name 3 crout", foreign: "OpCrout OpVariant3", lines: []string{"case 3:", "case OpVariant4:"}},
	} {
		files, err := Package(derived(t, pivoted+c.labels), PackageOptions{Name: "p", Foreign: strings.Fields(c.foreign)})
		if err != nil {
			t.Fatal(err)
		}
		wantLines(t, files["op_gen.go"], c.lines...)
	}
}
