package kernel

import "unsafe"

// LAPACKArgs lists the kinds of kernel for QR and for matrix norms.
type LAPACKArgs interface{ Reflect | Replay | Magnitudes }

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
	Ahead      int // unless it is 0, with each row it prefetches what lies so many elements further on
	Scale      float64
}

// ReplayCols is the most columns of a [Replay].
const ReplayCols = 4

// Replay takes a few contiguous columns through their first Steps steps of [Reflect], in blocks of as many rows
// as a vector has lanes. Row j of U, which has ReplayCols columns, holds that step's Scale in column j and
// its U beyond. With Keep it stores the result. Without, it only sets Dots from column Steps on, which is Next.
type Replay struct {
	A, U, Dots   unsafe.Pointer
	ARow         int
	Blocks, Step int // from one block to the next
	Ahead        int // with each row it prefetches what lies so many elements further on
	Steps        int
	Keep         int // 0 or 1
}

// Magnitudes reads N contiguous elements X. AddMagnitudes adds each |X[i]| to Y[i].
// Largest stores in Y[0] the largest |X[i]| that is not NaN, and in Y[1] the
// sum of them all, which is NaN only if an element is.
type Magnitudes struct {
	X, Y unsafe.Pointer
	N    int
}
