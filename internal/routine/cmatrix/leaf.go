package cmatrix

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
)

// Leaf computes B := α·A·B, or with inverse B := α·A⁻¹·B, in one call of a kernel, for α ≠ 0 and a triangle
// of A. B has at most threshold.ComplexStripCols columns, and either at most [kernel.PairTriangleStridedRows] rows,
// or at most [kernel.PairTriangleRows] contiguous ones.
//
// If a reciprocal of the diagonal would not be safely normal, Leaf does nothing and returns false.
func Leaf[T strided.Float](inverse bool, alpha complex128, a, b Matrix[T], upper, unit bool) bool {
	var args kernel.PairTriangle
	n, cols := b.re.Rows(), b.re.Cols()
	l, lRow, lCol, x, xRow := a.re.Data(), a.re.RowStride(), a.re.ColStride(), b.re.Data(), b.re.RowStride()
	if upper {
		l, lRow, lCol, x, xRow = a.re.Address(n-1, n-1), -lRow, -lCol, b.re.Address(n-1, 0), -xRow
	}
	args.L, args.LRow, args.LCol, args.D, args.DRow = l, lRow, lCol, l, lRow+lCol
	args.X, args.XRow, args.XCol, args.Rows, args.Cols, args.Sign = x, xRow, b.re.ColStride(), n, cols, a.sign()
	if alpha != 1 {
		args.Scaled, args.Alpha, args.AlphaIm = 1, real(alpha), imag(alpha)
	}
	if unit {
		args.Unit = 1
	} else if inverse {
		var reciprocals [kernel.PairTriangleRows][2]T
		limit := 0x1p900
		if strided.Size[T]() == 4 {
			limit = 0x1p180
		}
		for i := range reciprocals[:n] {
			d := (*[2]T)(unsafe.Add(l, i*(lRow+lCol)*strided.Size[T]()))
			re, im := float64(d[0]), float64(d[1])
			square := re*re + im*im
			if !(1/limit < square && square < limit) {
				return false
			}
			reciprocals[i] = [2]T{T(re / square), T(-im / square)}
		}
		args.D, args.DRow = unsafe.Pointer(&reciprocals), 2
	}
	if args.XCol == 2 && threshold.LongComplexRows(n, cols) {
		byRows[T](inverse, alpha, &args)
		return true
	}
	switch inScalars := n <= kernel.PairTriangleStridedRows && (args.XCol != 2 || n*cols <= threshold.ScalarComplexTriangle); {
	case inScalars && inverse:
		asm.PairSolveStrided[T]().Call(&args)
	case inScalars:
		asm.PairMultiplyStrided[T]().Call(&args)
	case inverse:
		asm.PairSolve[T]().Call(&args)
	default:
		asm.PairMultiply[T]().Call(&args)
	}
	return true
}

// byRows does the work of a kernel by scaling and adding whole rows. With so few of them, those loops are tighter.
func byRows[T strided.Float](inverse bool, alpha complex128, t *kernel.PairTriangle) {
	at := func(first unsafe.Pointer, place int) unsafe.Pointer {
		return unsafe.Add(first, place*strided.Size[T]())
	}
	var args kernel.Map
	args.N, args.IncX, args.IncY = t.Cols, 2, 2
	for step := range t.Rows {
		i, ofOthers, before, after := t.Rows-1-step, alpha, alpha, complex128(1)
		if inverse {
			i, ofOthers = step, -1
		}
		if t.Unit == 0 {
			after = widen((*[2]T)(at(t.D, i*t.DRow)), t.Sign < 0)
		}
		if !inverse || i == 0 {
			before, after = times(alpha, after), 1
		}
		if args.Y = at(t.X, i*t.XRow); before != 1 {
			scaleRow[T](before, &args)
		}
		for k := range i {
			factor := times(ofOthers, widen((*[2]T)(at(t.L, i*t.LRow+k*t.LCol)), t.Sign < 0))
			args.X, args.A, args.B, args.C = at(t.X, k*t.XRow), real(factor), imag(factor), 1
			asm.PairAxpy[T]().Call(&args)
		}
		if after != 1 {
			scaleRow[T](after, &args)
		}
	}
}

// scaleRow multiplies the row at Y. A real factor keeps the parts apart.
func scaleRow[T strided.Float](factor complex128, args *kernel.Map) {
	if args.X, args.A, args.B = args.Y, real(factor), imag(factor); args.B != 0 {
		asm.PairScal[T]().Call(args)
	} else {
		asm.Scal[T]().Call(&kernel.Map{X: args.X, N: 2 * args.N, IncX: 1, A: args.A})
	}
}

// times returns α·z. A real α keeps the parts apart.
func times(alpha, z complex128) complex128 {
	if imag(alpha) == 0 {
		return complex(real(alpha)*real(z), real(alpha)*imag(z))
	}
	return alpha * z
}

// IsLeaf reports whether [Leaf] takes this B.
func IsLeaf[T strided.Float](b Matrix[T]) bool {
	rows := b.re.Rows()
	return b.re.Cols() <= threshold.ComplexStripCols && (rows <= kernel.PairTriangleStridedRows || rows <= kernel.PairTriangleRows && b.re.ColStride() == 2)
}
