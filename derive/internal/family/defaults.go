package family

import (
	"cmp"
	"math"
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

const (
	// typicalSize is where costs are compared.
	typicalSize = 1000
	// Costs within the ratio nearly are alike. One that is farMore times another has a higher degree.
	nearly  = 1.5
	farMore = 20
)

// ChooseDefaults sets Operation.Defaults: for each PME the cheapest variant, or one
// nearly as cheap that needs no temporary. One that sweeps several dimensions is a
// default only if none sweeps fewer, and none is that costs far more than another.
func (f *Family) ChooseDefaults() {
	var defaults []int
	for i, v := range f.Variants {
		at := slices.IndexFunc(defaults, func(d int) bool { return f.Variants[d].PME == v.PME })
		if at >= 0 && v.cheaper(f.Variants[defaults[at]]) {
			defaults[at] = i
		} else if at < 0 && len(v.Sweeps) == len(f.Variants[0].Sweeps) {
			defaults = append(defaults, i)
		}
	}
	least := math.Inf(1)
	for _, d := range defaults {
		least = min(least, f.Variants[d].TypicalFlops())
	}
	f.Operation.Defaults = slices.DeleteFunc(defaults, func(d int) bool { return f.Variants[d].TypicalFlops() > farMore*max(least, typicalSize) })
}

// TypicalFlops returns the cost of v when all sizes are equal and large.
func (v Variant) TypicalFlops() float64 {
	count, _ := v.Cost.Cases[0].Total.Eval(func(string) int { return typicalSize }).Float64()
	return count
}

// CompareFlops orders variants by their typical flops.
func (v Variant) CompareFlops(w Variant) int { return cmp.Compare(v.TypicalFlops(), w.TypicalFlops()) }

func (v Variant) cheaper(w Variant) bool {
	a, b := v.TypicalFlops(), w.TypicalFlops()
	if v.allocates() != w.allocates() && max(a, b) < nearly*min(a, b) {
		return w.allocates()
	}
	return a < b
}

func (v Variant) allocates() bool {
	return slices.ContainsFunc(v.Locals, func(o program.Operand) bool { return o.Kind != program.Number })
}

// Default returns the operation, and the cost that a call of it is charged.
func (f *Family) Default() (*program.Operation, *cost.Loop) {
	return f.Operation, f.Variants[f.Operation.Defaults[0]].Cost
}

// KeepDefaults drops every other variant.
func (f *Family) KeepDefaults() {
	op := f.Operation
	variants, programs := make([]Variant, len(op.Defaults)), make([]program.Variant, len(op.Defaults))
	for i, d := range op.Defaults {
		variants[i], programs[i] = f.Variants[d], op.Variants[d]
		variants[i].Variant, programs[i].Number, op.Defaults[i] = &programs[i], i+1, i
	}
	f.Variants, op.Variants = variants, programs
}
