package main

import (
	"fmt"

	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/handwritten"
	"github.com/goflame/goflame/internal/kernel"
)

// lapack adds the kernels for QR and for matrix norms, which exist for float64 only.
func (s *set) lapack() {
	if s.ElemSize != 8 {
		return
	}
	// Either way four sums are in flight.
	rows, vectors := 2, 2
	if s.Lanes == 1 {
		rows, vectors = 1, 4
	}
	s.number("ReflectCols", "the most columns that [Reflect] takes.", vectors*s.Lanes)
	var byMask []string
	for _, partial := range []bool{false, true} {
		if partial && s.Lanes == 1 {
			break
		}
		var byVectors []string
		for v := range vectors {
			shape := handwritten.Shape{Rows: rows, Vectors: v + 1, Partial: partial}
			name := fmt.Sprint("Reflect", shape.Vectors*s.Lanes, maskSuffix(shape))
			byVectors = append(byVectors, define[kernel.Reflect](s, name, "is a step of Householder QR.", func(f *simd.Func) { handwritten.Reflect(f, shape) }))
		}
		byMask = append(byMask, list(byVectors))
	}
	s.several("Reflect", "the steps of Householder QR, by whether a row's last vector is partial, and by vectors in a row − 1.",
		"[2][kernel.MaxVectors]"+funcType[kernel.Reflect](), byMask)
	var byCols []string
	for cols := 1; cols <= kernel.ReplayCols && kernel.ReplayCols <= s.Lanes; cols++ {
		byCols = append(byCols, define[kernel.Replay](s, fmt.Sprint("Replay", cols), "is several steps of Householder QR.", func(f *simd.Func) { handwritten.Replay(f, cols) }))
	}
	s.several("Replay", "the kernels for several steps of Householder QR, by columns − 1. Short vectors have none.", "[]"+funcType[kernel.Replay](), byCols)
	single[kernel.Magnitudes](s, "Largest", "finds the largest magnitude.", handwritten.Largest)
	single[kernel.Magnitudes](s, "AddMagnitudes", "adds magnitudes to a vector.", handwritten.AddMagnitudes)
}
