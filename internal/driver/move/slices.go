package move

import (
	"unsafe"

	"github.com/goflame/goflame/internal/base/threshold"
)

// The runtime's clear and copy are assembly that it cannot stop, and have no
// stack check. These cut the work by recursion, which puts one before each piece.

// Clear is clear(x).
//
//go:noinline
func Clear[E number](x []E) {
	if len(x) <= threshold.CallElements {
		clear(x)
		return
	}
	Clear(x[:len(x)/2])
	Clear(x[len(x)/2:])
}

// CopySlice is copy(dst, src), for slices of one length. They may overlap.
//
//go:noinline
func CopySlice[E number](dst, src []E) {
	switch half := len(src) / 2; {
	case len(src) <= threshold.CallElements:
		copy(dst, src)
	case uintptr(unsafe.Pointer(&dst[0])) > uintptr(unsafe.Pointer(&src[0])):
		CopySlice(dst[half:], src[half:])
		CopySlice(dst[:half], src[:half])
	default:
		CopySlice(dst[:half], src[:half])
		CopySlice(dst[half:], src[half:])
	}
}

type number interface {
	float32 | float64 | complex64 | complex128
}
