// Package threshold holds the sizes at which the library changes its way of
// working: when plain loops beat a kernel, when another thread pays, how much
// one call of a kernel may do, and how large the hand-written blocks are.
//
// They are constants, because the smallest calls take a few nanoseconds. The
// variants and block sizes of the derived families are in package plans. The
// tuner rewrites those constants that bench/internal/constant lists.
//
// The functions that such calls use are generic, for the reason that package strided gives.
package threshold
