package kernel

import "unsafe"

// LAPACKArgs lists the kinds of kernel for QR and for matrix norms.
type LAPACKArgs interface{ Reflect | Magnitudes }

// MaxReflectCols bounds the columns of a [Reflect] over all instruction sets.
const MaxReflectCols = 16

// Reflect is one step of Householder QR on a narrow matrix with contiguous rows.
// With v = Scale·(column Col) it computes A := A − v·Uᵀ and stores v in column
// Col. In the same pass it sets Dots to the products of the new column Next
// with every column, leaving out the first Skip rows. U and Dots are whole
// vectors long, and U is 0 up to Col.
type Reflect struct {
	A, U, Dots unsafe.Pointer
	ARow, Rows int
	Last       int // lanes in use in a row's last vector
	Col, Next  int
	Skip       int // 0 or 1, and no more than Rows
	Ahead      int // with each row that is shorter than a vector it prefetches what lies so many elements further on
	Scale      float64
}

// Magnitudes reads N contiguous elements X. AddMagnitudes adds each |X[i]| to Y[i].
// Largest stores in Y[0] the largest |X[i]| that is not NaN, and in Y[1] the
// sum of them all, which is NaN only if an element is.
type Magnitudes struct {
	X, Y unsafe.Pointer
	N    int
}
