package handwritten

import (
	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/internal/kernel"
)

// broadcasts fills the registers from consecutive elements.
func broadcasts(f *simd.Func, dst []simd.Vec, p simd.Ptr, first int) []simd.Vec {
	for i, v := range dst {
		f.Broadcast(v, f.At(p, first+i))
	}
	return dst
}

// Tridiagonal writes a symmetric update of rank two, fused with the next product with a vector.
func Tridiagonal(f *simd.Func) {
	granule, rows := Granule(f.Lanes), 2
	if f.Lanes > 1 && f.Target().Vecs > 24 {
		rows = 4
	}
	corner, stride, left := f.Ptr("A"), f.Bytes(simd.Arg("ARow")), f.Int(simd.Arg("Rows"))
	v, w, x, y := f.Ptr("V"), f.Ptr("W"), f.Ptr("X"), f.Ptr("Y")
	group := func(first int) {
		a, j := f.Rows(f.Clone(corner), stride, rows), f.Int(simd.Const(0))
		vi, wi, xi := broadcasts(f, f.Vecs(rows), v, first), broadcasts(f, f.Vecs(rows), w, first), broadcasts(f, f.Vecs(rows), x, first)
		dots := zeros(f, rows)
		step := func(mirrored bool) {
			f.Scope(func() {
				vj, wj, xj := load(f, indexed(f, v, j), simd.All), load(f, indexed(f, w, j), simd.All), load(f, indexed(f, x, j), simd.All)
				yj, aij := f.Vec(), f.Vec()
				if mirrored {
					f.Load(yj, indexed(f, y, j), simd.All)
				}
				for i := range rows {
					f.Load(aij, a.At(i, 0), simd.All)
					f.VecOp(simd.MulSub, aij, vi[i], wj)
					f.VecOp(simd.MulSub, aij, wi[i], vj)
					f.Store(a.At(i, 0), aij, simd.All)
					if f.VecOp(simd.MulAdd, dots[i], aij, xj); mirrored {
						f.VecOp(simd.MulAdd, yj, aij, xi[i])
					}
				}
				if mirrored {
					f.Store(indexed(f, y, j), yj, simd.All)
				}
			})
			a.Advance(f.Elems(f.Lanes))
			f.IntOp(simd.AddInt, j, simd.Const(f.Lanes))
		}
		for range granule / f.Lanes {
			step(false)
		}
		n := f.Int(left)
		f.IntOp(simd.AddInt, n, simd.Arg("Beyond"))
		f.Repeat(n, f.Lanes, func() { step(true) })
		for i, dot := range dots {
			f.Reduce(simd.Add, dot)
			f.Load(xi[i].First(), f.At(y, first+i), simd.All)
			f.VecOp(simd.Add, dot.First(), dot.First(), xi[i].First())
			f.Store(f.At(y, first+i), dot.First(), simd.All)
			f.Advance(corner, stride)
		}
	}
	blocks := f.Int(left)
	f.Repeat(blocks, granule, func() {
		f.IntOp(simd.SubInt, left, simd.Const(granule))
		for first := 0; first < granule; first += rows {
			f.Scope(func() { group(first) })
		}
		for _, p := range []simd.Ptr{corner, v, w, x, y} {
			f.Advance(p, f.Elems(granule))
		}
	})
}

// Bidiagonal writes a reflection from each side, fused with the products that define the
// next. It goes along a few rows twice, and the second time they are in the cache.
func Bidiagonal(f *simd.Func) {
	const rows = kernel.BidiagonalRows
	first, stride, i := f.Ptr("A"), f.Bytes(simd.Arg("ARow")), f.Int(simd.Const(0))
	at := func(name string, i simd.Int) simd.Ptr {
		p := f.Ptr(name)
		f.Skip(p, i)
		return p
	}
	f.Repeat(f.Int(simd.Arg("Rows")), rows, func() {
		x, c, u := zeros(f, rows), zeros(f, rows), f.Vecs(rows)
		f.Scope(func() {
			a, v, n := f.Rows(f.Clone(first), stride, rows), f.Ptr("V"), f.Int(simd.Arg("Cols"))
			for _, sums := range [][][]simd.Vec{{x, c}, {x}} {
				f.Repeat(n, len(sums)*f.Lanes, func() {
					vj, aij := f.Vec(), f.Vec()
					for slot, sum := range sums {
						f.Load(vj, f.At(v, slot*f.Lanes), simd.All)
						for r := range rows {
							f.Load(aij, a.At(r, slot*f.Lanes), simd.All)
							f.VecOp(simd.MulAdd, sum[r], aij, vj)
						}
					}
					a.Advance(f.Elems(len(sums) * f.Lanes))
					f.Advance(v, f.Elems(len(sums)*f.Lanes))
				})
			}
		})
		f.Scope(func() {
			broadcasts(f, u, at("U", i), 0)
			tau, overlap, yLead, lead := f.RealArg("Tau"), f.RealArg("Overlap"), f.Vec(), f.Int(simd.Arg("Lead"))
			f.Broadcast(yLead, indexed(f, f.Ptr("Y"), lead))
			row, column := f.Clone(first), at("C", i)
			for r := range rows {
				f.VecOp(simd.Add, x[r], x[r], c[r])
				f.Reduce(simd.Add, x[r])
				f.VecOp(simd.MulSub, x[r], u[r], overlap)
				f.VecOp(simd.Mul, x[r], x[r], tau)
				f.Broadcast(c[r], indexed(f, row, lead))
				f.VecOp(simd.MulSub, c[r], u[r], yLead)
				f.VecOp(simd.Sub, c[r], c[r], x[r])
				f.Store(f.At(column, r), c[r].First(), simd.All)
				f.Advance(row, stride)
			}
		})
		a, j := f.Rows(f.Clone(first), stride, rows), f.Int(simd.Const(0))
		y, v, t := f.Ptr("Y"), f.Ptr("V"), f.Ptr("T")
		f.Repeat(f.Int(simd.Arg("Cols")), f.Lanes, func() {
			yj, vj, tj := load(f, indexed(f, y, j), simd.All), load(f, indexed(f, v, j), simd.All), load(f, indexed(f, t, j), simd.All)
			aij := f.Vec()
			for r := range rows {
				f.Load(aij, a.At(r, 0), simd.All)
				f.VecOp(simd.MulSub, aij, u[r], yj)
				f.VecOp(simd.MulSub, aij, x[r], vj)
				f.Store(a.At(r, 0), aij, simd.All)
				f.VecOp(simd.MulAdd, tj, c[r], aij)
			}
			f.Store(indexed(f, t, j), tj, simd.All)
			a.Advance(f.Elems(f.Lanes))
			f.IntOp(simd.AddInt, j, simd.Const(f.Lanes))
		})
		for range rows {
			f.Advance(first, stride)
		}
		f.IntOp(simd.AddInt, i, simd.Const(rows))
	})
}
