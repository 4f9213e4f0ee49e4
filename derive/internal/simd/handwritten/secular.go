package handwritten

import (
	"math"

	"github.com/goflame/goflame/derive/internal/simd"
)

// gap returns a new register with p − q, or with p² − q² in the form that does not cancel.
func gap(f *simd.Func, squares bool, p, q simd.Vec) simd.Vec {
	difference := f.Vec()
	if f.VecOp(simd.Sub, difference, p, q); squares {
		f.Scope(func() {
			sum := f.Vec()
			f.VecOp(simd.Add, sum, p, q)
			f.VecOp(simd.Mul, difference, difference, sum)
		})
	}
	return difference
}

// distance returns a new register with a pole less a root.
func distance(f *simd.Func, squares bool, pole, origin, offset simd.Vec) simd.Vec {
	d := gap(f, squares, pole, origin)
	f.VecOp(simd.Sub, d, d, offset)
	return d
}

// counted calls body for i = 0, step, … up to the argument n.
func counted(f *simd.Func, n simd.Arg, step int, body func(i simd.Int)) {
	f.Scope(func() {
		i := f.Int(simd.Const(0))
		f.Repeat(f.Int(n), step, func() {
			body(i)
			f.IntOp(simd.AddInt, i, simd.Const(step))
		})
	})
}

// spread returns a new register filled with element i from p.
func spread(f *simd.Func, p simd.Ptr, i simd.Int) simd.Vec {
	v := f.Vec()
	f.Broadcast(v, indexed(f, p, i))
	return v
}

// storeTo writes v to the pointer argument name, from element i on.
func storeTo(f *simd.Func, name string, i simd.Int, v simd.Vec) {
	f.Scope(func() { f.Store(indexed(f, f.Ptr(name), i), v, simd.All) })
}

// Secular writes the sums of the secular equation, with a root in each lane.
// The sign of a term tells on which side its pole lies.
func Secular(f *simd.Func, squares bool) {
	poles, weights, origins, offsets := f.Ptr("Poles"), f.Ptr("Weights"), f.Ptr("Origins"), f.Ptr("Offsets")
	zero, one := f.Constant(0), f.Constant(1)
	counted(f, "Roots", f.Lanes, func(i simd.Int) {
		origin, offset := load(f, indexed(f, origins, i), simd.All), load(f, indexed(f, offsets, i), simd.All)
		sums, slopes := zeros(f, 2), zeros(f, 2)
		counted(f, "K", 1, func(j simd.Int) {
			inverse, term, part := distance(f, squares, spread(f, poles, j), origin, offset), spread(f, weights, j), f.Vec()
			f.VecOp(simd.Div, inverse, one, inverse)
			f.VecOp(simd.Mul, term, term, inverse)
			for side, keep := range []simd.VecOp{simd.Min, simd.Max} {
				f.VecOp(keep, part, term, zero)
				f.VecOp(simd.Add, sums[side], sums[side], part)
				f.VecOp(simd.MulAdd, slopes[side], part, inverse)
			}
		})
		for side, name := range []string{"Left", "Right"} {
			storeTo(f, name, i, sums[side])
			storeTo(f, name+"Slope", i, slopes[side])
		}
	})
}

// Loewner writes zⱼ² = Π(λᵢ − pⱼ)/Π(pᵢ − pⱼ), with a pole in each lane. Roots and
// poles interlace, so a product of their quotients stays in range.
func Loewner(f *simd.Func, squares bool) {
	poles, ascending, origins, offsets := f.Ptr("Poles"), f.Ptr("Ascending"), f.Ptr("Origins"), f.Ptr("Offsets")
	zero, one, sign := f.Constant(0), f.Constant(1), f.Constant(math.Copysign(0, -1))
	counted(f, "N", f.Lanes, func(j simd.Int) {
		pole, product := load(f, indexed(f, poles, j), simd.All), f.Constant(1)
		counted(f, "K", 1, func(i simd.Int) {
			toRoot := distance(f, squares, pole, spread(f, origins, i), spread(f, offsets, i))
			toPole, itself := gap(f, squares, pole, spread(f, ascending, i)), f.Mask()
			f.CompareLanes(itself, toPole, simd.Equal, zero)
			f.Blend(toPole, one, itself)
			f.VecOp(simd.Div, toRoot, toRoot, toPole)
			f.VecOp(simd.Mul, product, product, toRoot)
		})
		f.VecOp(simd.Abs, product, product, sign)
		f.VecOp(simd.Sqrt, product, product, product)
		storeTo(f, "Z", j, product)
	})
}

// Cauchy writes the vectors of the roots, with a pole in each lane.
func Cauchy(f *simd.Func, squares bool) {
	row, one := f.Ptr("A"), f.Constant(1)
	counted(f, "Roots", 1, func(i simd.Int) {
		origin, offset, length, ends := f.Vec(), f.Vec(), f.Constant(0), zeros(f, 2)
		f.Scope(func() {
			f.Broadcast(origin, indexed(f, f.Ptr("Origins"), i))
			f.Broadcast(offset, indexed(f, f.Ptr("Offsets"), i))
		})
		f.Scope(func() {
			poles, z, plus, old := f.Ptr("Poles"), f.Ptr("Z"), f.Ptr("Plus"), pointers(f, []string{"First", "Last"})
			counted(f, "N", f.Lanes, func(j simd.Int) {
				of := func(p simd.Ptr) simd.Vec { return load(f, indexed(f, p, j), simd.All) }
				x := distance(f, squares, of(poles), origin, offset)
				f.VecOp(simd.Div, x, of(z), x)
				f.VecOp(simd.Add, x, x, of(plus))
				f.Store(indexed(f, row, j), x, simd.All)
				f.VecOp(simd.MulAdd, length, x, x)
				for k, end := range ends {
					f.VecOp(simd.MulAdd, end, x, of(old[k]))
				}
			})
		})
		f.Reduce(simd.Add, length)
		f.VecOp(simd.Sqrt, length.First(), length.First(), length.First())
		f.VecOp(simd.Div, length.First(), one.First(), length.First())
		storeTo(f, "Scales", i, length.First())
		inverse := f.Vec()
		f.Splat(inverse, length)
		for k, name := range []string{"NewFirst", "NewLast"} {
			f.Reduce(simd.Add, ends[k])
			f.VecOp(simd.Mul, ends[k], ends[k], inverse)
			storeTo(f, name, i, ends[k].First())
		}
		counted(f, "N", f.Lanes, func(j simd.Int) {
			x := load(f, indexed(f, row, j), simd.All)
			f.VecOp(simd.Mul, x, x, inverse)
			f.Store(indexed(f, row, j), x, simd.All)
		})
		f.Skip(row, simd.Arg("ARow"))
	})
}
