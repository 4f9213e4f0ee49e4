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
func BidiagonalSize(m, n int) (kept, more int) {
	whole := workspace.VectorSize(n)
	return workspace.MatrixSize(m+spareRows, n) + workspace.MatrixSize(n, m+spareRows) + 2*whole, 2*whole + sumsSize(m*whole, n) + pendingSize(m+spareRows, whole, m*whole) + workspace.VectorSize(m+spareRows)
}

// Bidiagonal finds Q, P and the upper bidiagonal B such that A = Q·B·Pᵀ, for an A
// that is tall or square. The diagonal of B goes to d, and what is above it to e.
// The largest element of A must lie within about 2^±400.
func Bidiagonal(src matrix, d, e []float64, kept *workspace.Room) (left, right Reflectors) {
	m, n, whole := src.Rows(), src.Cols(), workspace.Whole(src.Cols())
	a, columns := kept.ZeroMatrix(m+spareRows, whole), kept.ZeroMatrix(n, m+spareRows)
	left, right = Reflectors{columns.Left(m), kept.Vector(n), 0}, Reflectors{a.Block(0, 0, n, n), kept.Vector(n - 1), 1}
	move.Copy(a.Block(0, 0, m, n), src)

	room := *kept
	p := generalPass{a: a.Top(m), columns: columns, y: room.Zeros(whole), v: room.Zeros(whole), t: takeSums(&room, m*whole, n)}
	p.x, p.pending, p.team = room.Zeros(m+spareRows), takePending(&room, m+spareRows, whole, m*whole), hire(m*whole)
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
			p.pending.flush(p.team, p.a, k+1, false)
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
	x, y, v      []float64
	tau, overlap float64 // that of v, and yᵀ·v
	t            sums
	pending      pending
	team         *workers.Team
	k, form      int
	cut
}

// run makes the pass of step k, and returns t. Of the stored matrix, at least row k is then up to date.
func (p *generalPass) run(k int) []float64 {
	m, first := p.a.Rows(), workspace.Aligned(k)
	elements := (m - k) * (p.a.Cols() - first)
	p.k, p.cut, p.form = k, cutFor(p.team, k, elements), updates
	inBlocks := isUncached(elements)
	if !inBlocks || p.pending.count == mostPending {
		p.pending.flush(p.team, p.a, k, false)
	}
	if !inBlocks {
		workers.Do(p.team, p.threads, *p)
		return p.t.total(p.parts, first)
	}
	x, c := p.x[k:m], workspace.Row(p.columns, k)[k:m]
	p.form = onlyReads
	p.pending.add(workspace.Row(p.columns, max(k-1, 0)), p.y, k)
	move.Clear(x)
	p.pending.addProduct(1, k, k, p.v[k:], x)
	p.pending.transposed().addRow(1, k, k, c)
	workers.Do(p.team, p.threads, *p)
	t := p.t.total(p.parts, first)
	p.pending.add(p.x, p.v, k)
	p.pending.transposed().addProduct(-1, k, k, c, t[k:])
	p.pending.addRow(-1, k, k, workspace.Row(p.a, k)[k:])
	return t
}

func (p generalPass) Run(thread int) { p.each(thread, p.runPart) }

func (p *generalPass) runPart(part int) {
	const unit = kernel.BidiagonalRows
	k, first := p.k, workspace.Aligned(p.k)
	groups, t := (p.a.Rows()-k+spareRows)/unit, p.t.start(part, first)
	var args kernel.Bidiagonal
	args.Y, args.V, args.T = unsafe.Pointer(&p.y[first]), unsafe.Pointer(&p.v[first]), unsafe.Pointer(&t[first])
	args.ARow, args.Cols, args.Lead, args.Tau, args.Overlap = p.a.RowStride(), p.a.Cols()-first, k-first, p.tau, p.overlap
	eachCall(k+groups*part/p.parts*unit, k+groups*(part+1)/p.parts*unit, unit, args.Cols, p.form, p.upwards, func(i, rows int) {
		// The first pass has no reflectors to apply, and takes the zeros that it overwrites for u.
		args.U, args.C, args.X = p.columns.Address(max(k-1, 0), i), p.columns.Address(k, i), unsafe.Pointer(&p.x[i])
		args.A, args.Rows = p.a.Address(i, first), rows
		asm.Bidiagonal()[p.form].Call(&args)
	})
}
