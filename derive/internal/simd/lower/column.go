package lower

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/simd"
)

// Column lowers a loop down each of some columns of up to rows elements, each in a register. It takes no
// reciprocals, which keeps exact answers exact. Its arguments are a kernel.Substitute.
func Column(f *simd.Func, loop Loop, rows int) {
	f.InScalars(func() {
		x, size, alpha := f.Ptr("X"), f.Int(simd.Arg("Rows")), f.RealArg("Alpha")
		f.Repeat(f.Int(simd.Arg("Cols")), 1, func() {
			inColumn(f, loop, rows, f.Ptr("L"), f.Clone(x), size, &alpha)
			f.Skip(x, simd.Arg("XCol"))
		})
	})
}

// inColumn runs the first size ≤ rows iterations of the unblocked loop, on α·x unless alpha is nil.
// A loop that goes up the column is turned round, so each of its steps works on a copy of its element.
func inColumn(f *simd.Func, loop Loop, rows int, l, x simd.Ptr, size simd.Int, alpha *simd.Vec) {
	triangle := &cursor{f: f, at: l, rowStep: f.Bytes(simd.Arg("LRow")), colStep: f.Bytes(simd.Arg("LCol"))}
	place := inRegisters{f: f, seek: triangle.seek, divides: alpha != nil}
	xRow, steps := f.Bytes(simd.Arg("XRow")), unroll(loop, tileSizes(loop, rows), rows)
	goesUp := loop.Variant.Sweeps[0].Backward
	if goesUp {
		slices.Reverse(steps)
	}
	var from func(i int)
	from = func(i int) {
		for _, o := range steps[i] {
			if o.dst.row.at != i {
				refuse("%s touches rows that it has not reached", loop.Variant.Name)
			}
		}
		element := f.Vec()
		place.rows = append(place.rows, []simd.Vec{element})
		if f.Load(element, f.At(x, 0), simd.All); alpha != nil {
			f.VecOp(simd.Mul, element, element, *alpha)
		}
		f.Scope(func() {
			if goesUp {
				place.rows[i][0] = f.Vec()
				f.Move(place.rows[i][0], element)
			}
			place.run(steps[i])
			f.Store(f.At(x, 0), place.rows[i][0], simd.All)
			place.rows[i][0] = element
		})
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
				f.InScalars(func() { inColumn(f, loop, rows, l, x, size, nil) })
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
