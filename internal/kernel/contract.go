// Package kernel states what the drivers may ask of a kernel. The generator
// takes the kernels' arguments from here, and package asm holds what it prints.
//
// Every kernel, on every instruction set, keeps this contract:
//
//   - It takes one pointer to its arguments, which it does not keep. Strides
//     count elements and may be negative. Every argument is one word on a
//     64-bit machine, because the generator finds it by its position.
//   - It touches no memory outside its operands: edges are masked, not over-read.
//   - With β = 0 it does not read the output.
//   - What it computes for one element depends neither on alignment nor on the
//     tile that the element falls in.
//   - It starts with Go's stack check, where the runtime can stop the goroutine
//     and may move its stack. Nowhere else can it, so the caller keeps a call
//     under about 100 µs: a long one stalls every goroutine at the next collection.
package kernel

import "unsafe"

// A Func is a kernel with arguments A.
type Func[A Args] func(*A)

// Args lists the kinds of kernel.
type Args interface {
	VectorArgs | Product | Block | Dots | Copy | Interleave | Merge | Swap | Solve | Substitute | Panel | Pass | Small | Triangle | Leaf | Horner | Compensated | HornerBlocks |
		LAPACKArgs | SpectralArgs | HessenbergArgs | TinyArgs
}

// Call runs the kernel. The compiler must assume that a function value keeps
// its argument, so Call hides the pointer and the arguments stay on the stack.
// A pointer check here could move the stack while the pointer is hidden.
//
//go:nocheckptr
func (f Func[A]) Call(args *A) {
	hidden := uintptr(unsafe.Pointer(args))
	f(*(**A)(unsafe.Pointer(&hidden)))
}
