package condense

import (
	"math"
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// TridiagonalSize returns the room that Tridiagonal keeps, and how much more it needs meanwhile.
func TridiagonalSize(n int, vectors bool) (kept, more int) {
	whole := workspace.VectorSize(n)
	if goesByBand(n, n, BandOrders.Symmetric, vectors) {
		return workspace.MatrixSize(n, n) + whole + bulgesSize(n, vectors), bandSize(n)
	}
	return workspace.MatrixSize(whole, n) + whole, 3*whole + sumsSize(whole*whole/2, n)
}

// Tridiagonal finds Q and T such that scale·A = Q·T·Qᵀ, from the lower triangle of
// the symmetric A. The diagonal of T goes to d, and what is beside it to e. Q is valid only if vectors are wanted.
func Tridiagonal(lower matrix, scale float64, d, e []float64, vectors bool, kept *workspace.Room) Reflectors {
	n, whole := len(d), workspace.Whole(len(d))
	if goesByBand(n, n, BandOrders.Symmetric, vectors) {
		return tridiagonalByBand(lower, scale, d, e, vectors, kept)
	}
	a, tau := kept.ZeroMatrix(whole, whole), kept.Vector(n-1)
	move.Mirror(a.Block(0, 0, n, n), lower)
	move.Scale(scale, a)

	// The matrix is A − v·wᵀ − w·vᵀ, with that update still to be made.
	room := *kept
	p := symmetricPass{a: a, v: room.Zeros(whole), w: room.Zeros(whole), x: room.Zeros(whole), y: takeSums(&room, whole*whole/2, n)}
	p.team = hire(whole * whole / 2)
	defer p.team.Dismiss()
	for k := range n {
		row, v, w := workspace.Row(a, k)[k:n], p.v[k:n], p.w[k:n]
		vector.Axpy(-v[0], vector.Of(w), vector.Of(row))
		vector.Axpy(-w[0], vector.Of(v), vector.Of(row))
		if d[k] = row[0]; k == n-1 {
			break
		}
		e[k], tau[k] = reflector(row[1:])
		v[0], w[0], p.x[k] = 0, 0, 0
		x := p.x[k+1 : n]
		move.CopySlice(x, row[1:])

		// H·A·H = A − x·wᵀ − w·xᵀ, for w = τ·y − ½·τ²·(xᵀ·y)·x and y = A·x.
		y := p.run(k)[k+1 : n]
		along := -0.5 * tau[k] * tau[k] * vector.Dot(vector.Of(x), vector.Of(y))
		for i, y := range y {
			w[i+1] = tau[k]*y + along*x[i]
		}
		p.v, p.x = p.x, p.v
	}
	return Reflectors{rows: a.Block(0, 0, n, n), tau: tau, shift: 1}
}

// A symmetricPass subtracts v·wᵀ + w·vᵀ from the rows and columns from first on, and then finds y = A·x.
type symmetricPass struct {
	a       matrix
	v, w, x []float64
	y       sums
	team    *workers.Team
	first   int
	cut
}

// run makes the pass of step k, and returns y.
func (p *symmetricPass) run(k int) []float64 {
	p.first = workspace.Aligned(k + 1)
	order := p.a.Rows() - p.first
	p.cut = cutFor(p.team, k, order*order/2)
	workers.Do(p.team, p.threads, *p)
	return p.y.total(p.parts, p.first)
}

// boundary returns the row at which a part starts, such that all have about the same area.
func (p *symmetricPass) boundary(part int) int {
	if part == 0 {
		return p.first
	}
	n := p.a.Rows()
	if part == p.parts {
		return n
	}
	return n - workspace.Aligned(int(float64(n-p.first)*math.Sqrt(1-float64(part)/float64(p.parts))))
}

func (p symmetricPass) Run(thread int) { p.each(thread, p.runPart) }

func (p *symmetricPass) runPart(part int) {
	n, lo, hi, y := p.a.Rows(), p.boundary(part), p.boundary(part+1), p.y.start(part, p.first)
	eachCall(lo, hi, asm.Granule(), n-lo, p.upwards, func(i, rows int) {
		var args kernel.Tridiagonal
		args.A, args.ARow, args.Rows, args.Beyond = p.a.Address(i, i), p.a.RowStride(), rows, n-i-rows
		args.V, args.W, args.X, args.Y = unsafe.Pointer(&p.v[i]), unsafe.Pointer(&p.w[i]), unsafe.Pointer(&p.x[i]), unsafe.Pointer(&y[i])
		asm.Tridiagonal().Call(&args)
	})
}
