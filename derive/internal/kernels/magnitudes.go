package kernels

import (
	"math"

	"github.com/goflame/goflame/derive/internal/vir"
)

// magnitudeChains is how many vectors are in flight.
const magnitudeChains = 4

// magnitudes calls use with the absolute values of each vector of X, which is
// the given one of its chain. It advances the other pointers along with X.
func magnitudes(f *vir.Func, others []vir.Ptr, use func(size vir.Vec, chain int, m vir.Mask)) {
	x, n, sign := f.Ptr("X"), f.Int(vir.Arg("N")), f.Constant(math.Copysign(0, -1))
	ptrs := append(others, x)
	one := func(chain int, m vir.Mask) {
		f.Scope(func() {
			size := f.Vec()
			f.Load(size, f.At(x, chain*f.Lanes), m)
			f.VecOp(vir.Abs, size, size, sign)
			use(size, chain, m)
		})
	}
	f.Repeat(n, magnitudeChains*f.Lanes, func() {
		for chain := range magnitudeChains {
			one(chain, vir.All)
		}
		for _, p := range ptrs {
			f.Advance(p, f.Elems(magnitudeChains*f.Lanes))
		}
	})
	f.Stream(n, ptrs, func(m vir.Mask) { one(0, m) })
}

// Largest writes the search for the largest magnitude, and the sum that notices a NaN.
func Largest(f *vir.Func) {
	ops := []vir.VecOp{vir.Max, vir.Add}
	results := f.Tile(len(ops), magnitudeChains, vir.All)
	results.Each(func(v vir.Vec) { f.Fill(v, 0) })
	magnitudes(f, nil, func(size vir.Vec, chain int, _ vir.Mask) {
		for i, op := range ops {
			f.VecOp(op, results.Vecs[i][chain], size, results.Vecs[i][chain])
		}
	})
	y := f.Ptr("Y")
	for i, op := range ops {
		total := results.Vecs[i][0]
		for _, v := range results.Vecs[i][1:] {
			f.VecOp(op, total, v, total)
		}
		f.Reduce(op, total)
		f.Store(f.At(y, i), total.First(), vir.All)
	}
}

// AddMagnitudes writes y := y + |x|.
func AddMagnitudes(f *vir.Func) {
	y := f.Ptr("Y")
	magnitudes(f, []vir.Ptr{y}, func(size vir.Vec, chain int, m vir.Mask) {
		sum := f.Vec()
		f.Load(sum, f.At(y, chain*f.Lanes), m)
		f.VecOp(vir.Add, sum, sum, size)
		f.Store(f.At(y, chain*f.Lanes), sum, m)
	})
}
