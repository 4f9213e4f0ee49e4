package handwritten

import "github.com/goflame/goflame/derive/internal/simd"

// A reflector is a kernel.Reflector in registers.
type reflector struct{ v1, v2, t0, t1, t2 simd.Vec }

const reflectorElements = 5

func loadReflector(f *simd.Func, p simd.Ptr) reflector {
	var r [reflectorElements]simd.Vec
	for i := range r {
		r[i] = f.Factor()
		f.Broadcast(r[i], f.At(p, i))
	}
	return reflector{r[0], r[1], r[2], r[3], r[4]}
}

// apply reflects three registers. It starts with x2, which in a chain does not wait for the step before.
func (r reflector) apply(f *simd.Func, x0, x1, x2 simd.Vec) {
	f.Scope(func() {
		sum := f.Vec()
		f.VecOp(simd.Mul, sum, r.v2, x2)
		f.VecOp(simd.Add, sum, sum, x0)
		f.VecOp(simd.MulAdd, sum, r.v1, x1)
		f.VecOp(simd.MulSub, x0, r.t0, sum)
		f.VecOp(simd.MulSub, x1, r.t1, sum)
		f.VecOp(simd.MulSub, x2, r.t2, sum)
	})
}

// applyAt reflects what lies at three addresses, and rounds each product unless fused is set.
func (r reflector) applyAt(f *simd.Func, fused bool, at func(i int) simd.Addr) {
	x, sum, product := f.Vecs(3), f.Vec(), f.Vec()
	accumulate := func(op, fusedOp simd.VecOp, dst, factor, y simd.Vec) {
		if fused {
			f.VecOp(fusedOp, dst, factor, y)
			return
		}
		f.VecOp(simd.Mul, product, factor, y)
		f.VecOp(op, dst, dst, product)
	}
	for i := range x {
		f.Load(x[i], at(i), simd.All)
	}
	f.Move(sum, x[0])
	accumulate(simd.Add, simd.MulAdd, sum, r.v1, x[1])
	accumulate(simd.Add, simd.MulAdd, sum, r.v2, x[2])
	for i, t := range []simd.Vec{r.t0, r.t1, r.t2} {
		accumulate(simd.Sub, simd.MulSub, x[i], t, sum)
		f.Store(at(i), x[i], simd.All)
	}
}

// Bulge writes one step of a bulge down the diagonal. Both sides start at the
// bulge, so that the next reflector need not wait for the rest.
func Bulge(f *simd.Func, fused bool) {
	r, stride := loadReflector(f, f.Ptr("Reflector")), f.Bytes(simd.Arg("ARow"))
	rows := f.Rows(f.Ptr("Left"), stride, 3)
	f.Repeat(f.Int(simd.Arg("Cols")), f.Lanes, func() {
		r.applyAt(f, fused, func(i int) simd.Addr { return rows.At(i, 0) })
		rows.Advance(f.Elems(f.Lanes))
	})
	f.InScalars(func() {
		r, row := reflector{r.v1.First(), r.v2.First(), r.t0.First(), r.t1.First(), r.t2.First()}, f.Ptr("Right")
		f.Repeat(f.Int(simd.Arg("Rows")), 1, func() {
			r.applyAt(f, fused, func(j int) simd.Addr { return f.At(row, j) })
			f.IntOp(simd.SubInt, row.Reg, stride)
		})
	})
}

// Chain writes the whole way of a bulge over a strip of columns. Two of a reflector's
// rows stay in registers for the next, so a step loads one row and stores one.
func Chain(f *simd.Func) {
	a, stride, cols := f.Ptr("A"), f.Bytes(simd.Arg("ARow")), f.Int(simd.Arg("Cols"))
	for vectors := inFlight; vectors > 0; vectors-- {
		f.Repeat(cols, vectors*f.Lanes, func() {
			rows, next := f.Rows(f.Clone(a), stride, 3), f.Ptr("Reflectors")
			held := f.Tile(2, vectors, simd.All)
			held.Load(rows.Ptrs[0], "ARow")
			f.Repeat(f.Int(simd.Arg("Count")), 1, func() {
				r, x2 := loadReflector(f, next), f.Vec()
				for j := range vectors {
					x0, x1 := held.Vecs[0][j], held.Vecs[1][j]
					f.Load(x2, rows.At(2, j*f.Lanes), simd.All)
					r.apply(f, x0, x1, x2)
					f.Store(rows.At(0, j*f.Lanes), x0, simd.All)
					f.Move(x0, x1)
					f.Move(x1, x2)
				}
				rows.Advance(stride)
				f.Advance(next, f.Elems(reflectorElements))
			})
			held.Store(rows.Ptrs[0], "ARow")
			f.Advance(a, f.Elems(vectors*f.Lanes))
		})
	}
}
