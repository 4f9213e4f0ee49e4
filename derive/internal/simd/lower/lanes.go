package lower

import (
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/simd"
)

// A recurrence is a loop that folds a vector into a number, from zero, by
// ψ := α₁ + ψ·χ. The step is linear in ψ and α₁, so it may run on many lanes at
// once: with a χ for each lane, or with one power of χ and a block of α's.
type recurrence struct{ backward bool }

// recognise checks that loop is a recurrence, whatever its names and the order of its terms.
func recognise(loop Loop) recurrence {
	v := loop.Variant
	if len(v.Init) != 1 || len(v.Unblocked) != 1 || len(v.Sweeps) != 1 || len(v.Final) != 0 {
		refuse("%s is more than one assignment in one loop", v.Name)
	}
	start, _ := v.Init[0].(program.Assign)
	step, _ := v.Unblocked[0].(program.Assign)
	isElement := func(x program.Scalar) bool { r, ok := x.(program.Ref); return ok && r.Rows == program.Part1 }
	isResult := func(x program.Scalar) bool { return x == program.Scalar(step.Dst) }
	isPoint := func(x program.Scalar) bool {
		r, ok := x.(program.Ref)
		return ok && r.Rows == program.Whole && r != step.Dst
	}
	isScaled := func(x program.Scalar) bool { return combines(x, '*', isResult, isPoint) }
	if start.Dst != step.Dst || start.Value != program.Scalar(program.Const(0)) || !combines(step.Value, '+', isElement, isScaled) {
		refuse("the update of %s is not one multiply-add", v.Name)
	}
	return recurrence{v.Sweeps[0].Backward}
}

// combines reports whether x is op applied, in either order, to what the two tests accept.
func combines(x program.Scalar, op byte, first, second func(program.Scalar) bool) bool {
	b, ok := x.(program.Binary)
	return ok && b.Op == op && (first(b.X) && second(b.Y) || first(b.Y) && second(b.X))
}

func (recurrence) step(f *simd.Func, psi, chi, alpha simd.Vec) {
	f.VecOp(simd.ScaleAdd, psi, chi, alpha)
}

// sweep returns a pointer to the block that the loop takes first from the
// argument N's elements, and the distance to the next.
func (r recurrence) sweep(f *simd.Func, blockSize int) (simd.Ptr, simd.Const) {
	a := f.Ptr("A")
	if !r.backward {
		return a, f.Elems(blockSize)
	}
	f.Skip(a, simd.Arg("N"))
	f.Advance(a, f.Elems(-blockSize))
	return a, f.Elems(-blockSize)
}

// AtPoints lowers a recurrence with one point in each lane, and up to vectors
// of them in flight. Its arguments are a kernel.Horner.
func AtPoints(f *simd.Func, loop Loop, vectors int) {
	r := recognise(loop)
	x, y, points := f.Ptr("X"), f.Ptr("Y"), f.Int(simd.Arg("Points"))
	first, next := r.sweep(f, 1)
	group := func(vectors int, last func() simd.Mask, unrollings ...int) {
		a, n := f.Clone(first), f.Int(simd.Arg("N"))
		// The first points are loaded at each step, if there are too few registers to hold them all.
		psi, alpha, loaded := f.Vecs(vectors), f.Vec(), 0
		if over := 2*vectors + 1 - f.Target().Vecs; over > 0 {
			loaded = over + 1
		}
		chi := f.Vecs(vectors - loaded)
		each := func(vs []simd.Vec, p simd.Ptr, do func(simd.Vec, simd.Addr, simd.Mask)) {
			for i, v := range vs[:len(vs)-1] {
				do(v, f.At(p, (vectors-len(vs)+i)*f.Lanes), simd.All)
			}
			f.Scope(func() { do(vs[len(vs)-1], f.At(p, (vectors-1)*f.Lanes), last()) })
		}
		each(chi, x, f.Load)
		// The first step is a copy: 0·χ would be NaN at infinity.
		f.Broadcast(alpha, f.At(a, 0))
		for _, v := range psi {
			f.Move(v, alpha)
		}
		f.IntOp(simd.SubInt, n, simd.Const(1))
		for _, count := range unrollings {
			f.Repeat(n, count, func() {
				for k := range count {
					f.Broadcast(alpha, simd.Addr{Ptr: a, Offset: (k + 1) * int(next)})
					for i, v := range psi[loaded:] {
						r.step(f, v, chi[i], alpha)
					}
					for i, v := range psi[:loaded] {
						f.Scope(func() {
							point := f.Vec()
							f.Load(point, f.At(x, i*f.Lanes), simd.All)
							r.step(f, v, point, alpha)
						})
					}
				}
				f.Advance(a, simd.Const(count)*next)
			})
		}
		each(psi, y, func(v simd.Vec, a simd.Addr, m simd.Mask) { f.Store(a, v, m) })
	}
	f.Repeat(points, vectors*f.Lanes, func() {
		group(vectors, func() simd.Mask { return simd.All }, 4, 1)
		f.Advance(x, f.Elems(vectors*f.Lanes))
		f.Advance(y, f.Elems(vectors*f.Lanes))
	})
	// A small group takes as long as a large one, so what is left makes only one.
	f.If(simd.Above(points, 0), func() {
		f.Switch(points, f.Lanes, vectors, func(vectors int) {
			f.IntOp(simd.SubInt, points, simd.Const((vectors-1)*f.Lanes))
			group(vectors, func() simd.Mask { return f.MaskFirst(points) }, 1)
		})
	})
}

// InBlocks lowers a backward recurrence at one point. It takes steps of χᵇ on
// blocks of b = vectors·Lanes elements, a power of two, and then folds the one
// block that is left in halves by the same step. Its arguments are a kernel.HornerBlocks.
func InBlocks(f *simd.Func, loop Loop, vectors int) {
	r, size := recognise(loop), vectors*f.Lanes
	if !r.backward {
		refuse("%s does not start at the end of its vector", loop.Variant.Name)
	}
	powers := map[int]simd.Vec{1: f.RealArg("X")}
	for e := 2; e <= size; e *= 2 {
		powers[e] = f.Vec()
		f.VecOp(simd.Mul, powers[e], powers[e/2], powers[e/2])
	}
	f.If(simd.Invertible{X: powers[size]}, func() {
		psi := f.Vecs(vectors)
		f.Scope(func() { loadLead(f, psi, f.Ptr("Lead"), f.Int(simd.Arg("LeadLen"))) })
		a, next := r.sweep(f, size)
		alpha := f.Vec()
		f.Repeat(f.Int(simd.Arg("N")), size, func() {
			for i, v := range psi {
				f.Load(alpha, f.At(a, i*f.Lanes), simd.All)
				r.step(f, v, powers[size], alpha)
			}
			f.Advance(a, next)
		})
		for half := vectors / 2; half > 0; half /= 2 {
			for i := range half {
				r.step(f, psi[half+i], powers[half*f.Lanes], psi[i])
			}
			psi = psi[half:]
		}
		sum := psi[0]
		for half := f.Lanes / 2; half > 0; half /= 2 {
			f.Exchange(alpha, sum, half)
			r.step(f, alpha, powers[half], sum)
			sum, alpha = alpha, sum
		}
		f.Store(f.At(f.Ptr("Y"), 0), sum.First(), simd.All)
	})
}

// loadLead fills block with the n ≥ 1 elements at p, and then zeros.
func loadLead(f *simd.Func, block []simd.Vec, p simd.Ptr, n simd.Int) {
	for _, v := range block {
		f.Fill(v, 0)
	}
	var from func(i int)
	from = func(i int) {
		f.IfElse(simd.Above(n, f.Lanes), func() {
			f.Load(block[i], f.At(p, i*f.Lanes), simd.All)
			f.IntOp(simd.SubInt, n, simd.Const(f.Lanes))
			if i+1 < len(block) {
				from(i + 1)
			}
		}, func() { f.Load(block[i], f.At(p, i*f.Lanes), f.MaskFirst(n)) })
	}
	from(0)
}
