package lower

import (
	"math"

	"github.com/goflame/goflame/derive/internal/simd"
)

// pad fills the last diagonal tile of a square operand's copy with NaN. A copy lies against
// the side where its sweeps start, so the padding comes last, and no real element depends on it.
func (k waveKernel) pad(m *packed) {
	if !m.isSquare() {
		return
	}
	f, sweep := k.f, m.dims[0]
	f.Scope(func() {
		k.passed[sweep] = k.lastTile(sweep)
		last, nan := k.current(m), f.Constant(math.NaN())
		k.eachBand(func(b band) {
			k.over(b, last, 0, waveStride, func(_ simd.Vec, a simd.Addr, mask simd.Mask) { f.Store(a, nan, mask) })
		})
	})
}

// copy moves the stored elements of m to its copy, or back.
func (k waveKernel) copy(m *packed, back bool) {
	f, r := k.f, m.asCopied()
	rowStride, colStride, structure := simd.Arg(m.field+"Row"), simd.Arg(m.field+"Col"), m.Structure
	if m.transposed {
		rowStride, colStride, structure = colStride, rowStride, structure.Transposed()
	}
	f.Scope(func() {
		outside, inside := f.Ptr(m.field), f.Clone(k.room)
		f.Advance(inside, f.Elems(k.copies[m]))
		for axis, sweep := range r.axes() {
			if step := r.steps()[axis]; k.sweeps[sweep].Backward {
				f.Advance(inside, f.Elems(WaveSize*step))
				f.Skip(inside, waveSizes[sweep], simd.Const(-step))
			}
		}
		// The first row has count elements. Each next one has growth more, and starts skew further right.
		count, growth, skew := f.Int(waveSizes[r.axes()[1]]), 0, 0
		down, right := f.Bytes(rowStride), f.Bytes(colStride)
		if !structure.Stores(0, 1) {
			f.IntOp(simd.SetInt, count, simd.Const(1))
			growth++
		}
		if !structure.Stores(1, 0) {
			f.IntOp(simd.AddInt, down, right)
			growth, skew = growth-1, 1
		}
		if structure.Unit() {
			f.IntOp(simd.SubInt, count, simd.Const(1))
			f.Skip(outside, colStride, simd.Const(skew))
			f.Advance(inside, f.Elems(skew))
		}
		f.Repeat(f.Int(waveSizes[r.axes()[0]]), 1, func() {
			out, in, n, v := f.Clone(outside), f.Clone(inside), f.Int(count), f.Vec()
			move := func(v simd.Vec, mask simd.Mask) {
				from, to := out, in
				if back {
					from, to = to, from
				}
				f.Load(v, f.At(from, 0), mask)
				f.Store(f.At(to, 0), v, mask)
			}
			f.IfElse(simd.Compare{X: right, Is: simd.Equal, Y: f.Elems(1)}, func() {
				f.Stream(n, []simd.Ptr{out, in}, func(mask simd.Mask) { move(v, mask) })
			}, func() {
				f.Repeat(n, 1, func() {
					move(v.First(), simd.All)
					f.Advance(out, right)
					f.Advance(in, f.Elems(1))
				})
			})
			f.Advance(outside, down)
			f.Advance(inside, f.Elems(waveStride+skew))
			f.IntOp(simd.AddInt, count, simd.Const(growth))
		})
	})
}
