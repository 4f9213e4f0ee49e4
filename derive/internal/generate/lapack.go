package main

import (
	"fmt"

	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/handwritten"
	"github.com/goflame/goflame/internal/kernel"
)

// lapack prints the kernels of kernel.LAPACKSet.
func (s *set) lapack() {
	target := s.Target()
	if target.ElemSize != 8 {
		return
	}
	// Either way four sums are in flight.
	rows, vectors := 2, 2
	if target.Lanes == 1 {
		rows, vectors = 1, 4
	}
	fmt.Fprintf(&s.table, "LAPACKSet: kernel.LAPACKSet{\nReflectCols: %d,\n", vectors*target.Lanes)
	s.table.WriteString("Reflect: [2][kernel.MaxVectors]kernel.Func[kernel.Reflect]{\n")
	for _, suffix := range []string{"", "Masked"}[:min(target.Lanes, 2)] {
		s.table.WriteString("{")
		for v := range vectors {
			shape := handwritten.Shape{Rows: rows, Vectors: v + 1, Partial: suffix != ""}
			name := fmt.Sprint("Reflect", shape.Vectors*target.Lanes, suffix)
			s.table.WriteString(define[kernel.Reflect](s, name, "is a step of Householder QR.", func(f *simd.Func) { handwritten.Reflect(f, shape) }) + ", ")
		}
		s.table.WriteString("},\n")
	}
	s.table.WriteString("},\n")
	single[kernel.Magnitudes](s, "Largest", "finds the largest magnitude.", handwritten.Largest)
	single[kernel.Magnitudes](s, "AddMagnitudes", "adds magnitudes to a vector.", handwritten.AddMagnitudes)
	s.table.WriteString("},\n")
}
