package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/handwritten"
	"github.com/goflame/goflame/derive/internal/simd/lower"
	"github.com/goflame/goflame/internal/kernel"
)

// leaves adds the kernels that are lowered from derived loops.
func (s *set) leaves() {
	trsm := derived("trsm", 1)
	tiles[kernel.Solve](s, "Solve", "is the lazy variant of trsm on a register tile.", func(f *simd.Func, shape handwritten.Shape) {
		lower.FusedTile(f, trsm, shape)
	})

	trmm := derived("trmm", 1)
	tiles[kernel.Solve](s, "Multiply", "is variant 1 of trmm on a register tile.", func(f *simd.Func, shape handwritten.Shape) {
		lower.FusedTile(f, trmm, shape)
	})

	s.leaf("Chol", "chol", 1, kernel.CholOrder)
	s.leaf("FullChol", "chol", 2, kernel.CholOrder)
	s.leaf("Trinv", "trinv", 1, kernel.LeafOrder)
	s.leaf("Ttmm", "ttmm", 3, kernel.LeafOrder)
	s.leaf("LU", "lu", 1, kernel.LeafOrder)
	s.leaf("Lyap", "lyap", 1, kernel.LeafOrder)
	s.leaf("Sylv", "sylv", 5, kernel.LeafOrder)

	trsv, rows := derived("trsv", 1), min(s.Vecs-2, 24)
	single[kernel.Substitute](s, "Substitute", "is the lazy variant of trsv, unrolled.", func(f *simd.Func) { lower.Column(f, trsv, rows) })
	s.number("SubstituteRows", "the most rows that [Substitute] takes.", rows)

	lupiv := derived("lupiv", 1)
	single[kernel.Panel](s, "Panel", "is the left-looking variant of lupiv, unrolled.", func(f *simd.Func) { lower.Panel(f, lupiv, kernel.PanelCols) })

	s.smallFactorizations()

	horner, inFlight := derived("poly", 5), min((s.Vecs-1)/2, 12)
	if s.Lanes == 1 {
		inFlight = 7 // what fits amd64's registers
	}
	single[kernel.Horner](s, "Horner", "is Horner's rule with a point in each lane.", func(f *simd.Func) { lower.AtPoints(f, horner, inFlight) })
	single[kernel.Compensated](s, "Compensated", "is Horner's rule with its rounding errors kept.", func(f *simd.Func) { lower.Compensated(f, horner, inFlight/3) })
	vectors := min(64/s.Lanes, 8)
	single[kernel.HornerBlocks](s, "HornerBlocks", "is Horner's rule with a coefficient in each lane.", func(f *simd.Func) { lower.InBlocks(f, horner, vectors) })
	s.number("HornerBlock", "the number of coefficients in a block of [HornerBlocks], a power of two.", vectors*s.Lanes)
}

// leaf adds a whole variant, unrolled for every size up to order. With a name that
// starts with Full it takes that size alone, which lets it work on all rows at once.
func (s *set) leaf(name, spec string, variant, order int) {
	leaf, err := lower.NewLeaf(derived(spec, variant), order, "")
	if err != nil || leaf.AnySize == strings.HasPrefix(name, "Full") {
		panic(fmt.Sprintf("variant %d of %s makes no leaf of the kind that %s needs: %v", variant, spec, name, err))
	}
	leaf.Trust()
	single[kernel.Leaf](s, name, fmt.Sprintf("is variant %d of %s, unrolled.", variant, spec), leaf.Write)
}

// smallFactorizations adds, for each height, a kernel for a panel and one
// for as many columns as fit beside the eight registers that the work takes.
func (s *set) smallFactorizations() {
	loop, room := derived("lupiv", 4), s.Vecs-8
	_, permutes := s.machine.(simd.Permuter)
	var byHeight []string
	for v := 1; permutes && v*s.Lanes <= room; v++ {
		var byWidth []string
		for _, width := range slices.Compact([]int{min(s.Lanes, kernel.PanelCols), min(room/v, v*s.Lanes)}) {
			name := define[kernel.Small](s, fmt.Sprintf("Small%dx%d", v*s.Lanes, width), "is the right-looking variant of lupiv, in registers.",
				func(f *simd.Func) { lower.InLanes(f, loop, width, v) })
			byWidth = append(byWidth, fmt.Sprintf("{Func: %s, Cols: %d}", name, width))
		}
		byHeight = append(byHeight, "\n"+list(byWidth))
	}
	s.several("Small", "the kernels for LU in registers, by the vectors that a column takes − 1, narrowest first. There may be none.", "[][]kernel.SmallFunc", byHeight)
}
