package handwritten

import "github.com/goflame/goflame/derive/internal/simd"

// pairs holds complex numbers as they lie in memory: in one vector, or in two
// registers where a vector has one lane.
type pairs []simd.Vec

func newPairs(f *simd.Func) pairs { return f.Vecs(max(1, 2/f.Lanes)) }

// same returns v for both parts.
func same(f *simd.Func, v simd.Vec) pairs {
	if f.Lanes == 1 {
		return pairs{v, v}
	}
	return pairs{v}
}

func loadPairs(f *simd.Func, a simd.Addr, m simd.Mask) pairs {
	z := newPairs(f)
	for _, v := range z {
		f.Load(v, a, m)
		a.Offset += f.ElemSize
	}
	return z
}

func (z pairs) store(f *simd.Func, a simd.Addr, m simd.Mask) {
	for _, v := range z {
		f.Store(a, v, m)
		a.Offset += f.ElemSize
	}
}

// apply computes z := x op y, part by part, and returns z.
func (z pairs) apply(f *simd.Func, op simd.VecOp, x, y pairs) pairs {
	for i := range z {
		f.VecOp(op, z[i], x[i], y[i])
	}
	return z
}

// swapped returns z with the parts of each number exchanged. It may share registers with z.
func (z pairs) swapped(f *simd.Func) pairs {
	if len(z) == 2 {
		return pairs{z[1], z[0]}
	}
	w := newPairs(f)
	f.Exchange(w[0], z[0], 1)
	return w
}

// alternating returns −1 for the real parts and 1 for the imaginary ones.
func alternating(f *simd.Func) pairs {
	if f.Lanes == 1 {
		return pairs{f.Constant(-1), f.Constant(1)}
	}
	z := newPairs(f)
	f.Iota(z[0])
	f.Scope(func() { z.apply(f, simd.Sub, z, z.swapped(f)) })
	return z
}

// streamPairs is [simd.Func.Stream] in whole pairs.
func streamPairs(f *simd.Func, n simd.Int, ptrs []simd.Ptr, body func(m simd.Mask)) {
	if f.Lanes > 1 {
		f.Stream(n, ptrs, body)
		return
	}
	f.Repeat(n, 2, func() {
		body(simd.All)
		for _, p := range ptrs {
			f.Advance(p, f.Elems(2))
		}
	})
}

// A multiplier takes z to straight·z + crossed·swapped(z), part by part.
type multiplier struct{ straight, crossed pairs }

// newMultiplier multiplies by the arguments re + im·i. Unless sign is empty,
// that argument multiplies the imaginary part first.
func newMultiplier(f *simd.Func, re, im, sign string) multiplier {
	by := multiplier{newPairs(f), alternating(f)}
	f.Scope(func() {
		by.crossed.apply(f, simd.Mul, by.crossed, same(f, f.RealArg(im)))
		for _, v := range by.straight {
			f.BroadcastArg(v, re)
		}
	})
	if sign != "" {
		f.If(simd.ArgIs{Name: sign, Value: -1}, func() {
			flip := alternating(f)
			by.crossed.apply(f, simd.Mul, by.crossed, flip)
			by.straight.apply(f, simd.Mul, by.straight, flip.swapped(f))
		})
	}
	return by
}

func (by multiplier) times(f *simd.Func, z pairs) pairs {
	return newPairs(f).apply(f, simd.Mul, by.straight, z).apply(f, simd.MulAdd, by.crossed, z.swapped(f))
}

// PairAxpy writes the complex y := α·x + y, with x conjugated or not.
func PairAxpy(f *simd.Func) {
	anyStride(f, 2, 2, func(each walk) {
		by := newMultiplier(f, "A", "B", "C")
		each(2, func(s step) stores {
			z, sum := loadPairs(f, s.x, s.mask), loadPairs(f, s.y, s.mask)
			sum.apply(f, simd.MulAdd, by.straight, z).apply(f, simd.MulAdd, by.crossed, z.swapped(f))
			return func() { sum.store(f, s.y, s.mask) }
		})
	})
}

// PairScal writes the complex x := α·x.
func PairScal(f *simd.Func) {
	anyStride(f, 1, 2, func(each walk) {
		by := newMultiplier(f, "A", "B", "")
		each(2, func(s step) stores {
			z := by.times(f, loadPairs(f, s.x, s.mask))
			return func() { z.store(f, s.x, s.mask) }
		})
	})
}

// PairDot writes the four real sums of a complex inner product.
func PairDot(f *simd.Func) {
	anyStride(f, 2, 2, func(each walk) {
		zero := func() pairs { return zeros(f, max(1, 2/f.Lanes)) }
		straight, crossed := [2]pairs{zero(), zero()}, [2]pairs{zero(), zero()}
		each(2, func(s step) stores {
			u, v := loadPairs(f, s.x, s.mask), loadPairs(f, s.y, s.mask)
			straight[s.slot].apply(f, simd.MulAdd, u, v)
			crossed[s.slot].apply(f, simd.MulAdd, u, v.swapped(f))
			return nil
		})
		result, other := f.Ptr("Result"), f.Vec()
		for i, slots := range [][2]pairs{straight, crossed} {
			sums := slots[0].apply(f, simd.Add, slots[0], slots[1])
			for distance := f.Lanes / 2; distance > 1; distance /= 2 {
				f.Exchange(other, sums[0], distance)
				f.VecOp(simd.Add, sums[0], sums[0], other)
			}
			f.Store(f.At(result, 2*i), sums[0].First(), simd.All)
			f.Store(f.At(result, 2*i+1), sums.swapped(f)[0].First(), simd.All)
		}
	})
}

// Expand writes the real matrix that multiplies like a complex one.
func Expand(f *simd.Func) {
	src, dst := f.Ptr("Src"), f.Ptr("Dst")
	srcRow, dstRow := f.Bytes(simd.Arg("SrcRow")), f.Bytes(simd.Arg("DstRow"))
	by, turn := newMultiplier(f, "Re", "Im", "SrcSign"), alternating(f)
	f.Scope(func() { turn.apply(f, simd.Mul, turn, same(f, f.RealArg("DstSign"))) })
	rows := func(scale func(z pairs) pairs) {
		f.Repeat(f.Int(simd.Arg("Rows")), 1, func() {
			from, even := f.Clone(src), f.Clone(dst)
			f.Advance(dst, dstRow)
			odd := f.Clone(dst)
			streamPairs(f, f.Int(simd.Arg("Cols")), []simd.Ptr{from, even, odd}, func(m simd.Mask) {
				z := scale(loadPairs(f, f.At(from, 0), m))
				z.store(f, f.At(even, 0), m)
				z = z.swapped(f)
				z.apply(f, simd.Mul, z, turn).store(f, f.At(odd, 0), m)
			})
			f.Advance(src, srcRow)
			f.Advance(dst, dstRow)
		})
	}
	// A real factor keeps the parts apart, so that an infinite one does not spoil the other.
	f.IfElse(simd.ArgIs{Name: "Im", Value: 0},
		func() { rows(func(z pairs) pairs { return z.apply(f, simd.Mul, z, by.straight) }) },
		func() { rows(func(z pairs) pairs { return by.times(f, z) }) })
}
