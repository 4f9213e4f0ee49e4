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

// line is the number of float64 in a cache line.
const line = 8

// prefetching calls body for each whole line of n elements, and fetches one of each of the rows that lie Ahead of first.
func prefetching(f *simd.Func, first simd.Ptr, stride simd.Int, rows int, n simd.Int, body func()) {
	f.Scope(func() {
		ahead := f.Clone(first)
		f.Skip(ahead, simd.Arg("Ahead"))
		next := f.Rows(ahead, stride, rows)
		f.Repeat(n, line, func() {
			for i := range rows {
				f.Prefetch(next.At(i, 0))
			}
			next.Advance(f.Elems(line))
			body()
		})
	})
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
		if !updates && f.Lanes > 1 {
			prefetching(f, corner, stride, rows, n, func() {
				for range line / f.Lanes {
					step(true)
				}
			})
		}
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
	counted(f, "Rows", rows, func(i simd.Int) {
		g := rowGroup{f, first, stride, updates, zeros(f, rows), zeros(f, rows), f.Vecs(rows)}
		f.Scope(g.multiply)
		f.Scope(func() { g.findColumn(i) })
		f.Scope(g.accumulate)
		for range rows {
			f.Advance(first, stride)
		}
	})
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

// multiply leaves the products with v spread over the lanes of x and c.
func (g rowGroup) multiply() {
	a, v, n := g.rows(), g.Ptr("V"), g.Int(simd.Arg("Cols"))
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
		g.VecOp(simd.Add, x, x, c)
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

// accumulate updates the rows and adds them to t. Memory would be idle meanwhile, so it fetches the next ones.
func (g rowGroup) accumulate() {
	a, n, vectors := g.rows(), g.Int(simd.Arg("Cols")), pointers(g.Func, []string{"T"})
	if g.updates {
		vectors = append(vectors, g.Ptr("Y"), g.Ptr("V"))
	}
	steps := func(count int) {
		for j := 0; j < count*g.Lanes; j += g.Lanes {
			g.Scope(func() {
				var of []simd.Vec // t, y and v
				for _, p := range vectors {
					of = append(of, load(g.Func, g.At(p, j), simd.All))
				}
				aij := g.Vec()
				for r, c := range g.c {
					if g.Load(aij, a.At(r, j), simd.All); g.updates {
						g.VecOp(simd.MulSub, aij, g.u[r], of[1])
						g.VecOp(simd.MulSub, aij, g.x[r], of[2])
						g.Store(a.At(r, j), aij, simd.All)
					}
					g.VecOp(simd.MulAdd, of[0], c, aij)
				}
				g.Store(g.At(vectors[0], j), of[0], simd.All)
			})
		}
		for _, p := range append(vectors, a.Ptrs...) {
			g.Advance(p, g.Elems(count*g.Lanes))
		}
	}
	if g.Lanes > 1 {
		prefetching(g.Func, g.first, g.stride, len(g.c), n, func() { steps(line / g.Lanes) })
	}
	g.Repeat(n, g.Lanes, func() { steps(1) })
}
