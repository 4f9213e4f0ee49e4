package trinv

import (
	"math"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/basecase"
	"github.com/goflame/goflame/internal/driver/move"
)

// solveForIdentity inverts L, whose rows or columns must be contiguous, by solving L·X = I in strips that start on the
// diagonal. That has the error bound of the variant by rows, in a few calls of kernels where its steps would take many.
//
// A NaN or an infinity would spoil the zeros above the diagonal, and through them other columns. So then it writes nothing and returns false.
func solveForIdentity[T flame.Float](l strided.Matrix[T], unit bool) (done bool) {
	const strip = 16
	n := l.Rows()
	room, buffer := scratch.Matrix[T](2*n, n)
	x, turned := room.Top(n), room.Below(n)
	move.Clear(x.Elements())
	for i := range n {
		*x.Ptr(i, i) = 1
	}
	for j := 0; j < n; j += strip {
		basecase.InPlace(true, l.Below(j).Beyond(j), x.Block(j, j, n-j, min(strip, n-j)), unit)
	}
	if corner := float64(*x.Ptr(n-1, 0)); math.IsNaN(corner) || math.IsInf(corner, 0) { // every element of L has a part in it
		buffer.Release()
		return false
	}
	if unit {
		l, x, turned = l.Block(1, 0, n-1, n-1), x.Block(1, 0, n-1, n-1), turned.Block(0, 0, n-1, n-1)
	}
	if l.ColStride() == 1 {
		move.MergeTriangle(l, x, 0, false)
	} else {
		move.Copy(turned, x.T())
		move.MergeTriangle(l.T(), turned, 0, true)
	}
	buffer.Release()
	return true
}
