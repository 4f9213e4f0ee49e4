package gemm

import (
	"unsafe"

	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/kernel"
)

// InCalls runs a kernel that copies nothing on a product of any length, in calls that are short enough.
// Only the sums of a symmetric C, and the columns that meet a symmetric A, may be long. It changes p.
func InCalls(f kernel.Func[kernel.TinyProduct], p *kernel.TinyProduct) {
	if int64(p.Rows|p.Cols|p.K) <= threshold.ThinTerms && p.Rows*p.Cols*p.K <= threshold.CallElements {
		f.Call(p)
	} else {
		inPasses(f, p)
	}
}

// InStrips runs a kernel in scalars on a product of any width, so many columns at a time. It changes p.
func InStrips(f kernel.Func[kernel.TinyProduct], p *kernel.TinyProduct, most int) {
	left := p.Cols
	for p.Cols = most; left > most; left -= most {
		f.Call(p)
		p.B, p.C = unsafe.Add(p.B, most*p.BRow), unsafe.Add(p.C, most*p.CCol)
	}
	p.Cols = left
	f.Call(p)
}

// inPasses cuts the sums at fixed places, so that the bits of an element do not depend on the other sizes.
func inPasses(f kernel.Func[kernel.TinyProduct], p *kernel.TinyProduct) {
	for left := p.K; ; p.Beta, p.BetaIm = 1, 0 {
		p.K = min(left, threshold.ThinTerms)
		inBlocks(f, *p)
		if left -= p.K; left == 0 {
			return
		}
		p.A, p.B = unsafe.Add(p.A, p.K*p.ACol), unsafe.Add(p.B, p.K*p.BCol)
	}
}

// inBlocks takes a copy, since a pointer would escape in the recursion.
func inBlocks(f kernel.Func[kernel.TinyProduct], p kernel.TinyProduct) {
	if float64(p.Rows)*float64(p.Cols)*float64(p.K) <= threshold.CallElements {
		f.Call(&p)
		return
	}
	for i := range 2 {
		inBlocks(f, Part(&p, 2, i))
	}
}

// Part returns one of so many parts of the longer side of C. None may be empty.
func Part(p *kernel.TinyProduct, parts, i int) kernel.TinyProduct {
	part := *p
	lo, hi := workers.Cut(max(p.Rows, p.Cols), 4, parts, i)
	if p.Rows > p.Cols {
		part.Rows, part.A, part.C = hi-lo, unsafe.Add(p.A, lo*p.ARow), unsafe.Add(p.C, lo*p.CRow)
	} else {
		part.Cols, part.B, part.C = hi-lo, unsafe.Add(p.B, lo*p.BRow), unsafe.Add(p.C, lo*p.CCol)
	}
	return part
}
