package lower

import "github.com/goflame/goflame/derive/internal/simd"

// Compensated is [AtPoints] with the two rounding errors of each step found
// exactly. They obey the same recurrence, which runs beside the first. Its
// arguments are a kernel.Compensated.
func Compensated(f *simd.Func, loop Loop, vectors int) {
	r := recognise(loop)
	x, y, e := f.Ptr("X"), f.Ptr("Y"), f.Ptr("E")
	first, next := r.sweep(f, 1)
	inGroups(f, f.Int(simd.Arg("Points")), []simd.Ptr{x, y, e}, vectors, func(vectors int, m simd.Mask) {
		chi, psi, errors := f.Vecs(vectors), f.Vecs(vectors), f.Vecs(vectors)
		for i := range vectors {
			f.Load(chi[i], f.At(x, i*f.Lanes), m)
			f.Load(psi[i], f.At(y, i*f.Lanes), m)
			f.Load(errors[i], f.At(e, i*f.Lanes), m)
		}
		a := f.Clone(first)
		f.Repeat(f.Int(simd.Arg("N")), 1, func() {
			alpha := f.Vec()
			f.Broadcast(alpha, f.At(a, 0))
			f.Advance(a, next)
			for i := range vectors {
				f.Scope(func() { r.step(f, errors[i], chi[i], exactStep(f, psi[i], chi[i], alpha)) })
			}
		})
		for i := range vectors {
			f.Store(f.At(y, i*f.Lanes), psi[i], m)
			f.Store(f.At(e, i*f.Lanes), errors[i], m)
		}
	})
}

// exactStep computes ψ := ψ·χ + α, and returns a new register with what its roundings lost.
func exactStep(f *simd.Func, psi, chi, alpha simd.Vec) simd.Vec {
	product, excess, part, lost := f.Vec(), f.Vec(), f.Vec(), f.Vec()
	f.VecOp(simd.Mul, product, psi, chi)
	f.Move(excess, product)
	f.VecOp(simd.Residual, excess, psi, chi)
	// Knuth's two-sum.
	f.VecOp(simd.Add, psi, product, alpha)
	f.VecOp(simd.Sub, part, psi, product)
	f.VecOp(simd.Sub, lost, psi, part)
	f.VecOp(simd.Sub, lost, product, lost)
	f.VecOp(simd.Sub, part, alpha, part)
	f.VecOp(simd.Add, lost, lost, part)
	f.VecOp(simd.Sub, lost, lost, excess)
	return lost
}

// inGroups walks the pointers over the points, as many vectors at a time as it can.
func inGroups(f *simd.Func, points simd.Int, ptrs []simd.Ptr, vectors int, group func(vectors int, m simd.Mask)) {
	for ; vectors > 1; vectors /= 2 {
		f.Repeat(points, vectors*f.Lanes, func() {
			group(vectors, simd.All)
			for _, p := range ptrs {
				f.Advance(p, f.Elems(vectors*f.Lanes))
			}
		})
	}
	f.Stream(points, ptrs, func(m simd.Mask) { group(1, m) })
}
