package blas

import (
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/arg"
)

// Zdotu returns xᵀ·y.
func (Implementation) Zdotu(n int, x []complex128, incX int, y []complex128, incY int) complex128 {
	checkPair(n, incX, incY)
	return vector.ComplexDot(false, vector.PairsOf[float64](vectorOf(n, x, incX, shortX)), vector.PairsOf[float64](vectorOf(n, y, incY, shortY)))
}

// Cdotu is [Implementation.Zdotu] in complex64.
func (Implementation) Cdotu(n int, x []complex64, incX int, y []complex64, incY int) complex64 {
	checkPair(n, incX, incY)
	return complex64(vector.ComplexDot(false, vector.PairsOf[float32](vectorOf(n, x, incX, shortX)), vector.PairsOf[float32](vectorOf(n, y, incY, shortY))))
}

// Zdotc returns xᴴ·y.
func (Implementation) Zdotc(n int, x []complex128, incX int, y []complex128, incY int) complex128 {
	checkPair(n, incX, incY)
	return vector.ComplexDot(true, vector.PairsOf[float64](vectorOf(n, x, incX, shortX)), vector.PairsOf[float64](vectorOf(n, y, incY, shortY)))
}

// Cdotc is [Implementation.Zdotc] in complex64.
func (Implementation) Cdotc(n int, x []complex64, incX int, y []complex64, incY int) complex64 {
	checkPair(n, incX, incY)
	return complex64(vector.ComplexDot(true, vector.PairsOf[float32](vectorOf(n, x, incX, shortX)), vector.PairsOf[float32](vectorOf(n, y, incY, shortY))))
}

// Dznrm2 returns ‖x‖₂, without needless overflow or underflow, or 0 if incX is
// negative.
func (Implementation) Dznrm2(n int, x []complex128, incX int) float64 {
	if !ascends(n, incX) || n == 0 {
		return 0
	}
	return vector.ComplexNrm2(vector.PairsOf[float64](vectorOf(n, x, incX, shortX)))
}

// Scnrm2 is [Implementation.Dznrm2] in complex64.
func (Implementation) Scnrm2(n int, x []complex64, incX int) float32 {
	if !ascends(n, incX) || n == 0 {
		return 0
	}
	return vector.ComplexNrm2(vector.PairsOf[float32](vectorOf(n, x, incX, shortX)))
}

// Dzasum returns Σ|re xᵢ| + |im xᵢ|, or 0 if incX is negative.
func (Implementation) Dzasum(n int, x []complex128, incX int) float64 {
	arg.Require(n >= 0, nLT0)
	if !ascends(n, incX) {
		return 0
	}
	return vector.ComplexAsum(vector.PairsOf[float64](vectorOf(n, x, incX, shortX)))
}

// Scasum is [Implementation.Dzasum] in complex64.
func (Implementation) Scasum(n int, x []complex64, incX int) float32 {
	arg.Require(n >= 0, nLT0)
	if !ascends(n, incX) {
		return 0
	}
	return vector.ComplexAsum(vector.PairsOf[float32](vectorOf(n, x, incX, shortX)))
}

// Izamax is like [Implementation.Idamax], with |re xᵢ| + |im xᵢ| for the
// magnitude.
func (Implementation) Izamax(n int, x []complex128, incX int) int {
	if !ascends(n, incX) {
		return -1
	}
	return vector.ComplexIamax(vector.PairsOf[float64](vectorOf(n, x, incX, shortX)))
}

// Icamax is [Implementation.Izamax] in complex64.
func (Implementation) Icamax(n int, x []complex64, incX int) int {
	if !ascends(n, incX) {
		return -1
	}
	return vector.ComplexIamax(vector.PairsOf[float32](vectorOf(n, x, incX, shortX)))
}

// Zswap exchanges x and y.
func (Implementation) Zswap(n int, x []complex128, incX int, y []complex128, incY int) {
	checkPair(n, incX, incY)
	vector.ComplexSwap(vector.PairsOf[float64](vectorOf(n, x, incX, shortX)), vector.PairsOf[float64](vectorOf(n, y, incY, shortY)))
}

// Cswap is [Implementation.Zswap] in complex64.
func (Implementation) Cswap(n int, x []complex64, incX int, y []complex64, incY int) {
	checkPair(n, incX, incY)
	vector.ComplexSwap(vector.PairsOf[float32](vectorOf(n, x, incX, shortX)), vector.PairsOf[float32](vectorOf(n, y, incY, shortY)))
}

// Zcopy computes y := x.
func (Implementation) Zcopy(n int, x []complex128, incX int, y []complex128, incY int) {
	copyVector(n, x, incX, y, incY)
}

// Ccopy is [Implementation.Zcopy] in complex64.
func (Implementation) Ccopy(n int, x []complex64, incX int, y []complex64, incY int) {
	copyVector(n, x, incX, y, incY)
}

// Zaxpy computes y := α·x + y. With α = 0 it does not read x.
func (Implementation) Zaxpy(n int, alpha complex128, x []complex128, incX int, y []complex128, incY int) {
	checkPair(n, incX, incY)
	u, v := vectorOf(n, x, incX, shortX), vectorOf(n, y, incY, shortY)
	if alpha != 0 {
		vector.ComplexAxpy(alpha, false, vector.PairsOf[float64](u), vector.PairsOf[float64](v))
	}
}

// Caxpy is [Implementation.Zaxpy] in complex64.
func (Implementation) Caxpy(n int, alpha complex64, x []complex64, incX int, y []complex64, incY int) {
	checkPair(n, incX, incY)
	u, v := vectorOf(n, x, incX, shortX), vectorOf(n, y, incY, shortY)
	if alpha != 0 {
		vector.ComplexAxpy(complex128(alpha), false, vector.PairsOf[float32](u), vector.PairsOf[float32](v))
	}
}

// Zscal computes x := α·x, or does nothing if incX is negative. With α = 0 it
// stores zeros, even over NaN.
func (Implementation) Zscal(n int, alpha complex128, x []complex128, incX int) {
	if ascends(n, incX) {
		vector.ComplexScal(alpha, vector.PairsOf[float64](vectorOf(n, x, incX, shortX)))
	}
}

// Cscal is [Implementation.Zscal] in complex64.
func (Implementation) Cscal(n int, alpha complex64, x []complex64, incX int) {
	if ascends(n, incX) {
		vector.ComplexScal(complex128(alpha), vector.PairsOf[float32](vectorOf(n, x, incX, shortX)))
	}
}

// Zdscal is [Implementation.Zscal] with a real α.
func (Implementation) Zdscal(n int, alpha float64, x []complex128, incX int) {
	if ascends(n, incX) {
		vector.ComplexScal(complex(alpha, 0), vector.PairsOf[float64](vectorOf(n, x, incX, shortX)))
	}
}

// Csscal is [Implementation.Zdscal] in complex64.
func (Implementation) Csscal(n int, alpha float32, x []complex64, incX int) {
	if ascends(n, incX) {
		vector.ComplexScal(complex(float64(alpha), 0), vector.PairsOf[float32](vectorOf(n, x, incX, shortX)))
	}
}
