package gemm

import (
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
)

// PackedCols returns how many columns of so many rows to give [Packed] at a time. It is a multiple of asm.Width.
func PackedCols[T strided.Float](rows int) int {
	width := asm.Width[T]()
	return max(packedRoom[T]()/max(rows, threshold.GemmThinTerms)/width, 1) * width
}

// Packed computes C := A·B + β·C on the caller alone, for a B that the caller has packed. It is
// either one row-major matrix, or panel is the first of those, asm.Width wide, that follow each other.
// The rows of A and C are contiguous. The bits of an element do not depend on the size of C.
func Packed[T strided.Float](a, panel strided.Matrix[T], beta T, c strided.Matrix[T]) {
	isSmall, isWhole := threshold.SmallGemm(c.Rows(), c.Cols(), a.Cols()), panel.Cols() >= c.Cols()
	if isSmall && isWhole {
		atOnce(1, a, panel, beta, c)
		return
	}
	var p product[T]
	p.alpha, p.beta, p.a, p.c = 1, beta, a, c
	set := asm.Product[T]()
	b := unpacked(panel, set)
	if !isWhole {
		b.step = panel.Rows() * panel.RowStride()
	}
	p.byTiles(set, b, isSmall)
}
