package handwritten

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/internal/kernel"
)

// Granule returns the number of elements that padded rows are a multiple of.
func Granule(lanes int) int { return max(lanes, 4) }

// columnStrips calls body for strips of the Cols columns of A, each up to most
// vectors wide. Body may move the pointer that it gets.
func columnStrips(f *simd.Func, most int, body func(a simd.Ptr, vectors int)) {
	a, left, step := f.Ptr("A"), f.Int(simd.Arg("Cols")), Granule(f.Lanes)/f.Lanes
	f.Repeat(left, most*f.Lanes, func() {
		body(f.Clone(a), most)
		f.Advance(a, f.Elems(most*f.Lanes))
	})
	for vectors := step; vectors < most; vectors += step {
		f.If(simd.Compare{X: left, Is: simd.Equal, Y: simd.Const(vectors * f.Lanes)}, func() { body(a, vectors) })
	}
}

func loadRow(f *simd.Func, row []simd.Vec, p simd.Ptr) {
	for j, v := range row {
		f.Load(v, f.At(p, j*f.Lanes), simd.All)
	}
}

// Rotations writes a sweep of rotations. The row that two neighbours share stays in
// registers, so a rotation costs one load and one store for its four products.
func Rotations(f *simd.Func) {
	stride := f.Bytes(simd.Arg("ARow"))
	columnStrips(f, 4, func(a simd.Ptr, vectors int) {
		turns, shared := f.Ptr("Turns"), f.Vecs(vectors)
		loadRow(f, shared, a)
		f.Repeat(f.Int(simd.Arg("Count")), 1, func() {
			c, s, y, done := f.Factor(), f.Factor(), f.Vec(), f.Vec()
			f.Broadcast(c, f.At(turns, 0))
			f.Broadcast(s, f.At(turns, 1))
			for j, x := range shared {
				f.Load(y, simd.Addr{Ptr: a, Index: stride, Scale: 1, Offset: int(f.Elems(j * f.Lanes))}, simd.All)
				f.VecOp(simd.Mul, done, s, y)
				f.VecOp(simd.MulAdd, done, c, x)
				f.VecOp(simd.Mul, y, c, y)
				f.VecOp(simd.MulSub, y, s, x)
				f.Move(x, y)
				f.Store(f.At(a, j*f.Lanes), done, simd.All)
			}
			f.Advance(a, stride)
			f.Advance(turns, f.Elems(2))
		})
		for j, x := range shared {
			f.Store(f.At(a, j*f.Lanes), x, simd.All)
		}
	})
}

// A bundleStrip is a bundle of reflectors at work on a strip of A. One pass over the strip gathers W = Vᵀ·A in
// registers, a substitution turns that into what each reflector subtracts, and a second pass subtracts V·W.
type bundleStrip struct {
	*simd.Func
	top, bundle simd.Ptr
	stride      simd.Int
	w           [kernel.Bundle][]simd.Vec
	row         []simd.Vec
	factor      simd.Vec
}

// A rowStep is what a pass does with the row at a, for the reflectors whose elements at v are not zero.
type rowStep func(a, v simd.Ptr, reflectors []int)

// bundleStrips calls body for each strip, with the first bundle at the argument of the given name.
func bundleStrips(f *simd.Func, name string, body func(bundleStrip)) {
	stride := f.Bytes(simd.Arg("ARow"))
	columnStrips(f, min(4, (f.Target().Vecs-1)/(kernel.Bundle+1)), func(top simd.Ptr, vectors int) {
		s := bundleStrip{Func: f, top: top, bundle: f.Ptr(name), stride: stride}
		for i := range s.w {
			s.w[i] = f.Vecs(vectors)
		}
		s.row, s.factor = f.Vecs(vectors), f.Factor()
		body(s)
	})
}

// combine computes dst := op(dst, element·src), with an element from p.
func (s bundleStrip) combine(op simd.VecOp, dst []simd.Vec, p simd.Ptr, element int, src []simd.Vec) {
	s.Broadcast(s.factor, s.At(p, element))
	for j := range dst {
		s.VecOp(op, dst[j], s.factor, src[j])
	}
}

// apply applies the reflectors in the given order. Rows calls its argument for each row of the strip, from the top.
func (s bundleStrip) apply(order []int, rows func(next func(reflectors []int))) {
	const n = kernel.Bundle
	const ahead = 512 // elements, which reach into the bundles that come next
	pass := func(step rowStep) {
		s.Scope(func() {
			a, v := s.Clone(s.top), s.Clone(s.bundle)
			s.Advance(v, s.Elems(n*n+n))
			rows(func(reflectors []int) {
				loadRow(s.Func, s.row, a)
				step(a, v, reflectors)
				s.Advance(a, s.stride)
				s.Advance(v, s.Elems(n))
			})
		})
	}
	for _, w := range slices.Concat(s.w[:]...) {
		s.Fill(w, 0)
	}
	pass(func(_, v simd.Ptr, reflectors []int) {
		if s.Lanes > 1 {
			s.Prefetch(s.At(v, ahead))
		}
		for _, i := range reflectors {
			s.combine(simd.MulAdd, s.w[i], v, i, s.row)
		}
	})
	for done, i := range order {
		s.combine(simd.Mul, s.w[i], s.bundle, n*n+i, s.w[i])
		for _, k := range order[done+1:] {
			s.combine(simd.MulSub, s.w[k], s.bundle, n*i+k, s.w[i])
		}
	}
	pass(func(a, v simd.Ptr, reflectors []int) {
		for _, i := range reflectors {
			s.combine(simd.MulSub, s.row, v, i, s.w[i])
		}
		for j, x := range s.row {
			s.Store(s.At(a, j*s.Lanes), x, simd.All)
		}
	})
}

func wholeBundle() (reflectors []int) {
	for i := range kernel.Bundle {
		reflectors = append(reflectors, i)
	}
	return reflectors
}

// Reflections writes one bundle of long reflectors.
func Reflections(f *simd.Func) {
	order := wholeBundle()
	slices.Reverse(order)
	bundleStrips(f, "Bundle", func(s bundleStrip) {
		s.apply(order, func(next func([]int)) {
			f.Repeat(f.Int(simd.Arg("Rows")), 1, func() { next(order) })
		})
	})
}

// Staircase writes a run of bundles of short reflectors. Their first and last rows are unrolled, to skip the zeros.
func Staircase(f *simd.Func) {
	const n = kernel.Bundle
	order := wholeBundle()
	bundleStrips(f, "Bundles", func(s bundleStrip) {
		f.Repeat(f.Int(simd.Arg("Count")), 1, func() {
			f.Scope(func() { s.fetchRows() })
			s.apply(order, func(next func([]int)) {
				for i := 1; i < n; i++ {
					next(order[:i])
				}
				f.Repeat(f.Sum(simd.Arg("Length"), 1-n), 1, func() { next(order) })
				for i := 1; i < n; i++ {
					next(order[i:])
				}
			})
			for range n {
				f.Advance(s.top, s.stride)
			}
			f.Advance(s.bundle, f.Elems(n*n+n+n*(n-1)))
			f.Skip(s.bundle, simd.Arg("Length"), simd.Const(n))
		})
	})
}

// fetchRows asks for the rows that a later bundle of a staircase will be the first to meet.
func (s bundleStrip) fetchRows() {
	if s.Lanes == 1 {
		return
	}
	const line = 8
	a := s.Clone(s.top)
	s.Skip(a, s.Sum(simd.Arg("Length"), 2*kernel.Bundle-1), simd.Arg("ARow"))
	for range kernel.Bundle {
		for j := 0; j < len(s.row)*s.Lanes; j += line {
			s.Prefetch(s.At(a, j))
		}
		s.Advance(a, s.stride)
	}
}

// indexed addresses element i from p.
func indexed(f *simd.Func, p simd.Ptr, i simd.Int) simd.Addr {
	return simd.Addr{Ptr: p, Index: i, Scale: f.ElemSize}
}
