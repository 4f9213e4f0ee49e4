// Package kernels writes the primitives that have nothing to derive, once for
// every target. Package internal/kernel gives their arguments and contract.
package kernels

import "github.com/goflame/goflame/derive/internal/vir"

// Shape is the size of a register tile.
type Shape struct {
	Rows, Vectors int
	Partial       bool // whether the last vector of a row is masked
}

// Tile allocates a tile of this shape, masked by the argument Last.
func (s Shape) Tile(f *vir.Func) vir.Tile {
	last := vir.All
	if s.Partial {
		last = f.MaskFirst(vir.Arg("Last"))
	}
	return f.Tile(s.Rows, s.Vectors, last)
}

// Accumulate applies op, MulAdd or MulSub, to the tile with the product of k
// columns of a and k rows at b. It uses up k, and leaves a and b past them.
func Accumulate(f *vir.Func, op vir.VecOp, tile vir.Tile, k vir.Int, a vir.Rows, aCol vir.Int, b vir.Ptr, bRow vir.Int, each func()) {
	f.Repeat(k, 1, func() {
		tile.RankOne(op, a, b)
		a.Advance(aCol)
		f.Advance(b, bRow)
		if each != nil {
			each()
		}
	})
}

// Product writes the gemm tile.
func Product(f *vir.Func, shape Shape) {
	tile := shape.Tile(f)
	index, left := f.Int(vir.Const(0)), f.Int(vir.Arg("Tiles"))
	operand := func(base string, step vir.Arg) vir.Ptr {
		p := f.Ptr(base)
		f.Skip(p, index, step)
		return p
	}
	f.Repeat(left, 1, func() {
		tile.Each(func(v vir.Vec) { f.Fill(v, 0) })
		if f.Lanes > 1 {
			f.Scope(func() { prefetchTile(f, shape, operand("C", "CStep")) })
		}
		f.Scope(func() {
			a, b := operand("A", "AStep"), operand("B", "BStep")
			var prefetch func()
			if f.Lanes > 1 {
				ahead := operand("A", "AheadStep")
				f.Skip(ahead, vir.Arg("Ahead"))
				prefetch = func() {
					f.Prefetch(f.At(ahead, 0))
					f.Advance(ahead, vir.Arg("AheadBytes"))
				}
			}
			rows := f.Rows(a, f.Bytes(vir.Arg("ARow")), shape.Rows)
			Accumulate(f, vir.MulAdd, tile, f.Int(vir.Arg("K")), rows, f.Bytes(vir.Arg("ACol")), b, f.Bytes(vir.Arg("BRow")), prefetch)
		})
		update(f, tile, operand("C", "CStep"), "CRow")
		f.IntOp(vir.AddInt, index, vir.Const(1))
	})
}

// prefetchTile asks for the tile of C, which arrives while the products are summed.
func prefetchTile(f *vir.Func, shape Shape, c vir.Ptr) {
	const cacheLine = 64
	f.If(vir.Above(f.Int(vir.Arg("AheadBytes")), 0), func() {
		stride, bytes := f.Bytes(vir.Arg("CRow")), shape.Vectors*f.Lanes*f.ElemSize
		f.Repeat(f.Int(vir.Const(shape.Rows)), 1, func() {
			for offset := 0; offset < bytes; offset += cacheLine {
				f.Prefetch(vir.Addr{Ptr: c, Offset: offset})
			}
			f.Prefetch(vir.Addr{Ptr: c, Offset: bytes - 1})
			f.Advance(c, stride)
		})
	})
}

// update writes C := α·tile + β·C.
func update(f *vir.Func, tile vir.Tile, c vir.Ptr, rowStride vir.Arg) {
	withC := func(op vir.VecOp, scalar string) {
		factor, old := f.RealArg(scalar), f.Vec()
		tile.Over(c, rowStride, func(v vir.Vec, a vir.Addr, m vir.Mask) {
			old.Scalar = v.Scalar
			f.Load(old, a, m)
			f.VecOp(op, v, factor, old)
		})
	}
	f.IfElse(vir.ArgIs{Name: "Beta", Value: 1}, func() { withC(vir.ScaleAdd, "Alpha") }, func() {
		f.If(vir.ArgIs{Name: "Alpha", Value: 1, Not: true}, func() {
			alpha := f.RealArg("Alpha")
			tile.Each(func(v vir.Vec) { f.VecOp(vir.Mul, v, v, alpha) })
		})
		f.If(vir.ArgIs{Name: "Beta", Value: 0, Not: true}, func() { withC(vir.MulAdd, "Beta") })
	})
	tile.Store(c, rowStride)
}

// Dots writes the product of a few rows and a vector.
func Dots(f *vir.Func, rows int) {
	a, y := f.Ptr("A"), f.Ptr("Y")
	f.Repeat(f.Int(vir.Arg("Tiles")), 1, func() {
		sums := f.Tile(rows, 1, vir.All)
		sums.Each(func(v vir.Vec) { f.Fill(v, 0) })
		f.Scope(func() {
			lhs, x := f.Rows(f.Clone(a), f.Bytes(vir.Arg("ARow")), rows), f.Ptr("X")
			f.Stream(f.Int(vir.Arg("K")), append([]vir.Ptr{x}, lhs.Ptrs...), func(m vir.Mask) {
				factor, element := f.Vec(), f.Vec()
				f.Load(factor, f.At(x, 0), m)
				for i, sum := range sums.Vecs {
					f.Load(element, lhs.At(i, 0), m)
					f.VecOp(vir.MulAdd, sum[0], element, factor)
				}
			})
		})
		for _, sum := range sums.Vecs {
			f.Reduce(vir.Add, sum[0])
			sum[0] = sum[0].First()
		}
		update(f, sums, y, "YRow")
		f.Skip(a, vir.Arg("ARow"), vir.Const(rows))
		f.Skip(y, vir.Arg("YRow"), vir.Const(rows))
	})
}
