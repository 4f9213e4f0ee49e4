package lower

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/simd"
)

// Across is [Column] for contiguous columns, which go side by side in the lanes. It gives the same bits, and adds the argument Zero to them.
func Across(f *simd.Func, loop Loop, most int) {
	x, xRow, cols := f.Ptr("X"), f.Bytes(simd.Arg("XRow")), f.Int(simd.Arg("Cols"))
	l, lRow, lCol := f.Ptr("L"), f.Bytes(simd.Arg("LRow")), f.Bytes(simd.Arg("LCol"))
	alpha, zero := f.RealArg("Alpha"), f.RealArg("Zero")
	f.Switch(f.Int(simd.Arg("Rows")), 1, most, func(rows int) {
		sides := f.Rows(x, xRow, rows)
		along := func(trace []op) func() {
			return func() {
				columns := func(m simd.Mask) {
					tile := f.Tile(rows, 1, m)
					tile.In(sides, f.Load)
					tile.Each(func(v simd.Vec) { f.VecOp(simd.Mul, v, v, alpha) })
					triangle := &cursor{f: f, at: f.Clone(l), rowStep: lRow, colStep: lCol}
					inRegisters{f: f, rows: tile.Vecs, seek: triangle.seek, divides: true, notUnit: true}.run(trace)
					tile.In(sides, func(v simd.Vec, a simd.Addr, m simd.Mask) {
						f.VecOp(simd.Add, v, v, zero)
						f.Store(a, v, m)
					})
				}
				whole := func() {
					f.Repeat(cols, f.Lanes, func() {
						columns(simd.All)
						sides.Advance(f.Elems(f.Lanes))
					})
				}
				// A masked store is slow to reach the loads that follow it, so a few columns go singly.
				const few = 3
				if whole(); f.Lanes > few+1 {
					f.If(simd.Above(cols, few), func() {
						columns(f.MaskFirst(cols))
						f.Return()
					})
				}
				if f.Lanes > 1 {
					f.InScalars(whole)
				}
			}
		}
		trace := slices.Concat(unroll(loop, tileSizes(loop, rows), rows)...)
		var unit simd.Int // dead once it has been compared
		f.Scope(func() { unit = f.Int(simd.Arg("Unit")) })
		f.IfElse(simd.Above(unit, 0), along(slices.DeleteFunc(slices.Clone(trace), op.scales)), along(trace))
	})
}
