package gemm

import (
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/kernel"
)

const (
	dotTerms     = 4096    // of a sum in one pass, so that the vector stays in cache
	dotsPerCall  = 1 << 16 // elements of A
	rowsPerCall  = 1 << 10 // each may miss the caches, however short it is
	dotsOfThread = 1 << 16
)

// byDots multiplies a matrix with contiguous rows by one column.
func (p *product[T]) byDots(set *kernel.Set) {
	if p.a.Cols() <= dotTerms && p.b.RowStride() == 1 && p.c.Rows() <= rowsPerCall && p.multiplies() <= dotsPerCall {
		p.dots(set)
		return
	}
	tasks := min(workers.Share(p.multiplies(), dotsOfThread), ceilDiv(p.c.Rows(), kernel.MaxRows))
	workers.Do(tasks, dotsJob[T]{*p, set, tasks})
}

type dotsJob[T strided.Float] struct {
	product[T]
	set   *kernel.Set
	tasks int
}

func (job dotsJob[T]) Run(task int) {
	lo, hi := workers.Cut(job.c.Rows(), kernel.MaxRows, job.tasks, task)
	for k := 0; k < job.a.Cols(); k += dotTerms {
		n := min(dotTerms, job.a.Cols()-k)
		pass := job.pass(k, n)
		var buffer *scratch.Buffer
		if pass.b.RowStride() != 1 {
			var data *T
			data, buffer = scratch.Get[T](n)
			x := strided.New(data, n, 1, 1, 1)
			move.Copy(x, pass.b)
			pass.b = x
		}
		rows := min(dotsPerCall/n, rowsPerCall) &^ (kernel.MaxRows - 1)
		for i := lo; i < hi; i += rows {
			piece := pass.block(i, 0, min(rows, hi-i), 1)
			piece.dots(job.set)
		}
		if buffer != nil {
			buffer.Release()
		}
	}
}

func (p *product[T]) dots(set *kernel.Set) {
	var args kernel.Dots
	args.X, args.ARow, args.YRow, args.K = p.b.Data(), p.a.RowStride(), p.c.RowStride(), p.a.Cols()
	args.Alpha, args.Beta = float64(p.alpha), float64(p.beta)
	whole, rest := p.c.Rows()/kernel.MaxRows, p.c.Rows()%kernel.MaxRows
	if whole > 0 {
		args.A, args.Y, args.Tiles = p.a.Data(), p.c.Data(), whole
		set.Dots[kernel.MaxRows-1].Call(&args)
	}
	if i := whole * kernel.MaxRows; rest > 0 {
		args.A, args.Y, args.Tiles = p.a.Address(i, 0), p.c.Address(i, 0), 1
		set.Dots[rest-1].Call(&args)
	}
}
