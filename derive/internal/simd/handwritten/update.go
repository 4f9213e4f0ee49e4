package handwritten

import (
	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/internal/kernel"
)

// Update writes the update of a trapezoid, of rank one or two.
func Update(f *simd.Func, rank int) {
	a, cols, alpha := f.Ptr("A"), f.Int(simd.Arg("Cols")), f.RealArg("Alpha")
	var columns, rows []simd.Ptr
	for _, names := range [][2]string{{"X", "Y"}, {"U", "V"}}[:rank] {
		columns, rows = append(columns, f.Ptr(names[0])), append(rows, f.Ptr(names[1]))
	}
	f.Repeat(f.Int(simd.Arg("Rows")), 1, func() {
		f.Scope(func() {
			factors, ptrs := f.Vecs(rank), []simd.Ptr{f.Clone(a)}
			for r, factor := range factors {
				f.Broadcast(factor, f.At(columns[r], 0))
				f.VecOp(simd.Mul, factor, factor, alpha)
				ptrs = append(ptrs, f.Clone(rows[r]))
			}
			sweep(f, fewVectors(f), f.Int(cols), ptrs, func(_, at int, m simd.Mask) stores {
				v := load(f, f.At(ptrs[0], at), m)
				for r, factor := range factors {
					f.VecOp(simd.MulAdd, v, factor, load(f, f.At(ptrs[r+1], at), m))
				}
				return func() { f.Store(f.At(ptrs[0], at), v, m) }
			})
		})
		f.Skip(a, simd.Arg("ARow"))
		for _, p := range columns {
			f.Advance(p, f.Elems(1))
		}
		shift := f.Bytes(simd.Arg("Shift"))
		for _, p := range rows {
			f.Advance(p, shift)
		}
		f.IntOp(simd.AddInt, cols, simd.Arg("Grow"))
	})
}

// Mirror writes the product of a few rows of a symmetric matrix and a vector.
// Each element is loaded once and used twice.
func Mirror(f *simd.Func) {
	const rows = kernel.MirrorRows
	u, alpha, factors, sums := f.Ptr("U"), f.RealArg("Alpha"), f.Vecs(rows), zeros(f, rows)
	for i, factor := range factors {
		f.Broadcast(factor, f.At(u, i))
		f.VecOp(simd.Mul, factor, factor, alpha)
	}
	nearOrFar(f, func(isFar bool) {
		a, x, y := f.Rows(f.Ptr("A"), f.Bytes(simd.Arg("ARow")), rows), f.Ptr("X"), f.Ptr("Y")
		sweep(f, 1, f.Int(simd.Arg("Cols")), append([]simd.Ptr{x, y}, a.Ptrs...), func(_, _ int, m simd.Mask) stores {
			in, out, element := load(f, f.At(x, 0), m), load(f, f.At(y, 0), m), f.Vec()
			for i := range rows {
				if isFar {
					fetchAhead(f, a.At(i, 0))
				}
				f.Load(element, a.At(i, 0), m)
				f.VecOp(simd.MulAdd, sums[i], element, in)
				f.VecOp(simd.MulAdd, out, element, factors[i])
			}
			return func() { f.Store(f.At(y, 0), out, m) }
		})
	})
	v, element := f.Ptr("V"), f.Scalar()
	for i, sum := range sums {
		f.Reduce(simd.Add, sum)
		f.Load(element, f.At(v, i), simd.All)
		f.VecOp(simd.ScaleAdd, sum.First(), alpha, element)
	}
	d, across := f.Rows(f.Ptr("D"), f.Bytes(simd.Arg("DRow")), rows), f.Bytes(simd.Arg("DCol"))
	for j := range rows {
		for i := range j + 1 {
			f.Load(element, d.At(i, 0), simd.All)
			f.VecOp(simd.MulAdd, sums[i].First(), element, factors[j])
			if i != j {
				f.VecOp(simd.MulAdd, sums[j].First(), element, factors[i])
			}
		}
		if j+1 < rows {
			d.Advance(across)
		}
	}
	for i, sum := range sums {
		f.Store(f.At(v, i), sum.First(), simd.All)
	}
}
