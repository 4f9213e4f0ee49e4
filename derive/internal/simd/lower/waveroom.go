package lower

import (
	"math"
	"slices"

	"github.com/goflame/goflame/derive/internal/simd"
)

const (
	tileElements = WaveTile * WaveTile
	// waveStride is that of the copies. It is no power of two, so that a column spreads over the cache.
	waveStride = WaveSize + WaveTile
)

var (
	waveSizes = [2]simd.Arg{"Size", "Length"}
	waveTiles = [2]simd.Arg{"SizeTiles", "LengthTiles"}
)

// A waveRoom says where things lie in the scratch memory of a [Waves], in elements.
type waveRoom struct {
	// copies has each matrix, against the sides where its sweeps start. What pads
	// the last tiles then comes last, and no real element depends on it.
	copies map[*packed]int
	// stages has a tile for each lane, of the matrices that are not square: first
	// one after the other, and then transposed, with a vector for each element.
	stages map[*packed]int
	// cells has the vector of each cell. For a square matrix it is a window on
	// a list of that element of all the diagonal tiles, in the order of the lanes.
	cells map[cell]int
	size  int
}

// RoomElements is how much scratch memory the kernel needs at Room, on any machine.
func (w *Waves) RoomElements() int {
	const mostLanes = 16
	return w.layout(mostLanes).size
}

func (w *Waves) layout(lanes int) waveRoom {
	r := waveRoom{copies: map[*packed]int{}, stages: map[*packed]int{}, cells: map[cell]int{}}
	take := func(elements int) (at int) {
		at, r.size = r.size, r.size+(elements+lanes-1)/lanes*lanes
		return at
	}
	for _, m := range w.matrices {
		if !m.isSquare() {
			r.stages[m] = take(lanes * tileElements)
			for e := range tileElements {
				r.cells[m.cell(e)] = r.stages[m] + e%lanes*tileElements + e/lanes*lanes
			}
		}
	}
	for _, o := range slices.Concat(w.factors, w.solve) {
		for _, x := range append(o.value.cells(), o.dst) {
			switch _, placed := r.cells[x]; {
			case placed || w.isNumber(x):
			case w.matrix(x.operand) != nil:
				r.cells[x] = take(WaveSize/WaveTile + lanes)
			default:
				r.cells[x] = take(lanes)
			}
		}
	}
	take(-r.size & (WaveTile - 1))
	for _, m := range w.matrices {
		r.copies[m] = take(WaveSize * waveStride)
	}
	return r
}

// cell returns element e of a tile of the copy, counted by rows.
func (m *packed) cell(e int) cell {
	row, col := e/WaveTile, e%WaveTile
	if m.transposed {
		row, col = col, row
	}
	return cell{operand: m.Name, row: index{at: row}, col: index{col, true}}
}

// steps returns how many elements lie between two rows of r, and between two columns.
func (r packedRef) steps() [2]int {
	if r.trans != r.transposed {
		return [2]int{1, waveStride}
	}
	return [2]int{waveStride, 1}
}

// axes returns the sweeps along the rows and the columns of r.
func (r packedRef) axes() [2]int {
	if r.trans {
		return [2]int{r.dims[1], r.dims[0]}
	}
	return r.dims
}

// asCopied returns m the way round that its copy is.
func (m *packed) asCopied() packedRef { return packedRef{m, m.transposed} }

// copyIn fills the copy of m, and if it is square the lists of its diagonal tiles. Those
// are padded with NaN, which breaks no condition and, unlike a subnormal number, takes no longer.
func (k waveKernel) copyIn(m *packed) {
	f, sweep := k.f, m.dims[0]
	if !m.isSquare() {
		k.copy(m, false)
		return
	}
	nan := f.Constant(math.NaN())
	f.Scope(func() {
		k.passed[sweep] = f.Sum(waveTiles[sweep], -1)
		last := k.current(m)
		k.eachBand(func(b band) {
			k.over(b, last, waveStride, func(_ simd.Vec, a simd.Addr, mask simd.Mask) { f.Store(a, nan, mask) })
		})
	})
	k.copy(m, false)
	// From lane to lane, the first sweep is a tile further and the second a tile back.
	step := 1
	if k.passed[sweep] = f.Int(simd.Const(0)); sweep == 1 {
		k.passed[sweep], step = f.Sum(waveTiles[sweep], -1), -1
	}
	tile, lists, element := k.current(m), f.Clone(k.room), f.Scalar()
	eachList := func(do func(e int, to simd.Addr)) {
		for e := range tileElements {
			if offset, used := k.cells[m.cell(e)]; used {
				do(e, f.At(lists, offset))
			}
		}
	}
	f.Repeat(f.Int(waveTiles[sweep]), 1, func() {
		eachList(func(e int, to simd.Addr) {
			f.Load(element, f.At(tile, e/WaveTile*waveStride+e%WaveTile), simd.All)
			f.Store(to, element, simd.All)
		})
		f.Advance(tile, f.Elems(step*k.direction(sweep)*WaveTile*(waveStride+1)))
		f.Advance(lists, f.Elems(1))
	})
	eachList(func(_ int, to simd.Addr) { f.Store(to, nan, simd.All) })
}

// copy moves the stored elements of m to its copy, or back.
func (k waveKernel) copy(m *packed, back bool) {
	const rowsAhead = 4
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
				f.Stream(n, []simd.Ptr{out, in}, func(mask simd.Mask) {
					f.Prefetch(simd.Addr{Ptr: out, Index: down, Scale: rowsAhead})
					move(v, mask)
				})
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
