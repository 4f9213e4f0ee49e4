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

// leaves prints the kernels that are lowered from derived loops.
func (s *set) leaves() {
	target := s.Target()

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

	trsv, rows := derived("trsv", 1), min(target.Vecs-2, 24)
	single[kernel.Substitute](s, "Substitute", "is the lazy variant of trsv, unrolled.", func(f *simd.Func) { lower.Column(f, trsv, rows) })
	fmt.Fprintf(&s.table, "SubstituteRows: %d,\n", rows)

	lupiv := derived("lupiv", 1)
	single[kernel.Panel](s, "Panel", "is the left-looking variant of lupiv, unrolled.", func(f *simd.Func) { lower.Panel(f, lupiv, kernel.PanelCols) })

	if _, ok := s.Machine.(simd.Permuter); ok {
		s.smallFactorizations()
	}

	horner, inFlight := derived("poly", 5), min((target.Vecs-1)/2, 12)
	if target.Lanes == 1 {
		inFlight = 7 // what fits amd64's registers
	}
	single[kernel.Horner](s, "Horner", "is Horner's rule with a point in each lane.", func(f *simd.Func) { lower.AtPoints(f, horner, inFlight) })
	single[kernel.Compensated](s, "Compensated", "is Horner's rule with its rounding errors kept.", func(f *simd.Func) { lower.Compensated(f, horner, inFlight/3) })
	vectors := min(64/target.Lanes, 8)
	single[kernel.HornerBlocks](s, "HornerBlocks", "is Horner's rule with a coefficient in each lane.", func(f *simd.Func) { lower.InBlocks(f, horner, vectors) })
	fmt.Fprintf(&s.table, "HornerBlock: %d,\n", vectors*target.Lanes)
}

// leaf prints a whole variant, unrolled for every size up to order, or for a field
// named Full… for that size alone.
func (s *set) leaf(field, spec string, variant, order int) {
	leaf, err := lower.NewLeaf(derived(spec, variant), order, "")
	if err != nil || leaf.AnySize == strings.HasPrefix(field, "Full") {
		panic(fmt.Sprintf("variant %d of %s makes no leaf of the kind that %s needs: %v", variant, spec, field, err))
	}
	leaf.Trust()
	single[kernel.Leaf](s, field, fmt.Sprintf("is variant %d of %s, unrolled.", variant, spec), leaf.Write)
}

// smallFactorizations prints, for each height, a kernel for a panel and one
// for as many columns as fit beside the eight registers that the work takes.
func (s *set) smallFactorizations() {
	loop, lanes, room := derived("lupiv", 4), s.Target().Lanes, s.Target().Vecs-8
	s.table.WriteString("Small: [][]kernel.SmallFunc{\n")
	for v := 1; v*lanes <= room; v++ {
		s.table.WriteString("{")
		for _, width := range slices.Compact([]int{min(lanes, kernel.PanelCols), min(room/v, v*lanes)}) {
			name := define[kernel.Small](s, fmt.Sprintf("Small%dx%d", v*lanes, width), "is the right-looking variant of lupiv, in registers.",
				func(f *simd.Func) { lower.InLanes(f, loop, width, v) })
			fmt.Fprintf(&s.table, "{Func: %s, Cols: %d}, ", name, width)
		}
		s.table.WriteString("},\n")
	}
	s.table.WriteString("},\n")
}
