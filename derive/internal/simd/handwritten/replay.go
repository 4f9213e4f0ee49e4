package handwritten

import (
	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/internal/kernel"
)

// Replay writes several steps of Householder QR on rows of so many columns, which fit a vector.
// It transposes each block in registers, so that no lane is idle however short the rows are.
func Replay(f *simd.Func, cols int) {
	stride, first := f.Bytes(simd.Arg("ARow")), f.Ptr("A")
	f.Skip(first, simd.Arg("Ahead"))
	a, ahead := f.Rows(f.Ptr("A"), stride, f.Lanes), f.Rows(first, stride, f.Lanes)
	u, steps, step, mask := f.Ptr("U"), f.Int(simd.Arg("Steps")), f.Bytes(simd.Arg("Step")), simd.All
	if cols < f.Lanes {
		mask = f.MaskFirst(simd.Const(cols))
	}
	eachBlock := func(body func(columns []simd.Vec)) {
		f.Repeat(f.Int(simd.Arg("Blocks")), 1, func() {
			block := f.Vecs(f.Lanes)
			for i, v := range block {
				f.Load(v, a.At(i, 0), mask)
				f.Prefetch(ahead.At(i, 0))
			}
			f.Transpose(block)
			body(block)
			a.Advance(step)
			ahead.Advance(step)
		})
	}
	reflect := func(columns []simd.Vec, j int) {
		f.Scope(func() {
			factor := f.Vec()
			f.Broadcast(factor, f.At(u, j*kernel.ReplayCols+j))
			f.VecOp(simd.Mul, columns[j], columns[j], factor)
			for i := j + 1; i < cols; i++ {
				f.Broadcast(factor, f.At(u, j*kernel.ReplayCols+i))
				f.VecOp(simd.MulSub, columns[i], columns[j], factor)
			}
		})
	}
	keep := func() {
		eachBlock(func(block []simd.Vec) {
			for j := range cols {
				f.If(simd.Above(steps, j), func() { reflect(block, j) })
			}
			f.Transpose(block)
			for i, v := range block {
				f.Store(a.At(i, 0), v, mask)
			}
		})
	}
	f.IfElse(isPositive(f, "Keep"), keep, func() {
		f.IntOp(simd.AddInt, steps, simd.Const(1))
		f.Switch(steps, 1, cols, func(reached int) {
			next := reached - 1
			dots := zeros(f, cols-next)
			eachBlock(func(columns []simd.Vec) {
				for j := range next {
					reflect(columns, j)
				}
				for i, dot := range dots {
					f.VecOp(simd.MulAdd, dot, columns[next], columns[next+i])
				}
			})
			out := f.Ptr("Dots")
			for i, dot := range dots {
				f.Reduce(simd.Add, dot)
				f.Store(f.At(out, next+i), dot.First(), simd.All)
			}
		})
	})
}
