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
	s.inTiles("Solve", "is the lazy variant of trsm, in register tiles.", derived("trsm", 1))
	s.inTiles("Multiply", "is variant 1 of trmm, in register tiles.", derived("trmm", 1))

	s.leaf("Chol", "chol", 1, kernel.TriangleOrder)
	s.leaf("FullChol", "chol", 2, kernel.TriangleOrder)
	single[kernel.Triangle](s, "CholBlocks", "is the left-looking variant of chol, in blocks.", func(f *simd.Func) {
		lower.BlockColumns(f, derived("chol", 2), derived("chol", 1))
	})
	s.leaf("Trinv", "trinv", 1, kernel.TriangleOrder)
	s.leaf("Ttmm", "ttmm", 3, kernel.TriangleOrder)
	s.leaf("LU", "lu", 1, kernel.LeafOrder)
	s.leaf("Lyap", "lyap", 1, kernel.LeafOrder)
	s.leaf("Sylv", "sylv", 5, kernel.LeafOrder)

	s.substitutions()
	s.pivoted()

	horner, inFlight := derived("poly", 5), min(s.Vecs/2, 12)
	if s.Lanes == 1 {
		inFlight = 7 // what fits amd64's registers
	}
	single[kernel.Horner](s, "Horner", "is Horner's rule with a point in each lane.", func(f *simd.Func) { lower.AtPoints(f, horner, inFlight) })
	single[kernel.Compensated](s, "Compensated", "is Horner's rule with its rounding errors kept.", func(f *simd.Func) { lower.Compensated(f, horner, inFlight/3) })
	vectors := min(64/s.Lanes, 8)
	single[kernel.HornerBlocks](s, "HornerBlocks", "is Horner's rule with a coefficient in each lane.", func(f *simd.Func) { lower.InBlocks(f, horner, vectors) })
	s.number("HornerBlock", "the number of coefficients in a block of [HornerBlocks], a power of two.", vectors*s.Lanes)
}

func (s *set) inTiles(name, doc string, loop lower.Loop) {
	single[kernel.Solve](s, name, doc, func(f *simd.Func) { lower.TileRows(f, loop, s.TileRows, s.served) })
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

// substitutions adds the solves for one vector.
func (s *set) substitutions() {
	trsv := derived("trsv", 1)
	single[kernel.Substitute](s, "Substitute", "is the lazy variant of trsv, unrolled.", func(f *simd.Func) { lower.Column(f, trsv, kernel.SubstituteBlock) })
	trmm := derived("trmm", 1)
	single[kernel.Substitute](s, "MultiplyColumns", "is variant 1 of trmm, unrolled.", func(f *simd.Func) { lower.Column(f, trmm, kernel.SubstituteBlock) })
	const across = ", unrolled, with columns along the lanes."
	single[kernel.Substitute](s, "SubstituteAcross", "is the lazy variant of trsv"+across, func(f *simd.Func) { lower.Across(f, trsv, kernel.AcrossRows) })
	single[kernel.Substitute](s, "MultiplyAcross", "is variant 1 of trmm"+across, func(f *simd.Func) { lower.Across(f, trmm, kernel.AcrossRows) })
	const doc = "is the lazy variant of trsv, in blocks"
	single[kernel.Substitute](s, "SubstituteStrided", doc+".", func(f *simd.Func) {
		f.InScalars(func() { lower.FusedColumn(f, trsv, kernel.SubstituteBlock, handwritten.AboveByRows) })
	})
	for i, update := range []lower.Update{handwritten.AboveByRows, handwritten.AboveByColumns} {
		lines := []string{"Rows", "Columns"}[i]
		name, doc := "Substitute"+lines, doc+", for a vector that runs like the contiguous "+strings.ToLower(lines)+"."
		if s.Lanes == 1 {
			alias[kernel.Substitute](s, name, doc, s.prefix+"SubstituteStrided")
		} else {
			single[kernel.Substitute](s, name, doc, func(f *simd.Func) { lower.FusedColumn(f, trsv, kernel.SubstituteBlock, update) })
		}
	}
}

// pivoted adds the kernels for LU with pivoting.
func (s *set) pivoted() {
	leftLooking, rightLooking := derived("lupiv", 1), derived("lupiv", 4)
	single[kernel.Panel](s, "Panel", "is the left-looking variant of lupiv, unrolled.", func(f *simd.Func) { lower.Panel(f, leftLooking, kernel.PanelCols) })
	single[kernel.Pass](s, "Pass", "is the right-looking variant of lupiv, from one search to the next.", func(f *simd.Func) { lower.Pass(f, rightLooking, kernel.PassBlock, kernel.PassRows) })
	single[kernel.Small](s, "Strips", "is the right-looking variant of lupiv, with a vector for its block.", func(f *simd.Func) { lower.Strips(f, rightLooking) })
	var byOrder []string
	for order := 2; order <= kernel.PivotedOrder; order++ {
		byOrder = append(byOrder, define[kernel.Leaf](s, fmt.Sprint("PivotedLU", order), "is the right-looking variant of lupiv, unrolled.",
			func(f *simd.Func) { lower.PivotedLeaf(f, rightLooking, order) }))
	}
	s.several("PivotedLU", "the right-looking variant of lupiv, unrolled, by order − 2.", "[kernel.PivotedOrder - 1]"+funcType[kernel.Leaf](), byOrder)
	s.smallFactorizations(rightLooking)
	s.labelledFactorizations(rightLooking)
}

// smallFactorizations adds, for each height, a kernel for a panel and one
// for as many columns as fit beside the eight registers that the work takes.
func (s *set) smallFactorizations(loop lower.Loop) {
	room := s.Vecs - 8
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

// labelledFactorizations adds a kernel for each height at which it beats Strips, whose work shrinks with each step.
func (s *set) labelledFactorizations(loop lower.Loop) {
	const mostVectors, mostRows = 4, 24
	_, permutes := s.machine.(simd.Permuter)
	var byHeight []string
	for v := 1; permutes && v <= mostVectors && (v-1)*s.Lanes < mostRows; v++ {
		byHeight = append(byHeight, define[kernel.Small](s, fmt.Sprint("Labelled", v*s.Lanes), "is the right-looking variant of lupiv, on rows that swap only their labels.",
			func(f *simd.Func) { lower.Labelled(f, loop, v) }))
	}
	s.several("Labelled", "the kernels for LU on a few rows, by the vectors that a column takes − 1. They go as far as those of [Small], or further.", "[]"+funcType[kernel.Small](), byHeight)
}
