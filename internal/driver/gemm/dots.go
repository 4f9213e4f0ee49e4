package gemm

import (
	"unsafe"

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
	if p.a.Cols() <= threshold.DotTerms && p.b.RowStride() == 1 && p.multiplies() < threshold.ThreadElements {
		p.dots()
		return
	}
	team, own := p.hire(p.multiplies(), threshold.ThreadElements)
	defer own.Dismiss()
	tasks := workers.Tasks(team.Share(p.multiplies(), threshold.TaskElements), ceilDiv(p.c.Rows(), kernel.DotRows))
	workers.Do(team, tasks, dotsJob[T]{*p, tasks})
}

type dotsJob[T strided.Float] struct {
	product[T]
	tasks int
}

func (job dotsJob[T]) Run(task int) {
	lo, hi := workers.Cut(job.c.Rows(), kernel.DotRows, job.tasks, task)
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
		piece := pass.block(lo, 0, hi-lo, 1)
		piece.dots()
		if buffer != nil {
			buffer.Release()
		}
	}
}

func (p *product[T]) dots() { inStreams(asm.Dots[T](), p.alpha, p.a, p.b.Ptr(0, 0), p.beta, p.c) }

// AddRows computes x := α·Aᵀ·y + x on the caller alone. The rows of A, and x, are
// contiguous and at most threshold.DotTerms long. The bits of an element do not depend on their length.
func AddRows[T strided.Float](alpha T, y, a strided.Matrix[T], x *T) {
	inStreams(asm.AddRows[T](), alpha, a, x, 1, y)
}

// inStreams cuts A into bands, and takes one row of each at a time. A band is then one long
// stream, which the processor fetches ahead far better than several neighbouring rows.
func inStreams[T strided.Float](byRows *[kernel.DotRows]kernel.Func[kernel.Dots], alpha T, a strided.Matrix[T], x *T, beta T, y strided.Matrix[T]) {
	var args kernel.Dots
	args.X, args.AStep, args.YStep, args.K = unsafe.Pointer(x), a.RowStride(), y.RowStride(), a.Cols()
	args.Alpha, args.Beta = float64(alpha), float64(beta)
	const bands = kernel.DotRows
	height, rest := a.Rows()/bands, a.Rows()%bands
	args.ARow, args.YRow = height*args.AStep, height*args.YStep
	most := min(threshold.CallStream/args.K, threshold.CallRows) / bands
	for i := 0; i < height; i += most {
		args.A, args.Y, args.Tiles = a.Address(i, 0), y.Address(i, 0), min(most, height-i)
		byRows[bands-1].Call(&args)
	}
	if i := height * bands; rest > 0 {
		args.A, args.Y, args.ARow, args.YRow, args.Tiles = a.Address(i, 0), y.Address(i, 0), args.AStep, args.YStep, 1
		byRows[rest-1].Call(&args)
	}
}
