package lower

import "github.com/goflame/goflame/derive/internal/simd"

// direction is 1 for a forward sweep and −1 for a backward one.
func (k waveKernel) direction(sweep int) int {
	if k.sweeps[sweep].Backward {
		return -1
	}
	return 1
}

// tile points at the current tile of r, but along the axis summed at the sweep's first.
func (k waveKernel) tile(r packedRef, summed int) simd.Ptr {
	f, offset := k.f, k.copies[r.packed]
	p := f.Clone(k.room)
	for axis, sweep := range r.axes() {
		step := r.steps()[axis]
		if k.sweeps[sweep].Backward {
			offset += (WaveSize - WaveTile) * step
		}
		if axis != summed {
			f.Scope(func() {
				bytes := f.Int(k.passed[sweep])
				f.IntOp(simd.MulInt, bytes, f.Elems(k.direction(sweep)*WaveTile*step))
				f.Advance(p, bytes)
			})
		}
	}
	f.Advance(p, f.Elems(offset))
	return p
}

func (k waveKernel) current(m *packed) simd.Ptr {
	const neitherAxis = -1
	return k.tile(m.asCopied(), neitherAxis)
}

// A band is as many rows of a tile, from the row top on, as the registers can sum at once.
type band struct {
	top  int
	rows [][]simd.Vec
	mask simd.Mask
}

func (k waveKernel) eachBand(do func(band)) {
	f, b := k.f, band{}
	vectors := max(WaveTile/f.Lanes, 1)
	f.Scope(func() {
		if f.Lanes > WaveTile {
			b.mask = f.MaskFirst(simd.Const(WaveTile))
		}
		const spare = 4 // registers, besides a row of the right factor
		height := WaveTile
		for (height+1)*vectors+spare > f.Target().Vecs {
			height /= 2
		}
		for b.rows = f.Tile(height, vectors, b.mask).Vecs; b.top < WaveTile; b.top += height {
			f.Scope(func() { do(b) })
		}
	})
}

// over calls do for each register of b, with its place in the tile at p.
func (k waveKernel) over(b band, p simd.Ptr, stride int, do func(simd.Vec, simd.Addr, simd.Mask)) {
	for i, row := range b.rows {
		for j, v := range row {
			do(v, k.f.At(p, (b.top+i)*stride+j*k.f.Lanes), b.mask)
		}
	}
}

func (k waveKernel) store(v simd.Vec, a simd.Addr, m simd.Mask) { k.f.Store(a, v, m) }

// onStage points at a lane's tile of m, given that of the first stage.
func (k waveKernel) onStage(m *packed, lane simd.Ptr) simd.Ptr {
	return simd.Ptr{Reg: k.f.Sum(lane.Reg, k.stages[m]*k.f.ElemSize), Base: lane.Base}
}

func (k waveKernel) stage(m *packed, lane simd.Ptr) {
	f := k.f
	k.eachBand(func(b band) {
		f.Scope(func() { k.over(b, k.current(m), waveStride, f.Load) })
		for _, t := range k.updates {
			if t.dst == m {
				f.Scope(func() { k.update(b, t) })
			}
		}
		k.over(b, k.onStage(m, lane), WaveTile, k.store)
	})
}

func (k waveKernel) unstage(m *packed, lane simd.Ptr) {
	from, to := k.onStage(m, lane), k.current(m)
	k.eachBand(func(b band) {
		k.over(b, from, WaveTile, k.f.Load)
		k.over(b, to, waveStride, k.store)
	})
}

func (k waveKernel) update(b band, t tileUpdate) {
	f, steps := k.f, t.a.steps()
	left, right := k.tile(t.a, 1), k.tile(t.b, 0)
	row, element, scale := f.Vecs(len(b.rows[0])), f.Factor(), f.Vec()
	kind, isSign := signs[t.scale]
	if !isSign {
		kind = mulAdd
		f.Load(scale, f.At(k.room, k.cells[t.scale.(cell)]), simd.All)
	}
	f.Repeat(f.Int(k.passed[t.sweep]), 1, func() {
		for term := range WaveTile {
			for j, v := range row {
				if f.Load(v, f.At(right, term*waveStride+j*f.Lanes), b.mask); !isSign {
					f.VecOp(simd.Mul, v, v, scale)
				}
			}
			for i, sums := range b.rows {
				f.Broadcast(element, f.At(left, (b.top+i)*steps[0]+term*steps[1]))
				for j, sum := range sums {
					f.VecOp(kind.vecOp(), sum, element, row[j])
				}
			}
		}
		f.Advance(left, f.Elems(k.direction(t.sweep)*WaveTile*steps[1]))
		f.Advance(right, f.Elems(k.direction(t.sweep)*WaveTile*waveStride))
	})
}
