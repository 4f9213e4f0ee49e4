package kernel

import "unsafe"

// VectorArgs lists the kinds of kernel for vectors, and for matrices with vectors.
type VectorArgs interface {
	Reduction | Map | Gemv | Update | Mirror | Expand
}

// Reduction combines N numbers of X, and perhaps Y, into Result.
type Reduction struct {
	X, Y, Result  unsafe.Pointer
	N, IncX, IncY int
}

// Map changes N numbers of X, Y or both, each on its own.
type Map struct {
	X, Y          unsafe.Pointer
	N, IncX, IncY int
	A, B, C, D    float64
}

// MaxVectorBytes bounds the size of a vector, over all instruction sets.
const MaxVectorBytes = 64

// Gemv is y := α·A·x + β·y, or the operands of another product of that shape.
type Gemv struct {
	A, X, Y     unsafe.Pointer
	Spare       unsafe.Pointer // GemvColumns with a strided y only: room for one vector
	ARow, ACol  int
	IncX, IncY  int
	Rows, Cols  int
	Alpha, Beta float64
}

// Update adds α·x·yᵀ, and for rank two α·u·vᵀ, to a trapezoid with contiguous
// rows. Its first row has Cols elements. Each next one starts ARow further on
// in A and Shift further on in y and v, and has Grow more. The vectors are contiguous.
type Update struct {
	A, X, Y, U, V unsafe.Pointer
	ARow          int
	Rows, Cols    int
	Shift, Grow   int
	Alpha         float64
}

// FarMirrorRows is the number of rows in a [Mirror] for a matrix that is not in cache.
const FarMirrorRows = 8

// Mirror applies a few rows of a symmetric matrix, and their mirror image, to a
// contiguous vector. The rows have a block D on the diagonal, of which the
// upper triangle is read, and Cols contiguous columns A beside it:
//
//	v := α·(D·u + A·x) + v
//	y := α·Aᵀ·u + y
type Mirror struct {
	A, X, Y    unsafe.Pointer
	D, U, V    unsafe.Pointer
	ARow, Cols int
	DRow, DCol int
	Alpha      float64
}

// Expand writes two rows of Dst for each contiguous row x of Src:
// z = (Re + Im·i)·(re x + SrcSign·im x·i), and then DstSign·i·z.
// The signs are ±1. The even rows of Dst may be the rows of Src.
type Expand struct {
	Src, Dst         unsafe.Pointer
	SrcRow, DstRow   int
	Rows, Cols       int
	Re, Im           float64
	SrcSign, DstSign float64
}
