package condense

import (
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// factors is the change that two reflectors make to a block: (I − σ·u·uᵀ)·A·(I − τ·v·vᵀ) is A − x·vᵀ − u·yᵀ.
// The rows v and y start at a granule. Each pair lies in one slice, and so makes a matrix.
type factors struct{ v, y, x, u []float64 }

func (s *sweeps) factors(sweep, rows int) factors {
	const y, x, u = padded, 2*padded + width, 2*padded + 2*width
	row := workspace.Row(s.vectors, sweep)
	return factors{row[:y], row[y:x], row[x:][:rows], row[u:][:rows]}
}

func (f *factors) subtractFrom(a matrix) {
	pair := func(first, second []float64, n int) matrix {
		return strided.New(&first[0], 2, n, cap(first)-cap(second), 1)
	}
	gemm.Gemm(-1, pair(f.x, f.u, a.Rows()).T(), pair(f.v, f.y, a.Cols()), 1, a)
}

// step works on the rows from lo up to hi, which hold a square on the diagonal and one beside it. Each is written once.
func (s *sweeps) step(sweep, level int) {
	n, lo := s.a.Rows(), sweep+1+level*width
	hi, end := min(lo+width, n), min(lo+2*width, n)
	f := s.factors(sweep, hi-lo)
	if level == 0 {
		s.clearRow(sweep, 0, sweep, lo, hi, f.v)
	}
	square, both, lead := s.block(lo, hi, lo, hi), s.block(lo, hi, lo, end), lo-workspace.Aligned(lo)
	x, u, y := vector.Of(f.x), vector.Of(f.u), vector.Of(f.y[:both.Cols()])
	v, column := vector.Of(f.v[:square.Cols()]), vector.Column(s.a, lo).Slice(lo, hi)
	sigma, beta := s.tau[sweep], 0.0
	if s.symmetric {
		// The square has moved one row down since the last sweep, and that row lacks its mirror image.
		vector.Copy(vector.Row(s.a, hi-1).Slice(lo, hi-1), vector.Column(s.a, hi-1).Slice(lo, hi-1))
		move.CopySlice(f.u, f.v[lead:][:u.N])
		vector.Gemv(sigma, both.T(), u, 0, y)
		move.CopySlice(f.x, f.y[lead:][:x.N])
	} else {
		vector.Gemv(s.tau[sweep], square, v, 0, x)
		for i, x := range f.x {
			f.u[i] = *column.Ptr(i) - x
		}
		beta, sigma = reflector(f.u)
		s.left.add(sweep, level, f.u, sigma)
		vector.Gemv(sigma, both.T(), u, 0, y)
	}
	vector.Axpy(-sigma*vector.Dot(u, x), v, y.Slice(0, v.N))
	if end-hi > 1 {
		f.subtractFrom(square)
		move.Clear(f.y[:square.Cols()]) // which may reach into the other square
		s.stepBeside(sweep, level+1, lo, end, f)
	} else {
		f.subtractFrom(both)
	}
	if !s.symmetric {
		vector.Fill(column, 0)
		*column.Ptr(0) = beta
	}
}

// stepBeside finishes a step in the square beside the diagonal, whose first row gives the reflector for the next level.
func (s *sweeps) stepBeside(sweep, next, lo, end int, f factors) {
	hi := lo + width
	square := s.block(lo, hi, hi, end)
	f.y, f.x, f.u = f.y[width:][:square.Cols()], f.x[1:], f.u[1:]
	x, v, y := vector.Of(f.x), vector.Of(f.v[:square.Cols()]), vector.Of(f.y)
	vector.Axpy(-1, y, vector.Row(square, 0))
	s.clearRow(sweep, next, lo, hi, end, f.v)
	vector.Gemv(s.tau[sweep], square.Below(1), v, 0, x)
	vector.Axpy(-s.tau[sweep]*vector.Dot(y, v), vector.Of(f.u), x)
	f.subtractFrom(square.Below(1))
}

// block returns the rows from top up to bottom, in the whole granules that cover the columns from lo up to hi.
func (s *sweeps) block(top, bottom, lo, hi int) matrix {
	lo = workspace.Aligned(lo)
	return s.a.Block(top, lo, bottom-top, workspace.Whole(hi)-lo)
}

// clearRow finds a sweep's next reflector from the right, from the columns of a row from lo up to hi.
func (s *sweeps) clearRow(sweep, level, row, lo, hi int, v []float64) {
	x := workspace.Row(s.a.Left(hi).Beyond(lo), row)
	move.Clear(v)
	v = v[lo-workspace.Aligned(lo):][:hi-lo]
	move.CopySlice(v, x)
	move.Clear(x)
	x[0], s.tau[sweep] = reflector(v)
	s.right.add(sweep, level, v, s.tau[sweep])
}
