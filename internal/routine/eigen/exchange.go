package eigen

import (
	"math"

	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/diagonal"
	"github.com/goflame/goflame/internal/kernel"
)

// raise moves the diagonal block of the given order from row k up to row top. The blocks need not be
// standard, and are not left so. It reports false if it stopped at one that is too close to pass.
func (s *similarity) raise(k, order, top int) bool {
	for k > top {
		above := orderBefore(s.h, k)
		if k -= above; !s.exchange(k, above, order) {
			return false
		}
	}
	return true
}

// exchange swaps the diagonal blocks of orders p and q that start in row k, by Bai and
// Demmel's method. If that would not be backward stable, it does nothing and reports false.
func (s *similarity) exchange(k, p, q int) bool {
	order := p + q
	var d [4][4]float64
	var largest float64
	for i := range order {
		for j := range order {
			d[i][j] = s.at(k+i, k+j)
			if size := math.Abs(d[i][j]); size > largest {
				largest = size
			}
		}
	}
	var room [2]kernel.Reflector
	c := chain{k, room[:q]}
	setExchange(c.reflectors, &d, p, max(ulp*largest, negligible))
	if !separates(c.reflectors, &d, p, max(10*ulp*largest, negligible)) {
		return false
	}
	n := s.h.Rows()
	w := newWindow(s.h, max(k-threshold.SwapReach, 0), min(k+threshold.SwapReach, n))
	for i := range q {
		w.reflect(&room[i], k+i, k, k+order-1)
	}
	s.spread([]chain{c}, span{k, k + q + 2}, &w, span{0, n})
	for i := q; i < order; i++ {
		for j := range q {
			*s.h.Ptr(k+i, k+j) = 0
		}
	}
	return true
}

// setExchange finds the reflectors whose product starts with the invariant subspace of the second
// block of D. That is spanned by X over I, where D₁₁·X − X·D₂₂ = −D₁₂.
func setExchange(r []kernel.Reflector, d *[4][4]float64, p int, floor float64) {
	// Elements of the size of the floor's reciprocal would overflow beside large ones.
	scale := ulp / floor
	block := func(i, j int, scale float64) diagonal.Block {
		return diagonal.Block{A: scale * d[i][j], B: scale * d[i][j+1], C: scale * d[i+1][j], D: scale * d[i+1][j+1]}
	}
	x := diagonal.Sylvester(p, len(r), block(0, 0, scale), block(p, p, -scale), block(0, p, -scale), ulp)
	first, second := [4]float64{x.A, x.C}, [4]float64{x.B, x.D}
	first[p], second[p+1] = 1, 1
	if setReflector(&r[0], first[0], first[1], first[2]); len(r) == 2 {
		_, y, z := reflected(&r[0], second[0], second[1], second[2])
		setReflector(&r[1], y, z, second[3])
	}
}

func reflected(r *kernel.Reflector, x, y, z float64) (float64, float64, float64) {
	sum := x + r.V1*y + r.V2*z
	return x - r.T0*sum, y - r.T1*sum, z - r.T2*sum
}

// separates reports whether the reflectors leave nothing larger than tolerance below the new blocks of D, which it overwrites.
func separates(r []kernel.Reflector, d *[4][4]float64, p int, tolerance float64) bool {
	q := len(r)
	for k := range r {
		for j := range p + q {
			d[k][j], d[k+1][j], d[k+2][j] = reflected(&r[k], d[k][j], d[k+1][j], d[k+2][j])
		}
	}
	for i := q; i < p+q; i++ {
		x := &d[i]
		for k := range r {
			if x[k], x[k+1], x[k+2] = reflected(&r[k], x[k], x[k+1], x[k+2]); !(math.Abs(x[k]) <= tolerance) {
				return false
			}
		}
	}
	return true
}
