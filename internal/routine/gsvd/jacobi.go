package gsvd

import (
	"math"
	"unsafe"

	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/vector"
)

// A trianglePair is the last l columns of A and B. B starts with an upper triangle, and A
// has one from row k on, whose last rows may be missing. Paige's Jacobi method
// rotates both until their rows are parallel, which makes them C·R and S·R.
type trianglePair struct {
	k, l          int
	a, b, u, v, q matrix // the bases have no rows if they are not wanted
	normA, normB  float64
	work          []float64 // for a row
}

// align reports whether the rows became parallel.
func (t *trianglePair) align() bool {
	const mostSweeps = 20
	// A rotation comes from products of elements, and is wrong if those underflow.
	for i := range t.a.Rows() {
		vector.Flush(vector.Row(t.a, i), 0x1p-400*t.normA)
	}
	for range mostSweeps {
		// Each half moves the triangles to the other side of the diagonal.
		for _, upper := range []bool{true, false} {
			for i := range t.l {
				for j := i + 1; j < t.l; j++ {
					t.rotate(i, j, upper)
				}
			}
		}
		if t.aligned() {
			return true
		}
	}
	return false
}

func (t *trianglePair) rotate(i, j int, upper bool) {
	var missing float64
	inA := func(row, col int) *float64 {
		if t.k+row < t.a.Rows() {
			return t.a.Ptr(t.k+row, col)
		}
		return &missing
	}
	row, col := i, j
	if !upper {
		row, col = j, i
	}
	cu, su, cv, sv, cq, sq := gonum.Implementation{}.Dlags2(upper, *inA(i, i), *inA(row, col), *inA(j, j), *t.b.Ptr(i, i), *t.b.Ptr(row, col), *t.b.Ptr(j, j))
	if t.k+j < t.a.Rows() {
		rotateRows(t.a, t.k+i, t.k+j, cu, su)
	}
	rotateRows(t.b, i, j, cv, sv)
	rotateRows(t.a.Top(min(t.k+t.l, t.a.Rows())).T(), i, j, cq, sq)
	rotateRows(t.b.Top(t.l).T(), i, j, cq, sq)
	if t.u.Rows() > 0 && t.k+j < t.a.Rows() {
		rotateRows(t.u.T(), t.k+i, t.k+j, cu, su)
	}
	if t.v.Rows() > 0 {
		rotateRows(t.v.T(), i, j, cv, sv)
	}
	if t.q.Rows() > 0 {
		rotateRows(t.q.T(), i, j, cq, sq)
	}
	*inA(row, col), *t.b.Ptr(row, col) = 0, 0
}

// rotateRows takes short rows in scalars. The columns are read next, and would wait for a kernel's masked stores.
func rotateRows(x matrix, i, j int, c, s float64) {
	n, step := x.Cols(), x.ColStride()
	if n == 0 {
		return
	}
	if n >= 2*threshold.ShortVector {
		vector.Rotate(vector.Row(x, j), vector.Row(x, i), c, s, -s, c)
		return
	}
	for at, first, second := 0, x.Address(j, 0), x.Address(i, 0); n > 0; at, n = at+8*step, n-1 {
		u, v := (*float64)(unsafe.Add(first, at)), (*float64)(unsafe.Add(second, at))
		*u, *v = c**u+s**v, c**v-s**u
	}
}

// rows returns row i of both triangles. The one that leads is the longer beside its matrix, and so the more accurate.
func (t *trianglePair) rows(i int) (a, b vector.View[float64], aLeads bool) {
	a, b = vector.Row(t.a, t.k+i), vector.Row(t.b, i)
	return a, b, vector.Nrm2(a)*t.normB > vector.Nrm2(b)*t.normA
}

// aligned reports whether each row that does not lead is a multiple of the other, but for rounding errors of its matrix.
func (t *trianglePair) aligned() bool {
	tolerance := max(4, float64(t.l)/8) * 0x1p-52
	rest := vector.Of(t.work[:t.l])
	for i := range min(t.l, t.a.Rows()-t.k) {
		follower, leader, aLeads := t.rows(i)
		size := t.normA
		if aLeads {
			follower, leader, size = leader, follower, t.normB
		}
		vector.Copy(rest, follower)
		vector.Axpy(-multiple(follower, leader), leader, rest)
		if !(vector.Nrm2(rest) <= tolerance*size) {
			return false
		}
	}
	return true
}

// multiple returns the multiple of y that is nearest to x.
func multiple(x, y vector.View[float64]) float64 { return vector.Dot(x, y) / vector.Dot(y, y) }

// merge replaces row i of A's triangle by that of R, for A and B before they were scaled.
func (t *trianglePair) merge(i int, scaleA, scaleB float64) (cosine, sine float64) {
	a, b, aLeads := t.rows(i)
	if vector.Dot(a, b) < 0 {
		vector.Scal(-1, b)
		vector.Scal(-1, vector.Column(t.v, i))
	}
	leader := b
	if aLeads {
		leader = a
	}
	cosine, sine = multiple(a, leader), multiple(b, leader)
	if scaleA == 1 && scaleB == 1 && cosine*cosine+sine*sine < 0x1p900 { // and one of them is 1
		length := math.Sqrt(cosine*cosine + sine*sine)
		for j := range a.N {
			*a.Ptr(j) = length * *leader.Ptr(j)
		}
		return cosine / length, sine / length
	}
	// Unscaled, either might be out of range, so the larger one's exponent is kept apart.
	exponent := int(max(math.Logb(cosine)-math.Logb(scaleA), math.Logb(sine)-math.Logb(scaleB)))
	cosine, sine = math.Ldexp(cosine, -math.Ilogb(scaleA)-exponent), math.Ldexp(sine, -math.Ilogb(scaleB)-exponent)
	length := math.Hypot(cosine, sine)
	for j := range a.N {
		*a.Ptr(j) = math.Ldexp(length**leader.Ptr(j), exponent)
	}
	return cosine / length, sine / length
}
