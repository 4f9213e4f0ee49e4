package lower

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/simd"
)

// inLanes is the placement for one small matrix that is in registers whole,
// with its rows along the lanes. A row swap is then a permutation, and no step
// waits for memory. It describes one iteration.
type inLanes struct {
	f *simd.Func
	simd.Permuter
	columns [][]simd.Vec
	row     int // the current one

	current, below simd.Mask
	pivot          []simd.Mask // the row to swap with, by vector
	atRow, atPivot simd.Vec    // lane indices
	element, spare simd.Vec    // the current row's entry of the column last swapped, and scratch
}

// InLanes lowers a loop over a row-major matrix of up to vectors·Lanes rows and
// width columns, neither of which could do with a vector less. Each iteration
// may read only the current column besides the one that it writes. The machine
// must be a [simd.Permuter], and the arguments are a kernel.Small.
func InLanes(f *simd.Func, loop Loop, width, vectors int) {
	p := inLanes{f: f, Permuter: f.Machine.(simd.Permuter)}
	for range width {
		p.columns = append(p.columns, f.Vecs(vectors))
	}
	p.eachSquare(func(square []simd.Vec, v, firstCol int) {
		for _, row := range square {
			f.Fill(row, 0)
		}
		p.eachRow(v, firstCol, func(i int, a simd.Addr, m simd.Mask) { f.Load(square[i], a, m) })
		f.TransposeInPlace(square)
	})
	p.from(0, unroll(loop, columnSizes(loop, width), width), f.Int(simd.Arg("Steps")))
	p.eachSquare(func(square []simd.Vec, v, firstCol int) {
		f.Transpose(square)
		p.eachRow(v, firstCol, func(i int, a simd.Addr, m simd.Mask) { f.Store(a, square[i], m) })
	})
}

// eachSquare visits vector v of Lanes columns at a time, made up with spare registers.
func (p inLanes) eachSquare(do func(square []simd.Vec, v, firstCol int)) {
	f := p.f
	for v := range p.columns[0] {
		for j := 0; j < len(p.columns); j += f.Lanes {
			f.Scope(func() {
				var square []simd.Vec
				for _, column := range p.columns[j:min(j+f.Lanes, len(p.columns))] {
					square = append(square, column[v])
				}
				do(append(square, f.Vecs(f.Lanes-len(square))...), v, j)
			})
		}
	}
}

// eachRow visits the rows of a square in memory.
func (p inLanes) eachRow(v, firstCol int, do func(i int, a simd.Addr, m simd.Mask)) {
	f, vectors := p.f, len(p.columns[0])
	a, stride, rows := f.Ptr("A"), f.Bytes(simd.Arg("ARow")), f.Int(simd.Arg("Rows"))
	if v > 0 {
		f.Skip(a, simd.Arg("ARow"), simd.Const(v*f.Lanes))
	}
	var from func(i int, m simd.Mask)
	from = func(i int, m simd.Mask) {
		do(i, f.At(a, firstCol), m)
		next := func() {
			f.Advance(a, stride)
			from(i+1, m)
		}
		switch {
		case i+1 == f.Lanes:
		case v+1 < vectors:
			next()
		default:
			f.If(simd.Above(rows, v*f.Lanes+i+1), next)
		}
	}
	if firstCol+f.Lanes < len(p.columns) {
		from(0, simd.All)
		return
	}
	cols := f.Int(simd.Arg("Cols"))
	f.IntOp(simd.SubInt, cols, simd.Const(firstCol))
	if masked := func() { from(0, f.MaskFirst(cols)) }; firstCol+f.Lanes > len(p.columns) {
		masked()
	} else {
		// A masked store is slow to reach the loads that follow it.
		f.IfElse(simd.Above(cols, f.Lanes-1), func() { from(0, simd.All) }, masked)
	}
}

// from runs the iterations from row on, as far as count.
func (p inLanes) from(row int, steps [][]op, count simd.Int) {
	if p.row = row; row == len(steps) {
		return
	}
	p.f.If(simd.Above(count, row), func() {
		p.f.Comment(fmt.Sprint("Column ", row))
		p.f.Scope(func() { p.iteration(steps[row]) })
		p.from(row+1, steps, count)
	})
}

func (p inLanes) iteration(ops []op) {
	f := p.f
	if ops[0].kind != argMax || ops[0].x.row.at != p.row {
		refuse("an update of %s does not start with the choice of a pivot", ops[0].dst.operand)
	}
	// The vectors above the current row are finished, and lanes count from the next.
	p.columns = slices.Clone(p.columns)
	for j, column := range p.columns {
		p.columns[j] = column[p.row/f.Lanes:]
	}
	lane := p.row % f.Lanes
	pivot, row := p.choose(p.columns[ops[0].x.col.at], lane), f.Int(simd.Const(lane))
	p.atRow, p.element, p.spare = f.Vec(), f.Vec(), f.Vec()
	p.LaneIndex(p.atRow, row)
	p.current = f.Mask()
	p.OneLane(p.current, row, 0)
	if lane+1 < f.Lanes {
		p.below = p.lanesFrom(lane + 1)
	}
	f.IntOp(simd.SubInt, pivot, row)
	f.StoreInt(f.Ptr("Pivots"), simd.Const(ops[0].dst.row.at), pivot)

	// Columns go one at a time, the current one first and then those that are needed soonest.
	turn := func(o op) int { return (o.dst.col.at + len(p.columns) - p.row) % len(p.columns) }
	swapped := -1
	for _, o := range slices.SortedStableFunc(slices.Values(ops[1:]), func(a, b op) int { return cmp.Compare(turn(a), turn(b)) }) {
		entry, multipliers := o.dst, o.dst
		entry.row, multipliers.col = index{at: p.row}, index{at: p.row}
		belowEntry := o.dst.row == index{p.row + 1, true} && swapped == o.dst.col.at
		switch column := p.columns[o.dst.col.at]; {
		case o.kind == swap && o.dst.row.at == p.row && o.x == ops[0].dst:
			p.swap(column)
			swapped = o.dst.col.at
		case o.kind == divide && belowEntry && o.x == entry:
			p.divide(column, o.skipZero)
		case (o.kind == mulSub || o.kind == mulAdd) && belowEntry && o.y == entry && o.x == multipliers:
			p.update(column, func(dst simd.Vec, v int) { f.VecOp(o.kind.vecOp(), dst, p.columns[p.row][v], p.element) })
		default:
			refuse("an update of %s reads beyond the current row and column", o.dst.operand)
		}
	}
}

func (p inLanes) lanesFrom(first int) simd.Mask {
	m := p.f.Mask()
	p.f.Scope(func() { p.f.LastLanes(m, p.f.Int(simd.Const(p.f.Lanes-first))) })
	return m
}

// swap leaves the column's new entry of the current row in element.
func (p inLanes) swap(column []simd.Vec) {
	f, old := p.f, p.spare
	f.Move(p.element, column[0])
	for v := 1; v < len(column); v++ {
		f.Blend(p.element, column[v], p.pivot[v])
	}
	p.Pick(p.element, p.element, p.atPivot)
	p.Pick(old, column[0], p.atRow)
	for v, part := range column {
		f.Blend(part, old, p.pivot[v])
	}
	f.Blend(column[0], p.element, p.current)
}

func (p inLanes) divide(column []simd.Vec, skipZero bool) {
	divide := func() { p.update(column, func(dst simd.Vec, _ int) { p.f.VecOp(simd.Div, dst, dst, p.element) }) }
	if skipZero {
		p.f.If(simd.Nonzero{X: p.element}, divide)
	} else {
		divide()
	}
}

// update applies change to the rows below the current one.
func (p inLanes) update(column []simd.Vec, change func(dst simd.Vec, v int)) {
	if p.below.Partial {
		p.f.Move(p.spare, column[0])
		change(p.spare, 0)
		p.f.Blend(column[0], p.spare, p.below)
	}
	for v := 1; v < len(column); v++ {
		change(column[v], v)
	}
}
