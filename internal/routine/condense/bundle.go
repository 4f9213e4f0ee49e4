package condense

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// A bundle is a few reflectors, each starting a row below the last, as [kernel.Reflections] and [kernel.Staircase] take them.
// One that is all zeros is the identity.
type bundle []float64

// Where the τ and V start in a bundle.
const bundleTau, bundleV = kernel.Bundle * kernel.Bundle, kernel.Bundle*kernel.Bundle + kernel.Bundle

func bundleSize(rows int) int { return bundleV + kernel.Bundle*rows }

func (b bundle) rows() int { return (len(b) - bundleV) / kernel.Bundle }

// set stores reflector j.
func (b bundle) set(j int, v []float64, tau float64) {
	b[bundleTau+j] = tau
	column := b[bundleSize(j)+j:]
	for i, x := range v {
		column[kernel.Bundle*i] = x
	}
}

// couple finds VᵀV, once all the reflectors are set.
func (b bundle) couple() {
	const n = kernel.Bundle
	v := strided.New(&b[bundleV], b.rows(), n, n, 1)
	gemm.Gemm(1, v.T(), v, 0, strided.New(&b[0], n, n, n, 1))
}

// apply multiplies the first rows of a padded C by the reflectors. Any part of them below C must be zero.
func (b bundle) apply(c matrix) {
	var args kernel.Reflections
	args.A, args.Bundle = c.Data(), unsafe.Pointer(&b[0])
	args.ARow, args.Rows, args.Cols = c.RowStride(), min(b.rows(), c.Rows()), workspace.Whole(c.Cols())
	asm.Reflections().Call(&args)
}
