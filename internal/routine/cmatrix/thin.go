package cmatrix

import (
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/kernel"
)

// A product with few rows or columns does not pay for expanding B. It goes to a kernel that reads the operands where they lie.

// Thin computes a product for which threshold.ThinComplexGemm holds, with α ≠ 0, and reports
// whether any of those kernels suits its strides. It may change p.
func Thin[T strided.Float](p *kernel.TinyProduct) bool {
	f := thinKernel[T](p)
	if f == nil {
		return false
	}
	if threads := workers.Share(float64(p.Rows)*float64(p.Cols)*float64(p.K), threshold.ThreadComplexProducts); threads > 1 {
		tasks := min(threads*threshold.TasksPerThread, pieces(max(p.Rows, p.Cols), threshold.ComplexLeastRows))
		workers.Spread(threads, tasks, thinProduct{f, *p, tasks})
	} else {
		gemm.InCalls(f, p)
	}
	return true
}

// thinByCopy takes a product with few rows, and makes those contiguous in A or in C, whichever lets
// a kernel run along B. It reports whether that was the obstacle.
func thinByCopy[T strided.Float](alpha complex128, a, b Matrix[T], beta complex128, c Matrix[T]) bool {
	switch {
	case b.T().rowMajor() && !a.rowMajor():
		room, buffer := borrow[T](a.rows(), a.cols())
		Gemm(alpha, a.copyTo(room), b, beta, c)
		buffer.Release()
	case b.rowMajor() && !c.rowMajor():
		room, buffer := borrow[T](c.rows(), c.cols())
		if beta != 0 {
			c.copyTo(room)
		}
		Gemm(alpha, a, b, beta, room)
		room.copyTo(c)
		buffer.Release()
	default:
		return false
	}
	return true
}

// thinKernel may transpose p, and may return nil.
func thinKernel[T strided.Float](p *kernel.TinyProduct) kernel.Func[kernel.TinyProduct] {
	size := 2 * strided.Size[T]()
	if p.ACol == size && p.BCol == size && threshold.InnerComplexGemm(p.Rows, p.Cols, p.K) {
		return asm.InnerPairGemm[T]()
	}
	if p.Rows > p.Cols {
		transpose(p)
	}
	if p.BRow == size && p.CCol == size && threshold.WideComplexGemm(p.Rows, p.Cols, p.K) {
		return asm.WidePairGemm[T]()
	}
	if !threshold.ScalarComplexGemm(p.Rows, p.Cols, p.K) {
		return nil
	}
	if p.Cols > kernel.TinyPairCols {
		transpose(p)
	}
	return asm.TinyPairGemm[T]()
}

// A thinProduct is cut into tasks along its longer side.
type thinProduct struct {
	kernel kernel.Func[kernel.TinyProduct]
	whole  kernel.TinyProduct
	tasks  int
}

func (job thinProduct) Run(task int) {
	part := gemm.Part(&job.whole, job.tasks, task)
	gemm.InCalls(job.kernel, &part)
}

func transpose(p *kernel.TinyProduct) {
	p.A, p.ARow, p.ACol, p.B, p.BRow, p.BCol = p.B, p.BRow, p.BCol, p.A, p.ARow, p.ACol
	p.Rows, p.Cols, p.CRow, p.CCol, p.Sign = p.Cols, p.Rows, p.CCol, p.CRow, p.Sign*p.Twist
}

// describe fills in p for C := α·A·B + β·C, and returns it.
func describe[T strided.Float](p *kernel.TinyProduct, alpha complex128, a, b Matrix[T], beta complex128, c Matrix[T]) *kernel.TinyProduct {
	size := strided.Size[T]()
	p.A, p.ARow, p.ACol = a.re.Data(), a.re.RowStride()*size, a.re.ColStride()*size
	p.B, p.BRow, p.BCol = b.re.Data(), b.re.ColStride()*size, b.re.RowStride()*size
	p.C, p.CRow, p.CCol = c.re.Data(), c.re.RowStride()*size, c.re.ColStride()*size
	p.Rows, p.Cols, p.K, p.Twist, p.Sign = c.re.Rows(), c.re.Cols(), a.re.Cols(), a.sign()*b.sign(), b.sign()
	p.Alpha, p.AlphaIm, p.Beta, p.BetaIm = real(alpha), imag(alpha), real(beta), imag(beta)
	return p
}
