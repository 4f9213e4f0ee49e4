package routine

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"
)

type reals = operands[float64]

var lapackRoutines = []Routine{
	define("Dgetrf", nil, getrf, branching),
	define("Dgetrs", by(getrf), func(lib *Library, x *reals) { lib.Dgetrs(x.trans, x.n, x.nrhs, x.b, x.n, x.pivots, x.c, x.nrhs) }, transposed, columns),
	define("Dgesv", nil, func(lib *Library, x *reals) { lib.Dgesv(x.n, x.nrhs, x.b, x.n, x.pivots, x.c, x.nrhs) }, columns, branching),
	define("Dgetri", by(getrf), func(lib *Library, x *reals) { lib.Dgetri(x.n, x.b, x.n, x.pivots, x.work, len(x.work)) }, branching),
	define("Dgecon", by(getrf), func(lib *Library, x *reals) { x.result = lib.Dgecon(x.norm, x.n, x.b, x.n, 1, x.work, x.iwork) }, sums, branching),

	define("Dpotrf", nil, potrf, triangles),
	define("Dpotrs", by(potrf), func(lib *Library, x *reals) { lib.Dpotrs(x.uplo, x.n, x.nrhs, x.a, x.n, x.c, x.nrhs) }, triangles, columns),
	define("Dpotri", by(potrf), func(lib *Library, x *reals) { lib.Dpotri(x.uplo, x.n, x.a, x.n) }, triangles),
	define("Dpocon", by(potrf), func(lib *Library, x *reals) { x.result = lib.Dpocon(x.uplo, x.n, x.a, x.n, 1, x.work, x.iwork) }, triangles),
	define("Dpstrf", nil, func(lib *Library, x *reals) { lib.Dpstrf(x.uplo, x.n, x.a, x.n, x.pivots, -1, x.work) }, triangles, branching),

	define("Dtrtri", nil, func(lib *Library, x *reals) { lib.Dtrtri(x.uplo, x.diag, x.n, x.a, x.n) }, triangles, diagonals),
	define("Dlauum", nil, func(lib *Library, x *reals) { lib.Dlauum(x.uplo, x.n, x.a, x.n) }, triangles),
	define("Dtrtrs", nil, func(lib *Library, x *reals) {
		lib.Dtrtrs(x.uplo, x.trans, x.diag, x.n, x.nrhs, x.a, x.n, x.c, x.nrhs)
	}, triangles, transposed, diagonals, columns),
	define("Dtrcon", nil, func(lib *Library, x *reals) {
		x.result = lib.Dtrcon(x.norm, x.uplo, x.diag, x.n, x.a, x.n, x.work, x.iwork)
	}, sums, triangles, diagonals),

	define("Dlange", nil, func(lib *Library, x *reals) { x.result = lib.Dlange(x.norm, x.n, x.n, x.b, x.n, x.work) }, norms),
	define("Dlansy", nil, func(lib *Library, x *reals) { x.result = lib.Dlansy(x.norm, x.uplo, x.n, x.b, x.n, x.work) }, norms, triangles),
	define("Dlantr", nil, func(lib *Library, x *reals) {
		x.result = lib.Dlantr(x.norm, x.uplo, x.diag, x.n, x.n, x.b, x.n, x.work)
	}, norms, triangles, diagonals),

	define("Dgeqrf", nil, geqrf),
	define("Dgelqf", nil, gelqf),
	define("Dorgqr", by(geqrf), func(lib *Library, x *reals) { lib.Dorgqr(x.n, x.n, x.n, x.b, x.n, x.u, x.work, len(x.work)) }),
	define("Dorglq", by(gelqf), func(lib *Library, x *reals) { lib.Dorglq(x.n, x.n, x.n, x.b, x.n, x.u, x.work, len(x.work)) }),
	define("Dormqr", by(geqrf), func(lib *Library, x *reals) {
		rows, cols := x.multiplied()
		lib.Dormqr(x.side, x.trans, rows, cols, x.n, x.b, x.n, x.u, x.c, cols, x.work, len(x.work))
	}, sides, transposed, columns),
	define("Dormlq", by(gelqf), func(lib *Library, x *reals) {
		rows, cols := x.multiplied()
		lib.Dormlq(x.side, x.trans, rows, cols, x.n, x.b, x.n, x.u, x.c, cols, x.work, len(x.work))
	}, sides, transposed, columns),
	define("Dgels", nil, func(lib *Library, x *reals) {
		lib.Dgels(x.trans, x.n, x.n, x.nrhs, x.b, x.n, x.c, x.nrhs, x.work, len(x.work))
	}, transposed, columns),
	define("Dgeqp3", freeColumns, func(lib *Library, x *reals) { lib.Dgeqp3(x.n, x.n, x.b, x.n, x.pivots, x.u, x.work, len(x.work)) }, branching),

	define("Dsyev", nil, func(lib *Library, x *reals) {
		lib.Dsyev(job(x, lapack.EVCompute, lapack.EVNone), x.uplo, x.n, x.b, x.n, x.u, x.work, len(x.work))
	}, triangles, vectors, branching),
	define("Dgesvd", nil, func(lib *Library, x *reals) {
		both := job(x, lapack.SVDAll, lapack.SVDNone)
		lib.Dgesvd(both, both, x.n, x.n, x.b, x.n, x.u, x.p, x.n, x.q, x.n, x.work, len(x.work))
	}, vectors, branching),
	define("Dgeev", nil, func(lib *Library, x *reals) {
		left, right := job(x, lapack.LeftEVCompute, lapack.LeftEVNone), job(x, lapack.RightEVCompute, lapack.RightEVNone)
		lib.Dgeev(left, right, x.n, x.b, x.n, x.u, x.v, x.p, x.n, x.q, x.n, x.work, len(x.work))
	}, vectors, branching),
	define("Dggsvd3", nil, func(lib *Library, x *reals) {
		u, v, q := job(x, lapack.GSVDU, lapack.GSVDNone), job(x, lapack.GSVDV, lapack.GSVDNone), job(x, lapack.GSVDQ, lapack.GSVDNone)
		lib.Dggsvd3(u, v, q, x.n, x.n, x.n, x.b, x.n, x.c, x.n, x.u, x.v, x.p, x.n, x.q, x.n, x.r, x.n, x.work, len(x.work), x.iwork)
	}, vectors, branching),

	define("Dpbtrf", toBand, pbtrf, triangles),
	define("Dpbtrs", factorBand, func(lib *Library, x *reals) {
		lib.Dpbtrs(x.uplo, x.n, x.bandwidth(), x.nrhs, x.a, x.n, x.c, x.nrhs)
	}, triangles, columns),
	define("Dpbcon", factorBand, func(lib *Library, x *reals) {
		x.result = lib.Dpbcon(x.uplo, x.n, x.bandwidth(), x.a, x.n, 1, x.work, x.iwork)
	}, triangles),
	define("Dtbtrs", toBand, func(lib *Library, x *reals) {
		lib.Dtbtrs(x.uplo, x.trans, x.diag, x.n, x.bandwidth(), x.nrhs, x.a, x.n, x.c, x.nrhs)
	}, triangles, transposed, diagonals, columns),
	define("Dlapmr", nil, func(lib *Library, x *reals) { lib.Dlapmr(x.yes, x.n, x.n, x.b, x.n, x.pivots) }, directions, branching),
	define("Dlapmt", nil, func(lib *Library, x *reals) { lib.Dlapmt(x.yes, x.n, x.n, x.b, x.n, x.pivots) }, directions, branching),
}

func getrf(lib *Library, x *reals) { lib.Dgetrf(x.n, x.n, x.b, x.n, x.pivots) }
func potrf(lib *Library, x *reals) { lib.Dpotrf(x.uplo, x.n, x.a, x.n) }
func pbtrf(lib *Library, x *reals) { lib.Dpbtrf(x.uplo, x.n, x.bandwidth(), x.a, x.n) }
func geqrf(lib *Library, x *reals) { lib.Dgeqrf(x.n, x.n, x.b, x.n, x.u, x.work, len(x.work)) }
func gelqf(lib *Library, x *reals) { lib.Dgelqf(x.n, x.n, x.b, x.n, x.u, x.work, len(x.work)) }

// by prepares the operands with a factorization.
func by(factor func(*Library, *reals)) func(*reals) { return func(x *reals) { factor(Goflame, x) } }

func job[J ~byte](x *reals, with, without J) J {
	if x.yes {
		return with
	}
	return without
}

func freeColumns(x *reals) {
	for j := range x.pivots {
		x.pivots[j] = -1
	}
}

// multiplied returns the shape of what a Q of order n multiplies.
func (x *operands[E]) multiplied() (rows, cols int) {
	if x.side == blas.Left {
		return x.n, x.nrhs
	}
	return x.nrhs, x.n
}

func (x *operands[E]) bandwidth() int { return x.n / 2 }

// toBand moves the large elements of A to where band storage has the diagonal.
func toBand(x *reals) {
	diagonal := 0
	if x.uplo == blas.Lower {
		diagonal = x.bandwidth()
	}
	for i := range x.n {
		row := x.a[i*x.n:]
		row[i], row[diagonal] = row[diagonal], row[i]
	}
}

func factorBand(x *reals) {
	toBand(x)
	pbtrf(Goflame, x)
}
