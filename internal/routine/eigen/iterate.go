package eigen

import (
	"math"

	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/routine/norm"
)

const (
	ulp = 0x1p-52
	// negligible is nothing beside a matrix that has been scaled, and has a finite reciprocal.
	negligible = 0x1p-970
)

// The iteration tries stronger remedies as the steps since its last deflation reach these counts.
const (
	multishiftPatience = 5   // then one pair of shifts at a time, whose remedies follow
	exceptionalPeriod  = 10  // every so often, shifts that break a symmetry of the whole spectrum
	francisPatience    = 30  // then shifts that split a cluster, and deflation by the norm
	mostSteps          = 300 // and as many more as there are rows
)

// patience is francisPatience, which keeps gonum's order and signs. A Schur
// form has none to keep, and every idle step adds to its rounding errors.
func (s *similarity) patience() int {
	if s.isImpatient {
		return exceptionalPeriod
	}
	return francisPatience
}

// converge is [similarity.iterate] with threads, if they pay.
func (s similarity) converge(lo, end int) (first int) {
	team := hire(end - lo)
	defer team.Dismiss()
	if team.Size() > 1 {
		s.crew = &crew{team: team}
	}
	return s.iterate(lo, end)
}

// iterate takes rows lo up to end of the Hessenberg matrix to the Schur form, by the QR algorithm.
// It returns 0, or if it gives up, the first row from which all have converged.
func (s *similarity) iterate(lo, end int) (first int) {
	var room [threshold.ChaseSteps]kernel.Reflector
	for steps := 0; end > lo; {
		block := s.lastBlock(lo, end)
		if block.size() <= 2 {
			if block.size() == 2 {
				s.standardize(block.lo)
			}
			end, steps = block.lo, 0
			continue
		}
		steps++
		switch {
		case steps > mostSteps+block.size():
			return end
		case steps > s.patience() && s.deflateByNorm(block):
		case steps <= multishiftPatience && s.h.Rows() >= threshold.MultishiftOrder && s.multishiftStep(block):
		default:
			shifts := s.doubleShift(block, steps)
			s.sweep(block, s.latestStart(block, shifts), []shiftPair{shifts}, room[:])
		}
	}
	return 0
}

// lastBlock returns the unreduced block that ends the rows lo up to end, and zeroes the element that sets it apart.
func (s *similarity) lastBlock(lo, end int) span {
	for k, d := end-1, s.band(); k > lo; k-- {
		below, beside := math.Abs(d.sub(k)), math.Abs(d.main(k-1))+math.Abs(d.main(k))
		if beside == 0 {
			// The element below the last row is zero, and may lie in the border.
			if beside = math.Abs(d.sub(k + 1)); k-1 > lo {
				beside += math.Abs(d.sub(k - 1))
			}
		}
		if below <= negligible || below <= ulp*beside && s.blockAt(k-1).isDecoupled() {
			*s.h.Ptr(k, k-1) = 0
			return span{k, end}
		}
	}
	return span{lo, end}
}

// deflateByNorm zeroes the subdiagonal elements that are rounding errors beside the whole block, and reports
// whether there were any. To compare them with their neighbours alone can stall on a graded matrix.
func (s *similarity) deflateByNorm(block span) (found bool) {
	small := ulp * norm.Whole(s.h.Block(block.lo, block.lo, block.size(), block.size())).Frobenius()
	for k := block.lo + 1; k < block.end; k++ {
		if math.Abs(s.at(k, k-1)) <= small {
			*s.h.Ptr(k, k-1), found = 0, true
		}
	}
	return found
}

// doubleShift returns the shifts for a step that is the given one since the last deflation.
func (s *similarity) doubleShift(block span, step int) shiftPair {
	last := block.end - 1
	if step%exceptionalPeriod == 0 {
		// Wilkinson's shifts, from each end of the block in turn.
		corner, k := last, last-1
		if step/exceptionalPeriod%2 == 1 {
			corner, k = block.lo, block.lo+1
		}
		size := math.Abs(s.at(k, k-1)) + math.Abs(s.at(k+1, k))
		re := 0.75*size + s.at(corner, corner)
		return twoByTwo{A: re, B: -0.4375 * size, C: size, D: re}.eigenvalues()
	}
	shifts := s.blockAt(last - 1).eigenvalues()
	if step > s.patience() && step%5 == 1 {
		// Shifts midway between two nearly equal pairs favour neither, and distant ones cannot
		// tell them apart. So move them by the element that couples the pairs, each time in a new direction.
		sine, cosine := math.Sincos(float64(step))
		coupling := math.Abs(s.at(last-1, last-2))
		shifts.re1, shifts.re2 = shifts.re1+cosine*coupling, shifts.re2+cosine*coupling
		if shifts.im != 0 {
			shifts.im = math.Abs(shifts.im + sine*coupling)
		}
		return shifts
	}
	// Of two real shifts, the one nearer to the corner serves twice.
	shifts.re2 = shifts.re1
	return shifts
}

// latestStart returns the last row at which a bulge can be made with negligible
// fill to its left, as Francis found it can below two small subdiagonal elements.
func (s *similarity) latestStart(block span, shifts shiftPair) int {
	for k, d := block.end-3, s.band(); k > block.lo; k-- {
		left, corner, below := d.sub(k), d.main(k), d.sub(k+1)
		beside := math.Abs(d.main(k-1)) + math.Abs(corner) + math.Abs(d.main(k+1))
		// Nearly every row fails on the third element of the column alone, which takes no division to see.
		first := below*d.super(k) + (corner-shifts.re1)*(corner-shifts.re2) + shifts.im*shifts.im
		if math.Abs(left*below*d.sub(k+2)) > 2*ulp*beside*math.Abs(first) {
			continue
		}
		x, y, z := s.firstColumn(k, shifts)
		if fill := (math.Abs(y) + math.Abs(z)) / math.Abs(x); math.Abs(left)*fill <= ulp*beside {
			return k
		}
	}
	return block.lo
}
