package divide

import "math"

// For x in [−1, 1] and |y| ≥ reach, 1/(x − y) is interpolated in x by a rational function. Its nodes xₐ are Chebyshev's, and
// its poles are their mirror images reach/xₐ, which lie among the y. The relative error is at most 4·(reach/ρ²)^nodes, for
// ρ = reach + √(reach² − 1), which is under 2⁻⁵². A polynomial would need 24 nodes.
const nodes, reach = 17, 2.5

// The nodes, and their barycentric weights. The middle one is 0, with its pole at infinity, so constants are interpolated exactly.
var nodeAt, nodeWeight = func() (at, weight [nodes]float64) {
	for a := range at {
		at[a] = math.Sin(math.Pi * float64(a-nodes/2) / nodes)
	}
	for a, x := range at {
		weight[a] = 1
		for b, other := range at {
			if weight[a] *= reach - x*other; b != a {
				weight[a] /= x - other
			}
		}
	}
	return at, weight
}()

// cardinals returns the share of each node in the interpolant's value at x.
func cardinals(x float64) (shares [nodes]float64) {
	sum := 0.0
	for a, node := range nodeAt {
		if x == node {
			shares = [nodes]float64{}
			shares[a] = 1
			return shares
		}
		shares[a] = nodeWeight[a] / (x - node)
		sum += shares[a]
	}
	for a := range shares {
		shares[a] /= sum
	}
	return shares
}

// A point is a pole and what must be added to it, so that the distance between two is accurate however close they lie.
type point struct{ origin, offset float64 }

// distance returns x − y.
func (q *equation) distance(x, y point) float64 {
	d := x.origin - y.origin
	if q.squares {
		d *= x.origin + y.origin
	}
	return d + (x.offset - y.offset)
}

func (q *equation) pole(j int) point      { return point{q.poles[j], 0} }
func (q *equation) rootPoint(i int) point { return point{q.origins[i], q.offsets[i]} }

// A box is the poles and the roots from lo up to hi, which lie in an interval from the first pole on.
type box struct {
	lo, hi        int
	origin, width float64
}

func (q *equation) box(lo, hi int) box {
	return box{lo, hi, q.poles[lo], q.distance(q.rootPoint(hi-1), q.pole(lo))}
}

func (b box) node(a int) point { return point{b.origin, b.width / 2 * (1 + nodeAt[a])} }

// shares returns the cardinals of a point in a box.
func (q *equation) shares(b box, x point) [nodes]float64 {
	return cardinals(2*q.distance(x, point{b.origin, 0})/b.width - 1)
}

// areApart reports whether each of two boxes is beyond the other's reach.
func (q *equation) areApart(a, b box) bool {
	if a.lo > b.lo {
		a, b = b, a
	}
	return q.distance(point{b.origin, 0}, point{a.origin, a.width}) >= (reach-1)/2*max(a.width, b.width)
}
