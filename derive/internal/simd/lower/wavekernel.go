package lower

import (
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/simd"
)

// A waveKernel writes a [Waves] for one machine.
type waveKernel struct {
	*Waves
	waveRoom
	f    *simd.Func
	room simd.Ptr
	// passed is how many tiles come before the current one, along each sweep.
	passed [2]simd.Int
}

// Write writes the kernel.
func (w *Waves) Write(f *simd.Func) {
	k := waveKernel{Waves: w, waveRoom: w.layout(f.Lanes), f: f, room: f.Ptr("Room")}
	for _, m := range w.matrices {
		f.Comment("Copy " + m.field + " in.")
		f.Scope(func() { k.copyIn(m) })
	}
	k.run(w.factors, func(x cell) simd.Addr { return f.At(k.room, k.cells[x]) }, func(cell) bool { return true })
	f.Scope(func() {
		k.passed = [2]simd.Int{f.Int(simd.Const(0)), f.Int(simd.Const(0))}
		f.Until(simd.Compare{X: k.passed[0], Is: simd.Equal, Y: waveTiles[0]}, k.batch)
	})
	for _, m := range w.matrices {
		if m.Access != program.In {
			f.Comment("Copy " + m.field + " out.")
			k.copy(m, true)
		}
	}
}

// batch solves as many tiles of the current wave as there are lanes, and moves on.
// A wave starts at its tile that is furthest across, so after the last one there are no rows left.
func (k waveKernel) batch() {
	f, down, across := k.f, k.passed[0], k.passed[1]
	atMost := func(n simd.Int, limit simd.Operand) {
		f.If(simd.Compare{X: n, Is: simd.Greater, Y: limit}, func() { f.IntOp(simd.SetInt, n, limit) })
	}
	tiles := f.Int(waveTiles[0])
	f.IntOp(simd.SubInt, tiles, down)
	f.Scope(func() { atMost(tiles, f.Sum(across, 1)) })
	atMost(tiles, simd.Const(f.Lanes))
	eachTile := func(do func(m *packed, lane simd.Ptr)) {
		lane := f.Clone(k.room)
		f.Repeat(f.Int(tiles), 1, func() {
			for _, m := range k.matrices {
				if !m.isSquare() {
					f.Scope(func() { do(m, lane) })
				}
			}
			f.Advance(lane, f.Elems(tileElements))
			f.IntOp(simd.AddInt, down, simd.Const(1))
			f.IntOp(simd.SubInt, across, simd.Const(1))
		})
	}
	f.Comment("Update each tile, and put it on the stage.")
	f.Scope(func() { eachTile(k.stage) })
	f.IntOp(simd.SubInt, down, tiles)
	f.IntOp(simd.AddInt, across, tiles)
	f.Comment("The unblocked loop, with a tile in each lane.")
	f.Scope(k.solveTiles)
	f.Comment("Put the tiles back.")
	f.Scope(func() { eachTile(k.unstage) })
	nextWave := func() {
		f.IntOp(simd.AddInt, down, f.Sum(across, 1))
		f.IntOp(simd.SetInt, across, f.Sum(waveTiles[1], -1))
		atMost(across, down)
		f.IntOp(simd.SubInt, down, across)
	}
	f.IfElse(simd.Compare{X: down, Is: simd.Less, Y: waveTiles[0]}, func() {
		f.If(simd.Compare{X: across, Is: simd.Less, Y: simd.Const(0)}, nextWave)
	}, nextWave)
}

func (k waveKernel) solveTiles() {
	f := k.f
	windows := [2]simd.Ptr{f.Clone(k.room), f.Clone(k.room)}
	f.Skip(windows[0], k.passed[0])
	f.Skip(windows[1], f.Sum(waveTiles[1], -1))
	f.Skip(windows[1], k.passed[1], simd.Const(-1))
	place := func(x cell) simd.Addr {
		if m := k.matrix(x.operand); m != nil && m.isSquare() {
			return f.At(windows[m.dims[0]], k.cells[x])
		}
		return f.At(k.room, k.cells[x])
	}
	k.transposeStages()
	k.run(k.solve, place, func(x cell) bool { return x == leastDivisor || k.matrix(x.operand) != nil })
	k.transposeStages()
	least := f.Vec()
	f.Load(least, place(leastDivisor), simd.All)
	f.Reduce(simd.Min, least)
	f.IfElse(simd.Nonzero{X: least}, func() {}, func() { fail(f) })
}

// transposeStages turns tiles into lanes, or back.
func (k waveKernel) transposeStages() {
	f := k.f
	f.Scope(func() {
		p := f.Clone(k.room)
		f.Repeat(f.Int(simd.Const(tileElements)), f.Lanes, func() {
			for _, m := range k.matrices {
				if m.isSquare() {
					continue
				}
				f.Scope(func() {
					block := f.Vecs(f.Lanes)
					for i, v := range block {
						f.Load(v, f.At(p, k.stages[m]+i*tileElements), simd.All)
					}
					f.Transpose(block)
					for i, v := range block {
						f.Store(f.At(p, k.stages[m]+i*tileElements), v, simd.All)
					}
				})
			}
			f.Advance(p, f.Elems(f.Lanes))
		})
	})
}

// run writes ops, and leaves in their places the cells that are kept.
func (k waveKernel) run(ops []op, place func(cell) simd.Addr, kept func(cell) bool) {
	k.f.Scope(func() {
		c := cache{f: k.f, wide: true, place: place, kept: kept, numbers: map[string]string{}}
		for i, o := range k.operands {
			c.numbers[o.Name] = field(i)
		}
		c.start([][]op{ops})
		c.run(ops)
	})
}
