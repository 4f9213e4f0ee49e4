package routine

import "gonum.org/v1/gonum/blas"

// level3 has the methods of one precision, whose real numbers have type R. Only a complex one has the last three.
type level3[E, R number] struct {
	gemm       func(allBLAS, blas.Transpose, blas.Transpose, int, int, int, E, []E, int, []E, int, E, []E, int)
	symm       symm[E]
	syrk       syrk[E, E]
	syr2k      syr2k[E, E]
	trmm, trsm trxm[E]
	hemm       symm[E]
	herk       syrk[E, R]
	her2k      syr2k[E, R]
}

type (
	symm[E number]     func(allBLAS, blas.Side, blas.Uplo, int, int, E, []E, int, []E, int, E, []E, int)
	syrk[E, S number]  func(allBLAS, blas.Uplo, blas.Transpose, int, int, S, []E, int, S, []E, int)
	syr2k[E, S number] func(allBLAS, blas.Uplo, blas.Transpose, int, int, E, []E, int, []E, int, S, []E, int)
	trxm[E number]     func(allBLAS, blas.Side, blas.Uplo, blas.Transpose, blas.Diag, int, int, E, []E, int, []E, int)
)

var (
	singles = level3[float32, float32]{gemm: allBLAS.Sgemm, symm: allBLAS.Ssymm, syrk: allBLAS.Ssyrk, syr2k: allBLAS.Ssyr2k, trmm: allBLAS.Strmm, trsm: allBLAS.Strsm}
	doubles = level3[float64, float64]{gemm: allBLAS.Dgemm, symm: allBLAS.Dsymm, syrk: allBLAS.Dsyrk, syr2k: allBLAS.Dsyr2k, trmm: allBLAS.Dtrmm, trsm: allBLAS.Dtrsm}

	complexSingles = level3[complex64, float32]{allBLAS.Cgemm, allBLAS.Csymm, allBLAS.Csyrk, allBLAS.Csyr2k, allBLAS.Ctrmm, allBLAS.Ctrsm, allBLAS.Chemm, allBLAS.Cherk, allBLAS.Cher2k}
	complexDoubles = level3[complex128, float64]{allBLAS.Zgemm, allBLAS.Zsymm, allBLAS.Zsyrk, allBLAS.Zsyr2k, allBLAS.Ztrmm, allBLAS.Ztrsm, allBLAS.Zhemm, allBLAS.Zherk, allBLAS.Zher2k}
)

var (
	product = layout{"mk", "kn", "mn"}
	update  = layout{"nk", "nk", "nn"}
	applied = layout{"mm", "mn", "mn"} // from either side
)

// stride returns that of an operand which is used as rows×cols.
func stride(trans blas.Transpose, rows, cols int) int {
	if trans == blas.NoTrans {
		return cols
	}
	return rows
}

func realLevel3[E number](prefix string, methods level3[E, E]) []Routine {
	return methods.shared(prefix, blas.NoTrans, blas.Trans)
}

func complexLevel3[E, R number](prefix string, methods level3[E, R]) []Routine {
	conjugated := transposes(blas.NoTrans, blas.ConjTrans)
	return append(methods.shared(prefix, blas.NoTrans, blas.Trans, blas.ConjTrans),
		methods.hemm.routine(prefix+"hemm"), methods.herk.routine(prefix+"herk", conjugated), methods.her2k.routine(prefix+"her2k", conjugated))
}

// shared returns the routines that real and complex numbers both have.
func (methods level3[E, R]) shared(prefix string, ops ...blas.Transpose) []Routine {
	gemm := methods.gemm
	return []Routine{
		define(prefix+"gemm", product, nil, func(lib *Library, x *operands[E]) {
			gemm(lib.allBLAS, x.trans, x.transB, x.m, x.n, x.k, x.alpha, x.a, stride(x.trans, x.m, x.k), x.b, stride(x.transB, x.k, x.n), x.beta, x.c, x.n)
		}, transposes(ops...), transposesOfB(ops...), scalars),
		methods.symm.routine(prefix + "symm"),
		methods.syrk.routine(prefix+"syrk", transposed),
		methods.syr2k.routine(prefix+"syr2k", transposed),
		methods.trmm.routine(prefix+"trmm", transposes(ops...)),
		methods.trsm.routine(prefix+"trsm", transposes(ops...)),
	}
}

func (method symm[E]) routine(name string) Routine {
	return define(name, applied, nil, func(lib *Library, x *operands[E]) {
		rows, cols := x.multiplied()
		method(lib.allBLAS, x.side, x.uplo, rows, cols, x.alpha, x.a, x.m, x.b, cols, x.beta, x.c, cols)
	}, sides, triangles, scalars)
}

func (method syrk[E, S]) routine(name string, ops option) Routine {
	return define(name, update, nil, func(lib *Library, x *operands[E]) {
		alpha, beta := scalarsOf[S](x.scaled)
		method(lib.allBLAS, x.uplo, x.trans, x.n, x.k, alpha, x.b, stride(x.trans, x.n, x.k), beta, x.c, x.n)
	}, triangles, ops, scalars)
}

func (method syr2k[E, S]) routine(name string, ops option) Routine {
	return define(name, update, nil, func(lib *Library, x *operands[E]) {
		_, beta := scalarsOf[S](x.scaled)
		ld := stride(x.trans, x.n, x.k)
		method(lib.allBLAS, x.uplo, x.trans, x.n, x.k, x.alpha, x.a, ld, x.b, ld, beta, x.c, x.n)
	}, triangles, ops, scalars)
}

func (method trxm[E]) routine(name string, ops option) Routine {
	return define(name, applied, nil, func(lib *Library, x *operands[E]) {
		rows, cols := x.multiplied()
		method(lib.allBLAS, x.side, x.uplo, x.trans, x.diag, rows, cols, x.alpha, x.a, x.m, x.b, cols)
	}, sides, triangles, ops, diagonals, scalars)
}

// scalarsOf returns real values of α and β.
func scalarsOf[S number](scaled bool) (alpha, beta S) {
	if scaled {
		return 0.75, 0.25
	}
	return 1, 0
}

// FewRows returns a Dgemm whose result has only so many rows, which must not be more than the order.
func FewRows(rows int) Call {
	return define("Dgemm", product, nil, func(lib *Library, x *reals) {
		lib.Dgemm(blas.NoTrans, blas.NoTrans, rows, x.n, x.n, 1, x.a, x.n, x.b, x.n, 0, x.c, x.n)
	}).Calls[0]
}

// FewTerms is like [FewRows] for the terms of each sum.
func FewTerms(terms int) Call {
	return define("Dgemm", product, nil, func(lib *Library, x *reals) {
		lib.Dgemm(blas.NoTrans, blas.NoTrans, x.n, x.n, terms, 1, x.a, terms, x.b, x.n, 1, x.c, x.n)
	}).Calls[0]
}
