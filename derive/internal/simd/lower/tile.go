package lower

import (
	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/handwritten"
)

// inRegisters is the placement in which each row of the operand that is written
// is a row of registers, and the triangle that is read stays in memory.
type inRegisters struct {
	f       *simd.Func
	rows    [][]simd.Vec
	l       *cursor
	divides bool // and takes no reciprocals
}

func (p inRegisters) run(ops []op) {
	f := p.f
	for _, o := range ops {
		dst := p.rows[o.dst.row.at]
		if o.x.operand == o.dst.operand || o.x.isRun() {
			refuse("%s is not updated by elements of another operand", o.dst.operand)
		}
		f.Scope(func() {
			at, factor := p.l.seek(o.x), f.Vec()
			factor.Scalar = dst[0].Scalar
			switch o.kind {
			case mulAdd, mulSub:
				factor.Scalar = factor.Scalar || f.Target().ScalarFactors
				f.Broadcast(factor, at)
				for j, v := range dst {
					f.VecOp(o.kind.vecOp(), v, factor, p.rows[o.y.row.at][j])
				}
			case multiply, divide:
				f.If(simd.Compare{X: f.Int(simd.Arg("Unit")), Is: simd.Equal, Y: simd.Const(0)}, func() {
					f.Broadcast(factor, at)
					apply := func(op simd.VecOp) {
						for _, v := range dst {
							f.VecOp(op, v, v, factor)
						}
					}
					switch {
					case o.kind == multiply:
						apply(simd.Mul)
					case p.divides:
						apply(simd.Div)
					default:
						quotients(f, factor, apply)
					}
				})
			default:
				refuse("%s is not updated by whole rows", o.dst.operand)
			}
		})
	}
}

func (k opKind) vecOp() simd.VecOp {
	if k == mulSub {
		return simd.MulSub
	}
	return simd.MulAdd
}

// quotients has apply divide by d: by a multiplication, after d has been
// replaced with its reciprocal, unless that would overflow or lose digits.
func quotients(f *simd.Func, d simd.Vec, apply func(op simd.VecOp)) {
	f.IfElse(simd.Invertible{X: d}, func() {
		f.Scope(func() {
			one := f.Scalar()
			f.Fill(one, 1)
			f.VecOp(simd.Div, one, one, d.First())
			f.Splat(d, one)
		})
		apply(simd.Mul)
	}, func() { apply(simd.Div) })
}

// tileSizes gives the swept dimensions a size.
func tileSizes(loop Loop, size int) map[string]int {
	sizes := map[string]int{}
	for _, sweep := range loop.Variant.Sweeps {
		sizes[sweep.Dim] = size
	}
	return sizes
}

// FusedTile lowers the blocked body of a loop down the rows of B, with the
// block B1 in registers throughout, and the recursive call unrolled. Its
// arguments are a kernel.Solve.
func FusedTile(f *simd.Func, loop Loop, shape handwritten.Shape) {
	tile, done := shape.Tile(f), f.Int(simd.Arg("Done"))
	part1 := func(base string, stride simd.Arg) simd.Ptr {
		p := f.Ptr(base)
		f.Skip(p, done, stride)
		return p
	}
	ifApart := func(then func()) {
		f.Scope(func() { f.If(simd.Above(f.Int(simd.Arg("Apart")), 0), then) })
	}
	f.Repeat(f.Int(simd.Arg("Tiles")), 1, func() {
		f.Scope(func() { tile.Load(part1("B", "BRow"), "BRow") })
		if f.Lanes > 1 {
			ifApart(func() {
				beside := part1("B", "BRow")
				f.Advance(beside, f.Elems(shape.Vectors*f.Lanes))
				handwritten.PrefetchTile(f, shape, beside, "BRow")
			})
		}
		for _, s := range loop.Variant.Blocked {
			f.Scope(func() {
				l, lRow, lCol := part1("L", "LRow"), f.Bytes(simd.Arg("LRow")), f.Bytes(simd.Arg("LCol"))
				if op, ok := updateFromAbove(loop, s); ok {
					f.Comment("Update with the rows above.")
					handwritten.Accumulate(f, op, tile, f.Int(done), f.Rows(l, lRow, shape.Rows), lCol, f.Ptr("X"), f.Bytes(simd.Arg("XRow")))
					return
				}
				f.Comment("The unblocked loop, on the diagonal block.")
				f.Skip(l, done, simd.Arg("LCol"))
				place := inRegisters{f: f, rows: tile.Vecs, l: &cursor{f: f, at: l, rowStep: lRow, colStep: lCol}}
				for _, step := range unroll(loop, tileSizes(loop, shape.Rows), shape.Rows) {
					place.run(step)
				}
			})
		}
		next := shape.Rows
		if loop.Variant.Sweeps[0].Backward {
			next = -next // and no tile reads these rows again
		} else {
			ifApart(func() { tile.Store(part1("X", "XRow"), "XRow") })
		}
		f.Scope(func() { tile.Store(part1("B", "BRow"), "BRow") })
		f.IntOp(simd.AddInt, done, simd.Const(next))
	})
}
