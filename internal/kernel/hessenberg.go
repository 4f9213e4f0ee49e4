package kernel

import "unsafe"

// HessenbergArgs lists the kinds of kernel for the Schur form. Those of the QR
// iteration take rows that are contiguous, and a whole number of vectors long.
type HessenbergArgs interface {
	Bulge | Chase | Chain | QuasiRow
}

// A Reflector is I − (T0, T1, T2)ᵀ·(1, V1, V2), of order three.
type Reflector struct{ V1, V2, T0, T1, T2 float64 }

// Bulge applies a [Reflector] on both sides of a matrix: first to Cols columns of
// the three rows from Left on, and then to three columns of Rows rows, from Right upwards.
// It rounds as Go does in sum := x + V1*y + V2*z and x -= sum*T0, on the same architecture.
type Bulge struct {
	Left, Right, Reflector unsafe.Pointer
	ARow, Rows, Cols       int
}

// Chase takes up to Count steps of a bulge, and stores their number in the int at Done. Step K finds the [Reflector]
// that clears rows K + 1 and K + 2 of column K − 1, appends it to Reflectors, and applies it as in a [Bulge]:
// to the columns from K, rounded down to whole vectors, up to End, and to the rows from Top to K + 3.
// It stops before a step in which the sum of the two squares is not between [LeastSquares] and [MostSquares].
type Chase struct {
	A, Reflectors, Done      unsafe.Pointer
	ARow, K, Top, End, Count int
}

// A sum of squares between these has lost nothing to underflow or overflow.
const LeastSquares, MostSquares = 0x1p-900, 0x1p1000

// Chain applies Count [Reflector] values in turn to Cols columns of A. Number i acts on rows i to i + 2.
type Chain struct {
	A, Reflectors     unsafe.Pointer
	ARow, Cols, Count int
}
