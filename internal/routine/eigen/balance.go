package eigen

import (
	"math"

	"github.com/goflame/goflame/internal/driver/vector"
)

// A balancing is Parlett and Reinsch's similarity: a permutation that leaves the matrix triangular
// outside rows lo up to end, and a scaling of those rows by powers of two.
type balancing struct {
	lo, end int
	origin  []int     // the row that each row came from, or nil if none moved
	factors []float64 // what each column was multiplied by, or nil if none was
}

// isolate permutes the eigenvalues that can be read off to the ends of the diagonal.
func isolate(a matrix) balancing {
	b := balancing{end: a.Rows()}
	for i := b.end - 1; i >= 0; i-- {
		if b.isAlone(a, i) {
			b.end--
			b.exchange(a, i, b.end)
			i = b.end
		}
	}
	for j := 0; j < b.end; j++ {
		if b.isAlone(a.T(), j) {
			b.exchange(a, j, b.lo)
			j = b.lo
			b.lo++
		}
	}
	return b
}

// isAlone reports whether row i is zero beside its diagonal, in the columns that are not yet isolated.
func (b *balancing) isAlone(a matrix, i int) bool {
	// Looking outwards from the diagonal ends the search at once in a band.
	for d := 1; i-d >= b.lo || i+d < b.end; d++ {
		if i-d >= b.lo && *a.Ptr(i, i-d) != 0 || i+d < b.end && *a.Ptr(i, i+d) != 0 {
			return false
		}
	}
	return true
}

func (b *balancing) exchange(a matrix, i, j int) {
	if i == j {
		return
	}
	if b.origin == nil {
		b.origin = make([]int, a.Rows())
		for k := range b.origin {
			b.origin[k] = k
		}
	}
	b.origin[i], b.origin[j] = b.origin[j], b.origin[i]
	vector.Swap(vector.Row(a, i), vector.Row(a, j))
	vector.Swap(vector.Column(a, i), vector.Column(a, j))
}

// equilibrate gives each row about the length of its column. The lengths include the
// diagonal, which spares a nearly triangular matrix (James, Langou and Lowery).
func (b *balancing) equilibrate(a matrix) {
	for changed := true; changed; {
		changed = false
		for i := b.lo; i < b.end; i++ {
			column, row := vector.Column(a, i), vector.Row(a, i)
			factor := evening(vector.Nrm2(column.Slice(b.lo, b.end)), vector.Nrm2(row.Slice(b.lo, b.end)))
			if factor == 1 {
				continue
			}
			total := factor
			if b.factors != nil {
				total *= b.factors[i]
			}
			if max(total, 1/total, factor*vector.Asum(column), vector.Asum(row)/factor) > largestBalanced {
				continue
			}
			if b.factors == nil {
				b.factors = make([]float64, a.Rows())
				vector.Fill(vector.Of(b.factors), 1)
			}
			diagonal := *a.Ptr(i, i)
			vector.Scal(factor, column)
			vector.Scal(1/factor, row)
			*a.Ptr(i, i), b.factors[i], changed = diagonal, total, true
		}
	}
}

// largestBalanced bounds the elements and the factors, so that the eigenvectors cannot overflow.
const largestBalanced = 0x1p900

// evening returns the power of two that brings the lengths of a column and a row together, or 1 if it would gain little.
func evening(column, row float64) float64 {
	if column == 0 || row == 0 {
		return 1
	}
	factor, before := 1.0, column+row
	for ; 2*column < row; factor *= 2 {
		column, row = 2*column, row/2
	}
	for ; column >= 2*row; factor /= 2 {
		column, row = column/2, 2*row
	}
	if column+row >= 0.95*before {
		return 1
	}
	return math.Min(factor, largestBalanced)
}

// restore turns the rows of vt from vectors of the balanced matrix into those of the original.
func (b *balancing) restore(vt matrix, left bool, spare []float64) {
	for i := range vt.Rows() {
		x := row(vt, i)
		for j, factor := range b.factors {
			if left {
				x[j] /= factor
			} else {
				x[j] *= factor
			}
		}
		if b.origin != nil {
			vector.Copy(vector.Of(spare[:len(x)]), vector.Of(x))
			for j, origin := range b.origin {
				x[origin] = spare[j]
			}
		}
	}
}
