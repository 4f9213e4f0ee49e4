package lower

import (
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/simd"
)

// Column lowers a loop over a vector of up to rows elements, each in a register. It takes no
// reciprocals, which keeps exact answers exact. Its arguments are a kernel.Substitute.
func Column(f *simd.Func, loop Loop, rows int) {
	inColumn(f, loop, rows, f.Ptr("L"), f.Ptr("X"), f.Int(simd.Arg("Rows")), true)
}

// inColumn runs the first size ≤ rows iterations of the unblocked loop.
func inColumn(f *simd.Func, loop Loop, rows int, l, x simd.Ptr, size simd.Int, divides bool) {
	place := inRegisters{f: f, l: &cursor{f: f, at: l, rowStep: f.Bytes(simd.Arg("LRow")), colStep: f.Bytes(simd.Arg("LCol"))}, divides: divides}
	xRow, steps := f.Bytes(simd.Arg("XRow")), unroll(loop, tileSizes(loop, rows), rows)
	var from func(i int)
	from = func(i int) {
		for _, o := range steps[i] {
			if o.dst.row.at != i {
				refuse("%s touches rows that it has not reached", loop.Variant.Name)
			}
		}
		element := f.Scalar()
		place.rows = append(place.rows, []simd.Vec{element})
		f.Load(element, f.At(x, 0), simd.All)
		place.run(steps[i])
		f.Store(f.At(x, 0), element, simd.All)
		if i+1 < rows {
			f.If(simd.Above(size, i+1), func() {
				f.Advance(x, xRow)
				from(i + 1)
			})
		}
	}
	from(0)
}

// An Update applies op, MulAdd or MulSub, to some rows of a vector, with the product of as many
// rows of a matrix and the done elements above. Both pointers are at the first of those rows.
type Update func(f *simd.Func, op simd.VecOp, rows int, l, x simd.Ptr, done simd.Int)

// FusedColumn lowers a whole blocked loop down a vector, with the recursive call unrolled as in
// [Column]. The first block has Rows elements, and the others rows. Its arguments are a kernel.Substitute.
func FusedColumn(f *simd.Func, loop Loop, rows int, update Update) {
	done, size := f.Int(simd.Const(0)), f.Int(simd.Arg("Rows"))
	f.Repeat(f.Int(simd.Arg("Blocks")), 1, func() {
		for _, s := range loop.Variant.Blocked {
			f.Scope(func() {
				l, x := f.Ptr("L"), f.Ptr("X")
				f.Skip(l, done, simd.Arg("LRow"))
				f.Skip(x, done, simd.Arg("XRow"))
				if op, ok := updateFromAbove(loop, s); ok {
					f.Comment("Update with the rows above.")
					f.If(simd.Above(done, 0), func() { update(f, op, rows, l, x, done) })
					return
				}
				f.Comment("The unblocked loop, on the diagonal block.")
				f.Skip(l, done, simd.Arg("LCol"))
				inColumn(f, loop, rows, l, x, size, false)
			})
		}
		f.IntOp(simd.AddInt, done, size)
		f.IntOp(simd.SetInt, size, simd.Const(rows))
	})
}

// updateFromAbove returns the operation by which a statement of a blocked loop updates the current rows
// from those above. If it is the recursive call instead, ok is false. Any other is refused.
func updateFromAbove(loop Loop, s program.Stmt) (op simd.VecOp, ok bool) {
	if s, ok := s.(program.MulAdd); ok && s.Dst.Rows == program.Part1 && s.B.Rows == program.Part0 && !s.A.Trans {
		return signs[enter(loop, nil).scalar(s.Alpha)].vecOp(), true
	}
	if s, ok := s.(program.Call); !ok || s.Operation != loop.Operation.Name {
		refuse("%s touches rows that it has not reached", loop.Variant.Name)
	}
	return 0, false
}
