// Package eigen computes the real Schur form of a general matrix, and its eigenvalues and eigenvectors.
package eigen

import (
	"math"

	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/norm"
)

// safeExponent bounds the scale of a matrix, so that the product of two large elements is a normal number.
const safeExponent = 450

// General is Dgeev for a square, row-major A. The vectors that are not wanted have no rows.
func General(a matrix, re, im []float64, left, right matrix, work []float64) (first int) {
	e := eigenproblem{re: re, im: im, left: left, right: right, work: work}
	return e.solve(a)
}

// An eigenproblem is the places for the results.
type eigenproblem struct {
	re, im      []float64
	left, right matrix // without rows if not wanted
	work        []float64
}

func (e *eigenproblem) wantsVectors() bool { return !e.left.Empty() || !e.right.Empty() }

func (e *eigenproblem) solve(a matrix) (first int) {
	largest := norm.Whole(a).Largest()
	if !norm.IsFinite(largest) {
		vector.Fill(vector.Of(e.re), math.NaN())
		vector.Fill(vector.Of(e.im), math.NaN())
		return a.Rows()
	}
	scale := norm.SafeScale(largest, safeExponent)
	move.Scale(scale, a)
	first, spoiled := e.bySchurForm(a, true)
	if spoiled {
		first, _ = e.bySchurForm(a, false)
	}
	for j, im := range e.im {
		if e.re[j] /= scale; im != 0 {
			// It must stay non-zero, since it marks a vector that takes two columns.
			e.im[j] = math.Copysign(max(math.Abs(im)/scale, math.SmallestNonzeroFloat64), im)
		}
	}
	return first
}

// bySchurForm takes the results from the Schur form of a copy of a. It reports whether equilibrating spoiled the vectors.
func (e *eigenproblem) bySchurForm(a matrix, equilibrate bool) (first int, spoiled bool) {
	n := a.Rows()
	h, hLoan := borrowBordered(n)
	defer hLoan.Release()
	s := similarity{h: h}
	if e.wantsVectors() {
		zt, zLoan := borrowBordered(n)
		defer zLoan.Release()
		s.zt = zt
	}
	move.Copy(h, a)
	b := isolate(h)
	if equilibrate {
		b.equilibrate(h)
	}
	reduce(h, b.lo, b.end, s.zt)
	first = s.converge(b.lo, b.end)
	for k := 0; k < n; k++ {
		if k < first {
			e.re[k], e.im[k] = s.at(k, k), 0
		} else if e.re[k], e.im[k] = eigenvalueAt(h, k); e.im[k] != 0 {
			e.re[k+1], e.im[k+1] = e.re[k], -e.im[k]
			k++
		}
	}
	if first == 0 {
		e.findVectors(e.left, true, s, &b)
		e.findVectors(e.right, false, s, &b)
	}
	return first, b.factors != nil && e.wantsVectors() && (first > 0 || !e.solves(a, h))
}
