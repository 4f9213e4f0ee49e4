package kernel

import "unsafe"

// TinyArgs lists the kinds of kernel that are a whole routine on a few rows and columns, with any strides.
type TinyArgs interface {
	TinyProduct | PairTriangle | Reflectors | Stairs
}

// The most columns of a [TinyProduct], whose sums for a row of C must fit the registers.
const TinyCols, TinyPairCols = 8, 6

// TinyOrder is the largest order of a symmetric C, whose longer rows are taken in two parts.
const TinyOrder = 9

// TinyProduct is C := α·A·Bᵀ + β·C, for a Rows×Cols matrix C and sums of K ≥ 1
// terms. Its strides count bytes, which lets a kernel use them from where they lie.
// The Tiny kernels work in scalars. The Inner and the Wide ones work in vectors, along the sums
// and along the rows of C, and take any number of columns.
//
// A kernel for a symmetric A reads its lower triangle, and ignores K. One for a symmetric
// C writes its lower triangle, and ignores Cols. For rank 2k it also adds α·B·Aᵀ.
type TinyProduct struct {
	A, B, C                            unsafe.Pointer
	ARow, ACol, BRow, BCol, CRow, CCol int
	Rows, Cols, K                      int
	Alpha, Beta                        float64

	// The rest is for complex numbers.
	AlphaIm, BetaIm float64
	// Twist multiplies the imaginary parts of the left factor, and then Sign those of the sums. Both are ±1.
	Twist, Sign float64
	// Mirror is 1, or −1 if the symmetric matrix is Hermitian. That also conjugates the second α.
	Mirror float64
}

// The most rows of a [PairTriangle] with contiguous rows of X, and of one with any strides.
const PairTriangleRows, PairTriangleStridedRows = 8, 4

// PairTriangle is X := L·(α·X) or X := L⁻¹·(α·X), for complex numbers. The diagonal that multiplies
// is at D, so for a solve it is reciprocals. Sign, which is ±1, multiplies the imaginary parts of L and D.
type PairTriangle struct {
	L, D, X              unsafe.Pointer
	LRow, LCol, DRow     int
	XRow, XCol           int
	Rows, Cols           int
	Unit                 int // 1 if there is no D
	Scaled               int // 0 if α is 1
	Alpha, AlphaIm, Sign float64
}

// Reflectors multiplies C by I − Tau[j]·v·vᵀ, for Count values of j from First on, in steps of Direction. Each v is zero
// above row j and one there, and continues in column j of V.
//
// The kernel for contiguous rows works on a copy of C in Room, whose rows it fills up to whole vectors. If CRow is 0, C is there already.
type Reflectors struct {
	V, Tau, C, Room         unsafe.Pointer
	VRow, VCol, CRow, CCol  int
	RoomRow, Rows, Cols     int
	First, Count, Direction int
}

// Stairs reads Lines contiguous runs of X. The first has Length ≥ 1 elements, and each of the others starts Next
// further on, and is Growth longer. Y is as for the kernel Largest, with the sum of a run's magnitudes for an element.
type Stairs struct {
	X, Y                        unsafe.Pointer
	Lines, Length, Growth, Next int
}
