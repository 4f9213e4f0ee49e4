package main

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/goflame/goflame"
)

// These time what a gonum program calls, without and with goflame.Use:
//
//	go test ./bench -run '^$' -bench Mat -cpu 1 -count 6 | benchstat -col /lib -

var matSizes = []int{2, 3, 4, 8, 16, 32, 100, 300, 1000}

// matCompare times the operation that prepare returns, which reports whether it succeeded.
func matCompare(b *testing.B, prepare func(n int) func() bool) {
	defer useGonum()
	for _, n := range matSizes {
		for _, lib := range []struct {
			name string
			use  func()
		}{{"gonum", useGonum}, {"goflame", goflame.Use}} {
			b.Run(fmt.Sprintf("n=%d/lib=%s", n, lib.name), func(b *testing.B) {
				lib.use()
				operation := prepare(n)
				for b.Loop() {
					if !operation() {
						b.Fatal("the operation failed")
					}
				}
			})
		}
	}
}

func matRandom(rows, cols int, seed uint64) *mat.Dense {
	rnd, data := rand.New(rand.NewPCG(seed, 0)), make([]float64, rows*cols)
	for i := range data {
		data[i] = 2*rnd.Float64() - 1
	}
	return mat.NewDense(rows, cols, data)
}

// matPositive returns a matrix that is positive definite because its diagonal dominates.
func matPositive(n int) *mat.SymDense {
	a := mat.NewSymDense(n, matRandom(n, n, 1).RawMatrix().Data)
	for i := range n {
		a.SetSym(i, i, a.At(i, i)+float64(n))
	}
	return a
}

func BenchmarkMatMul(b *testing.B) {
	matCompare(b, func(n int) func() bool {
		x, y, product := matRandom(n, n, 1), matRandom(n, n, 2), new(mat.Dense)
		return func() bool { product.Mul(x, y); return true }
	})
}

func matSolve(rows, cols, sides int) func() bool {
	a, rhs, x := matRandom(rows, cols, 1), matRandom(rows, sides, 2), new(mat.Dense)
	return func() bool { return x.Solve(a, rhs) == nil }
}

// BenchmarkMatSolve has one right-hand side, and BenchmarkMatSolveMany has n.
func BenchmarkMatSolve(b *testing.B) {
	matCompare(b, func(n int) func() bool { return matSolve(n, n, 1) })
}

func BenchmarkMatSolveMany(b *testing.B) {
	matCompare(b, func(n int) func() bool { return matSolve(n, n, n) })
}

// BenchmarkMatSolveTall is least squares with 2n equations.
func BenchmarkMatSolveTall(b *testing.B) {
	matCompare(b, func(n int) func() bool { return matSolve(2*n, n, 1) })
}

// BenchmarkMatSolveWide is the solution of least norm with 2n unknowns.
func BenchmarkMatSolveWide(b *testing.B) {
	matCompare(b, func(n int) func() bool { return matSolve(n, 2*n, 1) })
}

func BenchmarkMatInverse(b *testing.B) {
	matCompare(b, func(n int) func() bool {
		a, inverse := matRandom(n, n, 1), new(mat.Dense)
		return func() bool { return inverse.Inverse(a) == nil }
	})
}

func BenchmarkMatCholesky(b *testing.B) {
	matCompare(b, func(n int) func() bool {
		a, cholesky := matPositive(n), new(mat.Cholesky)
		return func() bool { return cholesky.Factorize(a) }
	})
}

func BenchmarkMatQR(b *testing.B) {
	matCompare(b, func(n int) func() bool {
		a, qr := matRandom(n, n, 1), new(mat.QR)
		return func() bool { qr.Factorize(a); return true }
	})
}

// BenchmarkMatQRWithQ also forms Q.
func BenchmarkMatQRWithQ(b *testing.B) {
	matCompare(b, func(n int) func() bool {
		a, qr, q := matRandom(n, n, 1), new(mat.QR), new(mat.Dense)
		return func() bool { qr.Factorize(a); qr.QTo(q); return true }
	})
}

// BenchmarkMatCovariance has 2n observations of n variables.
func BenchmarkMatCovariance(b *testing.B) {
	matCompare(b, func(n int) func() bool {
		x, covariance := matRandom(2*n, n, 1), new(mat.SymDense)
		return func() bool { stat.CovarianceMatrix(covariance, x, nil); return true }
	})
}

func BenchmarkMatSVD(b *testing.B) {
	matCompare(b, func(n int) func() bool {
		a, svd := matRandom(n, n, 1), new(mat.SVD)
		return func() bool { return svd.Factorize(a, mat.SVDThin) }
	})
}

func BenchmarkMatSingularValues(b *testing.B) {
	matCompare(b, func(n int) func() bool {
		a, svd := matRandom(n, n, 1), new(mat.SVD)
		return func() bool { return svd.Factorize(a, mat.SVDNone) }
	})
}

func BenchmarkMatPivotedCholesky(b *testing.B) {
	matCompare(b, func(n int) func() bool {
		a, cholesky := matPositive(n), new(mat.PivotedCholesky)
		return func() bool { return cholesky.Factorize(a, -1) }
	})
}

func BenchmarkMatEigenSymValues(b *testing.B) {
	matCompare(b, func(n int) func() bool {
		a, eigen := matPositive(n), new(mat.EigenSym)
		return func() bool { return eigen.Factorize(a, false) }
	})
}

func BenchmarkMatEigen(b *testing.B) {
	matCompare(b, func(n int) func() bool {
		a, eigen := matRandom(n, n, 1), new(mat.Eigen)
		return func() bool { return eigen.Factorize(a, mat.EigenRight) }
	})
}

func BenchmarkMatEigenSym(b *testing.B) {
	matCompare(b, func(n int) func() bool {
		a, eigen := matPositive(n), new(mat.EigenSym)
		return func() bool { return eigen.Factorize(a, true) }
	})
}
