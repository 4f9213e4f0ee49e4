package handwritten

import "github.com/goflame/goflame/derive/internal/simd"

// wideVectors is the most vectors of a row that are added up together.
const wideVectors = 4

// A wideRow is the sums for some vectors of a contiguous row of a kernel.TinyProduct.
// Those of a complex one are kept apart for the real and the imaginary parts of the left factor.
type wideRow struct {
	f            *simd.Func
	parts        int
	ofRe, ofIm   []pairs
	mask         simd.Mask
	first, right simd.Ptr // in B, at the first term and at the next
}

// WideGemm is [TinyGemm] in vectors, for contiguous rows of C and of Bᵀ.
func WideGemm(f *simd.Func, parts int) { wideRows(f, parts, generalRow) }

// WideSymm is [WideGemm] for a symmetric A.
func WideSymm(f *simd.Func, parts int) { wideRows(f, parts, symmetricRow) }

func wideRows(f *simd.Func, parts int, add rowAdder) {
	a, row, done := f.Ptr("A"), f.Ptr("C"), f.NewInt()
	registers := max(1, parts/f.Lanes) // for a vector, which holds at least one number
	eachRow(f, done, func() {
		b, c, n := f.Ptr("B"), f.Clone(row), f.Int(simd.Arg("Cols"))
		f.IntOp(simd.MulInt, n, simd.Const(parts))
		tile := func(vectors int, m simd.Mask) {
			r := &wideRow{f: f, parts: parts, mask: m, first: b}
			for range vectors {
				if r.ofRe = append(r.ofRe, zeros(f, registers)); parts == 2 {
					r.ofIm = append(r.ofIm, zeros(f, registers))
				}
			}
			add(f, r, a, done)
			r.finish(c)
		}
		for vectors := wideVectors / registers; vectors > 0; vectors /= 2 {
			elements := vectors * registers * f.Lanes
			f.Repeat(n, elements, func() {
				tile(vectors, simd.All)
				f.Advance(b, f.Elems(elements))
				f.Advance(c, f.Elems(elements))
			})
		}
		if f.Lanes > parts {
			f.If(simd.Above(n, 0), func() { tile(1, f.MaskFirst(n)) })
		}
		f.Advance(a, simd.Arg("ARow"))
		f.Advance(row, simd.Arg("CRow"))
	})
}

func (r *wideRow) isComplex() bool { return r.parts == 2 }

func (r *wideRow) at(p simd.Ptr, vector int) simd.Addr {
	return r.f.At(p, vector*len(r.ofRe[0])*r.f.Lanes)
}

func (r *wideRow) load(p simd.Ptr, vector int) pairs {
	if r.isComplex() {
		return loadPairs(r.f, r.at(p, vector), r.mask)
	}
	return pairs{load(r.f, r.at(p, vector), r.mask)}
}

// The right factor is always B.
func (r *wideRow) times(_ string, body func(twist simd.Vec)) {
	f := r.f
	f.Scope(func() {
		var twist simd.Vec
		if r.right = f.Clone(r.first); r.isComplex() {
			twist = f.RealArg("Twist")
		}
		body(twist)
	})
}

func (r *wideRow) term(a simd.Ptr, adjust func(im simd.Vec)) {
	f := r.f
	f.Scope(func() {
		factor := f.Vecs(r.parts)
		for part, v := range factor {
			f.Broadcast(v, f.At(a, part))
		}
		if r.isComplex() {
			adjust(factor[1])
		}
		for j, sum := range r.ofRe {
			f.Scope(func() {
				z := r.load(r.right, j)
				if sum.apply(f, simd.MulAdd, same(f, factor[0]), z); r.isComplex() {
					r.ofIm[j].apply(f, simd.MulAdd, same(f, factor[1]), z)
				}
			})
		}
	})
	f.Advance(r.right, simd.Arg("BCol"))
}

// each calls do for each sum, in a scope of its own.
func (r *wideRow) each(do func(j int, sum pairs)) {
	for j, sum := range r.ofRe {
		r.f.Scope(func() { do(j, sum) })
	}
}

// finish is like that of a [tinyRow].
func (r *wideRow) finish(c simd.Ptr) {
	f := r.f
	byRealBeta := func() {
		f.If(simd.ArgIs{Name: "Beta", Not: true}, func() {
			beta := same(f, f.RealArg("Beta"))
			r.each(func(j int, sum pairs) { sum.apply(f, simd.MulAdd, beta, r.load(c, j)) })
		})
	}
	if r.isComplex() {
		r.joinAndScale()
		f.IfElse(simd.ArgIs{Name: "BetaIm"}, byRealBeta, func() {
			by := newMultiplier(f, "Beta", "BetaIm", "")
			r.each(func(j int, sum pairs) {
				old := r.load(c, j)
				sum.apply(f, simd.MulAdd, by.straight, old).apply(f, simd.MulAdd, by.crossed, old.swapped(f))
			})
		})
	} else {
		alpha := pairs{f.RealArg("Alpha")}
		r.each(func(_ int, sum pairs) { sum.apply(f, simd.Mul, sum, alpha) })
		byRealBeta()
	}
	r.each(func(j int, sum pairs) { sum.store(f, r.at(c, j), r.mask) })
}

// joinAndScale leaves α times the complex sums in ofRe.
func (r *wideRow) joinAndScale() {
	f := r.f
	f.Scope(func() {
		turn := alternating(f)
		r.each(func(j int, sum pairs) { sum.apply(f, simd.MulAdd, turn, r.ofIm[j].swapped(f)) })
	})
	f.Scope(func() {
		by := newMultiplier(f, "Alpha", "AlphaIm", "Sign")
		f.IfElse(simd.ArgIs{Name: "AlphaIm"}, func() {
			r.each(func(_ int, sum pairs) { sum.apply(f, simd.Mul, sum, by.straight) })
		}, func() {
			r.each(func(j int, sum pairs) {
				sum.apply(f, simd.ScaleAdd, by.straight, r.ofIm[j].apply(f, simd.Mul, by.crossed, sum.swapped(f)))
			})
		})
	})
}
