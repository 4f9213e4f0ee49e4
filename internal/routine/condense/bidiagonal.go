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

// A pass takes rows in groups, and may run over the last into so many of zeros.
const spareRows = kernel.BidiagonalRows - 1

// BidiagonalSize returns the room that Bidiagonal keeps, and how much more it needs meanwhile.
func BidiagonalSize(m, n int, wantsQ, wantsP bool) (kept, more int) {
	whole := workspace.VectorSize(n)
	if goesByBand(m, n, BandOrders.General, wantsQ || wantsP) {
		return 2*whole + bulgesSize(n, wantsQ) + bulgesSize(n, wantsP), bandSize(n)
	}
	return workspace.MatrixSize(m+spareRows, n) + workspace.MatrixSize(n, m+spareRows) + 2*whole, 2*whole + sumsSize(m*whole, n)
}

// Bidiagonal finds Q, P and the upper bidiagonal B such that A = Q·B·Pᵀ, for an A that is tall or square.
// The diagonal of B goes to d, and what is above it to e. Q and P are valid only if they are wanted, and may be kept in A.
// The largest element of A must lie within about 2^±400.
func Bidiagonal(src matrix, d, e []float64, wantsQ, wantsP bool, kept *workspace.Room) (left, right Reflectors) {
	m, n, whole := src.Rows(), src.Cols(), workspace.Whole(src.Cols())
	if goesByBand(m, n, BandOrders.General, wantsQ || wantsP) {
		return bidiagonalByBand(src, d, e, wantsQ, wantsP, kept)
	}
	a, columns := kept.ZeroMatrix(m+spareRows, whole), kept.ZeroMatrix(n, m+spareRows)
	left = Reflectors{rows: columns.Left(m), tau: kept.Vector(n)}
	right = Reflectors{rows: a.Block(0, 0, n, n), tau: kept.Vector(n - 1), shift: 1}
	move.Copy(a.Block(0, 0, m, n), src)

	room := *kept
	p := generalPass{a: a.Top(m), columns: columns, y: room.Zeros(whole), v: room.Zeros(whole), t: takeSums(&room, m*whole, n)}
	p.team = hire(m * whole)
	defer p.team.Dismiss()
	for k := range n {
		// The pass leaves column k in c, and its products with the other columns in t.
		t, c := p.run(k)[k+1:n], workspace.Row(columns, k)[k:m]
		if d[k], left.tau[k] = reflector(c); k == n-1 {
			break
		}

		// The reflector from the left subtracts u·yᵀ, for y = τ·Aᵀ·u.
		row, y := workspace.Row(a, k)[k+1:n], p.y[k+1:n]
		if left.tau[k] == 0 {
			move.Clear(y)
		} else if math.Abs(d[k]) > 0x1p-450 {
			// It takes c to β·e₀ and keeps products, so the new row is t/β.
			inverse := 1 / d[k]
			for j, t := range t {
				row[j], y[j] = t*inverse, row[j]-t*inverse
			}
		} else {
			// t may have underflowed.
			vector.Gemv(left.tau[k], a.Block(k, k+1, m-k, n-k-1).T(), vector.Of(c), 0, vector.Of(y))
			vector.Axpy(-1, vector.Of(y), vector.Of(row))
		}

		e[k], right.tau[k] = reflector(row)
		move.CopySlice(p.v[k+1:n], row)
		p.y[k], p.v[k] = 0, 0
		p.tau, p.overlap = right.tau[k], vector.Dot(vector.Of(y), vector.Of(row))
	}
	return left, right
}

// A generalPass applies the last step's two reflectors to the rows and columns from k on.
// It copies column k to row k of columns, and finds its products t with all the columns.
type generalPass struct {
	a, columns   matrix
	y, v         []float64
	tau, overlap float64 // that of v, and yᵀ·v
	t            sums
	team         *workers.Team
	k            int
	cut
}

// run makes the pass of step k, and returns t.
func (p *generalPass) run(k int) []float64 {
	first := workspace.Aligned(k)
	p.k, p.cut = k, cutFor(p.team, k, (p.a.Rows()-k)*(p.a.Cols()-first))
	workers.Do(p.team, p.threads, *p)
	return p.t.total(p.parts, first)
}

func (p generalPass) Run(thread int) { p.each(thread, p.runPart) }

func (p *generalPass) runPart(part int) {
	const unit = kernel.BidiagonalRows
	k, first := p.k, workspace.Aligned(p.k)
	groups, t := (p.a.Rows()-k+spareRows)/unit, p.t.start(part, first)
	var args kernel.Bidiagonal
	args.Y, args.V, args.T = unsafe.Pointer(&p.y[first]), unsafe.Pointer(&p.v[first]), unsafe.Pointer(&t[first])
	args.ARow, args.Cols, args.Lead, args.Tau, args.Overlap = p.a.RowStride(), p.a.Cols()-first, k-first, p.tau, p.overlap
	eachCall(k+groups*part/p.parts*unit, k+groups*(part+1)/p.parts*unit, unit, args.Cols, p.upwards, func(i, rows int) {
		// The first pass has no reflectors to apply, and takes the zeros that it overwrites for u.
		args.U, args.C = p.columns.Address(max(k-1, 0), i), p.columns.Address(k, i)
		args.A, args.Rows = p.a.Address(i, first), rows
		asm.Bidiagonal().Call(&args)
	})
}
