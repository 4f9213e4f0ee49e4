package eigen

import (
	"math"

	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/kernel"
)

// multishiftStep looks for early deflations at the end of an unreduced block, and then sweeps with the
// eigenvalues that did not deflate (Braman, Byers and Mathias). It reports false if it could do nothing.
func (s *similarity) multishiftStep(block span) bool {
	size := threshold.DeflationWindow(s.h.Rows())
	if block.size() < threshold.LastWindow {
		// The rest of the matrix then gets one product, and not many short sweeps.
		size = block.size()
	}
	size = min(size, block.size())
	h, hLoan := borrowBordered(size)
	defer hLoan.Release()
	ut, uLoan := borrowBordered(size)
	defer uLoan.Release()
	first := block.end - size
	move.Copy(h, s.h.Block(first, first, size, size))
	setDiagonal(ut, 1)
	corner := similarity{h: h, zt: ut}
	if corner.iterate(0, size) > 0 {
		return false
	}
	var coupling float64
	if first > block.lo {
		coupling = s.at(first, first-1)
	}
	kept := corner.deflateEarly(coupling)
	var room [threshold.MostDeflationWindow / 2]shiftPair
	shifts := corner.appendShifts(room[:0], kept)
	if kept < size {
		if coupling = corner.restoreHessenberg(coupling, kept); first > block.lo {
			*s.h.Ptr(first, first-1) = coupling
		}
		move.Copy(s.h.Block(first, first, size, size), h)
		s.transform(ut, block)
	}
	if !threshold.SkipsSweep(size-kept, size) {
		s.sweepInGroups(span{block.lo, first + kept}, shifts)
	}
	return true
}

// deflateEarly takes the Schur form of a window, which hangs on the rest of the matrix by a column, the spike:
// coupling times the first column of Zᵀ. It moves the eigenvalues that the spike matters to upwards, and counts them.
func (s *similarity) deflateEarly(coupling float64) (kept int) {
	for end := s.h.Rows(); end > kept; {
		order := min(orderBefore(s.h, end), end-kept)
		k := end - order
		re, im := eigenvalueAt(s.h, k)
		size := math.Abs(re) + im
		if size == 0 {
			size = math.Abs(coupling)
		}
		spike := math.Abs(coupling) * max(math.Abs(*s.zt.Ptr(k, 0)), math.Abs(*s.zt.Ptr(end-1, 0)))
		switch {
		case spike <= max(ulp*size, negligible):
			end = k
		case s.raise(k, order, kept):
			kept += order
		default:
			return end
		}
	}
	return kept
}

// appendShifts appends the eigenvalues of the blocks that start in the first rows, in pairs.
func (s *similarity) appendShifts(shifts []shiftPair, rows int) []shiftPair {
	single, waiting := 0.0, false
	for k := 0; k < rows; k += orderAt(s.h, k) {
		switch {
		case orderAt(s.h, k) == 2:
			shifts = append(shifts, s.blockAt(k).eigenvalues())
		case waiting:
			shifts, waiting = append(shifts, shiftPair{single, s.at(k, k), 0}), false
		default:
			single, waiting = s.at(k, k), true
		}
	}
	return shifts
}

// restoreHessenberg reduces the first rows of a window together with their
// part of the spike, and returns the one element that is left of that.
func (s *similarity) restoreHessenberg(coupling float64, rows int) float64 {
	if rows == 0 {
		return 0
	}
	n := s.h.Rows()
	spiked, spikedLoan := borrowBordered(n + 1)
	defer spikedLoan.Release()
	qt, qLoan := borrowBordered(rows + 1)
	defer qLoan.Release()
	for i := range rows {
		*spiked.Ptr(i+1, 0) = coupling * *s.zt.Ptr(i, 0)
	}
	move.Copy(spiked.Block(1, 1, rows, n), s.h.Top(rows))
	reduce(spiked, 0, rows+1, qt)
	move.Copy(s.h.Top(rows), spiked.Block(1, 1, rows, n))
	multiply(nil, qt.Block(1, 1, rows, rows), s.zt.Top(rows))
	return *spiked.Ptr(1, 0)
}

// sweepInGroups sweeps a block with a few pairs of shifts at a time.
func (s *similarity) sweepInGroups(block span, shifts []shiftPair) {
	var room [threshold.ChaseBulges * threshold.ChaseSteps]kernel.Reflector
	for groups := (len(shifts) + threshold.ChaseBulges - 1) / threshold.ChaseBulges; groups > 0; groups-- {
		// A bulge would die at a zero below the diagonal, so it starts after the last.
		rest := s.lastBlock(block.lo, block.end)
		for rest.size() <= 2 && rest.lo > block.lo {
			rest = s.lastBlock(block.lo, rest.lo)
		}
		if rest.size() <= 2 {
			return
		}
		count := len(shifts) / groups
		s.sweep(rest, rest.lo, shifts[:count], room[:])
		shifts = shifts[count:]
	}
}
