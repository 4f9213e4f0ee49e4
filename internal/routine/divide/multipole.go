package divide

import (
	"math/bits"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// A multipole is a rotation, whose elements are sᵢ·zⱼ/(pⱼ − λᵢ), as a list of small products. They take a few hundred
// operations for each root, however many there are. This is the fast multipole method, which Gu and Eisenstat proposed for the purpose.
//
// The poles and roots are halved again and again, into a tree of boxes. Seen from afar, the poles of a box act like charges at its
// nodes. Likewise the field that far poles make in a box follows from its values at the nodes. So only neighbouring leaves meet
// element by element. Each other element has a relative error of a few roundoffs, so the vectors stay orthogonal.
//
// The products work on rows. First come those of the poles, then the charges of each box, then the fields, and last those of the roots.
type multipole struct {
	roots, leaves int
	steps         []step
	elements      []float64 // of one step after another
}

// A step multiplies the rows from `from` on by a rows×cols matrix. It sets the rows from `to` on to the product, or adds to them.
type step struct {
	to, rows, from, cols int
	adds                 bool
}

// leavesFor returns the number of leaves for so many roots, which is a power of two.
func leavesFor(roots int) int {
	if roots <= threshold.MultipoleRoots {
		return 1
	}
	return 1 << (bits.Len(uint(roots/threshold.MultipoleLeaf)) - 1)
}

// mostSteps and mostElements allow for any distribution of the poles. A leaf has more poles than nodes,
// so the steps between boxes never hold more elements than the rotation itself.
func mostSteps(leaves int) int           { return leaves*leaves + 5*leaves }
func mostElements(roots, leaves int) int { return roots*(roots+2*nodes) + 4*leaves*nodes*nodes }

func multipoleSize(roots int) int {
	leaves := leavesFor(roots)
	return workspace.RecordsSize[box](2*leaves) + workspace.RecordsSize[step](mostSteps(leaves)) + workspace.VectorSize(mostElements(roots, leaves))
}

// charges and field return the first row of each for a box. Box 1 is the whole, and the halves of box b are 2b and 2b + 1.
func (m *multipole) charges(b int) int { return m.roots + (b-1)*nodes }

// The way down is depth first, so each level holds the fields of only one pair of halves.
func (m *multipole) field(b int) int {
	return m.charges(2*m.leaves) + (2*bits.Len(uint(b))+b%2-3)*nodes
}

// height returns the number of rows before those of the roots.
func (m *multipole) height() int { return m.field(2 * m.leaves) }

// apply sets the first rows of y to the rotation times those of x. The others, up to its height, are room.
func (m *multipole) apply(y, x matrix) {
	elements := m.elements
	for _, s := range m.steps {
		dst, to, beta := x, s.to, 0.0
		if to >= m.height() {
			dst, to = y, to-m.height()
		}
		if s.adds {
			beta = 1
		}
		gemm.With(nil, 1, strided.Over(elements, s.rows, s.cols, s.cols, 1), x.Below(s.from).Top(s.cols), beta, dst.Below(to).Top(s.rows))
		elements = elements[s.rows*s.cols:]
	}
}

// A compression lists the steps of a rotation whose columns are in the order of their poles.
type compression struct {
	multipole
	rotation
	boxes []box
}

func compress(r *rotation, room workspace.Room) multipole {
	k := len(r.rows)
	leaves := leavesFor(k)
	c := compression{multipole{roots: k, leaves: leaves}, *r, workspace.Records[box](&room, 2*leaves)}
	c.steps, c.elements = workspace.Records[step](&room, mostSteps(leaves))[:0], room.Vector(mostElements(k, leaves))[:0]
	c.ascend(1, 0, k)
	// Only the first column can have a constant added, which is a field that is the same everywhere.
	constant := c.add(step{to: c.field(1), rows: nodes, cols: 1})
	for a := range nodes {
		*constant.Ptr(a, 0) = r.plus[0]
	}
	c.descend(1)
	return c.multipole
}

// add appends a step, and returns its matrix to be filled.
func (c *compression) add(s step) matrix {
	used := len(c.elements)
	c.steps = c.steps[:len(c.steps)+1]
	c.steps[len(c.steps)-1], c.elements = s, c.elements[:used+s.rows*s.cols]
	return strided.Over(c.elements[used:], s.rows, s.cols, s.cols, 1)
}

// setRow sets a row of a matrix to a multiple of the shares of a point in box b.
func (c *compression) setRow(m matrix, i int, factor float64, b int, x point) {
	for a, share := range c.shares(c.boxes[b], x) {
		*m.Ptr(i, a) = factor * share
	}
}

// ascend makes box b of the poles from lo up to hi, and finds its charges from those within it.
func (c *compression) ascend(b, lo, hi int) {
	if c.boxes[b] = c.box(lo, hi); b >= c.leaves {
		m := c.add(step{to: c.charges(b), rows: nodes, from: lo, cols: hi - lo}).T()
		for j := lo; j < hi; j++ {
			c.setRow(m, j-lo, c.z[j], b, c.pole(j))
		}
		return
	}
	c.ascend(2*b, lo, (lo+hi)/2)
	c.ascend(2*b+1, (lo+hi)/2, hi)
	c.betweenHalves(c.add(step{to: c.charges(b), rows: nodes, from: c.charges(2 * b), cols: 2 * nodes}).T(), b)
}

// betweenHalves fills the matrix that interpolates from the nodes of box b to those of its halves.
func (c *compression) betweenHalves(m matrix, b int) {
	for i := range m.Rows() {
		c.setRow(m, i, 1, b, c.boxes[2*b+i/nodes].node(i%nodes))
	}
}

// descend completes the field in box b, and hands it on to what lies within.
func (c *compression) descend(b int) {
	target := c.boxes[b]
	c.eachRun(b, func(s int) bool { return c.isFar(b, s) && !c.isFar(b/2, s/2) }, func(first, end int) {
		m := c.add(step{c.field(b), nodes, c.charges(first), (end - first) * nodes, true})
		for i := range nodes {
			for j := range m.Cols() {
				*m.Ptr(i, j) = 1 / c.distance(c.boxes[first+j/nodes].node(j%nodes), target.node(i))
			}
		}
	})
	if b < c.leaves {
		c.betweenHalves(c.add(step{to: c.field(2 * b), rows: 2 * nodes, from: c.field(b), cols: nodes}), b)
		c.descend(2 * b)
		c.descend(2*b + 1)
		return
	}
	to, rows := c.height()+target.lo, target.hi-target.lo
	adds := false
	c.eachRun(b, func(s int) bool { return !c.isFar(b, s) }, func(first, end int) {
		lo, hi := c.boxes[first].lo, c.boxes[end-1].hi
		m := c.add(step{to, rows, lo, hi - lo, adds})
		for i := target.lo; i < target.hi; i++ {
			row, root := workspace.Row(m, i-target.lo), c.rootPoint(i)
			for j, z := range c.z[lo:hi] {
				row[j] = z / c.distance(c.pole(lo+j), root) * c.scales[i]
			}
		}
		adds = true
	})
	m := c.add(step{to, rows, c.field(b), nodes, true})
	for i := target.lo; i < target.hi; i++ {
		c.setRow(m, i-target.lo, c.scales[i], b, c.rootPoint(i))
	}
}

// isFar reports whether two boxes on one level are apart, or lie within two that are.
func (c *compression) isFar(a, b int) bool {
	return a != b && (c.isFar(a/2, b/2) || c.areApart(c.boxes[a], c.boxes[b]))
}

// eachRun calls do for each run of boxes that are on the level of box b, and are wanted.
func (c *compression) eachRun(b int, wanted func(int) bool, do func(first, end int)) {
	start := 1 << (bits.Len(uint(b)) - 1)
	for first, end := start, start; first < 2*start; first = end + 1 {
		for end = first; end < 2*start && wanted(end); {
			end++
		}
		if first < end {
			do(first, end)
		}
	}
}
