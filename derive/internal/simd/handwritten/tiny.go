package handwritten

import (
	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/internal/kernel"
)

// A tinyRow is the sums for one row of a kernel.TinyProduct, each of one or two parts.
type tinyRow struct {
	f     *simd.Func
	sums  [][]simd.Vec
	ofIm  [][]simd.Vec // what the imaginary part of the left factor adds to
	apart bool         // those are sums of their own, as a few long ones would wait for each other
	first int          // the column of the first
	right simd.Rows    // the other factor, at the next term
	step  simd.Arg     // from one of its terms to the next
}

func tinyCols(parts int) int {
	if parts == 2 {
		return kernel.TinyPairCols
	}
	return kernel.TinyCols
}

func newTinyRow(f *simd.Func, parts, first, cols int) *tinyRow {
	r := &tinyRow{f: f, first: first}
	for range cols {
		r.sums = append(r.sums, zeros(f, parts))
	}
	return r
}

func (r *tinyRow) isComplex() bool { return len(r.sums[0]) == 2 }

// atFirst moves p from column 0 to that of the first sum.
func (r *tinyRow) atFirst(p simd.Ptr, step simd.Arg) simd.Ptr {
	for range r.first {
		r.f.Advance(p, step)
	}
	return p
}

// times runs body with the named operand as the right factor.
func (r *tinyRow) times(name string, body func(twist simd.Vec)) {
	f := r.f
	f.Scope(func() {
		r.right, r.step = f.Rows(r.atFirst(f.Ptr(name), simd.Arg(name+"Row")), f.Int(simd.Arg(name+"Row")), len(r.sums)), simd.Arg(name+"Col")
		var twist simd.Vec
		if r.isComplex() {
			twist = f.RealArg("Twist")
		}
		r.ofIm = r.sums
		if r.apart {
			r.ofIm = newTinyRow(f, 2, 0, len(r.sums)).sums
		}
		body(twist)
		for j := 0; j < len(r.sums) && r.apart; j++ {
			pairs(r.sums[j]).apply(f, simd.Add, r.sums[j], r.ofIm[j])
		}
	})
}

// term adds the next term to each sum. The left factor is at a, and adjust may change its imaginary part.
func (r *tinyRow) term(a simd.Ptr, adjust func(im simd.Vec)) {
	f := r.f
	f.Scope(func() {
		re, other := load(f, f.At(a, 0), simd.All), f.Vec()
		var im simd.Vec
		if r.isComplex() {
			im = load(f, f.At(a, 1), simd.All)
			adjust(im)
		}
		for j, sum := range r.sums {
			f.Load(other, r.right.At(j, 0), simd.All)
			if f.VecOp(simd.MulAdd, sum[0], re, other); r.isComplex() {
				f.VecOp(simd.MulAdd, r.ofIm[j][1], im, other)
				f.Load(other, r.right.At(j, 1), simd.All)
				f.VecOp(simd.MulSub, r.ofIm[j][0], im, other)
				f.VecOp(simd.MulAdd, sum[1], re, other)
			}
		}
	})
	r.right.Advance(r.step)
}

// rowSums are the sums for some of a row of C, in scalars or in vectors.
type rowSums interface {
	isComplex() bool
	times(name string, body func(twist simd.Vec))
	term(a simd.Ptr, adjust func(im simd.Vec))
}

// addTerms adds n terms, and uses n up. It moves a past them.
func addTerms(f *simd.Func, r rowSums, n simd.Int, a simd.Ptr, step simd.Arg, twist simd.Vec) {
	f.Repeat(n, 1, func() {
		r.term(a, func(im simd.Vec) { f.VecOp(simd.Mul, im, im, twist) })
		f.Advance(a, step)
	})
}

// addProduct adds the row at a times the named operand.
func addProduct(f *simd.Func, r rowSums, a simd.Ptr, right string) {
	r.times(right, func(twist simd.Vec) { addTerms(f, r, f.Int(simd.Arg("K")), f.Clone(a), simd.Arg(a.Base+"Col"), twist) })
}

// A rowAdder adds the row of A at a times B. So many rows come before it.
type rowAdder func(f *simd.Func, r rowSums, a simd.Ptr, done simd.Int)

func generalRow(f *simd.Func, r rowSums, a simd.Ptr, _ simd.Int) { addProduct(f, r, a, "B") }

// symmetricRow runs along the stored row to the diagonal, and from there down.
func symmetricRow(f *simd.Func, r rowSums, row simd.Ptr, done simd.Int) {
	r.times("B", func(twist simd.Vec) {
		a, n := f.Clone(row), f.Int(done)
		addTerms(f, r, n, a, "ACol", twist)
		f.IntOp(simd.SetInt, n, simd.Arg("Rows"))
		if f.IntOp(simd.SubInt, n, done); r.isComplex() {
			r.term(a, func(im simd.Vec) {
				f.IfElse(simd.ArgIs{Name: "Mirror", Value: 1}, func() { f.VecOp(simd.Mul, im, im, twist) }, func() { f.Fill(im, 0) })
			})
			f.Advance(a, simd.Arg("ARow"))
			f.Scope(func() { f.VecOp(simd.Mul, twist, twist, f.RealArg("Mirror")) })
			f.IntOp(simd.SubInt, n, simd.Const(1))
		}
		addTerms(f, r, n, a, "ARow", twist)
	})
}

// scale multiplies the sums by α, or by its mirror image. A real α keeps the parts apart.
func (r *tinyRow) scale(mirrored bool) {
	f := r.f
	f.Scope(func() {
		re := f.RealArg("Alpha")
		if !r.isComplex() {
			for _, sum := range r.sums {
				f.VecOp(simd.Mul, sum[0], sum[0], re)
			}
			return
		}
		signed := f.RealArg("Sign")
		f.IfElse(simd.ArgIs{Name: "AlphaIm"}, func() {
			f.VecOp(simd.Mul, signed, signed, re)
			for _, sum := range r.sums {
				f.VecOp(simd.Mul, sum[0], sum[0], re)
				f.VecOp(simd.Mul, sum[1], sum[1], signed)
			}
		}, func() {
			im, turned := f.RealArg("AlphaIm"), f.Vec()
			if mirrored {
				f.BroadcastArg(turned, "Mirror")
				f.VecOp(simd.Mul, im, im, turned)
			}
			for _, sum := range r.sums {
				f.VecOp(simd.Mul, turned, sum[1], signed)
				f.VecOp(simd.Mul, sum[1], sum[0], im)
				f.VecOp(simd.Mul, sum[0], sum[0], re)
				f.VecOp(simd.MulAdd, sum[1], turned, re)
				f.VecOp(simd.MulSub, sum[0], turned, im)
			}
		})
	})
}

// over calls do for each sum with its element of the row at c.
func (r *tinyRow) over(c simd.Ptr, do func(sum []simd.Vec, element simd.Ptr)) {
	r.f.Scope(func() {
		element := r.atFirst(r.f.Clone(c), "CCol")
		for j, sum := range r.sums {
			if j > 0 {
				r.f.Advance(element, simd.Arg("CCol"))
			}
			r.f.Scope(func() { do(sum, element) })
		}
	})
}

// store writes the sums to the row at c, after add, unless it is nil, has added to each part what it makes of the old one.
func (r *tinyRow) store(c simd.Ptr, add func(sum []simd.Vec, part int, old simd.Vec)) {
	f := r.f
	r.over(c, func(sum []simd.Vec, element simd.Ptr) {
		for part := 0; part < len(sum) && add != nil; part++ {
			f.Scope(func() { add(sum, part, load(f, f.At(element, part), simd.All)) })
		}
		for part, v := range sum {
			f.Store(f.At(element, part), v, simd.All)
		}
	})
}

// finish stores α times the sums, plus β times the row at c. A real β keeps the parts apart.
func (r *tinyRow) finish(c simd.Ptr) {
	r.scale(false)
	r.merge(c)
}

// finishWith also adds the sums of another row, times the mirror image of α.
func (r *tinyRow) finishWith(mirror *tinyRow, c simd.Ptr) {
	r.scale(false)
	mirror.scale(true)
	for j, sum := range r.sums {
		pairs(sum).apply(r.f, simd.Add, sum, mirror.sums[j])
	}
	r.merge(c)
}

func (r *tinyRow) merge(c simd.Ptr) {
	f := r.f
	withRealBeta := func() {
		f.IfElse(simd.ArgIs{Name: "Beta"}, func() { r.store(c, nil) }, func() {
			beta := f.RealArg("Beta")
			r.store(c, func(sum []simd.Vec, part int, old simd.Vec) { f.VecOp(simd.MulAdd, sum[part], beta, old) })
		})
	}
	if !r.isComplex() {
		withRealBeta()
		return
	}
	f.IfElse(simd.ArgIs{Name: "BetaIm"}, withRealBeta, func() {
		re, im := f.RealArg("Beta"), f.RealArg("BetaIm")
		r.store(c, func(sum []simd.Vec, part int, old simd.Vec) {
			f.VecOp(simd.MulAdd, sum[part], re, old)
			f.VecOp([]simd.VecOp{simd.MulAdd, simd.MulSub}[part], sum[1-part], im, old)
		})
	})
}

// eachRow runs body Rows ≥ 1 times, and counts them in done.
func eachRow(f *simd.Func, done simd.Int, body func()) {
	f.IntOp(simd.SetInt, done, simd.Const(0))
	f.Until(simd.Compare{X: done, Is: simd.NotLess, Y: simd.Arg("Rows")}, func() {
		body()
		f.IntOp(simd.AddInt, done, simd.Const(1))
	})
}

// tinyRows writes a loop over the rows of C for each number of columns.
func tinyRows(f *simd.Func, parts int, add rowAdder) {
	f.InScalars(func() {
		a, c, done := f.Ptr("A"), f.Ptr("C"), f.Int(simd.Arg("Cols"))
		var from func(cols int)
		from = func(cols int) {
			rows := func() {
				eachRow(f, done, func() {
					r := newTinyRow(f, parts, 0, cols)
					r.apart = parts == 2 && cols <= 2
					add(f, r, a, done)
					r.finish(c)
					f.Advance(a, simd.Arg("ARow"))
					f.Advance(c, simd.Arg("CRow"))
				})
				f.Return()
			}
			if cols == tinyCols(parts) {
				rows()
				return
			}
			f.If(simd.Compare{X: done, Is: simd.Equal, Y: simd.Const(cols)}, rows)
			from(cols + 1)
		}
		from(1)
	})
}

// TinyGemm writes a kernel.TinyProduct for numbers of so many parts.
func TinyGemm(f *simd.Func, parts int) { tinyRows(f, parts, generalRow) }

// TinySymm is [TinyGemm] for a symmetric A.
func TinySymm(f *simd.Func, parts int) { tinyRows(f, parts, symmetricRow) }

// TinySyrk is [TinyGemm] for a symmetric C, with the update of rank 2k if twice is set.
func TinySyrk(f *simd.Func, parts int, twice bool) {
	f.InScalars(func() {
		a, b, c, rows := f.Ptr("A"), f.Ptr("B"), f.Ptr("C"), f.Int(simd.Arg("Rows"))
		update := func(first, cols int) {
			f.Scope(func() {
				r := newTinyRow(f, parts, first, cols)
				if addProduct(f, r, a, "B"); twice && !r.isComplex() {
					addProduct(f, r, b, "A")
				}
				r.finish(c)
			})
			if twice && parts == 2 { // its α may differ, so it has sums of its own
				f.Scope(func() {
					r := newTinyRow(f, parts, first, cols)
					addProduct(f, r, b, "A")
					r.scale(true)
					r.store(c, func(sum []simd.Vec, part int, old simd.Vec) { f.VecOp(simd.Add, sum[part], sum[part], old) })
				})
			}
		}
		for cols := 1; cols <= kernel.TinyOrder; cols++ {
			if cols > 1 {
				f.If(simd.Compare{X: rows, Is: simd.Less, Y: simd.Const(cols)}, f.Return)
				f.Advance(a, simd.Arg("ARow"))
				f.Advance(c, simd.Arg("CRow"))
				if twice {
					f.Advance(b, simd.Arg("BRow"))
				}
			}
			if cols <= tinyCols(parts) {
				update(0, cols)
			} else {
				update(0, cols/2)
				update(cols/2, cols-cols/2)
			}
			if parts == 2 {
				f.If(simd.ArgIs{Name: "Mirror", Value: -1}, func() {
					diagonal := f.Clone(c)
					for range cols - 1 {
						f.Advance(diagonal, simd.Arg("CCol"))
					}
					f.Store(f.At(diagonal, 1), f.Constant(0), simd.All)
				})
			}
		}
	})
}
