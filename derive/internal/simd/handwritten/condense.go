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

// Tridiagonal writes the product of a symmetric matrix with a vector, fused with an update of rank two.
func Tridiagonal(f *simd.Func) {
	granule, rows := Granule(f.Lanes), 2
	if f.Lanes > 1 && f.Target().Vecs > 24 {
		rows = 4
	}
	corner, stride, left := f.Ptr("A"), f.Bytes(simd.Arg("ARow")), f.Int(simd.Arg("Rows"))
	vectors := pointers(f, []string{"X", "Y", "V", "W"})
	x, y, v, w := vectors[0], vectors[1], vectors[2], vectors[3]
	group := func(first int) {
		a, j := f.Rows(f.Clone(corner), stride, rows), f.Int(simd.Const(0))
		xi, dots := broadcasts(f, f.Vecs(rows), x, first), zeros(f, rows)
		vi, wi := broadcasts(f, f.Vecs(rows), v, first), broadcasts(f, f.Vecs(rows), w, first)
		step := func(mirrored bool) {
			f.Scope(func() {
				xj, aij := load(f, indexed(f, x, j), simd.All), f.Vec()
				vj, wj := load(f, indexed(f, v, j), simd.All), load(f, indexed(f, w, j), simd.All)
				var yj simd.Vec
				if mirrored {
					yj = load(f, indexed(f, y, j), simd.All)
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
		for _, p := range append(vectors, corner) {
			f.Advance(p, f.Elems(granule))
		}
	})
}

// Bidiagonal writes the products that define the next reflectors, fused with applying the last
// ones. It goes along a few rows twice, and the second time they are in the cache.
func Bidiagonal(f *simd.Func) {
	const rows = kernel.BidiagonalRows
	first, stride := f.Ptr("A"), f.Bytes(simd.Arg("ARow"))
	g, i := rowGroup{f, first, stride, f.Vecs(rows), f.Vecs(rows), f.Vecs(rows)}, f.Int(simd.Const(0))
	f.Repeat(f.Int(simd.Arg("Rows")), rows, func() {
		f.Scope(g.multiply)
		f.Scope(func() { g.findColumn(i) })
		f.Scope(g.accumulate)
		for range rows {
			f.Advance(first, stride)
		}
		f.IntOp(simd.AddInt, i, simd.Const(rows))
	})
}

// A rowGroup is a few rows of a [kernel.Bidiagonal], with their elements of x, c and u in every lane.
type rowGroup struct {
	*simd.Func
	first   simd.Ptr
	stride  simd.Int
	x, c, u []simd.Vec
}

func (g rowGroup) rows() simd.Rows { return g.Rows(g.Clone(g.first), g.stride, len(g.x)) }

// multiply leaves the products with v spread over the lanes of x.
func (g rowGroup) multiply() {
	a, v, n := g.rows(), g.Ptr("V"), g.Int(simd.Arg("Cols"))
	for r := range g.x {
		g.Fill(g.x[r], 0)
		g.Fill(g.c[r], 0)
	}
	for _, sums := range [][][]simd.Vec{{g.x, g.c}, {g.x}} {
		g.Repeat(n, len(sums)*g.Lanes, func() {
			vj, aij := g.Vec(), g.Vec()
			for slot, sum := range sums {
				g.Load(vj, g.At(v, slot*g.Lanes), simd.All)
				for r := range sum {
					g.Load(aij, a.At(r, slot*g.Lanes), simd.All)
					g.VecOp(simd.MulAdd, sum[r], aij, vj)
				}
			}
			a.Advance(g.Elems(len(sums) * g.Lanes))
			g.Advance(v, g.Elems(len(sums)*g.Lanes))
		})
	}
	for r, x := range g.x {
		g.VecOp(simd.Add, x, x, g.c[r])
	}
}

// findColumn finishes x and c, for the rows from i on.
func (g rowGroup) findColumn(i simd.Int) {
	at := func(name string) simd.Ptr {
		p := g.Ptr(name)
		g.Skip(p, i)
		return p
	}
	row, column, lead, tau := g.Clone(g.first), at("C"), g.Int(simd.Arg("Lead")), g.RealArg("Tau")
	broadcasts(g.Func, g.u, at("U"), 0)
	overlap, yLead := g.RealArg("Overlap"), spread(g.Func, g.Ptr("Y"), lead)
	for r, x := range g.x {
		c, u := g.c[r], g.u[r]
		g.Reduce(simd.Add, x)
		g.Broadcast(c, indexed(g.Func, row, lead))
		g.VecOp(simd.MulSub, x, u, overlap)
		g.VecOp(simd.MulSub, c, u, yLead)
		g.VecOp(simd.Mul, x, x, tau)
		g.VecOp(simd.Sub, c, c, x)
		g.Store(g.At(column, r), c.First(), simd.All)
		g.Advance(row, g.stride)
	}
}

// accumulate updates the rows, and adds them to t.
func (g rowGroup) accumulate() {
	a, vectors := g.rows(), pointers(g.Func, []string{"T", "V", "Y"})
	g.Repeat(g.Int(simd.Arg("Cols")), g.Lanes, func() {
		of := func(p simd.Ptr) simd.Vec { return load(g.Func, g.At(p, 0), simd.All) }
		tj, vj, yj, aij := of(vectors[0]), of(vectors[1]), of(vectors[2]), g.Vec()
		for r, c := range g.c {
			g.Load(aij, a.At(r, 0), simd.All)
			g.VecOp(simd.MulSub, aij, g.u[r], yj)
			g.VecOp(simd.MulSub, aij, g.x[r], vj)
			g.Store(a.At(r, 0), aij, simd.All)
			g.VecOp(simd.MulAdd, tj, c, aij)
		}
		g.Store(g.At(vectors[0], 0), tj, simd.All)
		for _, p := range append(vectors, a.Ptrs...) {
			g.Advance(p, g.Elems(g.Lanes))
		}
	})
}
