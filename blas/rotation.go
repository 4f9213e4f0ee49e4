package blas

import (
	"math"

	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/vector"
)

// Drot computes x, y := c·x + s·y, c·y − s·x.
func (Implementation) Drot(n int, x []float64, incX int, y []float64, incY int, c, s float64) {
	rot(n, x, incX, y, incY, c, s)
}

// Srot is [Implementation.Drot] in float32.
func (Implementation) Srot(n int, x []float32, incX int, y []float32, incY int, c, s float32) {
	rot(n, x, incX, y, incY, c, s)
}

// Drotm computes x, y := h₁₁·x + h₁₂·y, h₂₁·x + h₂₂·y. p.H holds H by columns,
// except for the ±1 that p.Flag implies.
func (Implementation) Drotm(n int, x []float64, incX int, y []float64, incY int, p blas.DrotmParams) {
	checkPair(n, incX, incY)
	rotm(vectorOf(n, x, incX, shortX), vectorOf(n, y, incY, shortY), p.Flag, &p.H)
}

// Srotm is [Implementation.Drotm] in float32.
func (Implementation) Srotm(n int, x []float32, incX int, y []float32, incY int, p blas.SrotmParams) {
	checkPair(n, incX, incY)
	rotm(vectorOf(n, x, incX, shortX), vectorOf(n, y, incY, shortY), p.Flag, &p.H)
}

func rotm[T flame.Float](x, y vector.View[T], flag blas.Flag, h *[4]T) {
	switch flag {
	case blas.Rescaling:
		vector.Rotate(x, y, h[0], h[2], h[1], h[3])
	case blas.OffDiagonal:
		vector.Rotate(x, y, 1, h[2], h[1], 1)
	case blas.Diagonal:
		vector.Rotate(x, y, h[0], 1, -1, h[3])
	}
}

// Drotg returns the rotation with c·a + s·b = r and c·b − s·a = 0. r has the
// sign of a if |a| > |b|, and otherwise that of b. z encodes the rotation in
// one number: it is s if |a| > |b|, 1 if c = 0, and otherwise 1/c.
func (Implementation) Drotg(a, b float64) (c, s, r, z float64) {
	if b == 0 {
		return 1, 0, a, 0
	}
	if a == 0 {
		return 0, 1, b, 1
	}
	lead, aLeads := b, math.Abs(a) > math.Abs(b)
	if aLeads {
		lead = a
	}
	// Powers of two keep r in range, and the squares too, of which one may vanish beside the other.
	unit, x, y, squaresUnit := 1.0, a, b, 1.0
	if size := math.Abs(lead); size > 0x1p500 {
		a, b, unit = a/2, b/2, 2
		x, y, squaresUnit = a*0x1p-600, b*0x1p-600, 0x1p600
	} else if size < 0x1p-450 {
		a, b, unit = a*0x1p600, b*0x1p600, 0x1p-600
		x, y = a, b
	}
	r = math.Copysign(math.Sqrt(x*x+y*y)*squaresUnit, lead)
	c, s, z = a/r, b/r, 1
	if aLeads {
		z = s
	} else if c != 0 {
		z = 1 / c
	}
	return c, s, r * unit, z
}

// Srotg is [Implementation.Drotg] in float32.
func (impl Implementation) Srotg(a, b float32) (c, s, r, z float32) {
	wideC, wideS, wideR, wideZ := impl.Drotg(float64(a), float64(b))
	if c = float32(wideC); c == 0 {
		wideZ = 1
	}
	return c, float32(wideS), float32(wideR), float32(wideZ)
}

// Drotmg returns the modified rotation H that zeroes the second element of
// (√d1·x1, √d2·y1), with the new weights and first element. If there is none,
// because the weighted sum of squares or d1 is negative, all results are zero.
func (Implementation) Drotmg(d1, d2, x1, y1 float64) (p blas.DrotmParams, rd1, rd2, rx1 float64) {
	const h11, h21, h12, h22 = 0, 1, 2, 3
	h, none := [4]float64{1, -1, 1, 1}, blas.DrotmParams{Flag: blas.Rescaling}
	x, y := widen(x1), widen(y1)
	switch wx, wy := widen(d1).times(x), widen(d2).times(y); {
	case d1 < 0:
		return none, 0, 0, 0
	case d2 == 0 || y1 == 0:
		return blas.DrotmParams{Flag: blas.Identity}, d1, d2, x1
	case d2 > 0 && (d1 == 0 || x1 == 0):
		h[h11], h[h22] = 0, 0
		p.Flag, rd1, rd2, rx1 = blas.Diagonal, d2, d1, y1
	case wx.times(x).exceeds(wy.times(y)):
		h[h21], h[h12] = -y1/x1, wy.over(wx).narrow()
		det := 1 + wy.over(wx).times(y.over(x)).narrow()
		if det <= 0 {
			return none, 0, 0, 0
		}
		p.Flag, p.H[h21], p.H[h12] = blas.OffDiagonal, h[h21], h[h12]
		rd1, rd2, rx1 = d1/det, d2/det, x1*det
	case d2 < 0:
		return none, 0, 0, 0
	default:
		h[h11], h[h22] = wx.over(wy).narrow(), x1/y1
		det := 1 + wx.over(wy).times(x.over(y)).narrow()
		p.Flag, p.H[h11], p.H[h22] = blas.Diagonal, h[h11], h[h22]
		rd1, rd2, rx1 = d2/det, d1/det, y1*det
	}
	rd1, top := rescale(rd1)
	rd2, bottom := rescale(rd2)
	if top != 1 || bottom != 1 {
		p = blas.DrotmParams{Flag: blas.Rescaling, H: [4]float64{top * h[h11], bottom * h[h21], top * h[h12], bottom * h[h22]}}
	}
	return p, rd1, rd2, top * rx1
}

// rescale writes a finite, nonzero weight as scaled·root², with 2⁻²⁴ < |scaled| ≤ 2²⁴.
func rescale(weight float64) (scaled, root float64) {
	for root = 1; weight != 0 && math.Abs(weight) <= 0x1p-24; root *= 0x1p-12 {
		weight *= 0x1p24
	}
	for ; math.Abs(weight) > 0x1p24 && !math.IsInf(weight, 0); root *= 0x1p12 {
		weight *= 0x1p-24
	}
	return weight, root
}

// Srotmg is [Implementation.Drotmg] in float32.
func (impl Implementation) Srotmg(d1, d2, x1, y1 float32) (p blas.SrotmParams, rd1, rd2, rx1 float32) {
	wide, wideD1, wideD2, wideX1 := impl.Drotmg(float64(d1), float64(d2), float64(x1), float64(y1))
	p.Flag = wide.Flag
	for i, h := range wide.H {
		p.H[i] = float32(h)
	}
	return p, float32(wideD1), float32(wideD2), float32(wideX1)
}

func rot[T flame.Float](n int, x []T, incX int, y []T, incY int, c, s T) {
	checkPair(n, incX, incY)
	u, v := vectorOf(n, x, incX, shortX), vectorOf(n, y, incY, shortY)
	if n < threshold.ShortVector {
		vector.ShortRotate(u, v, c, s, -s, c)
	} else {
		vector.Rotate(u, v, c, s, -s, c)
	}
}
