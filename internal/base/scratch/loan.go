package scratch

import "github.com/goflame/goflame/internal/base/strided"

// A Loan is the memory of a matrix, which is pooled unless it is over the [Limit].
type Loan struct{ buffer *Buffer }

// Release gives the memory back.
func (l Loan) Release() {
	if l.buffer != nil {
		l.buffer.Release()
	}
}

// AnyMatrix is [Matrix] for any size.
func AnyMatrix[T strided.Float](rows, cols int) (strided.Matrix[T], Loan) {
	if stride := Stride[T](cols); rows > Limit/strided.Size[T]()/stride {
		return strided.Make[T](rows, stride).Left(cols), Loan{}
	}
	m, buffer := Matrix[T](rows, cols)
	return m, Loan{buffer}
}
