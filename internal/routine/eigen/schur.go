package eigen

import (
	"math"

	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/routine/norm"
)

// A Schur is the real Schur form A = Z·(T/Scale)·Zᵀ. Z is orthogonal, and T is upper triangular but for
// diagonal blocks of order two, which have equal diagonal elements and complex eigenvalues.
type Schur struct {
	form similarity
	// Scale is a power of two that keeps T far from overflow and underflow.
	Scale float64
	loans [2]scratch.Loan
}

// NewSchur returns the Schur form of a square matrix that is not empty, and whose rows or columns are contiguous.
// It reports false if an element is not finite, or the iteration does not converge.
func NewSchur(a matrix) (s Schur, ok bool) {
	s.form.h, s.form.zt = makeBordered(a.Rows()), makeBordered(a.Rows())
	ok = s.factorize(a)
	return s, ok
}

// BorrowSchur is [NewSchur] in working memory. The caller must call [Schur.Release], also after a failure.
func BorrowSchur(a matrix) (s Schur, ok bool) {
	s.form.h, s.loans[0] = borrowBordered(a.Rows())
	s.form.zt, s.loans[1] = borrowBordered(a.Rows())
	ok = s.factorize(a)
	return s, ok
}

// Release gives the working memory back.
func (s *Schur) Release() {
	s.loans[0].Release()
	s.loans[1].Release()
}

func (s *Schur) factorize(a matrix) (ok bool) {
	largest := norm.Whole(a).Largest()
	if !norm.IsFinite(largest) {
		return false
	}
	h, zt := s.form.h, s.form.zt
	s.Scale = norm.SafeScale(largest, safeExponent)
	move.Copy(h, a)
	move.Scale(s.Scale, h)
	b := isolate(h)
	reduce(h, b.lo, b.end, zt)
	if s.form.isImpatient = true; s.form.converge(b.lo, b.end) > 0 {
		return false
	}
	b.restore(zt, false, make([]float64, len(b.origin)))
	return true
}

// T returns a view of T, whose rows are contiguous.
func (s *Schur) T() matrix { return s.form.h }

// Z returns a view of Z, whose columns are contiguous.
func (s *Schur) Z() matrix { return s.form.zt.T() }

// Values stores the eigenvalues of A in the order of T's diagonal. Of a pair, the one with the positive imaginary part is first.
func (s *Schur) Values(values []complex128) {
	for k := 0; k < len(values); k += orderAt(s.form.h, k) {
		re, im := eigenvalueAt(s.form.h, k)
		if values[k] = complex(re/s.Scale, 0); im != 0 {
			im = math.Max(im/s.Scale, math.SmallestNonzeroFloat64)
			values[k], values[k+1] = complex(re/s.Scale, im), complex(re/s.Scale, -im)
		}
	}
}

// Reorder moves the diagonal blocks with a chosen row to the top, in their order, and returns how many rows it
// has put there. If a block is too close to another to pass it, Reorder stops with a valid form, and reports false.
func (s *Schur) Reorder(chosen []bool) (rows int, ok bool) {
	t, ok := s.form.h, true
	for k, order := 0, 0; k < len(chosen) && ok; k += order {
		if order = orderAt(t, k); chosen[k] || chosen[k+order-1] {
			if ok = s.form.raise(k, order, rows); ok {
				rows += order
			}
		}
	}
	for k := 0; k < len(chosen); k += orderAt(t, k) {
		if orderAt(t, k) == 2 {
			s.form.standardize(k)
		}
	}
	return rows, ok
}
