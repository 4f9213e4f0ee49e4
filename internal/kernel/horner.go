package kernel

import "unsafe"

// Horner evaluates a polynomial with N ≥ 1 coefficients A at Points points X, into Y.
type Horner struct {
	A, X, Y   unsafe.Pointer
	N, Points int
}

// Compensated takes N steps of Horner's rule, from A[N−1] down, at Points points X.
// It goes on from the values at Y and their rounding errors at E, and updates both.
type Compensated struct {
	A, X, Y, E unsafe.Pointer
	N, Points  int
}

// HornerBlocks evaluates a polynomial at the one point X, into Y. Its
// coefficients are N at A, in whole blocks, and then LeadLen, 1 to a block, at Lead.
// Y is left alone if X to the power of the block size is not safely normal.
type HornerBlocks struct {
	A, Lead, Y unsafe.Pointer
	N, LeadLen int
	X          float64
}
