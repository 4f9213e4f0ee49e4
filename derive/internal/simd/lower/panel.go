package lower

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/simd"
)

// inMemory is the placement for one matrix with a few long, contiguous columns.
type inMemory struct {
	f       *simd.Func
	columns simd.Rows // the columns are the rows of the transpose
	stride  simd.Int
	pivots  simd.Ptr
	width   int
}

// Panel lowers a loop over the columns of a tall matrix, up to width of them.
// The loop must leave later columns alone, so that the kernel can stop after
// any. Its arguments are a kernel.Panel.
func Panel(f *simd.Func, loop Loop, width int) {
	p := inMemory{f: f, stride: f.Bytes(simd.Arg("ACol")), pivots: f.Ptr("Pivots"), width: width}
	p.columns = f.Rows(f.Ptr("A"), p.stride, width)
	var late []op // the last step's division, which joins the next pass over its rows
	for j, step := range unroll(loop, columnSizes(loop, width), width) {
		if slices.ContainsFunc(step, func(o op) bool { return o.dst.col.at > j }) {
			refuse("%s touches columns that it has not reached", loop.Variant.Name)
		}
		f.Comment(fmt.Sprint("Column ", j))
		if j > 0 {
			f.Scope(func() {
				f.If(simd.Compare{X: f.Int(simd.Arg("Cols")), Is: simd.Equal, Y: simd.Const(j)}, func() {
					p.divide(late[0])
					f.Return()
				})
			})
		}
		step, late = withLateDivision(step, late)
		for len(step) > 0 {
			n := 1
			for n < len(step) && fuses(step[n-1], step[n]) {
				n++
			}
			f.Scope(func() { p.run(step[:n]) })
			step = step[n:]
		}
	}
	p.divide(late[0])
}

// withLateDivision takes the division from the end of a step, and puts the one before it, if any, before its work on runs.
func withLateDivision(step, before []op) (ops, late []op) {
	ops, late = step[:len(step)-1], step[len(step)-1:]
	if late[0].kind != divide || !late[0].dst.isRun() {
		refuse("an update of %s does not end with the division of a column", late[0].dst.operand)
	}
	first := slices.IndexFunc(ops, func(o op) bool { return o.kind != swap && o.subject().isRun() })
	for _, d := range before {
		inRun := func(c cell) bool { return c.col == d.dst.col && (c.isRun() || c.row.at >= d.dst.row.at) }
		if slices.ContainsFunc(ops[:first], func(o op) bool { return inRun(o.dst) || o.kind != swap && (inRun(o.x) || inRun(o.y)) }) {
			refuse("an update of %s needs the column before at once", d.dst.operand)
		}
	}
	return slices.Concat(ops[:first], before, ops[first:]), late
}

// columnSizes gives the swept dimensions a size, but leaves the rows of matrices long.
func columnSizes(loop Loop, size int) map[string]int {
	sizes := tileSizes(loop, size)
	for _, o := range loop.Operation.Operands {
		if o.Kind == program.Matrix {
			delete(sizes, o.Rows)
		}
	}
	return sizes
}

// subject returns the cell that o walks along, if it does.
func (o op) subject() cell {
	if o.kind == argMax {
		return o.x
	}
	return o.dst
}

// fuses reports whether b can join the group that a ends: swaps by one pivot,
// arithmetic on single elements, or products and a search over the same rows.
func fuses(a, b op) bool {
	switch {
	case a.kind == swap || b.kind == swap:
		return a.kind == b.kind && a.x == b.x
	case !a.subject().isRun():
		return !b.subject().isRun()
	}
	return a.kind != argMax && b.kind != divide && a.subject().row == b.subject().row
}

func (p inMemory) at(c cell) simd.Addr { return p.columns.At(c.col.at, c.row.at) }

func (p inMemory) run(ops []op) {
	switch first := ops[0]; {
	case first.kind == swap:
		p.swap(ops)
	case !first.subject().isRun():
		p.arithmetic(ops, nil, p.at, simd.All, nil)
	default:
		p.update(ops)
	}
}

func (p inMemory) swap(ops []op) {
	f, offset := p.f, p.f.NewInt()
	f.LoadInt(offset, p.pivots, simd.Const(ops[0].x.row.at))
	f.IntOp(simd.MulInt, offset, f.Elems(1))
	for _, o := range ops {
		f.Scope(func() {
			here, there, x, y := p.at(o.dst), p.at(o.dst), f.Scalar(), f.Scalar()
			there.Ptr = f.Clone(here.Ptr)
			f.Advance(there.Ptr, offset)
			f.Load(x, here, simd.All)
			f.Load(y, there, simd.All)
			f.Store(here, y, simd.All)
			f.Store(there, x, simd.All)
		})
	}
}

// arithmetic runs ops on one element or vector of each cell. What they write
// stays in a register until the end. The cells in ready are in registers already.
func (p inMemory) arithmetic(ops []op, ready map[cell]simd.Vec, at func(cell) simd.Addr, m simd.Mask, search func(simd.Vec)) {
	f := p.f
	var written []cell
	var held []simd.Vec
	get := func(c cell) simd.Vec {
		if v, ok := ready[c]; ok {
			return v
		}
		if i := slices.Index(written, c); i >= 0 {
			return held[i]
		}
		v := f.Vec()
		v.Scalar = !c.isRun()
		f.Load(v, at(c), m)
		return v
	}
	for _, o := range ops {
		if o.kind != argMax && !slices.Contains(written, o.dst) {
			held = append(held, get(o.dst))
			written = append(written, o.dst)
		}
		f.Scope(func() {
			switch o.kind {
			case argMax:
				search(get(o.x))
			case divide:
				f.VecOp(simd.Div, get(o.dst), get(o.dst), get(o.x))
			case multiply:
				f.VecOp(simd.Mul, get(o.dst), get(o.dst), get(o.x))
			default:
				f.VecOp(o.kind.vecOp(), get(o.dst), get(o.x), get(o.y))
			}
		})
	}
	for i, c := range written {
		f.Store(at(c), held[i], m)
	}
}

// down calls body for each vector of the rows from first on, in columns up to
// last. The vectors end with the columns, so they are the same for every first
// row and only the top one is partial. It starts back rows before first.
func (p inMemory) down(first, last int, start func(back simd.Int), body func(at func(cell) simd.Addr, m simd.Mask)) {
	f := p.f
	n := f.Int(simd.Arg("Rows"))
	f.IntOp(simd.SubInt, n, simd.Const(first))
	columns := f.Rows(f.Clone(p.columns.Ptrs[0]), p.stride, last+1)
	at := func(c cell) simd.Addr { return columns.At(c.col.at, first) }
	advance := func(m simd.Mask) {
		body(at, m)
		columns.Advance(f.Elems(f.Lanes))
	}
	if f.Lanes > 1 {
		f.Scope(func() {
			head := f.Int(n)
			f.IntOp(simd.AndInt, head, simd.Const(f.Lanes-1))
			f.If(simd.Above(head, 0), func() {
				f.Scope(func() {
					back := f.Int(simd.Const(f.Lanes))
					f.IntOp(simd.SubInt, back, head)
					if start != nil {
						start(back)
					}
					f.IntOp(simd.MulInt, back, f.Elems(-1))
					columns.Advance(back)
				})
				m := f.Mask()
				f.LastLanes(m, head)
				advance(m)
			})
		})
	}
	f.Repeat(n, f.Lanes, func() { advance(simd.All) })
}

func (p inMemory) divide(o op) { p.scale(o, simd.Mul, p.startDivision(o)) }

func (p inMemory) startDivision(o op) simd.Vec {
	d := p.f.Vec()
	p.f.Broadcast(d, p.at(o.x))
	toFactor(p.f, d, o.skipZero, func() { p.scale(o, simd.Div, d) })
	return d
}

// toFactor turns a divisor into a factor. That is 1 if the division is skipped, or if divide has had to make it at once.
func toFactor(f *simd.Func, d simd.Vec, skipZero bool, divide func()) {
	quotients(f, d, func(op simd.VecOp) {
		if op == simd.Mul {
			return
		}
		if skipZero {
			f.If(simd.Nonzero{X: d}, divide)
		} else {
			f.Scope(divide)
		}
		f.Fill(d, 1)
	})
}

func (p inMemory) scale(o op, by simd.VecOp, d simd.Vec) {
	f := p.f
	p.down(o.dst.row.at, o.dst.col.at, nil, func(at func(cell) simd.Addr, m simd.Mask) {
		v := f.Vec()
		f.Load(v, at(o.dst), m)
		f.VecOp(by, v, v, d)
		f.Store(at(o.dst), v, m)
	})
}

// update streams products, and the search that may end them, in one pass.
func (p inMemory) update(ops []op) {
	f, ready, last := p.f, map[cell]simd.Vec{}, 0
	const otherVecs = 9 // than one for each operation: the search's, a mask and two columns
	if d := ops[0]; d.kind == divide && len(ops)+otherVecs > f.Target().Vecs {
		f.Scope(func() { p.divide(d) })
		ops = ops[1:]
	} else if d.kind == divide {
		ready[d.x], ops = p.startDivision(d), slices.Concat([]op{{kind: multiply, dst: d.dst, x: d.x}}, ops[1:])
	}
	for _, o := range ops {
		last = max(last, o.subject().col.at, o.x.col.at, o.y.col.at)
		for _, c := range []cell{o.x, o.y} {
			if _, ok := ready[c]; !ok && o.kind != argMax && o.kind != multiply && !c.isRun() {
				ready[c] = f.Vec()
				f.Broadcast(ready[c], p.at(c))
			}
		}
	}
	final, first := ops[len(ops)-1], ops[0].subject().row.at
	if final.kind != argMax {
		p.down(first, last, nil, func(at func(cell) simd.Addr, m simd.Mask) { p.arithmetic(ops, ready, at, m, nil) })
		return
	}
	search := f.NewSearch()
	p.down(first, last, search.Back, func(at func(cell) simd.Addr, m simd.Mask) { p.arithmetic(ops, ready, at, m, search.Next) })
	f.StoreInt(p.pivots, simd.Const(final.dst.row.at), search.Result())
}
