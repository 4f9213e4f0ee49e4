// Package basecase runs the kernels that were lowered from derived loops, where
// the recursion of a family's default plans ends.
package basecase

import (
	"unsafe"

	_ "github.com/goflame/goflame/asm" // supplies the kernels
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/kernel"
)

// Square runs a kernel on one square operand that is not empty, and reports whether its side conditions held.
func Square[T strided.Float](f kernel.Func[kernel.Leaf], a strided.Matrix[T]) bool {
	var failed int
	var args kernel.Leaf
	args.A, args.ARow, args.ACol = a.Data(), a.RowStride(), a.ColStride()
	args.Size, args.Failed = a.Rows(), unsafe.Pointer(&failed)
	f.Call(&args)
	return failed == 0
}
