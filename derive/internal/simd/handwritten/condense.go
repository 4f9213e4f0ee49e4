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

// Tridiagonal writes the product of a symmetric matrix with a vector, perhaps fused with an update of rank two.
func Tridiagonal(f *simd.Func, updates bool) {
	granule, rows := Granule(f.Lanes), 2
	if !updates || f.Lanes > 1 && f.Target().Vecs > 24 {
		rows = 4
	}
	corner, stride, left := f.Ptr("A"), f.Bytes(simd.Arg("ARow")), f.Int(simd.Arg("Rows"))
	vectors := pointers(f, []string{"X", "Y"})
	x, y := vectors[0], vectors[1]
	var v, w simd.Ptr
	if updates {
		v, w = f.Ptr("V"), f.Ptr("W")
		vectors = append(vectors, v, w)
	}
	group := func(first int) {
		a, j := f.Rows(f.Clone(corner), stride, rows), f.Int(simd.Const(0))
		xi, dots := broadcasts(f, f.Vecs(rows), x, first), zeros(f, rows)
		var vi, wi []simd.Vec
		if updates {
			vi, wi = broadcasts(f, f.Vecs(rows), v, first), broadcasts(f, f.Vecs(rows), w, first)
		}
		step := func(mirrored bool) {
			f.Scope(func() {
				xj, aij := load(f, indexed(f, x, j), simd.All), f.Vec()
				var vj, wj, yj simd.Vec
				if updates {
					vj, wj = load(f, indexed(f, v, j), simd.All), load(f, indexed(f, w, j), simd.All)
				}
				if mirrored {
					yj = load(f, indexed(f, y, j), simd.All)
				}
				for i := range rows {
					if f.Load(aij, a.At(i, 0), simd.All); updates {
						f.VecOp(simd.MulSub, aij, vi[i], wj)
						f.VecOp(simd.MulSub, aij, wi[i], vj)
						f.Store(a.At(i, 0), aij, simd.All)
					}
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

// Bidiagonal writes the products that define the next reflectors, perhaps fused with applying the last
// ones. It goes along a few rows twice, and the second time they are in the cache.
func Bidiagonal(f *simd.Func, updates bool) {
	const rows = kernel.BidiagonalRows
	first, stride := f.Ptr("A"), f.Bytes(simd.Arg("ARow"))
	g, i := rowGroup{f, first, stride, updates, f.Vecs(rows), f.Vecs(rows), f.Vecs(rows)}, f.Int(simd.Const(0))
	finish := func(multipliesNext bool) {
		f.Scope(func() { g.findColumn(i) })
		f.Scope(func() { g.accumulate(multipliesNext) })
		for range rows {
			f.Advance(first, stride)
		}
		f.IntOp(simd.AddInt, i, simd.Const(rows))
	}
	left := f.Int(simd.Arg("Rows"))
	if updates {
		f.Repeat(left, rows, func() {
			f.Scope(g.multiply)
			finish(false)
		})
		return
	}
	// Main memory would be idle during a group's second time, so the next group's first goes with it.
	f.Scope(g.multiply)
	f.IntOp(simd.SubInt, left, simd.Const(rows))
	f.Repeat(left, rows, func() { finish(true) })
	finish(false)
}

// A rowGroup is a few rows of a [kernel.Bidiagonal], with their elements of x, c and u in every lane.
type rowGroup struct {
	*simd.Func
	first   simd.Ptr
	stride  simd.Int
	updates bool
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
	var overlap, yLead simd.Vec
	var product simd.Ptr
	if g.updates {
		broadcasts(g.Func, g.u, at("U"), 0)
		overlap, yLead = g.RealArg("Overlap"), spread(g.Func, g.Ptr("Y"), lead)
	} else {
		product = at("X")
	}
	for r, x := range g.x {
		c, u := g.c[r], g.u[r]
		g.Reduce(simd.Add, x)
		if g.Broadcast(c, indexed(g.Func, row, lead)); g.updates {
			g.VecOp(simd.MulSub, x, u, overlap)
			g.VecOp(simd.MulSub, c, u, yLead)
		} else {
			g.Broadcast(u, g.At(product, r))
			g.VecOp(simd.Sub, x, x, u)
			g.Broadcast(u, g.At(column, r))
			g.VecOp(simd.Sub, c, c, u)
		}
		g.VecOp(simd.Mul, x, x, tau)
		g.VecOp(simd.Sub, c, c, x)
		if g.Store(g.At(column, r), c.First(), simd.All); !g.updates {
			g.Store(g.At(product, r), x.First(), simd.All)
		}
		g.Advance(row, g.stride)
	}
}

// accumulate adds the rows to t, after any update. It may also do the work of multiply for the next group.
func (g rowGroup) accumulate(multipliesNext bool) {
	rows := len(g.c)
	if multipliesNext {
		rows *= 2
		for _, x := range g.x {
			g.Fill(x, 0)
		}
	}
	a, vectors := g.Rows(g.Clone(g.first), g.stride, rows), pointers(g.Func, []string{"T", "V"})
	if g.updates {
		vectors = append(vectors, g.Ptr("Y"))
	}
	g.Repeat(g.Int(simd.Arg("Cols")), g.Lanes, func() {
		tj, aij := load(g.Func, g.At(vectors[0], 0), simd.All), g.Vec()
		var vj, yj simd.Vec
		if g.updates || multipliesNext {
			vj = load(g.Func, g.At(vectors[1], 0), simd.All)
		}
		if g.updates {
			yj = load(g.Func, g.At(vectors[2], 0), simd.All)
		}
		for r, c := range g.c {
			if g.Load(aij, a.At(r, 0), simd.All); g.updates {
				g.VecOp(simd.MulSub, aij, g.u[r], yj)
				g.VecOp(simd.MulSub, aij, g.x[r], vj)
				g.Store(a.At(r, 0), aij, simd.All)
			}
			if g.VecOp(simd.MulAdd, tj, c, aij); multipliesNext {
				g.Load(aij, a.At(len(g.c)+r, 0), simd.All)
				g.VecOp(simd.MulAdd, g.x[r], aij, vj)
			}
		}
		g.Store(g.At(vectors[0], 0), tj, simd.All)
		for _, p := range append(vectors, a.Ptrs...) {
			g.Advance(p, g.Elems(g.Lanes))
		}
	})
}
