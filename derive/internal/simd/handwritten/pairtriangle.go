package handwritten

import (
	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/internal/kernel"
)

// PairTriangle writes a kernel.PairTriangle, a solve or else a product, for contiguous rows of X.
func PairTriangle(f *simd.Func, solving bool) {
	t, x := newPairTriangle(f, solving, kernel.PairTriangleRows), f.Ptr("X")
	streamPairs(f, doubled(f, "Cols"), []simd.Ptr{x}, func(m simd.Mask) { t.columns(x, m) })
}

// PairTriangleStrided is [PairTriangle] in scalars, for any strides.
func PairTriangleStrided(f *simd.Func, solving bool) {
	f.InScalars(func() {
		t, x := newPairTriangle(f, solving, kernel.PairTriangleStridedRows), f.Ptr("X")
		f.Repeat(f.Int(simd.Arg("Cols")), 1, func() {
			t.columns(x, simd.All)
			f.Skip(x, simd.Arg("XCol"))
		})
	})
}

func doubled(f *simd.Func, count simd.Arg) simd.Int {
	n := f.Int(count)
	f.IntOp(simd.AddInt, n, n)
	return n
}

// A pairTriangle holds all the rows of a vector's worth of columns in registers.
type pairTriangle struct {
	f                      *simd.Func
	solving                bool
	rows                   []pairs
	turn                   pairs // times swapped(z) is i·z, or −i·z for a conjugated triangle
	size, lRow, lCol, xRow simd.Int
}

func newPairTriangle(f *simd.Func, solving bool, most int) *pairTriangle {
	t := &pairTriangle{f: f, solving: solving, turn: alternating(f), size: f.Int(simd.Arg("Rows"))}
	t.lRow, t.lCol, t.xRow = f.Bytes(simd.Arg("LRow")), f.Bytes(simd.Arg("LCol")), f.Bytes(simd.Arg("XRow"))
	f.Scope(func() { t.turn.apply(f, simd.Mul, t.turn, same(f, f.RealArg("Sign"))) })
	for range most {
		t.rows = append(t.rows, newPairs(f))
	}
	return t
}

// down calls do for each row, with a pointer to it in the columns at x.
func (t *pairTriangle) down(x simd.Ptr, do func(i int, row simd.Ptr)) {
	f := t.f
	f.Scope(func() {
		row := f.Clone(x)
		var from func(i int)
		from = func(i int) {
			if f.Scope(func() { do(i, row) }); i+1 < len(t.rows) {
				f.If(simd.Above(t.size, i+1), func() {
					f.Advance(row, t.xRow)
					from(i + 1)
				})
			}
		}
		from(0)
	})
}

// columns loads all before it stores any, since a load waits for a masked store that it overlaps.
func (t *pairTriangle) columns(x simd.Ptr, m simd.Mask) {
	f := t.f
	loadAll := func(then func(z pairs)) {
		t.down(x, func(i int, row simd.Ptr) {
			for part, v := range t.rows[i] {
				f.Load(v, f.At(row, part), m)
			}
			then(t.rows[i])
		})
	}
	f.Scope(func() {
		f.IfElse(simd.Above(f.Int(simd.Arg("Scaled")), 0), func() {
			alpha := same(f, f.RealArg("Alpha"))
			f.IfElse(simd.ArgIs{Name: "AlphaIm"}, func() { loadAll(func(z pairs) { z.apply(f, simd.Mul, z, alpha) }) }, func() {
				crossed := newPairs(f)
				f.Scope(func() { // Sign undoes itself in turn
					factor := f.RealArg("AlphaIm")
					f.VecOp(simd.Mul, factor, factor, f.RealArg("Sign"))
					crossed.apply(f, simd.Mul, t.turn, same(f, factor))
				})
				loadAll(func(z pairs) {
					turned := newPairs(f).apply(f, simd.Mul, crossed, z.swapped(f))
					z.apply(f, simd.ScaleAdd, alpha, turned)
				})
			})
		}, func() { loadAll(func(pairs) {}) })
	})
	f.Scope(func() {
		l, d := f.Ptr("L"), f.Ptr("D")
		t.down(x, func(i int, row simd.Ptr) {
			z := t.rows[i]
			if !t.solving { // the rows below need it as it was
				z = newPairs(f)
				for part, v := range z {
					f.Move(v, t.rows[i][part])
				}
				t.byDiagonal(z, d)
			}
			if i > 0 {
				f.Advance(l, t.lRow)
				t.update(z, f.Clone(l), t.rows[:i])
			}
			if t.solving {
				t.byDiagonal(z, d)
			}
			z.store(f, f.At(row, 0), m)
		})
	})
}

// update adds to z, or for a solve subtracts, the product of the row of L at l and the rows above.
func (t *pairTriangle) update(z pairs, l simd.Ptr, above []pairs) {
	f, op := t.f, simd.MulAdd
	if t.solving {
		op = simd.MulSub
	}
	f.Scope(func() {
		crossed, factor := newPairs(f), f.Factor()
		for k, other := range above {
			at := simd.Addr{Ptr: l, Index: t.lCol, Scale: k % 3}
			if k > 0 && k%3 == 0 {
				f.Skip(l, simd.Arg("LCol"), simd.Const(3))
			}
			f.Broadcast(factor, at)
			z.apply(f, op, same(f, factor), other)
			at.Offset = f.ElemSize
			if f.Broadcast(factor, at); k == 0 {
				crossed.apply(f, simd.Mul, same(f, factor), other)
			} else {
				crossed.apply(f, simd.MulAdd, same(f, factor), other)
			}
		}
		z.apply(f, op, t.turn, crossed.swapped(f))
	})
}

// byDiagonal multiplies z by the number at d, and moves d on. A real number keeps the parts apart.
func (t *pairTriangle) byDiagonal(z pairs, d simd.Ptr) {
	f := t.f
	f.Scope(func() {
		f.If(simd.Compare{X: f.Int(simd.Arg("Unit")), Is: simd.Equal, Y: simd.Const(0)}, func() {
			factor := f.Factor()
			byRealPart := func() {
				f.Broadcast(factor, f.At(d, 0))
				z.apply(f, simd.Mul, same(f, factor), z)
			}
			f.Broadcast(factor, f.At(d, 1))
			f.IfElse(simd.Nonzero{X: factor}, func() {
				crossed := newPairs(f).apply(f, simd.Mul, same(f, factor), z)
				byRealPart()
				z.apply(f, simd.MulAdd, t.turn, crossed.swapped(f))
			}, byRealPart)
			f.Skip(d, simd.Arg("DRow"))
		})
	})
}
