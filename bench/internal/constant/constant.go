// Package constant lists the thresholds that only speed depends on, and builds
// the library with other values of them, so that the tuner can race those.
//
// A threshold that fixes a promised result, or bounds the length of a kernel's call, does not belong here.
package constant

import (
	"slices"

	"github.com/goflame/goflame/bench/internal/routine"
)

// A Constant is one of package threshold.
type Constant struct {
	Name string
	// Values are all that it may be given. Each must keep within the working memory, and within what the kernels take.
	Values []int
	probes []probe
}

// A probe is a call whose time depends on a constant.
type probe struct {
	call   routine.Call
	orders []int
}

func at(name, flags string, orders ...int) probe { return probe{routine.Find(name, flags), orders} }

// All starts with the blocks of a product, on which the others depend.
var All = []Constant{
	{"GemmTerms", []int{192, 256, 384, 512}, []probe{at("Dgemm", "N N", 700, 1200), at("Dgemm", "T N", 1000)}},
	{"GemmRows", []int{336, 672, 1008, 1344}, []probe{at("Dgemm", "N N", 1400), at("Dgemm", "T N", 1400)}},
	{"GemmSharedCols", []int{128, 256, 512}, []probe{at("Dgemm", "T N", 250, 380, 500)}},
	{"GemmUnpackedTerms", []int{64, 128, 256}, []probe{at("Dgemm", "N N", 100, 150, 200)}},
	{"GemmThinTerms", []int{16, 32, 64}, []probe{{routine.FewTerms(24), []int{600, 1000}}, {routine.FewTerms(48), []int{600, 1000}}}},
	{"GemmFewRows", []int{48, 96, 144}, []probe{{routine.FewRows(72), []int{1000}}, {routine.FewRows(120), []int{1000}}}},
	{"GemmFewTerms", []int{32, 64, 128}, fewRows},
	{"GemmFewAhead", []int{128, 192, 256, 384}, fewRows},
	{"GemmtTerms", []int{96, 128, 192, 256}, []probe{at("Dsyrk", "U N", 250, 700), at("Dsyrk", "L T", 250, 700)}},

	{"ComplexRows", []int{96, 192, 384}, complexProducts},
	{"ComplexCols", []int{128, 256, 512}, complexProducts},
	{"ComplexTerms", []int{64, 96, 128}, complexProducts},
	{"ComplexSymmOrder", []int{32, 64, 96}, []probe{at("Zhemm", "L U", 50, 90, 200)}},
	{"ComplexSyrkOrder", []int{16, 32, 48}, []probe{at("Zherk", "U N", 25, 45, 100), at("Zher2k", "L C", 25, 45, 100)}},

	{"InPlaceRows", []int{32, 64, 128}, []probe{at("Dtrsm", "L L N N", 50, 100), at("Dtrmm", "L U N N", 50, 100)}},
	{"InverseCols", []int{96, 192, 256}, []probe{at("Dgetri", "", 250, 700)}},
	{"PivotedBlock", []int{8, 16, 32}, []probe{at("Dgeqp3", "", 100, 400)}},
	{"SemidefiniteBlock", []int{16, 32, 64}, []probe{at("Dpstrf", "U", 100, 400), at("Dpstrf", "L", 100, 400)}},

	{"SmallPivotedQR", []int{12, 24, 32}, []probe{at("Dgeqp3", "", 18, 28)}},
	{"SmallTriangleNorm", []int{16, 24, 32}, []probe{at("Dlantr", "M U N", 20, 28), at("Dlansy", "F L", 20, 28)}},
	{"NarrowBand", []int{16, 32, 64}, []probe{at("Dpbtrs", "U one column", 50, 100)}},
}

var (
	fewRows         = []probe{{routine.FewRows(6), []int{1000, 1500}}, {routine.FewRows(12), []int{1000, 1500}}}
	complexProducts = []probe{at("Zgemm", "N N", 300, 600), at("Zgemm", "C N", 450)}
)

// Named returns the constant of that name, or nil.
func Named(name string) *Constant {
	if i := slices.IndexFunc(All, func(c Constant) bool { return c.Name == name }); i >= 0 {
		return &All[i]
	}
	return nil
}
