// Package scratch lends aligned working memory, so that a routine in steady
// state allocates nothing. What stays idle is left to the garbage collector.
package scratch

import (
	"math/bits"
	"sync"
	"unsafe"

	"github.com/goflame/goflame/internal/base/strided"
)

// Limit is the largest size in bytes that a caller may ask for.
const Limit = 8 << 20

// The runtime aligns an allocation of this size or more to a page.
const smallestLog = 16

var pools [bits.UintSize]sync.Pool // by the logarithm of the size

// A Buffer is borrowed memory with arbitrary contents.
type Buffer struct {
	data unsafe.Pointer
	log  int
}

// Get borrows room for n elements, aligned to a cache line.
func Get[T strided.Float](n int) (*T, *Buffer) {
	size := n * strided.Size[T]()
	if size > Limit {
		panic("goflame: scratch request over the limit")
	}
	log := max(bits.Len(uint(max(size, 1)-1)), smallestLog)
	b, ok := pools[log].Get().(*Buffer)
	if !ok {
		b = &Buffer{unsafe.Pointer(unsafe.SliceData(make([]byte, 1<<log))), log}
	}
	return (*T)(b.data), b
}

// Release gives the memory back.
func (b *Buffer) Release() { pools[b.log].Put(b) }

// Stride returns a row stride for n columns that is an odd number of cache
// lines, so that rows are aligned and spread over all cache sets.
func Stride[T strided.Float](n int) int {
	line := 64 / strided.Size[T]()
	return ((n+line-1)/line | 1) * line
}

// Matrix borrows a row-major matrix.
func Matrix[T strided.Float](rows, cols int) (strided.Matrix[T], *Buffer) {
	stride := Stride[T](cols)
	data, b := Get[T](rows * stride)
	return strided.New(data, rows, cols, stride, 1), b
}
