package handwritten

import (
	"math"

	"github.com/goflame/goflame/derive/internal/simd"
)

// magnitudeChains is how many vectors are in flight.
const magnitudeChains = 4

// magnitudes calls use with the absolute values of each vector of X, which is
// the given one of its chain. It advances the other pointers along with X.
func magnitudes(f *simd.Func, others []simd.Ptr, use func(size simd.Vec, chain int, m simd.Mask)) {
	x, n, sign := f.Ptr("X"), f.Int(simd.Arg("N")), f.Constant(math.Copysign(0, -1))
	ptrs := append(others, x)
	one := func(chain int, m simd.Mask) {
		f.Scope(func() {
			size := f.Vec()
			f.Load(size, f.At(x, chain*f.Lanes), m)
			f.VecOp(simd.Abs, size, size, sign)
			use(size, chain, m)
		})
	}
	f.Repeat(n, magnitudeChains*f.Lanes, func() {
		for chain := range magnitudeChains {
			one(chain, simd.All)
		}
		for _, p := range ptrs {
			f.Advance(p, f.Elems(magnitudeChains*f.Lanes))
		}
	})
	f.Stream(n, ptrs, func(m simd.Mask) { one(0, m) })
}

// Largest writes the search for the largest magnitude, and the sum that notices a NaN.
func Largest(f *simd.Func) {
	ops := []simd.VecOp{simd.Max, simd.Add}
	results := f.Tile(len(ops), magnitudeChains, simd.All)
	results.Each(func(v simd.Vec) { f.Fill(v, 0) })
	magnitudes(f, nil, func(size simd.Vec, chain int, _ simd.Mask) {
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
		f.Store(f.At(y, i), total.First(), simd.All)
	}
}

// AddMagnitudes writes y := y + |x|.
func AddMagnitudes(f *simd.Func) {
	y := f.Ptr("Y")
	magnitudes(f, []simd.Ptr{y}, func(size simd.Vec, chain int, m simd.Mask) {
		sum := f.Vec()
		f.Load(sum, f.At(y, chain*f.Lanes), m)
		f.VecOp(simd.Add, sum, sum, size)
		f.Store(f.At(y, chain*f.Lanes), sum, m)
	})
}

// LargestSum writes the search for the largest sum of the magnitudes in a run, and the total that notices a NaN.
func LargestSum(f *simd.Func) {
	line, length, next := f.Ptr("X"), f.Int(simd.Arg("Length")), f.Bytes(simd.Arg("Next"))
	sign, largest, total := f.Constant(math.Copysign(0, -1)), f.Constant(0).First(), f.Constant(0).First()
	f.Repeat(f.Int(simd.Arg("Lines")), 1, func() {
		x, sum := f.Clone(line), f.Constant(0)
		f.Stream(f.Int(length), []simd.Ptr{x}, func(m simd.Mask) {
			size := load(f, f.At(x, 0), m)
			f.VecOp(simd.Abs, size, size, sign)
			f.VecOp(simd.Add, sum, sum, size)
		})
		f.Reduce(simd.Add, sum)
		f.VecOp(simd.Max, largest, sum.First(), largest)
		f.VecOp(simd.Add, total, sum.First(), total)
		f.Advance(line, next)
		f.IntOp(simd.AddInt, length, simd.Arg("Growth"))
	})
	y := f.Ptr("Y")
	f.Store(f.At(y, 0), largest, simd.All)
	f.Store(f.At(y, 1), total, simd.All)
}
