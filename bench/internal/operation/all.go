package operation

// All lists the operations in the order of the report.
var All = []*Operation{Poly, PolyMany, Gemm, Trsv, Trsm, Trmm, Syrk, Symm, LU, LUUnpivoted, Chol, Trinv, Ttmm, Sylv, Lyap}

// matrices has odd sizes and powers of two, since either can be a weak spot.
var matrices = Scale{512, []int{16, 100, 512}, []int{4, 8, 16, 31, 64, 100, 173, 256, 500, 1024, 2000}}

const matrixBlock = 64

func cubic(coefficient float64) func(float64) float64 {
	return func(n float64) float64 { return coefficient * n * n * n }
}
