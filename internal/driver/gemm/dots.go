package gemm

import (
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/kernel"
)

// byDots multiplies a matrix with contiguous rows by one column.
func (p *product[T]) byDots() {
	if p.a.Cols() <= threshold.DotTerms && p.b.RowStride() == 1 && p.c.Rows() <= threshold.CallRows && p.multiplies() <= threshold.CallStream {
		p.dots()
		return
	}
	team, own := p.hire(p.multiplies(), threshold.ThreadElements)
	defer own.Dismiss()
	tasks := workers.Tasks(team.Share(p.multiplies(), threshold.TaskElements), ceilDiv(p.c.Rows(), kernel.MaxRows))
	workers.Do(team, tasks, dotsJob[T]{*p, tasks})
}

type dotsJob[T strided.Float] struct {
	product[T]
	tasks int
}

func (job dotsJob[T]) Run(task int) {
	lo, hi := workers.Cut(job.c.Rows(), kernel.MaxRows, job.tasks, task)
	for k := 0; k < job.a.Cols(); k += threshold.DotTerms {
		n := min(threshold.DotTerms, job.a.Cols()-k)
		pass := job.pass(k, n)
		var buffer *scratch.Buffer
		if pass.b.RowStride() != 1 {
			var data *T
			data, buffer = scratch.Get[T](n)
			x := strided.New(data, n, 1, 1, 1)
			move.Copy(x, pass.b)
			pass.b = x
		}
		rows := min(threshold.CallStream/n, threshold.CallRows) &^ (kernel.MaxRows - 1)
		for i := lo; i < hi; i += rows {
			piece := pass.block(i, 0, min(rows, hi-i), 1)
			piece.dots()
		}
		if buffer != nil {
			buffer.Release()
		}
	}
}

func (p *product[T]) dots() {
	var args kernel.Dots
	args.X, args.ARow, args.YRow, args.K = p.b.Data(), p.a.RowStride(), p.c.RowStride(), p.a.Cols()
	args.Alpha, args.Beta = float64(p.alpha), float64(p.beta)
	whole, rest := p.c.Rows()/kernel.MaxRows, p.c.Rows()%kernel.MaxRows
	if whole > 0 {
		args.A, args.Y, args.Tiles = p.a.Data(), p.c.Data(), whole
		asm.Dots[T]()[kernel.MaxRows-1].Call(&args)
	}
	if i := whole * kernel.MaxRows; rest > 0 {
		args.A, args.Y, args.Tiles = p.a.Address(i, 0), p.c.Address(i, 0), 1
		asm.Dots[T]()[rest-1].Call(&args)
	}
}
