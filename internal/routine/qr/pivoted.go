package qr

import (
	"slices"

	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/norm"
)

// FactorPivoted finds A·P = Q·R for a row-major A that is not empty. On entry the columns whose pivot is −1
// are free, and the others go first. Each step then takes the free column with the largest norm.
// Column j of A·P is column pivots[j] of A. The work must hold three rows.
func FactorPivoted(a matrix, pivots []int, tau, work []float64) {
	if m, n := a.Rows(), a.Cols(); threshold.PivotsByColumns(m, n) && fitsScratch(n, m) {
		columns, buffer := scratch.Matrix[float64](n, m)
		defer buffer.Release()
		move.Copy(columns.T(), a)
		defer move.Copy(a, columns.T())
		a = columns.T()
	}
	m, n, scale := a.Rows(), a.Cols(), 1.0
	if largest := norm.Largest(a); 0x1p1000 < largest && norm.IsFinite(largest) {
		scale = 0x1p-24 // or a reflector might overflow
	}
	move.Scale(scale, a)
	tau = tau[:min(m, n)]
	fixed := min(leadWithFixed(a, pivots), m)
	if fixed > 0 {
		Factor(a.Left(fixed), tau[:fixed])
		Apply(true, a.Left(fixed), tau[:fixed], a.Beyond(fixed))
	}

	p := pivoting{a: a, pivots: pivots, tau: tau, squares: work[:n], trusted: work[n : 2*n], pending: strided.Over(work[2*n:], 1, n, n, 1)}
	isSmall := max(m, n) <= threshold.SmallPivotedQR
	if block := min(threshold.PivotedBlock, len(tau)); !isSmall && fitsScratch(block, n) {
		var buffer *scratch.Buffer
		p.pending, buffer = scratch.Matrix[float64](block, n)
		defer buffer.Release()
	}
	if fixed < len(tau) {
		p.rescale(fixed)
	}
	for k := fixed; k < len(tau); {
		if isSmall {
			k = p.factorSingly(k)
		} else {
			k = p.factorBlock(k)
		}
	}
	for i := 0; i < len(tau) && scale != 1; i++ {
		move.Scale(1/scale, a.Block(i, i, 1, n-i))
	}
}

// leadWithFixed moves the columns that are not free to the front, and returns their number.
func leadWithFixed(a matrix, pivots []int) (fixed int) {
	for j, flag := range pivots {
		if pivots[j] = j; flag < 0 {
			continue
		}
		if j != fixed {
			vector.Swap(vector.Column(a, j), vector.Column(a, fixed))
			pivots[j], pivots[fixed] = pivots[fixed], j
		}
		fixed++
	}
	return fixed
}

// A pivoting is the factorization in blocks of Quintana-Ortí, Sun and Bischof. A step needs only its own
// column and row to be up to date. The rest waits to have V·pending subtracted, for the block's reflectors V.
type pivoting struct {
	a, pending matrix
	pivots     []int
	tau        []float64
	// squares has the squared norm of what is left of each column, times unit². Steps subtract
	// from it, and once it is below trusted, half of its digits have cancelled (Drmač and Bujanović).
	squares, trusted []float64
	unit             float64
}

// factorBlock takes steps from first on until the block is full or a norm is in doubt. It returns the next step.
func (p *pivoting) factorBlock(first int) int {
	p.measure(first)
	k, doubt := first, false
	for ; k < min(first+p.pending.Rows(), len(p.tau)) && !doubt; k++ {
		p.choose(first, k)
		p.reflect(first, k)
		doubt = p.shorten(k)
	}
	gemm.Gemm(-1, p.a.Below(k).Left(k).Beyond(first), p.pending.Top(k-first).Beyond(k), 1, p.a.Below(k).Beyond(k))
	return k
}

// factorSingly is factorBlock with nothing left pending.
func (p *pivoting) factorSingly(k int) int {
	p.measure(k)
	for doubt := false; k < len(p.tau) && !doubt; k++ {
		p.choose(k, k)
		eliminate(p.a, k, p.tau)
		doubt = k+1 < len(p.tau) && p.shorten(k)
	}
	return k
}

// unknown marks a norm that has to be computed from its column.
const unknown = -1

// cancelled is the part of a square that is left when half of its digits have cancelled.
const cancelled = 0x1p-26

// measure computes the unknown norms, from row and column k on.
func (p *pivoting) measure(k int) {
	rest, squares := p.a.Below(k).Beyond(k), p.squares[k:]
	for j, square := range squares {
		if square == unknown {
			squares[j] = p.square(vector.Column(rest, j))
			p.trusted[k+j] = cancelled * squares[j]
		}
	}
	if p.isFaint(k) {
		p.rescale(k)
	}
}

func (p *pivoting) square(column vector.View[float64]) float64 {
	size := p.unit * vector.Nrm2(column)
	return size * size
}

// isFaint reports whether the columns from k on are so small that their squares may have underflowed.
func (p *pivoting) isFaint(k int) bool {
	return p.unit != 0 && !slices.ContainsFunc(p.squares[k:], func(square float64) bool { return !(square < 0x1p-800) })
}

// rescale chooses the unit for the rows and columns from k on, and computes all their norms. If they are all zero, so is the unit.
func (p *pivoting) rescale(k int) {
	rest, squares := p.a.Below(k).Beyond(k), p.squares[k:]
	if largest := norm.Largest(rest); largest == 0 {
		p.unit = 0
	} else if p.unit = 1; norm.IsFinite(largest) {
		p.unit = norm.SafeScale(largest, 64)
	}
	if rest.ColStride() == 1 {
		move.Clear(squares)
		for i := range rest.Rows() {
			for j, x := range rest.Block(i, 0, 1, len(squares)).Elements() {
				squares[j] += (p.unit * x) * (p.unit * x)
			}
		}
	} else {
		for j := range squares {
			squares[j] = p.square(vector.Column(rest, j))
		}
	}
	for j, square := range squares {
		p.trusted[k+j] = cancelled * square
	}
}

// choose brings the column with the largest norm to k.
func (p *pivoting) choose(first, k int) {
	j := k + vector.Iamax(vector.Of(p.squares[k:]))
	if j == k {
		return
	}
	if vector.Swap(vector.Column(p.a, j), vector.Column(p.a, k)); k > first {
		vector.Swap(vector.Column(p.pending, j).Slice(0, k-first), vector.Column(p.pending, k).Slice(0, k-first))
	}
	p.pivots[j], p.pivots[k] = p.pivots[k], p.pivots[j]
	p.squares[j], p.trusted[j] = p.squares[k], p.trusted[k]
}

// reflect finishes column k and row k, and adds a row to what is pending.
func (p *pivoting) reflect(first, k int) {
	rest, done := p.a.Below(k).Beyond(first), k-first
	earlier, v := p.pending.Top(done).Beyond(first), vector.Column(rest, done)
	vector.Gemv(-1, rest.Left(done), vector.Column(earlier, done), 1, v)
	beta, tau := Reflector(*v.Data, v.Slice(1, v.N))
	*v.Data, p.tau[k] = 1, tau

	// One pass gives both τ·Vᵀ·v and τ·Aᵀ·v, and the first corrects the second for what is pending.
	products := vector.Row(p.pending.Beyond(first), done)
	vector.Gemv(tau, rest.T(), v, 0, products)
	later := done + 1
	vector.Gemv(-1, earlier.Beyond(later).T(), products.Slice(0, done), 1, products.Slice(later, products.N))
	row := vector.Row(rest, 0)
	vector.Gemv(-1, p.pending.Top(later).Beyond(k+1).T(), row.Slice(0, later), 1, row.Slice(later, row.N))
	*v.Data = beta
}

// shorten takes row k out of the norms, and reports whether they must be measured again.
func (p *pivoting) shorten(k int) (doubt bool) {
	row := vector.Row(p.a, k).Slice(k+1, len(p.squares))
	squares, trusted, unit := p.squares[k+1:][:row.N], p.trusted[k+1:][:row.N], p.unit
	for j := range squares {
		x := unit * *row.Ptr(j)
		if squares[j] -= x * x; squares[j] < trusted[j] {
			squares[j], doubt = unknown, true
		}
	}
	return doubt || p.isFaint(k+1)
}
