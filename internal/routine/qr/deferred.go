package qr

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/partial"
	"github.com/goflame/goflame/internal/kernel"
)

// factorDeferring writes most rows of the last few columns only once, at the end. With so few columns
// it costs less for each pass to repeat their steps so far, in registers, than to store what one step makes of them.
func (l *leaf) factorDeferring(tau []float64) {
	const least = kernel.MaxReflectCols + 1 // more rows than R has
	whole, first := l.a, max(len(tau)-kernel.ReplayCols, 0)
	if first > 0 {
		l.pass(0, 0, 0, 1)
		l.steps(0, first, tau, matrix{})
	}
	l.a, l.isHead = whole.Top(least+(whole.Rows()-least)%asm.Lanes[float64]()), true
	job := replay{rows: whole.Below(l.a.Rows()).Beyond(first)}
	job.pieces = partial.Pieces[float64](float64(job.rows.Rows()/threshold.QRDeferredPiece), job.rows.Cols())
	if first == 0 {
		l.pass(0, 0, 0, 1)
		job.addDots(l.team, l.dots[:])
	}
	j := first
	for j < len(tau) && l.steps(j, j+1, tau, matrix{}) {
		job.u[job.steps] = [kernel.ReplayCols]float64(l.u[first:])
		job.u[job.steps][job.steps] = l.scale
		if j, job.steps = j+1, job.steps+1; j < len(tau) {
			job.addDots(l.team, l.dots[first:])
		}
	}
	if job.keeps = true; job.steps > 0 {
		workers.Do(l.team, job.pieces, job)
	}
	l.a, l.isHead = whole, false
	l.steps(j, len(tau), tau, matrix{}) // a careful step needs its whole column
}

// A replay is a pass over the deferred rows, which either keeps them or sums their products.
type replay struct {
	rows          matrix // whole blocks of them
	u             [kernel.ReplayCols][kernel.ReplayCols]float64
	steps, pieces int
	keeps         bool
	sums          partial.Sums[float64]
}

// addDots adds the rows' share to the products of the current column with those from it on.
func (job *replay) addDots(team *workers.Team, dots []float64) {
	job.sums = partial.Borrow[float64](job.pieces, job.rows.Cols())
	defer job.sums.Release()
	workers.Do(team, job.pieces, *job)
	for j, sum := range job.sums.Total(nil) {
		dots[j] += sum
	}
}

func (job replay) Run(piece int) {
	var dots [kernel.ReplayCols]float64
	var args kernel.Replay
	lanes, run := asm.Lanes[float64](), asm.Replay()[job.rows.Cols()-1]
	args.U, args.Dots, args.ARow, args.Steps = unsafe.Pointer(&job.u), unsafe.Pointer(&dots), job.rows.RowStride(), job.steps
	args.Ahead = threshold.QRInterleavedRows * args.ARow
	lo, hi := workers.Cut(job.rows.Rows(), lanes, job.pieces, piece)
	if job.keeps {
		// The even blocks go before the odd ones, for the reason that rowsApart gives.
		const most = threshold.QRInterleavedRows
		args.Keep, args.Step = 1, 2*lanes*args.ARow
		for i := lo; i < hi; i += most {
			blocks := min(most, hi-i) / lanes
			for odd := range min(2, blocks) {
				args.A, args.Blocks = job.rows.Address(i+odd*lanes, 0), (blocks+1-odd)/2
				run.Call(&args)
			}
		}
		return
	}
	sums := job.sums.Piece(piece)
	move.Clear(sums)
	for i := lo; i < hi; i += threshold.CallRows {
		args.A, args.Blocks, args.Step = job.rows.Address(i, 0), min(threshold.CallRows, hi-i)/lanes, lanes*args.ARow
		run.Call(&args)
		for j := range sums {
			sums[j] += dots[j]
		}
	}
}
