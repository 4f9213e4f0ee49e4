// Package schur computes the real Schur form of a square matrix, and by it solves
// Sylvester and Lyapunov equations with general coefficients.
//
// It works on the types of gonum's package mat and has its habits: an empty
// destination is given the right size, and sizes that do not agree cause its panics.
// It runs on goflame's kernels whether or not the program has called goflame.Use.
package schur

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/routine/eigen"
	"github.com/goflame/goflame/internal/routine/norm"
)

// Form is the real Schur form of a square matrix,
//
//	A = Z·T·Zᵀ.
//
// Z is orthogonal. T is upper triangular, except that each pair of complex eigenvalues is a 2×2
// block on its diagonal, with equal diagonal elements and two others of opposite signs.
//
// The zero value holds no form. Every method but Factorize panics unless the last call of Factorize succeeded.
type Form struct{ schur *eigen.Schur }

// Factorize computes the Schur form of a. It panics with [mat.ErrSquare] if a is not square, and with [mat.ErrZeroLength] if it is empty.
// It returns false if a holds a NaN or an infinity, if T would overflow, or if the iteration does not converge.
func (f *Form) Factorize(a mat.Matrix) (ok bool) {
	f.schur = nil
	order(a)
	s, ok := eigen.NewSchur(view(a))
	if ok && norm.IsFinite(norm.Whole(s.T()).Largest()/s.Scale) {
		f.schur = &s
	}
	return f.schur != nil
}

func (f *Form) order() int {
	if f.schur == nil {
		panic("schur: the Form holds no factorization")
	}
	return f.schur.T().Rows()
}

// TTo stores T in dst. It resizes an empty dst, and panics with [mat.ErrShape] if another is not n×n.
func (f *Form) TTo(dst *mat.Dense) {
	n := f.order()
	requireShape(dst, n, n)
	t := sized(dst, n, n)
	move.Copy(t, f.schur.T())
	move.Scale(1/f.schur.Scale, t)
}

// ZTo stores Z in dst, as TTo does T.
func (f *Form) ZTo(dst *mat.Dense) {
	n := f.order()
	requireShape(dst, n, n)
	move.Copy(sized(dst, n, n), f.schur.Z())
}

// Values returns the eigenvalues in their order on the diagonal of T. Of a complex pair, the one with the positive imaginary
// part comes first. They are stored in dst unless it is nil. Values panics with [mat.ErrSliceLengthMismatch] if dst has another length than n.
func (f *Form) Values(dst []complex128) []complex128 {
	n := f.order()
	if dst == nil {
		dst = make([]complex128, n)
	}
	if len(dst) != n {
		panic(mat.ErrSliceLengthMismatch)
	}
	f.schur.Values(dst)
	return dst
}

// Reorder changes T and Z so that the eigenvalues for which first returns true lead the
// diagonal of T, and returns their number k. The first k columns of Z then span their invariant
// subspace. A complex pair moves if either of its members is chosen. Both the chosen eigenvalues
// and the others keep their order, but may change by rounding errors.
//
// Reorder returns an error if two eigenvalues are too close to be exchanged accurately, or
// if T overflows. The receiver is then a Schur form of A in which only k of the chosen lead.
func (f *Form) Reorder(first func(eigenvalue complex128) bool) (k int, err error) {
	chosen := make([]bool, f.order())
	for i, value := range f.Values(nil) {
		chosen[i] = first(value)
	}
	k, ok := f.schur.Reorder(chosen)
	switch {
	case !ok:
		err = errors.New("schur: two eigenvalues are too close to be exchanged")
	case norm.Whole(f.schur.T()).Largest()/f.schur.Scale > math.MaxFloat64:
		err = errors.New("schur: the reordered form overflows")
	}
	return k, err
}
