package eigen

import (
	"math"

	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
)

// A shiftPair is re1 + i·im and re2 − i·im, which are both real or else conjugate.
type shiftPair struct{ re1, re2, im float64 }

// firstColumn returns a multiple of the first column of (H − σ₁)·(H − σ₂), for the block that starts in row k.
func (s *similarity) firstColumn(k int, shifts shiftPair) (x, y, z float64) {
	corner, below := s.at(k, k), s.at(k+1, k)
	d1, d2 := corner-shifts.re1, corner-shifts.re2
	size := math.Abs(d2) + shifts.im + math.Abs(below)
	if size < negligible {
		return 0, 0, 0
	}
	below /= size
	x = below*s.at(k, k+1) + d1*(d2/size) + shifts.im/size*shifts.im
	y = below * (corner + s.at(k+1, k+1) - shifts.re1 - shifts.re2)
	z = below * s.at(k+2, k+1)
	return x, y, z
}

// bulgeRows is how far one bulge must stay behind another.
const bulgeRows = 3

// sweep runs one of Francis's QR steps for each pair of shifts, from row start to the
// end of an unreduced block. The bulges follow each other through a window that moves down
// the diagonal (Braman, Byers and Mathias). The room is for their reflectors in one window.
func (s *similarity) sweep(block span, start int, shifts []shiftPair, room []kernel.Reflector) {
	var chains [threshold.ChaseBulges]chain
	const steps = threshold.ChaseSteps
	stop, train := block.end-1, bulgeRows*(len(shifts)-1)
	for front := start; front-train < stop; front += steps {
		rows := span{max(front-train, start), min(front+steps, stop) + 2}
		w, moved := newWindow(s.h, rows.lo, min(rows.end, block.end)), 0
		if rows.lo-block.lo < threshold.ChainRows {
			w.top = block.lo
		}
		for i, pair := range shifts {
			from, to := max(front-bulgeRows*i, start), min(front+steps-bulgeRows*i, stop)
			if from < to {
				chains[moved] = chain{from, room[i*steps:][:to-from]}
				s.chase(&w, chains[moved], from == start, pair)
				moved++
			}
		}
		s.spread(chains[:moved], rows, &w, block)
	}
}

// chase moves a bulge along the rows of c, after making it from the shifts if it is new, and records its reflectors.
// Below the block all is zero, so the last reflector comes out of order two.
func (s *similarity) chase(w *window, c chain, isNew bool, shifts shiftPair) {
	k, rest := c.first, c.reflectors
	step := func(subdiagonal float64) {
		if w.reflect(&rest[0], k, k, k+bulgeRows); k > 0 {
			*s.h.Ptr(k, k-1), *s.h.Ptr(k+1, k-1), *s.h.Ptr(k+2, k-1) = subdiagonal, 0, 0
		}
		k, rest = k+1, rest[1:]
	}
	if isNew {
		x, y, z := s.firstColumn(k, shifts)
		size, left := max(math.Abs(x)+math.Abs(y)+math.Abs(z), negligible), 0.0
		if k > 0 {
			left = s.at(k, k-1)
		}
		setReflector(&rest[0], x/size, y/size, z/size)
		step((1 - rest[0].T0) * left)
	}
	for len(rest) > 0 {
		done := w.chase(k, rest)
		if k, rest = k+done, rest[done:]; len(rest) > 0 {
			step(setReflector(&rest[0], s.at(k, k-1), s.at(k+1, k-1), s.at(k+2, k-1)))
		}
	}
}
