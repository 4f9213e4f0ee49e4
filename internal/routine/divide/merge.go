package divide

import (
	"math"
	"slices"

	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/routine/chase"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// A span is a block of rows from lo up to hi, whose lower half starts at cut.
// Unless the bases are full, its right vectors are zero outside the columns from lo up to end, and its left ones from lo up to hi.
type span struct{ lo, cut, hi, end int }

// The halves of the columns in which a vector is not zero.
const (
	upper = 1 << iota
	lower
	both = upper | lower
)

// A merger joins two halves that are solved. They make the matrix D + z·zᵀ,
// or for singular values D with z in place of the row whose value is zero.
type merger struct {
	problem
	span
	z      []float64 // like halves, it is indexed by the row less lo
	halves []int
	// The rows that go into the secular equation, and those that are solved already, both in ascending order.
	coupled, deflated []int
}

func mergeSize(n int, bases Bases) int {
	return 8*workspace.VectorSize(n+1) + rotationSize(n, bases)
}

// merge solves a block. z is α times the last elements of the upper vectors, and β times the first of the lower.
func (p *problem) merge(s span, alpha, beta float64, outermost bool, room workspace.Room) (converged bool) {
	n := s.hi - s.lo
	m := merger{*p, s, room.Vector(s.end - s.lo), room.Indices(s.end - s.lo), room.Indices(n)[:0], room.Indices(n)[:0]}
	scale := m.couple(alpha, beta)
	m.deflate(room)

	k := len(m.coupled)
	q := equation{p.singular, room.Vector(k), room.Vector(k), room.Vector(k), room.Vector(k)}
	for i, row := range m.coupled {
		z := m.z[row-s.lo]
		q.poles[i], q.weights[i] = p.d[row], z*z
	}
	m.team = p.teamFor(k)
	if workers.Do(m.team, batches(k), q); slices.ContainsFunc(q.offsets, math.IsNaN) {
		return false
	}
	if k > 0 && outermost && p.bases == None {
		m.makeWay()
	} else if k > 0 {
		m.rotateBases(q, room)
	}
	for i := range k {
		m.coupled[i], p.d[s.lo+i] = s.lo+i, q.root(i)
	}
	p.sortRows(m.deflated)
	p.interleave(p.ascending[s.lo:s.hi], m.coupled, m.deflated)
	vector.Scal(1/scale, vector.Of(p.d[s.lo:s.hi]))
	return true
}

// couple forms z, and scales the problem by the power of four that it returns, to a size near 1.
func (m *merger) couple(alpha, beta float64) (scale float64) {
	d, size := m.d[m.lo:m.hi], max(math.Abs(alpha), math.Abs(beta))
	if !m.singular {
		size *= size
	}
	_, exponent := math.Frexp(max(size, chase.Largest(d, nil), 0x1p-1000))
	root := math.Ldexp(1, -exponent>>1)
	scale = root * root
	if vector.Scal(scale, vector.Of(d)); m.singular {
		alpha, beta = alpha*scale, beta*scale
	} else {
		alpha, beta = alpha*root, beta*root
	}
	for row := m.lo; row < m.cut; row++ {
		m.z[row-m.lo], m.halves[row-m.lo], m.last[row] = alpha*m.last[row], upper, 0
	}
	for row := m.cut; row < m.end; row++ {
		m.z[row-m.lo], m.halves[row-m.lo], m.first[row] = beta*m.first[row], lower, 0
	}
	if m.bases == Full {
		for i := range m.halves {
			m.halves[i] = both
		}
	}
	return scale
}

// deflate sets aside the rows whose element of z is negligible, or can be rotated into that of a row with nearly the same value.
func (m *merger) deflate(room workspace.Room) {
	// No value exceeds 1, and the largest of them, or z, is at least a quarter of that.
	const tolerance = 2 * roundoff
	d, top, reach := m.d, m.cut, 1.0
	if m.singular {
		top--
		m.coupled = append(m.coupled, top)
		if m.end > m.hi {
			m.absorb(top, m.hi, false) // two null vectors, of which one stays so
		}
	} else {
		reach = math.Sqrt(vector.Dot(vector.Of(m.z), vector.Of(m.z)))
	}
	rows := room.Indices(top - m.lo + m.hi - m.cut)
	m.interleave(rows, m.ascending[m.lo:top], m.ascending[m.cut:m.hi])
	for _, row := range rows {
		z := m.z[row-m.lo]
		switch last := len(m.coupled) - 1; {
		case math.Abs(z)*reach <= tolerance:
			m.deflated = append(m.deflated, row)
		case m.singular && d[row] <= tolerance:
			c, _ := m.absorb(top, row, false)
			d[row] *= c
			m.deflated = append(m.deflated, row)
		case last >= 0 && !(m.singular && last == 0) && m.areClose(m.coupled[last], row, tolerance):
			before := m.coupled[last]
			_, s := m.absorb(row, before, true)
			shift := s * s * (d[row] - d[before])
			d[before], d[row] = d[before]+shift, d[row]-shift
			m.coupled[last], m.deflated = row, append(m.deflated, before)
		default:
			m.coupled = append(m.coupled, row)
		}
	}
	// The row of z holds all its other elements, so it can be set aside only if they have been.
	if m.singular && math.Abs(m.z[top-m.lo]) < tolerance {
		if m.z[top-m.lo] = tolerance; len(m.coupled) == 1 {
			m.coupled, m.deflated = nil, append(m.deflated, top)
		}
	}
}

// areClose reports whether the rotation that joins two elements of z leaves a negligible c·s·(dⱼ − dᵢ) off the diagonal.
func (m *merger) areClose(i, j int, tolerance float64) bool {
	x, y := m.z[i-m.lo], m.z[j-m.lo]
	return math.Abs((m.d[j]-m.d[i])*x*y) <= tolerance*(x*x+y*y)
}

// absorb rotates two right vectors, and perhaps the left ones too, so that row j's element of z goes into row i's.
func (m *merger) absorb(i, j int, leftToo bool) (c, s float64) {
	c, s, m.z[i-m.lo] = chase.Givens(m.z[i-m.lo], m.z[j-m.lo])
	m.halves[i-m.lo] |= m.halves[j-m.lo]
	m.first[i], m.first[j] = c*m.first[i]+s*m.first[j], c*m.first[j]-s*m.first[i]
	m.last[i], m.last[j] = c*m.last[i]+s*m.last[j], c*m.last[j]-s*m.last[i]
	rotate := func(basis matrix, end int) {
		if m.bases == Zeros {
			basis = basis.Left(end).Beyond(m.lo)
		}
		vector.Rotate(vector.Row(basis, i), vector.Row(basis, j), c, s, -s, c)
	}
	if !m.right.Empty() {
		rotate(m.right, m.end)
	}
	if !m.left.Empty() && leftToo {
		rotate(m.left, m.hi)
	}
	return c, s
}
