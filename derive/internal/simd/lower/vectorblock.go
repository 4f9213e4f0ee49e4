package lower

import "github.com/goflame/goflame/derive/internal/simd"

// A vectorBlock is some vectors, and their place in memory. There they lie stride bytes apart,
// or else transposed: each lane is a contiguous run, and those lie stride bytes apart.
type vectorBlock struct {
	f          *simd.Func
	vecs       []simd.Vec // if transposed, a multiple of the lanes
	at         simd.Ptr
	stride     simd.Int
	transposed bool
	mask       simd.Mask // the lanes that exist, which if not all are the first count
	count      simd.Int
}

// load reads the vectors, and zeroes the lanes that do not exist. It may rename registers, so it updates vecs.
func (b vectorBlock) load() {
	f := b.f
	for i := 0; b.transposed && b.mask.Partial && i < len(b.vecs); i++ {
		f.Fill(b.vecs[i], 0)
	}
	b.each(f.Load)
	b.transpose()
}

// store writes the vectors, and leaves no use for them.
func (b vectorBlock) store() {
	b.transpose()
	b.each(func(v simd.Vec, a simd.Addr, m simd.Mask) { b.f.Store(a, v, m) })
}

func (b vectorBlock) transpose() {
	for i := 0; b.transposed && i < len(b.vecs); i += b.f.Lanes {
		b.f.Transpose(b.vecs[i : i+b.f.Lanes])
	}
}

func (b vectorBlock) each(do func(v simd.Vec, a simd.Addr, m simd.Mask)) {
	f := b.f
	f.Scope(func() {
		p := f.Clone(b.at)
		line := func(i, offset int) simd.Addr {
			if i > 0 && i%2 == 0 && offset == 0 {
				f.Advance(p, b.stride)
				f.Advance(p, b.stride)
			}
			return simd.Addr{Ptr: p, Index: b.stride, Scale: i % 2, Offset: offset * f.ElemSize}
		}
		if !b.transposed {
			for i, v := range b.vecs {
				do(v, line(i, 0), b.mask)
			}
			return
		}
		f.UpTo(b.count, b.mask, func(lane int) {
			for i := 0; i < len(b.vecs); i += f.Lanes {
				do(b.vecs[i+lane], line(lane, i), simd.All)
			}
		})
	})
}
