package main

import (
	"fmt"

	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/handwritten"
	"github.com/goflame/goflame/internal/kernel"
)

// matrices adds the kernels that multiply and move matrices.
func (s *set) matrices() {
	s.number("Lanes", "the number of elements in a vector, a power of two.", s.Lanes)
	s.number("Width", "the number of columns of the widest tile.", s.Lanes*len(s.TileRows))
	tiles[kernel.Product](s, "Product", "multiplies matrices.", handwritten.Product)
	single[kernel.Block](s, "Block", "multiplies matrices that are in cache.", func(f *simd.Func) { handwritten.Block(f, s.TileRows, s.served) })
	s.byRows("Dots", "multiply rows by a vector", handwritten.Dots)
	s.byRows("AddRows", "add multiples of rows to a vector", handwritten.AddRows)
	single[kernel.Copy](s, "Pack", "copies a matrix into panels as wide as the widest tile.", func(f *simd.Func) { handwritten.Pack(f, len(s.TileRows)) })
	single[kernel.Copy](s, "Transpose", "copies a matrix to its transpose.", handwritten.Transpose)
	single[kernel.Interleave](s, "Interleave", "copies a tall matrix from its columns to its rows.", func(f *simd.Func) { handwritten.Interleave(f, false) })
	single[kernel.Interleave](s, "Deinterleave", "copies it from its rows to its columns.", func(f *simd.Func) { handwritten.Interleave(f, true) })
	single[kernel.Merge](s, "Merge", "updates a trapezoid.", handwritten.Merge)
	single[kernel.Swap](s, "Swap", "exchanges rows.", handwritten.Swap)
}

// byRows adds a kernel for each number of rows in a group.
func (s *set) byRows(name, doc string, body func(f *simd.Func, rows int)) {
	var kernels []string
	for r := range kernel.DotRows {
		kernels = append(kernels, define[kernel.Dots](s, fmt.Sprint(name, r+1), "is one of the kernels that "+doc+".", func(f *simd.Func) { body(f, r+1) }))
	}
	s.several(name, "the kernels that "+doc+", by rows − 1.", "[kernel.DotRows]"+funcType[kernel.Dots](), kernels)
}
