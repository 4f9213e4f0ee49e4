package kernel

import "unsafe"

// HessenbergArgs lists the kinds of kernel for the QR iteration on a Hessenberg matrix.
// They take rows that are contiguous, and a whole number of vectors long.
type HessenbergArgs interface{ Bulge | Chain }

// A Reflector is I − (T0, T1, T2)ᵀ·(1, V1, V2), of order three.
type Reflector struct{ V1, V2, T0, T1, T2 float64 }

// Bulge applies a [Reflector] on both sides of a matrix: first to Cols columns of
// the three rows from Left on, and then to three columns of Rows rows, from Right upwards.
// It rounds as Go does in sum := x + V1*y + V2*z and x -= sum*T0, on the same architecture.
type Bulge struct {
	Left, Right, Reflector unsafe.Pointer
	ARow, Rows, Cols       int
}

// Chain applies Count [Reflector] values in turn to Cols columns of A. Number i acts on rows i to i + 2.
type Chain struct {
	A, Reflectors     unsafe.Pointer
	ARow, Cols, Count int
}
