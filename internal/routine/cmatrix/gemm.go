package cmatrix

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/kernel"
)

// A row of A times B is, part by part, a real row of twice the length times the
// real matrix that has each row b of B followed by i·b. So A and C are used as
// they lie, B is expanded one panel at a time, and no multiplication is wasted.

// Gemm computes C := α·A·B + β·C. With β = 0 it does not read C, and with
// α = 0 it reads neither A nor B.
func Gemm[T strided.Float](alpha complex128, a, b Matrix[T], beta complex128, c Matrix[T]) {
	m, n, k := c.rows(), c.cols(), a.cols()
	area := int64(m) * int64(n)
	switch {
	case alpha == 0 || k == 0 || area == 0:
		c.scale(beta)
	case threshold.ThinComplexGemm(m, n, k) && Thin[T](describe(new(kernel.TinyProduct), alpha, a, b, beta, c)):
	case threshold.CopiesThinOperand(m, n, k) && m <= n && thinByCopy(alpha, a, b, beta, c):
	case threshold.CopiesThinOperand(m, n, k) && m > n && thinByCopy(alpha, b.T(), a.T(), beta, c.T()):
	case !c.rowMajor():
		Gemm(alpha, b.T(), a.T(), beta, c.T())
	default:
		p := product[T]{alpha, beta, a, b, c, pieces(m, threshold.ComplexRows), pieces(n, threshold.ComplexCols)}
		threads := workers.Share(float64(area)*float64(k), threshold.ThreadComplexProducts)
		if threads > 1 {
			// Each region expands B anew, so there are only as many as the threads can use.
			p.high = max(p.high, min(pieces(threads*threshold.TasksPerThread/2, p.wide), pieces(m, threshold.ComplexLeastRows)))
		}
		if p.high*p.wide == 1 {
			p.region(0)
			return
		}
		workers.Spread(threads, p.high*p.wide, p)
	}
}

func pieces(n, limit int) int { return (n + limit - 1) / limit }

// product is a Gemm with a row-major C, cut into high×wide regions.
type product[T strided.Float] struct {
	alpha, beta complex128
	a, b, c     Matrix[T]
	high, wide  int
}

func (p product[T]) Run(task int) { p.region(task) }

func (p *product[T]) region(task int) {
	a, b, c := p.a, p.b, p.c
	if p.high*p.wide > 1 {
		i0, i1 := workers.Cut(c.rows(), 24, p.high, task/p.wide)
		j0, j1 := workers.Cut(c.cols(), max(asm.Width[T](), 32)/2, p.wide, task%p.wide)
		a, b, c = a.someRows(i0, i1-i0), b.block(0, j0, b.rows(), j1-j0), c.block(i0, j0, i1-i0, j1-j0)
	}
	m, n, k := c.rows(), c.cols(), a.cols()
	beta := T(real(p.beta))
	if imag(p.beta) != 0 {
		c.scale(p.beta)
		beta = 1
	}

	var aRoom Matrix[T]
	var aBuffer *scratch.Buffer
	if !a.rowMajor() {
		aRoom, aBuffer = borrow[T](m, min(k, threshold.ComplexTerms))
	}
	width, most := panelCols[T](min(k, threshold.ComplexTerms), n)
	room, buffer := scratch.Get[T](4 * min(k, threshold.ComplexTerms) * most)
	var args kernel.Expand
	args.DstRow, args.Re, args.Im = 2*width, real(p.alpha), imag(p.alpha)
	args.SrcSign, args.DstSign = b.sign(), a.sign()
	for l := 0; l < k; l, beta = l+threshold.ComplexTerms, 1 {
		terms := min(threshold.ComplexTerms, k-l)
		left := a.block(0, l, m, terms)
		if aBuffer != nil {
			left = left.copyTo(aRoom.block(0, 0, m, terms))
		}
		for first := 0; first < n; first += most {
			end := min(first+most, n)
			for j := first; j < end; j += width {
				cols := min(width, end-j)
				args.Dst = unsafe.Add(unsafe.Pointer(room), 4*terms*(j-first)*strided.Size[T]())
				right := b.block(l, j, terms, cols)
				if !right.rowMajor() {
					right = right.copyTo(Matrix[T]{re: strided.New((*T)(args.Dst), terms, cols, 2*args.DstRow, 2)})
				}
				args.Src, args.SrcRow, args.Rows, args.Cols = right.re.Data(), right.re.RowStride(), terms, 2*cols
				asm.Expand[T]().Call(&args)
			}
			gemm.Packed(left.parts(), strided.New(room, 2*terms, 2*width, args.DstRow, 1), beta, c.block(0, first, m, end-first).parts())
		}
	}
	if buffer.Release(); aBuffer != nil {
		aBuffer.Release()
	}
}

// panelCols returns the width of a panel of B, and how many of its n columns are expanded before they are multiplied.
func panelCols[T strided.Float](terms, n int) (width, most int) {
	width = asm.Width[T]() / 2
	if terms*n <= threshold.ComplexPanel || asm.Width[T]()%2 != 0 {
		width = max(width, 16) // fewer calls, and no tile's edge between the parts of a number
		return width, width
	}
	return width, min(gemm.PackedCols[T](2*terms)/2, pieces(n, width)*width)
}
