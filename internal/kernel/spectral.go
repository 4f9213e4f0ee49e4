package kernel

import "unsafe"

// SpectralArgs lists the kinds of kernel for symmetric eigenvalues and singular values.
//
// They work on padded copies and so need no masks: rows and vectors are contiguous,
// and a length that is called whole is a multiple of the instruction set's granule.
type SpectralArgs interface {
	Rotations | Reflections | Staircase | Tridiagonal | Bidiagonal | Secular | Loewner | Cauchy
}

// MaxGranule is a multiple of every instruction set's granule.
const MaxGranule = 8

// Rotations applies Count plane rotations, the ith to rows i and i + 1 of A:
// x, y := c·x + s·y, c·y − s·x. Turns holds the pairs (c, s).
type Rotations struct {
	A, Turns unsafe.Pointer
	ARow     int
	Count    int
	Cols     int // whole
}

// Bundle is the number of reflectors in a [Reflections].
const Bundle = 4

// Reflections is A := H₀·H₁·H₂·H₃·A, for Hⱼ = I − τⱼ·vⱼ·vⱼᵀ. Bundle points at rows of
// four elements: those of VᵀV, then the τ, then the Rows rows of V.
type Reflections struct {
	A, Bundle  unsafe.Pointer
	ARow, Rows int
	Cols       int // whole
}

// Staircase applies Count bundles in turn, each to the rows from Bundle below the last one's on: A := H₃·H₂·H₁·H₀·A.
// The bundles lie one after another, each as in a [Reflections], but vⱼ is zero outside the Length rows from row j on.
type Staircase struct {
	A, Bundles   unsafe.Pointer
	ARow, Length int // Length is at least Bundle
	Count        int
	Cols         int // whole
}

// Tridiagonal is one pass over Rows rows of a symmetric matrix, and their mirror image:
//
//	A := A − v·wᵀ − w·vᵀ
//	y := y + A·x
//
// The upper triangle is stored, and all of each granule on the diagonal. A points
// at the diagonal, and the vectors at the matching elements.
type Tridiagonal struct {
	A, V, W, X, Y unsafe.Pointer
	ARow          int
	Rows, Beyond  int // both whole; the first row has Rows + Beyond elements
}

// BidiagonalRows divides the rows of a [Bidiagonal].
const BidiagonalRows = 4

// Bidiagonal is one pass over some rows of a matrix, given that Overlap is yᵀ·v:
//
//	A := (A − u·yᵀ)·(I − τ·v·vᵀ)
//	c := column Lead of A
//	t := t + Aᵀ·c
type Bidiagonal struct {
	A, U, C, Y, V, T unsafe.Pointer
	ARow             int
	Rows, Cols, Lead int // Cols is whole
	Tau, Overlap     float64
}

// The next three kernels serve the secular equation 1 + Σ wⱼ/(pⱼ − λ) = 0. A root λ is
// held as an origin, which is one of the poles, and an offset from it, so that every
// pⱼ − λ is accurate. Each kernel has a second form, in which a pole or an origin
// stands for its square.

// Secular sums the terms of the K poles on either side of each root, and their derivatives.
type Secular struct {
	Poles, Weights, Origins, Offsets   unsafe.Pointer
	Left, Right, LeftSlope, RightSlope unsafe.Pointer
	K                                  int
	Roots                              int // whole
}

// Loewner finds the square roots Z of the weights at N of the Poles, such that the K
// roots are exact. Ascending holds all K poles in order.
type Loewner struct {
	Poles, Z                    unsafe.Pointer
	Ascending, Origins, Offsets unsafe.Pointer
	K                           int
	N                           int // whole
}

// Cauchy writes a row of A for each root: the unit vector along Z[j]/(pⱼ − λ) + Plus[j].
// The row's products with First and Last go to NewFirst and NewLast, and the factor that gave it unit length to Scales.
type Cauchy struct {
	Poles, Z, Plus, First, Last         unsafe.Pointer
	Origins, Offsets, NewFirst, NewLast unsafe.Pointer
	A, Scales                           unsafe.Pointer
	ARow, Roots                         int
	N                                   int // whole
}
