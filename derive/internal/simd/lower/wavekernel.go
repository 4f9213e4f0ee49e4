package lower

import (
	"math"
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/simd"
)

const (
	tileElements = waveTile * waveTile
	// waveStride is that of the copies. It is no power of two, so that a column spreads over the cache.
	waveStride = WaveSize + waveTile
)

var waveSizes = [2]simd.Arg{"Size", "Length"}

// A waveKernel writes a [Waves] for one machine.
//
// The room starts with a stage for each matrix, which holds a tile for each lane: first one
// after the other, and then transposed, with a vector for each element. The locals and the copies follow.
type waveKernel struct {
	*Waves
	f    *simd.Func
	room simd.Ptr
	// passed is how far the current tile lies along each sweep.
	passed [2]simd.Int
	places map[cell]int    // in bytes, of the cells that have a value in each lane
	copies map[*packed]int // in elements
}

// RoomElements is how much scratch memory the kernel needs at Room, on any machine.
func (w *Waves) RoomElements() int {
	const element, widestVector = 4, 64
	_, _, elements := w.layout(element, widestVector/element)
	return elements
}

func (w *Waves) layout(elemSize, lanes int) (places map[cell]int, copies map[*packed]int, elements int) {
	places, copies = map[cell]int{}, map[*packed]int{}
	for _, m := range w.matrices {
		for e := range tileElements {
			places[m.cell(e)] = (elements + e%lanes*tileElements + e/lanes*lanes) * elemSize
		}
		elements += lanes * tileElements
	}
	for _, o := range slices.Concat(w.factors, w.solve) {
		if _, placed := places[o.dst]; !placed {
			places[o.dst], elements = elements*elemSize, elements+lanes
		}
	}
	elements += -elements & (waveTile - 1)
	for _, m := range w.matrices {
		copies[m], elements = elements, elements+WaveSize*waveStride
	}
	return places, copies, elements
}

// cell returns element e of a tile of the copy, counted by rows.
func (m *packed) cell(e int) cell {
	row, col := e/waveTile, e%waveTile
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

// Write writes the kernel.
func (w *Waves) Write(f *simd.Func) {
	k := waveKernel{Waves: w, f: f, room: f.Ptr("Room")}
	k.places, k.copies, _ = w.layout(f.ElemSize, f.Lanes)
	for _, m := range w.matrices {
		f.Comment("Copy " + m.field + " in.")
		k.pad(m)
		k.copy(m, false)
	}
	k.run(w.factors, func(cell) bool { return true })
	f.Scope(k.allWaves)
	for _, m := range w.matrices {
		if m.Access != program.In {
			f.Comment("Copy " + m.field + " out.")
			k.copy(m, true)
		}
	}
}

func (k waveKernel) allWaves() {
	f := k.f
	k.passed = [2]simd.Int{f.Int(simd.Const(0)), f.Int(simd.Const(0))}
	elements := k.wholeTiles(f.Int(waveSizes[0]))
	f.Scope(func() { f.IntOp(simd.MulInt, elements, k.wholeTiles(f.Int(waveSizes[1]))) })
	f.Repeat(elements, 1, func() {
		span := k.batch()
		f.IntOp(simd.MulInt, span, simd.Const(waveTile))
		f.IntOp(simd.SubInt, elements, span)
		f.IntOp(simd.AddInt, elements, simd.Const(1)) // which the loop takes off again
	})
}

// wholeTiles rounds n up.
func (k waveKernel) wholeTiles(n simd.Int) simd.Int {
	k.f.IntOp(simd.AddInt, n, simd.Const(waveTile-1))
	k.f.IntOp(simd.AndInt, n, simd.Const(-waveTile))
	return n
}

// batch solves as many tiles of the current wave as there are lanes, and moves on. It returns how many rows they span.
func (k waveKernel) batch() simd.Int {
	f, down, across := k.f, k.passed[0], k.passed[1]
	atMost := func(n simd.Int, limit simd.Operand) {
		f.If(simd.Compare{X: n, Is: simd.Greater, Y: limit}, func() { f.IntOp(simd.SetInt, n, limit) })
	}
	span := k.wholeTiles(f.Int(waveSizes[0]))
	f.IntOp(simd.SubInt, span, down)
	f.Scope(func() { atMost(span, f.Sum(across, waveTile)) })
	atMost(span, simd.Const(f.Lanes*waveTile))
	eachTile := func(do func(m *packed, stage simd.Ptr, offset int)) simd.Ptr {
		stage := f.Clone(k.room)
		f.Repeat(f.Int(span), waveTile, func() {
			for i, m := range k.matrices {
				f.Scope(func() { do(m, stage, i*f.Lanes*tileElements) })
			}
			f.Advance(stage, f.Elems(tileElements))
			f.IntOp(simd.AddInt, down, simd.Const(waveTile))
			f.IntOp(simd.SubInt, across, simd.Const(waveTile))
		})
		return stage
	}
	f.Scope(func() {
		f.Comment("Update each tile, and put it on the stage.")
		k.idle(eachTile(k.stage), span)
	})
	f.Comment("The unblocked loop, with a tile in each lane.")
	k.solveTiles()
	f.Comment("Put the tiles back.")
	f.IntOp(simd.SubInt, down, span)
	f.IntOp(simd.AddInt, across, span)
	f.Scope(func() { eachTile(k.unstage) })
	nextWave := func() {
		wave := f.Sum(down, waveTile)
		f.IntOp(simd.AddInt, wave, across)
		f.IntOp(simd.SetInt, across, k.lastTile(1))
		atMost(across, wave)
		f.IntOp(simd.SetInt, down, wave)
		f.IntOp(simd.SubInt, down, across)
	}
	f.IfElse(simd.Compare{X: down, Is: simd.Less, Y: waveSizes[0]}, func() {
		f.If(simd.Compare{X: across, Is: simd.Less, Y: simd.Const(0)}, nextWave)
	}, nextWave)
	return span
}

// lastTile returns how far a sweep has come at its last tile.
func (k waveKernel) lastTile(sweep int) simd.Int {
	n := k.f.Sum(waveSizes[sweep], -1)
	k.f.IntOp(simd.AndInt, n, simd.Const(-waveTile))
	return n
}

// direction is 1 for a forward sweep and −1 for a backward one.
func (k waveKernel) direction(sweep int) int {
	if k.sweeps[sweep].Backward {
		return -1
	}
	return 1
}

// tile points at the current tile of r, or along the axis first, if that is 0 or 1, at the sweep's first one.
func (k waveKernel) tile(r packedRef, first int) simd.Ptr {
	f, offset := k.f, k.copies[r.packed]
	p := f.Clone(k.room)
	for axis, sweep := range r.axes() {
		step := r.steps()[axis]
		if k.sweeps[sweep].Backward {
			offset += (WaveSize - waveTile) * step
		}
		if axis != first {
			f.Scope(func() {
				bytes := f.Int(k.passed[sweep])
				f.IntOp(simd.MulInt, bytes, f.Elems(k.direction(sweep)*step))
				f.Advance(p, bytes)
			})
		}
	}
	f.Advance(p, f.Elems(offset))
	return p
}

func (k waveKernel) current(m *packed) simd.Ptr { return k.tile(m.asCopied(), -1) }

// A band is as many rows of a tile, from the row top on, as the registers can sum at once.
type band struct {
	top  int
	rows [][]simd.Vec
	mask simd.Mask
}

func (k waveKernel) eachBand(do func(band)) {
	f, b := k.f, band{}
	vectors := max(waveTile/f.Lanes, 1)
	f.Scope(func() {
		if f.Lanes > waveTile {
			b.mask = f.MaskFirst(simd.Const(waveTile))
		}
		height := min(waveTile, f.Target().Vecs/2/vectors)
		for b.rows = f.Tile(height, vectors, b.mask).Vecs; b.top < waveTile; b.top += height {
			f.Scope(func() { do(b) })
		}
	})
}

// over calls do for each register of b, with its place in the tile that starts offset elements from p.
func (k waveKernel) over(b band, p simd.Ptr, offset, stride int, do func(simd.Vec, simd.Addr, simd.Mask)) {
	for i, row := range b.rows {
		for j, v := range row {
			do(v, k.f.At(p, offset+(b.top+i)*stride+j*k.f.Lanes), b.mask)
		}
	}
}

func (k waveKernel) store(v simd.Vec, a simd.Addr, m simd.Mask) { k.f.Store(a, v, m) }

func (k waveKernel) stage(m *packed, stage simd.Ptr, offset int) {
	f := k.f
	k.eachBand(func(b band) {
		f.Scope(func() { k.over(b, k.current(m), 0, waveStride, f.Load) })
		for _, t := range k.updates {
			if t.dst == m {
				f.Scope(func() { k.update(b, t) })
			}
		}
		k.over(b, stage, offset, waveTile, k.store)
	})
}

func (k waveKernel) unstage(m *packed, stage simd.Ptr, offset int) {
	if m.Access == program.In {
		return
	}
	to := k.current(m)
	k.eachBand(func(b band) {
		k.over(b, stage, offset, waveTile, k.f.Load)
		k.over(b, to, 0, waveStride, k.store)
	})
}

func (k waveKernel) update(b band, t tileUpdate) {
	f, steps := k.f, t.a.steps()
	left, right := k.tile(t.a, 1), k.tile(t.b, 0)
	row, element, scale := f.Vecs(len(b.rows[0])), f.Factor(), f.Vec()
	kind, isSign := signs[t.scale]
	if !isSign {
		f.Load(scale, simd.Addr{Ptr: k.room, Offset: k.places[t.scale.(cell)]}, simd.All)
	}
	f.Repeat(f.Int(k.passed[t.sweep]), waveTile, func() {
		for term := range waveTile {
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
		f.Advance(left, f.Elems(k.direction(t.sweep)*waveTile*steps[1]))
		f.Advance(right, f.Elems(k.direction(t.sweep)*waveTile*waveStride))
	})
}

// idle fills the lanes from stage on with NaN, which breaks no condition and, unlike a subnormal number, takes no longer.
func (k waveKernel) idle(stage simd.Ptr, span simd.Int) {
	f := k.f
	rest, nan := f.Int(simd.Const(f.Lanes*waveTile)), f.Constant(math.NaN())
	f.IntOp(simd.SubInt, rest, span)
	f.Repeat(rest, waveTile, func() {
		for i := range k.matrices {
			for e := 0; e < tileElements; e += f.Lanes {
				f.Store(f.At(stage, i*f.Lanes*tileElements+e), nan, simd.All)
			}
		}
		f.Advance(stage, f.Elems(tileElements))
	})
}

func (k waveKernel) solveTiles() {
	f, used := k.f, map[cell]bool{}
	for _, o := range k.solve {
		for _, x := range append(o.value.cells(), o.dst) {
			used[x] = true
		}
	}
	for _, m := range k.matrices {
		k.transpose(m, func(x cell) bool { return used[x] || m.Access != program.In })
	}
	k.run(k.solve, func(x cell) bool { return x == leastDivisor || k.matrix(x.operand) != nil })
	for _, m := range k.matrices {
		k.transpose(m, func(cell) bool { return m.Access != program.In })
	}
	f.Scope(func() {
		least := f.Vec()
		f.Load(least, simd.Addr{Ptr: k.room, Offset: k.places[leastDivisor]}, simd.All)
		f.Reduce(simd.Min, least)
		f.IfElse(simd.Nonzero{X: least}, func() {}, func() { fail(f) })
	})
}

// transpose turns the stage of m from tiles to lanes, or back, as far as it is wanted.
func (k waveKernel) transpose(m *packed, wanted func(cell) bool) {
	f := k.f
	for first := 0; first < tileElements; first += f.Lanes {
		var cells []cell
		for e := range f.Lanes {
			cells = append(cells, m.cell(first+e))
		}
		if !slices.ContainsFunc(cells, wanted) {
			continue
		}
		f.Scope(func() {
			block := f.Vecs(f.Lanes)
			for i, x := range cells {
				f.Load(block[i], simd.Addr{Ptr: k.room, Offset: k.places[x]}, simd.All)
			}
			f.Transpose(block)
			for i, x := range cells {
				if wanted(x) {
					f.Store(simd.Addr{Ptr: k.room, Offset: k.places[x]}, block[i], simd.All)
				}
			}
		})
	}
}

// run writes ops, and leaves in the room the cells that are kept.
func (k waveKernel) run(ops []op, kept func(cell) bool) {
	k.f.Scope(func() {
		c := cache{f: k.f, wide: true, room: k.places, roomAt: &k.room, kept: kept, numbers: map[string]string{}}
		for i, o := range k.operands {
			c.numbers[o.Name] = field(i)
		}
		c.start([][]op{ops})
		c.run(ops)
	})
}
