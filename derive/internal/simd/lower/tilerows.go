package lower

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/handwritten"
)

// A tileRow is one iteration of a blocked loop down, or up, the rows of B.
type tileRow struct {
	f      *simd.Func
	loop   Loop
	height int
	block  []op     // the recursive call, unrolled
	done   simd.Int // the rows above
	// prepared says that Room has the number that each row is multiplied by.
	prepared bool
}

// TileRows lowers a whole blocked loop over the rows of B. The block B1 is cut into tiles, and each is in registers
// for the whole iteration, with the recursive call unrolled. Neighbouring tiles are independent, which hides that call's latency.
//
// The tallest tile of v vectors has tileRows[v−1] rows, and served gives the shape that stands in for another.
// The arguments are a kernel.Solve.
func TileRows(f *simd.Func, loop Loop, tileRows []int, served func(handwritten.Shape) handwritten.Shape) {
	goesUp := loop.Variant.Sweeps[0].Backward
	var start, end simd.Operand = simd.Const(0), simd.Arg("Rows")
	if goesUp {
		start, end = end, start
	}
	done, next := f.Int(start), f.Int(simd.Arg("First"))
	f.Until(simd.Compare{X: done, Is: simd.Equal, Y: end}, func() {
		if goesUp {
			f.IntOp(simd.SubInt, done, next)
		}
		f.Switch(next, 1, tileRows[0], func(height int) {
			row := tileRow{f: f, loop: loop, height: height, block: byColumns(loop, height), done: done}
			widest := len(slices.DeleteFunc(slices.Clone(tileRows), func(rows int) bool { return rows < height }))
			run := func() {
				f.IntOp(simd.SetInt, next, simd.Arg("Cols"))
				row.across(next, widest, widest == len(tileRows), served)
				if f.IntOp(simd.SetInt, next, simd.Arg("Rows")); goesUp {
					f.IntOp(simd.SetInt, next, done)
				} else {
					f.IntOp(simd.AddInt, done, simd.Const(height))
					f.IntOp(simd.SubInt, next, done)
				}
				f.If(simd.Compare{X: next, Is: simd.Greater, Y: simd.Arg("Height")}, func() { f.IntOp(simd.SetInt, next, simd.Arg("Height")) })
			}
			divides := slices.ContainsFunc(row.block, func(o op) bool { return o.kind == divide })
			switch row.prepared = !divides || height > 1; {
			case !row.prepared:
				run()
			case !divides:
				row.prepare()
				run()
			case goesUp:
				refuse("%s divides on its way up", loop.Variant.Name)
			default:
				// A single row tests its own divisor, and gives the same bits.
				f.IfElse(simd.Invertible{X: row.prepare()}, run, func() { f.IntOp(simd.SetInt, next, simd.Const(1)) })
			}
		})
	})
}

// byColumns unrolls loop, and has it read its triangle a column at a time. No result changes.
func byColumns(loop Loop, order int) []op {
	trace := slices.Concat(unroll(loop, tileSizes(loop, order), order)...)
	sorted := slices.Clone(trace)
	slices.SortStableFunc(sorted, func(a, b op) int {
		if loop.Variant.Sweeps[0].Backward {
			a, b = b, a
		}
		return a.x.col.at - b.x.col.at
	})
	for i, first := range trace {
		for _, second := range trace[i+1:] {
			commute := first.dst != second.y && first.y != second.dst && (first.dst != second.dst || first.accumulates() && second.accumulates())
			if !commute && slices.Index(sorted, first) > slices.Index(sorted, second) {
				refuse("%s cannot read its triangle by columns", loop.Variant.Name)
			}
		}
	}
	return sorted
}

// at returns a new register that points at the block's first row of an operand, given the bytes of a step down.
func (r tileRow) at(base string, step simd.Operand) simd.Ptr {
	p := simd.Ptr{Reg: r.f.Int(step), Base: base}
	r.f.IntOp(simd.MulInt, p.Reg, r.done)
	r.f.Scope(func() { r.f.Advance(p, r.f.Ptr(base).Reg) })
	return p
}

// prepare stores in Room what the rows are multiplied by. If those are reciprocals, it returns
// a register with the sum of their squares and those of the divisors, which shows whether all are in range.
// That register is free, so it must be read at once.
func (r tileRow) prepare() (squares simd.Vec) {
	f := r.f
	f.Scope(func() {
		room, one := f.Ptr("Room"), f.Scalar()
		squares = f.Scalar()
		f.Fill(one, 1)
		f.Move(squares, one)
		f.IfElse(simd.Above(f.Int(simd.Arg("Unit")), 0), func() {
			for i := range r.height {
				f.Store(f.At(room, i), one, simd.All)
			}
		}, func() {
			step, d, inverse := f.Int(simd.Arg("LRow")), f.Scalar(), f.Scalar()
			f.IntOp(simd.AddInt, step, simd.Arg("LCol"))
			diagonal := f.Rows(r.at("L", step), step, r.height)
			for _, o := range r.block {
				if !o.scales() {
					continue
				}
				if o.x.row != o.dst.row || o.x.col != o.dst.row {
					refuse("%s scales a row by an element off the diagonal", r.loop.Variant.Name)
				}
				f.Load(d, diagonal.At(o.dst.row.at, 0), simd.All)
				factor := d
				if o.kind == divide {
					factor = inverse
					f.VecOp(simd.Div, inverse, one, d)
					f.VecOp(simd.MulAdd, squares, d, d)
					f.VecOp(simd.MulAdd, squares, inverse, inverse)
				}
				f.Store(f.At(room, o.dst.row.at), factor, simd.All)
			}
		})
	})
	return squares
}

// across runs the tiles that cover cols columns, and uses cols up. Unless it repeats, one tile covers them.
func (r tileRow) across(cols simd.Int, widest int, repeats bool, served func(handwritten.Shape) handwritten.Shape) {
	f := r.f
	f.Scope(func() {
		b, x := r.at("B", simd.Arg("BRow")), f.Ptr("X")
		if width := widest * f.Lanes; repeats {
			f.Repeat(cols, width, func() {
				r.tile(widest, simd.All, b, x)
				f.Advance(b, f.Elems(width))
				f.Advance(x, f.Elems(width))
			})
			if f.Lanes == 1 {
				widest--
			}
		}
		f.If(simd.Above(cols, 0), func() {
			f.Switch(cols, f.Lanes, widest, func(vectors int) {
				whole := func() { r.tile(vectors, simd.All, b, x) }
				partial := func() {
					last := f.Mask()
					f.IntOp(simd.SubInt, cols, simd.Const((vectors-1)*f.Lanes))
					f.FirstLanes(last, cols)
					r.tile(vectors, last, b, x)
				}
				switch {
				case f.Lanes == 1:
					whole()
				case repeats && vectors == widest || served(handwritten.Shape{Vectors: vectors}).Partial:
					partial()
				default:
					f.IfElse(simd.Compare{X: cols, Is: simd.Equal, Y: simd.Const(vectors * f.Lanes)}, whole, partial)
				}
			})
		})
	})
}

// tile runs the iteration on the tile at b, whose column of X starts at x.
func (r tileRow) tile(vectors int, last simd.Mask, b, x simd.Ptr) {
	f, goesUp := r.f, r.loop.Variant.Sweeps[0].Backward
	tile := f.Tile(r.height, vectors, last)
	ifSet := func(flag simd.Arg, then func()) {
		var set simd.Int // dead once it has been compared
		f.Scope(func() { set = f.Int(flag) })
		f.If(simd.Above(set, 0), then)
	}
	rows := func(first simd.Ptr, stride simd.Arg) simd.Rows { return f.Rows(first, f.Int(stride), r.height) }
	store := func(v simd.Vec, a simd.Addr, m simd.Mask) { f.Store(a, v, m) }
	f.Scope(func() { tile.In(rows(b, "BRow"), f.Load) })
	if f.Lanes > 1 {
		ifSet("Fetches", func() {
			next, ahead := simd.Ptr{Reg: f.Int(simd.Arg("BRow")), Base: b.Base}, r.height
			if goesUp {
				ahead = -ahead
			}
			f.IntOp(simd.MulInt, next.Reg, simd.Const(ahead))
			f.Advance(next, b.Reg)
			prefetch(f, rows(next, "BRow"), r.height, vectors*f.Lanes)
		})
	}
	f.Scope(func() { r.statements(tile, x) })
	if !goesUp { // or no tile reads these rows again
		ifSet("Apart", func() {
			to := simd.Ptr{Reg: f.Int(simd.Arg("XRow")), Base: x.Base}
			f.IntOp(simd.MulInt, to.Reg, r.done)
			f.Advance(to, x.Reg)
			tile.In(rows(to, "XRow"), store)
		})
	}
	tile.In(rows(b, "BRow"), store)
}

// statements runs the blocked body. One set of pointers walks along the block's rows of L for all of it.
func (r tileRow) statements(tile simd.Tile, x simd.Ptr) {
	f, body := r.f, r.loop.Variant.Blocked
	_, updatesFirst := updateFromAbove(r.loop, body[0])
	lRow, lCol := f.Int(simd.Arg("LRow")), f.Int(simd.Arg("LCol"))
	first := r.at("L", lRow)
	if !updatesFirst {
		f.Scope(func() {
			skipped := f.Int(lCol)
			f.IntOp(simd.MulInt, skipped, r.done)
			f.Advance(first, skipped)
		})
	}
	l, col := f.Rows(first, lRow, r.height), 0
	move := func(by simd.Int, times simd.Operand) {
		f.Scope(func() {
			if times != simd.Const(1) {
				by = f.Int(by)
				f.IntOp(simd.MulInt, by, times)
			}
			l.Advance(by)
		})
	}
	for i, s := range body {
		f.Scope(func() {
			if op, ok := updateFromAbove(r.loop, s); ok {
				f.Comment("Update with the rows above.")
				if i > 0 {
					f.Scope(func() {
						back := f.Int(simd.Const(-col))
						f.IntOp(simd.SubInt, back, r.done)
						move(lCol, back)
					})
				}
				handwritten.Accumulate(f, op, tile, f.Int(r.done), l, lCol, f.Clone(x), f.Int(simd.Arg("XRow")))
				col = 0
				return
			}
			f.Comment("The unblocked loop, on the diagonal block.")
			place := inRegisters{f: f, rows: tile.Vecs, seek: func(to cell) simd.Addr {
				if to.col.at != col {
					move(lCol, simd.Const(to.col.at-col))
				}
				col = to.col.at
				return l.At(to.row.at, 0)
			}}
			if r.prepared {
				room := f.Ptr("Room")
				place.scaling = func(row int) simd.Addr { return f.At(room, row) }
			}
			place.run(r.block)
		})
	}
}

// prefetch asks for the first elements of some rows, however they are aligned.
func prefetch(f *simd.Func, at simd.Rows, rows, cols int) {
	const cacheLine = 64
	for i := range rows {
		for j := 0; j < cols; j += cacheLine / f.ElemSize {
			f.Prefetch(at.At(i, j))
		}
		f.Prefetch(at.At(i, cols-1))
	}
}
