// Package handwritten writes the primitives that have nothing to derive, once for
// every target. Package internal/kernel gives their arguments and contract.
package handwritten

import (
	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/internal/kernel"
)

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

// inRounds is [Accumulate] for an a with contiguous rows, and leaves the terms that fill no round.
// It calls fetch after each term.
func inRounds(f *simd.Func, tile simd.Tile, k simd.Int, a simd.Rows, b simd.Ptr, bRow simd.Int, fetch func(term int)) {
	f.Repeat(k, kernel.RoundTerms, func() {
		for term := range kernel.RoundTerms {
			tile.RankOneAt(simd.MulAdd, a, term, b)
			fetch(term)
			f.Advance(b, bRow)
		}
		a.Advance(f.Elems(kernel.RoundTerms))
	})
}

const cacheLine = 64

// streamVectors is how many vectors of each row of a large matrix a loop takes at a time.
// The processor fetches ahead best for a load that moves on by a whole cache line or two.
const streamVectors = 2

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
			aRow := f.Bytes(simd.Arg("ARow"))
			a, b := f.Rows(f.Ptr("A"), aRow, shape.Rows), operand("B", "BStep")
			k, bRow := f.Int(simd.Arg("K")), f.Bytes(simd.Arg("BRow"))
			fetching := func(rows int, pace simd.Operand) func() {
				return func() {
					first := operand("A", "AheadStep")
					f.Skip(first, simd.Arg("Ahead"))
					ahead := f.Rows(first, aRow, rows)
					inRounds(f, tile, k, a, b, bRow, func(term int) {
						for i := term; i < rows; i += kernel.RoundTerms {
							f.Prefetch(ahead.At(i, 0))
						}
						if term == kernel.RoundTerms-1 {
							ahead.Advance(pace)
						}
					})
				}
			}
			const tall = 6 // lower tiles only finish a product off
			switch oneRow := fetching(1, f.Elems(kernel.RoundTerms)); {
			case f.Lanes == 1:
			case shape.Rows < tall:
				f.Scope(oneRow)
			default:
				f.IfElse(isPositive(f, "Pace"), fetching(shape.Rows, simd.Arg("Pace")), oneRow)
			}
			Accumulate(f, simd.MulAdd, tile, k, a, f.Int(f.Elems(1)), b, bRow)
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
			sweep(f, streamVectors, f.Int(simd.Arg("K")), append([]simd.Ptr{x}, lhs.Ptrs...), func(_, at int, m simd.Mask) stores {
				factor, element := load(f, f.At(x, at), m), f.Vec()
				for i, sum := range sums.Vecs {
					f.Load(element, lhs.At(i, at), m)
					f.VecOp(simd.MulAdd, sum[0], element, factor)
				}
				return nil
			})
		})
		for _, sum := range sums.Vecs {
			f.Reduce(simd.Add, sum[0])
			sum[0] = sum[0].First()
		}
		update(f, sums, y, "YRow")
		f.Skip(a, simd.Arg("AStep"))
		f.Skip(y, simd.Arg("YStep"))
	})
}

// AddRows writes the transpose of [Dots], which adds multiples of a few rows to a vector.
func AddRows(f *simd.Func, rows int) {
	a, y, alpha := f.Ptr("A"), f.Ptr("Y"), f.RealArg("Alpha")
	f.Repeat(f.Int(simd.Arg("Tiles")), 1, func() {
		factors := f.Tile(rows, 1, simd.All)
		factors.Over(y, "YRow", func(v simd.Vec, element simd.Addr, _ simd.Mask) { f.Broadcast(v, element) })
		f.Scope(func() {
			lhs, x := f.Rows(f.Clone(a), f.Bytes(simd.Arg("ARow")), rows), f.Ptr("X")
			sweep(f, streamVectors, f.Int(simd.Arg("K")), append([]simd.Ptr{x}, lhs.Ptrs...), func(_, at int, m simd.Mask) stores {
				sum, element, op := f.Vec(), f.Vec(), simd.Mul
				for i, factor := range factors.Vecs {
					f.Load(element, lhs.At(i, at), m)
					f.VecOp(op, sum, element, factor[0])
					op = simd.MulAdd
				}
				f.Load(element, f.At(x, at), m)
				f.VecOp(simd.ScaleAdd, sum, alpha, element)
				return func() { f.Store(f.At(x, at), sum, m) }
			})
		})
		f.Skip(a, simd.Arg("AStep"))
		f.Skip(y, simd.Arg("YStep"))
	})
}
