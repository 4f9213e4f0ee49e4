package routine

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"
)

type reals = operands[float64]

var (
	general   = layout{"mk", "mk", "mk"}
	solved    = layout{"mm", "mm", "mn"}
	withSides = layout{"mk", "mk", "mn"}
	fitted    = layout{"kn", "mk", "mn"} // the longer of A and C has the right-hand sides
)

var lapackRoutines = []Routine{
	define("Dgetrf", square, nil, getrf, branching),
	define("Dgetrs", solved, by(getrf), func(lib *Library, x *reals) { lib.Dgetrs(x.trans, x.m, x.n, x.b, x.m, x.pivots, x.c, x.n) }, transposed, columns),
	define("Dgesv", solved, nil, func(lib *Library, x *reals) { lib.Dgesv(x.m, x.n, x.b, x.m, x.pivots, x.c, x.n) }, columns, branching),
	define("Dgetri", square, by(getrf), func(lib *Library, x *reals) { lib.Dgetri(x.m, x.b, x.m, x.pivots, x.work, len(x.work)) }, branching),
	define("Dgecon", square, by(getrf), func(lib *Library, x *reals) { x.result = lib.Dgecon(x.norm, x.m, x.b, x.m, 1, x.work, x.iwork) }, sums, branching),

	define("Dpotrf", square, nil, potrf, triangles),
	define("Dpotrs", solved, by(potrf), func(lib *Library, x *reals) { lib.Dpotrs(x.uplo, x.m, x.n, x.a, x.m, x.c, x.n) }, triangles, columns),
	define("Dpotri", square, by(potrf), func(lib *Library, x *reals) { lib.Dpotri(x.uplo, x.m, x.a, x.m) }, triangles),
	define("Dpocon", square, by(potrf), func(lib *Library, x *reals) { x.result = lib.Dpocon(x.uplo, x.m, x.a, x.m, 1, x.work, x.iwork) }, triangles),
	define("Dpstrf", square, nil, func(lib *Library, x *reals) { lib.Dpstrf(x.uplo, x.m, x.a, x.m, x.pivots, -1, x.work) }, triangles, branching),

	define("Dtrtri", square, nil, func(lib *Library, x *reals) { lib.Dtrtri(x.uplo, x.diag, x.m, x.a, x.m) }, triangles, diagonals),
	define("Dlauum", square, nil, func(lib *Library, x *reals) { lib.Dlauum(x.uplo, x.m, x.a, x.m) }, triangles),
	define("Dtrtrs", solved, nil, func(lib *Library, x *reals) {
		lib.Dtrtrs(x.uplo, x.trans, x.diag, x.m, x.n, x.a, x.m, x.c, x.n)
	}, triangles, transposed, diagonals, columns),
	define("Dtrcon", square, nil, func(lib *Library, x *reals) {
		x.result = lib.Dtrcon(x.norm, x.uplo, x.diag, x.m, x.a, x.m, x.work, x.iwork)
	}, sums, triangles, diagonals),

	define("Dlange", general, nil, func(lib *Library, x *reals) { x.result = lib.Dlange(x.norm, x.m, x.k, x.b, x.k, x.work) }, norms),
	define("Dlansy", square, nil, func(lib *Library, x *reals) { x.result = lib.Dlansy(x.norm, x.uplo, x.m, x.b, x.m, x.work) }, norms, triangles),
	define("Dlantr", general, nil, func(lib *Library, x *reals) {
		x.result = lib.Dlantr(x.norm, x.uplo, x.diag, x.m, x.k, x.b, x.k, x.work)
	}, norms, triangles, diagonals),

	define("Dgeqrf", general, nil, geqrf),
	define("Dgelqf", general, nil, gelqf),
	define("Dorgqr", general, by(geqrf), func(lib *Library, x *reals) {
		lib.Dorgqr(x.m, x.rank(), x.rank(), x.b, x.k, x.u[:x.rank()], x.work, len(x.work))
	}),
	define("Dorglq", general, by(gelqf), func(lib *Library, x *reals) {
		lib.Dorglq(x.rank(), x.m, x.rank(), x.b, x.m, x.u[:x.rank()], x.work, len(x.work))
	}),
	define("Dormqr", withSides, by(geqrf), func(lib *Library, x *reals) {
		rows, cols := x.multiplied()
		lib.Dormqr(x.side, x.trans, rows, cols, x.rank(), x.b, x.k, x.u[:x.rank()], x.c, cols, x.work, len(x.work))
	}, sides, transposed, columns),
	define("Dormlq", withSides, by(gelqf), func(lib *Library, x *reals) {
		rows, cols := x.multiplied()
		lib.Dormlq(x.side, x.trans, rows, cols, x.rank(), x.b, x.m, x.u[:x.rank()], x.c, cols, x.work, len(x.work))
	}, sides, transposed, columns),
	define("Dgels", fitted, nil, func(lib *Library, x *reals) {
		sides := x.c
		if x.k > x.m {
			sides = x.a
		}
		lib.Dgels(x.trans, x.m, x.k, x.n, x.b, x.k, sides, x.n, x.work, len(x.work))
	}, transposed, columns),
	define("Dgeqp3", general, freeColumns, func(lib *Library, x *reals) {
		lib.Dgeqp3(x.m, x.k, x.b, x.k, x.pivots, x.u[:x.rank()], x.work, len(x.work))
	}, branching),

	define("Dsyev", square, nil, func(lib *Library, x *reals) {
		lib.Dsyev(job(x, lapack.EVCompute, lapack.EVNone), x.uplo, x.m, x.b, x.m, x.u, x.work, len(x.work))
	}, triangles, vectors, branching),
	define("Dgesvd", general, nil, func(lib *Library, x *reals) {
		both := job(x, lapack.SVDStore, lapack.SVDNone)
		lib.Dgesvd(both, both, x.m, x.k, x.b, x.k, x.u, x.p, x.rank(), x.q, x.k, x.work, len(x.work))
	}, vectors, branching),
	define("Dgeev", square, nil, func(lib *Library, x *reals) {
		left, right := job(x, lapack.LeftEVCompute, lapack.LeftEVNone), job(x, lapack.RightEVCompute, lapack.RightEVNone)
		lib.Dgeev(left, right, x.m, x.b, x.m, x.u, x.v, x.p, x.m, x.q, x.m, x.work, len(x.work))
	}, vectors, branching),
	define("Dggsvd3", square, nil, func(lib *Library, x *reals) {
		u, v, q := job(x, lapack.GSVDU, lapack.GSVDNone), job(x, lapack.GSVDV, lapack.GSVDNone), job(x, lapack.GSVDQ, lapack.GSVDNone)
		lib.Dggsvd3(u, v, q, x.m, x.m, x.m, x.b, x.m, x.c, x.m, x.u, x.v, x.p, x.m, x.q, x.m, x.r, x.m, x.work, len(x.work), x.iwork)
	}, vectors, branching),

	define("Dpbtrf", general, toBand, pbtrf, triangles),
	define("Dpbtrs", withSides, factorBand, func(lib *Library, x *reals) {
		lib.Dpbtrs(x.uplo, x.m, x.bandwidth(), x.n, x.a, x.k, x.c, x.n)
	}, triangles, columns),
	define("Dpbcon", general, factorBand, func(lib *Library, x *reals) {
		x.result = lib.Dpbcon(x.uplo, x.m, x.bandwidth(), x.a, x.k, 1, x.work, x.iwork)
	}, triangles),
	define("Dtbtrs", withSides, toBand, func(lib *Library, x *reals) {
		lib.Dtbtrs(x.uplo, x.trans, x.diag, x.m, x.bandwidth(), x.n, x.a, x.k, x.c, x.n)
	}, triangles, transposed, diagonals, columns),
	define("Dlapmr", general, nil, func(lib *Library, x *reals) { lib.Dlapmr(x.yes, x.m, x.k, x.b, x.k, x.pivots) }, directions, branching),
	define("Dlapmt", general, nil, func(lib *Library, x *reals) { lib.Dlapmt(x.yes, x.k, x.m, x.b, x.m, x.pivots) }, directions, branching),
}

func getrf(lib *Library, x *reals) { lib.Dgetrf(x.m, x.m, x.b, x.m, x.pivots) }
func potrf(lib *Library, x *reals) { lib.Dpotrf(x.uplo, x.m, x.a, x.m) }
func pbtrf(lib *Library, x *reals) { lib.Dpbtrf(x.uplo, x.m, x.bandwidth(), x.a, x.k) }
func geqrf(lib *Library, x *reals) {
	lib.Dgeqrf(x.m, x.k, x.b, x.k, x.u[:x.rank()], x.work, len(x.work))
}
func gelqf(lib *Library, x *reals) {
	lib.Dgelqf(x.k, x.m, x.b, x.m, x.u[:x.rank()], x.work, len(x.work))
}

// by prepares the operands with a factorization.
func by(factor func(*Library, *reals)) func(*reals) { return func(x *reals) { factor(Goflame, x) } }

func job[J ~byte](x *reals, with, without J) J {
	if x.yes {
		return with
	}
	return without
}

func freeColumns(x *reals) {
	x.pivots = slices.Repeat([]int{-1}, x.k)
}

// multiplied returns the shape of what a matrix of order m multiplies.
func (x *operands[E]) multiplied() (rows, cols int) {
	if x.side == blas.Left {
		return x.m, x.n
	}
	return x.n, x.m
}

func (s *sizes) rank() int      { return min(s.m, s.k) }
func (s *sizes) bandwidth() int { return s.rank() / 2 }

// toBand makes A a definite band matrix.
func toBand(x *reals) {
	diagonal := 0
	if x.uplo == blas.Lower {
		diagonal = x.bandwidth()
	}
	for i := range x.m {
		row := x.a[i*x.k:][:x.k]
		copy(row, x.b[i*x.k:])
		row[diagonal] += float64(x.rank() + 1)
	}
}

func factorBand(x *reals) {
	toBand(x)
	pbtrf(Goflame, x)
}
