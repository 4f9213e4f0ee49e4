package blas

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/arg"
)

// Ddot returns xᵀ·y.
func (Implementation) Ddot(n int, x []float64, incX int, y []float64, incY int) float64 {
	return dot(n, x, incX, y, incY)
}

// Sdot is [Implementation.Ddot] in float32.
func (Implementation) Sdot(n int, x []float32, incX int, y []float32, incY int) float32 {
	return dot(n, x, incX, y, incY)
}

// Dnrm2 returns ‖x‖₂, without needless overflow or underflow, or 0 if incX is
// negative.
func (Implementation) Dnrm2(n int, x []float64, incX int) float64 {
	if !ascends(n, incX) {
		return 0
	}
	return vector.Nrm2(vectorOf(n, x, incX, shortX))
}

// Snrm2 is [Implementation.Dnrm2] in float32.
func (Implementation) Snrm2(n int, x []float32, incX int) float32 {
	if !ascends(n, incX) {
		return 0
	}
	return vector.Nrm2(vectorOf(n, x, incX, shortX))
}

// Dasum returns Σ|xᵢ|, or 0 if incX is negative.
func (Implementation) Dasum(n int, x []float64, incX int) float64 {
	return asum(n, x, incX)
}

// Sasum is [Implementation.Dasum] in float32.
func (Implementation) Sasum(n int, x []float32, incX int) float32 {
	return asum(n, x, incX)
}

// Idamax returns the index of the first element of largest magnitude, or −1 if n
// is 0 or incX is negative. A NaN wins only if it comes first.
func (Implementation) Idamax(n int, x []float64, incX int) int {
	if !ascends(n, incX) {
		return -1
	}
	return vector.Iamax(vectorOf(n, x, incX, shortX))
}

// Isamax is [Implementation.Idamax] in float32.
func (Implementation) Isamax(n int, x []float32, incX int) int {
	if !ascends(n, incX) {
		return -1
	}
	return vector.Iamax(vectorOf(n, x, incX, shortX))
}

// Dswap exchanges x and y.
func (Implementation) Dswap(n int, x []float64, incX int, y []float64, incY int) {
	swap(n, x, incX, y, incY)
}

// Sswap is [Implementation.Dswap] in float32.
func (Implementation) Sswap(n int, x []float32, incX int, y []float32, incY int) {
	swap(n, x, incX, y, incY)
}

// Dcopy computes y := x.
func (Implementation) Dcopy(n int, x []float64, incX int, y []float64, incY int) {
	copyVector(n, x, incX, y, incY)
}

// Scopy is [Implementation.Dcopy] in float32.
func (Implementation) Scopy(n int, x []float32, incX int, y []float32, incY int) {
	copyVector(n, x, incX, y, incY)
}

// Daxpy computes y := α·x + y. With α = 0 it does not read x.
func (Implementation) Daxpy(n int, alpha float64, x []float64, incX int, y []float64, incY int) {
	axpy(n, alpha, x, incX, y, incY)
}

// Saxpy is [Implementation.Daxpy] in float32.
func (Implementation) Saxpy(n int, alpha float32, x []float32, incX int, y []float32, incY int) {
	axpy(n, alpha, x, incX, y, incY)
}

// Dscal computes x := α·x, or does nothing if incX is negative. With α = 0 it
// stores zeros, even over NaN.
func (Implementation) Dscal(n int, alpha float64, x []float64, incX int) {
	scal(n, alpha, x, incX)
}

// Sscal is [Implementation.Dscal] in float32.
func (Implementation) Sscal(n int, alpha float32, x []float32, incX int) {
	scal(n, alpha, x, incX)
}

// Dsdot returns xᵀ·y, computed in float64.
func (Implementation) Dsdot(n int, x []float32, incX int, y []float32, incY int) float64 {
	checkPair(n, incX, incY)
	return vector.WideDot(vectorOf(n, x, incX, shortX), vectorOf(n, y, incY, shortY))
}

// Sdsdot returns α + xᵀ·y, computed in float64. Like gonum, it returns 0 if n is 0.
func (Implementation) Sdsdot(n int, alpha float32, x []float32, incX int, y []float32, incY int) float32 {
	if checkPair(n, incX, incY); n == 0 {
		return 0
	}
	return float32(float64(alpha) + vector.WideDot(vectorOf(n, x, incX, shortX), vectorOf(n, y, incY, shortY)))
}

func dot[T flame.Float](n int, x []T, incX int, y []T, incY int) T {
	checkPair(n, incX, incY)
	u, v := vectorOf(n, x, incX, shortX), vectorOf(n, y, incY, shortY)
	if n < threshold.ShortVector {
		return vector.ShortDot(u, v)
	}
	return vector.Dot(u, v)
}

func asum[T flame.Float](n int, x []T, incX int) T {
	arg.Require(n >= 0, nLT0)
	if !ascends(n, incX) {
		return 0
	}
	u := vectorOf(n, x, incX, shortX)
	if n < threshold.ShortVector {
		return vector.ShortAsum(u)
	}
	return vector.Asum(u)
}

func swap[T flame.Float](n int, x []T, incX int, y []T, incY int) {
	checkPair(n, incX, incY)
	u, v := vectorOf(n, x, incX, shortX), vectorOf(n, y, incY, shortY)
	if n < threshold.ShortVector {
		vector.ShortSwap(u, v)
	} else {
		vector.Swap(u, v)
	}
}

func copyVector[T vector.Number](n int, x []T, incX int, y []T, incY int) {
	checkPair(n, incX, incY)
	u, v := vectorOf(n, x, incX, shortX), vectorOf(n, y, incY, shortY)
	if incX == 1 && incY == 1 && n < threshold.ShortCopy {
		copy(y[:n], x)
	} else if n < threshold.ShortVector {
		vector.ShortCopy(v, u)
	} else {
		vector.Copy(v, u)
	}
}

func axpy[T flame.Float](n int, alpha T, x []T, incX int, y []T, incY int) {
	checkPair(n, incX, incY)
	u, v := vectorOf(n, x, incX, shortX), vectorOf(n, y, incY, shortY)
	if n < threshold.ShortVector && alpha != 0 {
		vector.ShortAxpy(alpha, u, v)
	} else {
		vector.Axpy(alpha, u, v)
	}
}

func scal[T flame.Float](n int, alpha T, x []T, incX int) {
	if !ascends(n, incX) {
		return
	}
	if u := vectorOf(n, x, incX, shortX); n < threshold.ShortVector && alpha != 0 {
		vector.ShortScal(alpha, u)
	} else {
		vector.Scal(alpha, u)
	}
}
