package operation

import (
	"math/rand/v2"

	"github.com/goflame/goflame/flame"
)

// Dense is a row-major matrix without padding, as a view and as a slice.
type Dense struct {
	flame.Matrix[float64]
	Data []float64
}

func over(rows, cols int, data []float64) Dense {
	return Dense{flame.RowMajor(rows, cols, data, cols), data}
}

// Operands are the arguments of one call, which reads A and B and overwrites X.
type Operands struct {
	N      int
	A, B   *Dense
	X      Dense
	Pivots []int
	Err    error // set by a call that fails
}

// A Maker draws one operand for a problem of size n.
type Maker func(n int, rnd *rand.Rand) Dense

// A Shape says how to draw each operand. A and B may be nil.
type Shape struct{ A, B, X Maker }

// Random returns a matrix of elements between −1 and 1.
func Random(rows, cols int, rnd *rand.Rand) Dense {
	data := make([]float64, rows*cols)
	for i := range data {
		data[i] = 2*rnd.Float64() - 1
	}
	return over(rows, cols, data)
}

// Square draws an n×n matrix.
func Square(n int, rnd *rand.Rand) Dense { return Random(n, n, rnd) }

// Column draws a vector.
func Column(n int, rnd *rand.Rand) Dense { return Random(n, 1, rnd) }

// Dominant draws a symmetric matrix whose diagonal dominates. It is positive
// definite, needs no pivoting, and has well-conditioned triangles.
func Dominant(n int, rnd *rand.Rand) Dense {
	a := Square(n, rnd)
	for i := range n {
		for j := range i {
			a.Data[i*n+j] = a.Data[j*n+i]
		}
		a.Data[i*n+i] += float64(n + 1)
	}
	return a
}

// lowerOnly has zeros above the diagonal, where dtrsyl would look for 2×2 blocks.
func lowerOnly(n int, rnd *rand.Rand) Dense {
	a := Dominant(n, rnd)
	for i := range n {
		clear(a.Data[i*n+i+1 : (i+1)*n])
	}
	return a
}

// points draws arguments so near ±1 that their high powers stay normal numbers.
func points(count int) Maker {
	return func(n int, rnd *rand.Rand) Dense {
		x := Column(count, rnd)
		for i, v := range x.Data {
			x.Data[i] = 1 + v/float64(n+1)
			if i%2 == 1 {
				x.Data[i] = -x.Data[i]
			}
		}
		return x
	}
}
