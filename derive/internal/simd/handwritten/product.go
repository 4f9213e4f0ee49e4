// Package handwritten writes the primitives that have nothing to derive, once for
// every target. Package internal/kernel gives their arguments and contract.
package handwritten

import "github.com/goflame/goflame/derive/internal/simd"

// Shape is the size of a register tile.
type Shape struct {
	Rows, Vectors int
	Partial       bool // whether the last vector of a row is masked
}

// Tile allocates a tile of this shape, masked by the argument Last.
func (s Shape) Tile(f *simd.Func) simd.Tile {
	last := simd.All
	if s.Partial {
		last = f.MaskFirst(simd.Arg("Last"))
	}
	return f.Tile(s.Rows, s.Vectors, last)
}

// Accumulate applies op, MulAdd or MulSub, to the tile with the product of k
// columns of a and k rows at b. It uses up k, and leaves a and b past them.
func Accumulate(f *simd.Func, op simd.VecOp, tile simd.Tile, k simd.Int, a simd.Rows, aCol simd.Int, b simd.Ptr, bRow simd.Int) {
	f.Repeat(k, 1, func() {
		tile.RankOne(op, a, b)
		a.Advance(aCol)
		f.Advance(b, bRow)
	})
}

const cacheLine = 64

// Product writes the gemm tile.
func Product(f *simd.Func, shape Shape) {
	tile := shape.Tile(f)
	index, left := f.Int(simd.Const(0)), f.Int(simd.Arg("Tiles"))
	operand := func(base string, step simd.Arg) simd.Ptr {
		p := f.Ptr(base)
		f.Skip(p, index, step)
		return p
	}
	f.Repeat(left, 1, func() {
		tile.Each(func(v simd.Vec) { f.Fill(v, 0) })
		if f.Lanes > 1 {
			f.Scope(func() { PrefetchTile(f, shape, operand("C", "CStep"), "CRow") })
		}
		f.Scope(func() {
			a, b := f.Rows(f.Ptr("A"), f.Bytes(simd.Arg("ARow")), shape.Rows), operand("B", "BStep")
			k, bRow := f.Int(simd.Arg("K")), f.Bytes(simd.Arg("BRow"))
			if f.Lanes == 1 {
				Accumulate(f, simd.MulAdd, tile, k, a, f.Int(f.Elems(1)), b, bRow)
				return
			}
			ahead, aheadRow := operand("A", "AheadStep"), f.Bytes(simd.Arg("AheadRow"))
			f.Skip(ahead, simd.Arg("Ahead"))
			terms := func(n, prefetchedBytes int, next simd.Operand) {
				f.Repeat(k, n, func() {
					for column := range n {
						tile.RankOneAt(simd.MulAdd, a, column, b)
						f.Advance(b, bRow)
					}
					for offset := 0; offset < prefetchedBytes; offset += cacheLine {
						f.Prefetch(simd.Addr{Ptr: ahead, Offset: offset})
					}
					f.Advance(ahead, next)
					a.Advance(f.Elems(n))
				})
			}
			const unrolled = 4
			f.If(simd.Compare{X: aheadRow, Is: simd.Equal, Y: simd.Const(0)}, func() { terms(unrolled, 1, f.Elems(unrolled)) })
			terms(1, shape.Vectors*f.Lanes*f.ElemSize, aheadRow)
		})
		update(f, tile, operand("C", "CStep"), "CRow")
		f.IntOp(simd.AddInt, index, simd.Const(1))
	})
}

// PrefetchTile asks for the tile at c, which arrives while products are summed. It uses up c.
func PrefetchTile(f *simd.Func, shape Shape, c simd.Ptr, rowStride simd.Arg) {
	stride, bytes := f.Bytes(rowStride), shape.Vectors*f.Lanes*f.ElemSize
	f.Repeat(f.Int(simd.Const(shape.Rows)), 1, func() {
		for offset := 0; offset < bytes; offset += cacheLine {
			f.Prefetch(simd.Addr{Ptr: c, Offset: offset})
		}
		f.Prefetch(simd.Addr{Ptr: c, Offset: bytes - 1})
		f.Advance(c, stride)
	})
}

// update writes C := α·tile + β·C.
func update(f *simd.Func, tile simd.Tile, c simd.Ptr, rowStride simd.Arg) {
	withC := func(op simd.VecOp, scalar string) {
		factor, old := f.RealArg(scalar), f.Vec()
		tile.Over(c, rowStride, func(v simd.Vec, a simd.Addr, m simd.Mask) {
			old.Scalar = v.Scalar
			f.Load(old, a, m)
			f.VecOp(op, v, factor, old)
		})
	}
	f.IfElse(simd.ArgIs{Name: "Beta", Value: 1}, func() { withC(simd.ScaleAdd, "Alpha") }, func() {
		f.If(simd.ArgIs{Name: "Alpha", Value: 1, Not: true}, func() {
			alpha := f.RealArg("Alpha")
			tile.Each(func(v simd.Vec) { f.VecOp(simd.Mul, v, v, alpha) })
		})
		f.If(simd.ArgIs{Name: "Beta", Value: 0, Not: true}, func() { withC(simd.MulAdd, "Beta") })
	})
	tile.Store(c, rowStride)
}

// Dots writes the product of a few rows and a vector.
func Dots(f *simd.Func, rows int) {
	a, y := f.Ptr("A"), f.Ptr("Y")
	f.Repeat(f.Int(simd.Arg("Tiles")), 1, func() {
		sums := f.Tile(rows, 1, simd.All)
		sums.Each(func(v simd.Vec) { f.Fill(v, 0) })
		f.Scope(func() {
			lhs, x := f.Rows(f.Clone(a), f.Bytes(simd.Arg("ARow")), rows), f.Ptr("X")
			f.Stream(f.Int(simd.Arg("K")), append([]simd.Ptr{x}, lhs.Ptrs...), func(m simd.Mask) {
				factor, element := f.Vec(), f.Vec()
				f.Load(factor, f.At(x, 0), m)
				for i, sum := range sums.Vecs {
					f.Load(element, lhs.At(i, 0), m)
					f.VecOp(simd.MulAdd, sum[0], element, factor)
				}
			})
		})
		for _, sum := range sums.Vecs {
			f.Reduce(simd.Add, sum[0])
			sum[0] = sum[0].First()
		}
		update(f, sums, y, "YRow")
		f.Skip(a, simd.Arg("ARow"), simd.Const(rows))
		f.Skip(y, simd.Arg("YRow"), simd.Const(rows))
	})
}
