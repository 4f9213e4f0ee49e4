package divide

import (
	"math"
	"slices"
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// A rotation is the orthogonal matrix that takes the coupled vectors to those of the roots. Its columns are
// grouped by the halves in which their vectors are not zero, so that the products can skip the zeros.
type rotation struct {
	equation
	rows                 []int // of the vector that each column multiplies
	onlyUpper, onlyLower int
	// These go with the columns, and are padded.
	at, z, plus, first, last []float64
	// These go with the rows: the factors that give them unit length, and the ends of the vectors that they make.
	scales, newFirst, newLast []float64
}

func rotationSize(n int, bases Bases) int {
	size := 10 * workspace.VectorSize(n)
	switch bases {
	case Zeros:
		size += 2 * workspace.MatrixSize(n, n+1)
	case Full:
		size += max(workspace.MatrixSize(batches(n), n), multipoleSize(n))
	}
	return size
}

// rotateBases puts the vectors of the roots in the first rows of the block, and the deflated ones after them.
func (m *merger) rotateBases(q equation, room workspace.Room) {
	k, whole := len(m.coupled), workspace.Whole(len(m.coupled))
	r := rotation{equation: q, rows: room.Indices(k), at: room.Vector(whole), z: room.Vector(whole), plus: room.Zeros(whole), first: room.Zeros(whole), last: room.Zeros(whole)}
	r.group(m)
	r.recoverZ(m)
	first, last := m.z[:k], room.Vector(k)
	r.newFirst, r.newLast, r.scales = first, last, room.Vector(k)
	if !m.left.Empty() {
		// A left vector is the matrix times the right one: dⱼ·vⱼ, and by the secular equation −1 in the row of z.
		left := r
		left.z = q.weights[:whole] // which have served
		for j := range left.z {
			left.z[j] = r.at[j] * r.z[j]
		}
		corner := slices.Index(r.rows, m.cut-1)
		r.plus[corner] = -1
		m.rotate(m.left, m.hi, &left, room)
		r.plus[corner] = 0
	}
	m.rotate(m.right, m.end, &r, room)
	m.makeWay()
	move.CopySlice(m.first[m.lo:m.lo+k], first)
	move.CopySlice(m.last[m.lo:m.lo+k], last)
}

// rotate finds the scales and the new ends of a rotation, and applies it to a basis, if there is one. The block's columns stop at end.
func (m *merger) rotate(basis matrix, end int, r *rotation, room workspace.Room) {
	k := len(r.rows)
	switch {
	case basis.Empty():
		// Each row is dropped as soon as it has given its ends, so one is enough, for one thread.
		workers.Do(nil, batches(k), forming{*r, room.Vector(len(r.at)), 0, 0})
	case m.bases == Zeros:
		elements := room.Matrix(k, k)
		workers.Do(m.team, batches(k), forming{*r, elements.Elements(), elements.RowStride(), together * elements.RowStride()})
		m.multiply(basis.Left(end), r, elements, room.Matrix(k, end-m.lo))
	default:
		spare := room
		dropped := spare.Matrix(batches(k), k)
		workers.Do(m.team, batches(k), forming{*r, dropped.Elements(), 0, dropped.RowStride()})
		m.multiplyFull(basis, r, room)
	}
}

// group lists the columns: first those of upper vectors, then of full ones, then of lower ones.
func (r *rotation) group(m *merger) {
	var count [both + 1]int
	for _, row := range m.coupled {
		count[m.halves[row-m.lo]]++
	}
	r.onlyUpper, r.onlyLower = count[upper], count[lower]
	next := [...]int{upper: 0, both: count[upper], lower: count[upper] + count[both]}
	for _, row := range m.coupled {
		j := &next[m.halves[row-m.lo]]
		r.rows[*j], r.at[*j], r.first[*j], r.last[*j] = row, m.d[row], m.first[row], m.last[row]
		*j++
	}
	const beyondRoots = 16
	vector.Fill(vector.Of(r.at[len(r.rows):]), beyondRoots)
}

// recoverZ finds the z for which the computed roots are exact. With it the vectors
// are orthogonal however close the roots lie, as Gu and Eisenstat showed.
func (r *rotation) recoverZ(m *merger) {
	workers.Do(m.team, batches(len(r.at)), recovery{*r})
	for j, row := range r.rows {
		r.z[j] = math.Copysign(r.z[j], m.z[row-m.lo])
	}
	vector.Fill(vector.Of(r.z[len(r.rows):]), 0)
}

type recovery struct{ rotation }

func (r recovery) Run(task int) {
	j := task * together
	var args kernel.Loewner
	args.Ascending, args.Origins, args.Offsets, args.K = unsafe.Pointer(&r.poles[0]), unsafe.Pointer(&r.origins[0]), unsafe.Pointer(&r.offsets[0]), len(r.poles)
	args.Poles, args.Z, args.N = unsafe.Pointer(&r.at[j]), unsafe.Pointer(&r.z[j]), min(together, len(r.at)-j)
	asm.Loewner()[r.kernels()].Call(&args)
}

// A forming writes the elements of a rotation, with a row for each root, and what goes with those rows.
type forming struct {
	rotation
	elements               []float64
	rowStride, batchStride int
}

func (f forming) Run(task int) {
	i := task * together
	var args kernel.Cauchy
	args.Poles, args.Z, args.Plus = unsafe.Pointer(&f.at[0]), unsafe.Pointer(&f.z[0]), unsafe.Pointer(&f.plus[0])
	args.First, args.Last, args.ARow, args.N = unsafe.Pointer(&f.first[0]), unsafe.Pointer(&f.last[0]), f.rowStride, len(f.at)
	args.Origins, args.Offsets, args.Roots = unsafe.Pointer(&f.origins[i]), unsafe.Pointer(&f.offsets[i]), min(together, len(f.rows)-i)
	args.A, args.Scales = unsafe.Pointer(&f.elements[task*f.batchStride]), unsafe.Pointer(&f.scales[i])
	args.NewFirst, args.NewLast = unsafe.Pointer(&f.newFirst[i]), unsafe.Pointer(&f.newLast[i])
	asm.Cauchy()[f.kernels()].Call(&args)
}

// multiply applies the rotation to the block's part of a basis, whose columns end with the block's.
func (m *merger) multiply(basis matrix, r *rotation, elements, old matrix) {
	basis = basis.Beyond(m.lo)
	k, cut, cols := len(r.rows), m.cut-m.lo, basis.Cols()
	withUpper := k - r.onlyLower
	for j, row := range r.rows {
		lo, hi := 0, cols
		if j < r.onlyUpper {
			hi = cut
		} else if j >= withUpper {
			lo = cut
		}
		move.CopySlice(workspace.Row(old, j)[lo:hi], workspace.Row(basis, row)[lo:hi])
	}
	m.moveDeflated(basis)
	basis, old = basis.Block(m.lo, 0, k, cols), old.Left(cols)
	gemm.With(m.team, 1, elements.Left(withUpper), old.Top(withUpper).Left(cut), 0, basis.Left(cut))
	gemm.With(m.team, 1, elements.Beyond(r.onlyUpper), old.Below(r.onlyUpper).Beyond(cut), 0, basis.Beyond(cut))
}

// eachMove pairs every deflated row i that lies where the roots go with a coupled row that does not.
func (m *merger) eachMove(do func(i, to int)) {
	end, vacant := m.lo+len(m.coupled), m.coupled
	for i, row := range m.deflated {
		if row < end {
			for vacant[0] < end {
				vacant = vacant[1:]
			}
			do(i, vacant[0])
			vacant = vacant[1:]
		}
	}
}

// moveDeflated moves the deflated vectors from where those of the roots go.
func (m *merger) moveDeflated(basis matrix) {
	m.eachMove(func(i, to int) { move.CopySlice(workspace.Row(basis, to), workspace.Row(basis, m.deflated[i])) })
}

// makeWay moves the deflated values, and the ends of their vectors, from where the roots go.
func (m *merger) makeWay() {
	m.eachMove(func(i, to int) {
		from := m.deflated[i]
		m.deflated[i], m.d[to], m.first[to], m.last[to] = to, m.d[from], m.first[from], m.last[from]
	})
}
