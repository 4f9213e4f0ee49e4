// Package spectral is the symmetric eigenvalue decomposition and the singular value decomposition.
//
// Both condense the matrix, solve the condensed one, and take its vectors back. Small orders are
// solved by the QR iteration. Larger ones are divided and conquered, and iterated only if that fails.
// Nothing is checked, and no result depends on the number of threads or the length of the workspace.
package spectral

import (
	"math"
	"slices"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/chase"
	"github.com/goflame/goflame/internal/routine/condense"
	"github.com/goflame/goflame/internal/routine/divide"
	"github.com/goflame/goflame/internal/routine/norm"
	"github.com/goflame/goflame/internal/routine/workspace"
)

type matrix = strided.Matrix[float64]

// A matrix is scaled to within 2^±safeExponent, so that the products of two elements are in range.
const safeExponent = 400

// divides reports whether a condensed matrix of order n is solved by divide and conquer, given where that starts for values alone.
func divides(n int, vectors bool, alone int) bool {
	if vectors {
		return n > threshold.ClassicalOrder
	}
	return n > alone
}

// solverSize returns the room for a copy of a condensed matrix, and for solving it.
func solverSize(n int, bases divide.Bases) int {
	size := 2*workspace.VectorSize(n) + chase.Size(n)
	if divides(n, bases != divide.None, min(threshold.DivideEigenvalues, threshold.DivideSingularValues)) {
		size += divide.Size(n, bases)
	}
	return size
}

// clone returns a copy of x.
func clone(x []float64, room *workspace.Room) []float64 {
	y := room.Vector(len(x))
	move.CopySlice(y, x)
	return y
}

func symmetricSize(n int, vectors bool) int {
	if n <= threshold.TinySpectral {
		return tinySize
	}
	kept, more := condense.TridiagonalSize(n, vectors)
	bases := basesFor(vectors, condense.TridiagonalThroughBand(n))
	solving := solverSize(n, bases)
	if vectors {
		solving = sideSize(n, n, n, bases) + max(solving, condense.ExpandSize(n, n))
	}
	return workspace.VectorSize(n) + kept + max(more, solving)
}

// SymmetricWork returns the length of the workspace that holds all that Symmetric needs.
func SymmetricWork(n int, vectors bool) int {
	if isBeyondMemory(n) {
		return 0
	}
	return workspace.Length(symmetricSize(n, vectors))
}

// isBeyondMemory reports whether the room for order n might overflow an int. Only a query can ask about that.
func isBeyondMemory(n int) bool { return n > math.MaxInt/16/n }

// Symmetric finds the ascending eigenvalues of a matrix from one triangle of the
// row-major A. If vectors are wanted, they replace the columns of A.
func Symmetric(a matrix, upper, vectors bool, values, work []float64) (ok bool) {
	n := a.Rows()
	if n == 2 && symmetricPair(a, upper, vectors, values) {
		return true
	}
	room, loan := workspace.New(work, symmetricSize(n, vectors))
	defer loan.Release()
	triangle := norm.Symmetric(a, upper)
	// gonum reduces an upper triangle from its last column, and the signs depend on that.
	lower, reversed := a, upper && n <= threshold.ClassicalOrder
	if reversed {
		a = a.ReverseRows()
		lower = a.ReverseCols()
	} else if upper {
		lower = a.T()
	}
	if !vectors {
		a = matrix{}
	}
	if n <= threshold.TinySpectral && tinySymmetric(lower, a, reversed, values, room) {
		return true
	}
	largest := triangle.Largest()
	if !norm.IsFinite(largest) {
		vector.Fill(vector.Of(values), math.NaN())
		return false
	}
	scale := norm.SafeScale(largest, safeExponent)
	beside := room.Vector(n - 1)
	q := condense.Tridiagonal(lower, scale, values, beside, vectors, &room)
	s := startSide(q, a, n, &room)
	if !solveTridiagonal(values, beside, &s, reversed, room) {
		return false
	}
	chase.Ascending(values, s.basis)
	s.finish(a, room)
	vector.Scal(1/scale, vector.Of(values))
	return true
}

// solveTridiagonal replaces d by the eigenvalues, in no order, and takes a side from its start to the eigenvectors.
func solveTridiagonal(d, e []float64, s *side, reversed bool, room workspace.Room) (converged bool) {
	basis := s.basis
	if divides(len(d), !basis.Empty(), threshold.DivideEigenvalues) {
		if values, beside := clone(d, &room), clone(e, &room); divide.Tridiagonal(values, beside, basesFor(!basis.Empty(), s.q.ThroughBand()), basis, room) {
			move.CopySlice(d, values)
			return true
		}
	}
	if reversed && !basis.Empty() {
		slices.Reverse(d)
		slices.Reverse(e)
		condense.Border(basis.ReverseRows(), 0)
	} else {
		s.reset()
	}
	return chase.Tridiagonal(d, e, basis, room)
}
