package lower

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/simd"
)

// A blockColumn is one iteration of a blocked loop on a lower triangle, whose columns run along the lanes.
// Room has the finished columns, in panels of one vector's rows.
type blockColumn struct {
	f     *simd.Func
	width int
	done  simd.Int // the columns before it
	first simd.Ptr // the panel with that block's first row
	panel simd.Int // in bytes
}

// BlockColumns lowers a whole blocked loop that finishes a block of columns in each iteration. The
// recursive call is inner, unrolled in scalars. The arguments are a kernel.Triangle.
//
// An iteration's products with the finished columns are summed first, in Room. The recursive call starts as soon as
// its own sums are ready, and the others overlap its latency. The remaining statements are unrolled, for a vector of rows at a time.
func BlockColumns(f *simd.Func, loop, inner Loop) {
	c := blockColumn{f, max(f.Lanes, min(2*f.Lanes, 4)), f.Int(simd.Arg("From")), f.Ptr("Room"), f.Bytes(simd.Arg("Panel"))}
	f.Skip(c.first, simd.Arg("FromPanel"), simd.Arg("Panel"))
	sign, below := splitIteration(loop, c.width)
	diagonal := c.diagonalStages(inner, below)
	f.Until(simd.Compare{X: c.done, Is: simd.NotLess, Y: simd.Arg("To")}, func() {
		rows, at := c.rowsFrom(0), f.Clone(c.first)
		f.Comment("The products with the finished columns, and the unblocked loop on the diagonal block.")
		c.sumTile(sign, rows, at)
		f.Scope(func() { c.runDiagonal(diagonal) })
		f.If(simd.Above(rows, 0), func() {
			f.Until(simd.Compare{X: rows, Is: simd.Less, Y: simd.Const(1)}, func() { c.sumTile(sign, rows, at) })
		})
		f.Comment("The rows below that block.")
		f.IntOp(simd.SetInt, rows, simd.Arg("Order"))
		f.IntOp(simd.SubInt, rows, c.done)
		f.IntOp(simd.SubInt, rows, simd.Const(c.width))
		c.runBelow(below, rows, at)
		f.Skip(c.first, simd.Arg("Panel"), simd.Const(c.width/f.Lanes))
		f.IntOp(simd.AddInt, c.done, simd.Const(c.width))
	})
}

// splitIteration returns the operation by which the blocked body takes in the products with the finished columns,
// and what it then does to a row below its block, whose number is width.
func splitIteration(loop Loop, width int) (sign simd.VecOp, below []op) {
	u := enter(loop, tileSizes(loop, width+1))
	u.current = width
	var summed []program.Span
	for _, s := range loop.Variant.Blocked {
		product, ok := s.(program.MulAdd)
		if !ok || product.A.Cols != program.Part0 {
			u.run([]program.Stmt{s})
			continue
		}
		dst, a, b := product.Dst, product.A, product.B
		kind, isSign := signs[u.scalar(product.Alpha)]
		touched := slices.ContainsFunc(*u.trace, func(o op) bool { return (o.dst.row.at < width) == (dst.Rows == program.Part1) })
		if !isSign || touched || summed != nil && sign != kind.vecOp() ||
			dst.Cols != program.Part1 || a.Trans || a.Rows != dst.Rows || !b.Trans || b.Rows != program.Part1 || b.Cols != program.Part0 {
			refuse("%s does not start each block with one product of finished rows", loop.Variant.Name)
		}
		sign, summed = kind.vecOp(), append(summed, dst.Rows)
	}
	if slices.Sort(summed); !slices.Equal(summed, []program.Span{program.Part1, program.Part2}) {
		refuse("%s does not bring its whole block of columns up to date", loop.Variant.Name)
	}
	invertRoots(*u.trace)
	below = slices.DeleteFunc(*u.trace, func(o op) bool { return o.dst.row.at < width })
	for i, o := range below {
		if o.kind != multiply && o.x.row == o.dst.row {
			o.x, o.y = o.y, o.x
		}
		if o.kind > multiply || o.dst.col.at == width || o.x.row.at == width || o.kind != multiply && o.y.row != o.dst.row {
			refuse("%s does not update a row from the diagonal block", loop.Variant.Name)
		}
		below[i] = o
	}
	return sign, below
}

// diagonalStages returns what each further row adds to the recursive call. An element
// first takes in its sum, and is then put in that sum's place if the rows below read it.
func (c blockColumn) diagonalStages(inner Loop, below []op) (stages [][]op) {
	leaf, err := NewLeaf(inner, c.width, "")
	if err != nil || !leaf.AnySize {
		refuse("%s cannot be unrolled a row at a time", inner.Variant.Name)
	}
	for row, ops := range leaf.stages {
		var stage []op
		for col := range row + 1 {
			x := cell{operand: inner.Operation.Operands[0].Name, row: index{at: row}, col: index{at: col}}
			stage = append(stage, op{kind: assign, dst: x, value: arithmetic{simd.Add, x, inSpare(x)}})
		}
		stage = append(stage, ops...)
		for _, o := range below {
			if o.x.row.at == row {
				stage = append(stage, op{kind: assign, dst: inSpare(o.x), value: o.x})
			}
		}
		stages = append(stages, stage)
	}
	return stages
}

func inSpare(x cell) cell { return cell{operand: spare, row: x.row, col: x.col} }

// rowsFrom returns a new register with the number of rows from the block's row i on.
func (c blockColumn) rowsFrom(i int) simd.Int {
	rows := c.f.Sum(simd.Arg("Order"), -i)
	c.f.IntOp(simd.SubInt, rows, c.done)
	return rows
}

// corner returns a new register that points at the block on the diagonal of A.
func (c blockColumn) corner() simd.Ptr {
	f, a := c.f, c.f.Ptr("A")
	f.Scope(func() {
		step := f.Int(simd.Arg("ARow"))
		f.IntOp(simd.AddInt, step, simd.Arg("ACol"))
		f.Skip(a, step, c.done)
	})
	return a
}

// blockRows addresses the block's rows in Room, from column 0 or from the diagonal on.
func (c blockColumn) blockRows(onDiagonal bool) (simd.Rows, func(x cell) simd.Addr) {
	f, first := c.f, c.f.Clone(c.first)
	if onDiagonal {
		f.Skip(first, c.done, simd.Const(f.Lanes))
	}
	panels := f.Rows(first, c.panel, c.width/f.Lanes)
	return panels, func(x cell) simd.Addr { return panels.At(x.row.at/f.Lanes, x.col.at*f.Lanes+x.row.at%f.Lanes) }
}

// sumTile sums the products for the next few panels, from the one at p on, and takes them off rows.
func (c blockColumn) sumTile(sign simd.VecOp, rows simd.Int, p simd.Ptr) {
	f, lanes, unrolled := c.f, c.f.Lanes, min(c.width, 4)
	most := min((f.Target().Vecs-1)/(c.width+1), 4, 3*lanes)
	tile := func(vectors int) {
		sums := f.Tile(c.width, vectors, simd.All)
		sums.Each(func(v simd.Vec) { f.Fill(v, 0) })
		own, at := c.blockRows(false)
		panels := f.Rows(f.Clone(p), c.panel, vectors)
		terms, factor := f.Vecs(vectors), f.Factor()
		f.Repeat(f.Int(c.done), unrolled, func() {
			for k := range unrolled {
				for i, v := range terms {
					f.Load(v, panels.At(i, k*lanes), simd.All)
				}
				for j, column := range sums.Vecs {
					f.Broadcast(factor, at(cell{row: index{at: j}, col: index{at: k}}))
					for i, sum := range column {
						f.VecOp(sign, sum, factor, terms[i])
					}
				}
			}
			own.Advance(f.Elems(unrolled * lanes))
			panels.Advance(f.Elems(unrolled * lanes))
		})
		for j, column := range sums.Vecs {
			for i, sum := range column {
				f.Store(panels.At(i, j*lanes), sum, simd.All)
			}
		}
		for range vectors {
			f.Advance(p, c.panel)
		}
		f.IntOp(simd.SubInt, rows, simd.Const(vectors*lanes))
	}
	var next simd.Int // dead once a tile is chosen
	f.Scope(func() { next = f.Int(rows) })
	if most > c.width/lanes+1 {
		// A last tile of one vector would wait for its own results.
		f.If(simd.Compare{X: next, Is: simd.Less, Y: simd.Const((most+1)*lanes + 1)}, func() {
			f.If(simd.Above(next, most*lanes), func() { f.IntOp(simd.SetInt, next, simd.Const((most-1)*lanes)) })
		})
	}
	f.Switch(next, lanes, most, tile)
}

func (c blockColumn) runDiagonal(stages [][]op) {
	f := c.f
	a := &cursor{f: f, at: c.corner(), rowStep: f.Bytes(simd.Arg("ARow")), colStep: f.Bytes(simd.Arg("ACol"))}
	cells := cache{f: f, cursors: map[string]*cursor{stages[0][0].dst.operand: a}}
	_, cells.spare = c.blockRows(true)
	cells.start(stages)
	var from func(row int)
	from = func(row int) {
		if cells.run(stages[row]); row+1 < len(stages) {
			var rows simd.Int // dead once it has been compared
			f.Scope(func() { rows = c.rowsFrom(0) })
			f.If(simd.Above(rows, row+1), func() { from(row + 1) })
		}
	}
	from(0)
}

// runBelow applies ops to the given number of rows, which may be negative. It uses up that, and the register p.
func (c blockColumn) runBelow(ops []op, rows simd.Int, p simd.Ptr) {
	f, lanes := c.f, c.f.Lanes
	f.IntOp(simd.SetInt, p.Reg, c.first.Reg)
	f.Skip(p, c.done, simd.Const(lanes))
	for range c.width / lanes {
		f.Advance(p, c.panel)
	}
	in := func(transposed bool) func() {
		return func() {
			a := c.corner()
			f.Skip(a, simd.Arg("ARow"), simd.Const(c.width))
			_, diagonal := c.blockRows(true)
			stride := simd.Arg("ACol")
			if transposed {
				stride = "ARow"
			}
			step := f.Bytes(stride)
			f.Stream(rows, nil, func(m simd.Mask) {
				block := vectorBlock{f: f, vecs: f.Vecs(c.width), at: a, stride: step, transposed: transposed, count: rows, mask: m}
				block.load()
				other := f.Vec()
				for j, v := range block.vecs {
					f.Load(other, f.At(p, j*lanes), simd.All)
					f.VecOp(simd.Add, v, v, other)
				}
				factor := f.Factor()
				for _, o := range ops {
					v := block.vecs[o.dst.col.at]
					if f.Broadcast(factor, diagonal(o.x)); o.kind == multiply {
						f.VecOp(simd.Mul, v, factor, v)
					} else {
						f.VecOp(o.kind.vecOp(), v, factor, block.vecs[o.y.col.at])
					}
				}
				for j, v := range block.vecs {
					f.Store(f.At(p, j*lanes), v, simd.All)
				}
				block.store()
				f.Advance(p, c.panel)
				if transposed || lanes == 1 {
					f.Skip(a, simd.Arg("ARow"), simd.Const(lanes))
				} else {
					f.Advance(a, f.Elems(lanes))
				}
			})
		}
	}
	if lanes == 1 {
		f.Scope(in(false))
		return
	}
	var aRow simd.Int // dead once it has been compared
	f.Scope(func() { aRow = f.Int(simd.Arg("ARow")) })
	f.IfElse(simd.Compare{X: aRow, Is: simd.Equal, Y: simd.Const(1)}, in(false), in(true))
}
