package handwritten

import "github.com/goflame/goflame/derive/internal/simd"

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
// Each element is loaded once and used twice. It is fetched ahead only
// if it is far, because a prefetch slows a loop whose data is in cache.
func Mirror(f *simd.Func, rows int, isFar bool) {
	const aheadBytes = 256
	u, alpha, sums := f.Ptr("U"), f.RealArg("Alpha"), zeros(f, rows)
	var held []simd.Vec // the elements of u, if there are registers for them
	if f.Target().Vecs >= 2*rows+8 {
		held = f.Vecs(rows)
	}
	for i, v := range held {
		f.Broadcast(v, f.At(u, i))
	}
	factor := func(i int) simd.Vec {
		if held != nil {
			return held[i]
		}
		v := f.Vec()
		f.Broadcast(v, f.At(u, i))
		return v
	}
	f.Scope(func() {
		a, x, y := f.Rows(f.Ptr("A"), f.Bytes(simd.Arg("ARow")), rows), f.Ptr("X"), f.Ptr("Y")
		sweep(f, streamVectors, f.Int(simd.Arg("Cols")), append([]simd.Ptr{x, y}, a.Ptrs...), func(_, at int, m simd.Mask) stores {
			out := f.Vec()
			f.Scope(func() {
				in := load(f, f.At(x, at), m)
				for i, sum := range sums {
					f.Scope(func() {
						if ahead := a.At(i, at+aheadBytes/f.ElemSize); at*f.ElemSize%cacheLine == 0 && isFar && f.Lanes > 1 {
							f.Prefetch(ahead)
						}
						element, op := load(f, a.At(i, at), m), simd.MulAdd
						if f.VecOp(op, sum, element, in); i == 0 {
							op = simd.Mul
						}
						f.VecOp(op, out, element, factor(i))
					})
				}
				f.VecOp(simd.ScaleAdd, out, alpha, load(f, f.At(y, at), m))
			})
			return func() { f.Store(f.At(y, at), out, m) }
		})
	})
	for _, sum := range sums {
		f.Reduce(simd.Add, sum)
	}
	v, element := f.Ptr("V"), f.Scalar()
	d, across := f.Rows(f.Ptr("D"), f.Bytes(simd.Arg("DRow")), rows), f.Bytes(simd.Arg("DCol"))
	for j := range rows {
		f.Scope(func() {
			own := factor(j)
			for i := range j + 1 {
				f.Load(element, d.At(i, 0), simd.All)
				if f.VecOp(simd.MulAdd, sums[i].First(), element, own); i != j {
					f.Scope(func() { f.VecOp(simd.MulAdd, sums[j].First(), element, factor(i)) })
				}
			}
		})
		if j+1 < rows {
			d.Advance(across)
		}
	}
	for i, sum := range sums {
		f.Load(element, f.At(v, i), simd.All)
		f.VecOp(simd.ScaleAdd, sum.First(), alpha, element)
		f.Store(f.At(v, i), sum.First(), simd.All)
	}
}
