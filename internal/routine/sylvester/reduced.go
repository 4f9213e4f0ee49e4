package sylvester

import (
	"unsafe"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/sylv"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/quasi"
	"github.com/goflame/goflame/internal/routine/norm"
)

// A reduced equation is S·X + X·T = C for two Schur forms, or S·X + X·Sᵀ = C for symmetric matrices.
type reduced struct {
	s, t      matrix
	symmetric bool
}

// solve overwrites C with X, and reports whether that is finite.
func (e reduced) solve(c matrix) bool {
	if !e.symmetric {
		return e.solveAny(c, false)
	}
	err := sylv.SolveLyapunov(quasi.Of(flame.Matrix[float64](e.s).Upper()), flame.Matrix[float64](c).SymmetricLower())
	move.Mirror(c, c)
	return err == nil
}

// solveAny is [reduced.solve] for a C that need not be symmetric. The adjoint equation has its coefficients transposed.
func (e reduced) solveAny(c matrix, adjoint bool) bool {
	s, t := quasi.Of(flame.Matrix[float64](e.s).Upper()), quasi.Of(flame.Matrix[float64](e.t).Upper())
	if e.symmetric {
		t = t.T()
	}
	if adjoint {
		s, t = s.T(), t.T()
	}
	return sylv.Solve(s, t, flame.Matrix[float64](c)) == nil
}

// product computes C := A·B, which is symmetric if the equation is.
func (e reduced) product(team *workers.Team, a, b, c matrix) {
	if !e.symmetric {
		gemm.With(team, 1, a, b, 0, c)
		return
	}
	gemm.TriangleWith(team, 1, a, b, 0, c, false)
	move.Mirror(c, c)
}

// isSingular reports whether the least singular value of X ↦ S·X + X·T is no more than the rounding
// errors of the Schur forms. It overwrites x.
//
// The eigenvalues cannot tell, since rounding scatters those of a Jordan block far apart. Nor can the size of
// the solution, since C may lie in the range. So it takes steps of inverse iteration from a fixed random start.
// That start is not symmetric: for an undamped mode, rounding may put all the growth in the skew part.
func (e reduced) isSingular(x matrix) bool {
	const (
		rounding = 0x1p-49 // of a Schur form, relative to its norm, with room to spare
		// The start has a component of about 1 along any singular vector. One below 1/unlucky is that unlikely.
		unlucky = 0x1p20
	)
	length := func(a matrix) float64 { return norm.Whole(a).Frobenius() }
	noise := rounding * (length(e.s) + length(e.t))
	fillRandom(x)
	if !e.solveAny(x, false) {
		return true
	}
	growth := length(x)
	if unlucky*noise*growth < 1 {
		return false
	}
	for _, adjoint := range []bool{true, false} {
		if move.Scale(1/growth, x); !e.solveAny(x, adjoint) {
			return true
		}
		if growth = length(x); noise*growth >= 1 {
			return true
		}
	}
	return false
}

// fillRandom fills a matrix with contiguous rows with the same numbers between −2 and 2 each time.
func fillRandom(x matrix) {
	// The high bits of a congruential generator are good enough, and those of math/rand would cost a tenth of a solve.
	var state uint64
	for i := range x.Rows() {
		row := unsafe.Slice(x.Ptr(i, 0), x.Cols())
		for j := range row {
			state = state*6364136223846793005 + 1442695040888963407
			row[j] = float64(int64(state)) * 0x1p-62
		}
	}
}
