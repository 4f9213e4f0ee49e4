package qr

import (
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
)

// Similar computes A := Qᵀ·A·Q in the upper triangle of the symmetric A, for the Q of a few reflectors in the columns of v.
// It takes for room a matrix three times as wide as v, and as high as v and a square together.
func Similar(v matrix, tau []float64, a, room matrix) {
	m, n := a.Rows(), len(tau)
	s, overlap, sides := room.Block(0, 0, n, n), room.Block(0, n, n, n), room.Block(n, 0, m, 3*n)
	plain, z := sides.Left(n), sides.Block(0, n, m, n)
	move.Copy(plain, v)
	setUnitLower(plain)
	move.Copy(sides.Beyond(2*n), plain)
	b := wholeBlock(plain, tau, s)

	// The result is A − V·Zᵀ − Z·Vᵀ, for X = A·V·S⁻ᵀ and Z = X − ½·V·S⁻¹·Vᵀ·X.
	threads := workers.Share(float64(m)*float64(m)*float64(n), threshold.ThreadProducts)
	workers.Spread(threads, threads, thinProduct{a, plain, z, threads})
	b.solve(true, z.T())
	gemm.Gemm(1, plain.T(), z, 0, overlap)
	b.solve(true, overlap)
	gemm.Gemm(-0.5, plain, overlap, 1, z)
	gemm.Triangle(-1, sides.Left(2*n), sides.Beyond(n).T(), 1, a, true)
}

// A thinProduct is X := A·V, for the upper triangle of a symmetric A that is far larger than the cache. A tile
// serves for its mirror image too while it is at hand, if the task that has its rows of X also has those of the image.
// Either way an element of X takes its terms in the same order.
type thinProduct struct {
	a, v, x matrix
	tasks   int
}

func (p thinProduct) Run(task int) {
	m := p.a.Rows()
	lo, hi := workers.Cut(m, threshold.SlabRows, p.tasks, task)
	move.Scale(0, p.x.Top(hi).Below(lo))
	for i := 0; i < hi; i += threshold.SlabRows {
		end := min(i+threshold.SlabRows, m)
		slab, v, x := p.a.Top(end).Below(i), p.v.Top(end).Below(i), p.x.Top(end).Below(i)
		if i >= lo {
			gemm.Symmetric(1, slab.Left(end).Beyond(i).T(), v, 1, x)
		}
		for j := end; j < m; j += threshold.SlabCols {
			right := min(j+threshold.SlabCols, m)
			if i >= lo {
				gemm.Uniform(nil, 1, slab.Left(right).Beyond(j), p.v.Top(right).Below(j), 1, x)
			}
			if left, right := max(j, lo), min(right, hi); left < right {
				gemm.Uniform(nil, 1, slab.Left(right).Beyond(left).T(), v, 1, p.x.Top(right).Below(left))
			}
		}
	}
}
