package ttmm

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/trmm"
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/driver/move"
)

// multiplyCopy is Lᵀ·L as a triangular product with a copy of L, whose rows or columns must be contiguous. That is
// a few calls of kernels, where a variant's steps would take many. No zero in the copy meets the triangle that is kept.
func multiplyCopy[T flame.Float](l strided.Matrix[T]) {
	const strip = 16
	n := l.Rows()
	room, buffer := scratch.Matrix[T](2*n, n)
	x, turned := room.Top(n), room.Below(n)
	byRows := l.ColStride() == 1
	if byRows {
		move.Clear(x.Elements())
		move.MergeTriangle(x, l, 0, false)
	} else {
		move.Clear(turned.Elements())
		move.MergeTriangle(turned, l.T(), 0, true)
		move.Copy(x, turned.T())
	}
	for j := 0; j < n; j += strip {
		trmm.Left(flame.Matrix[T](l.Below(j).Beyond(j).T()).Upper(), flame.Matrix[T](x.Block(j, j, n-j, min(strip, n-j))))
	}
	if byRows {
		move.MergeTriangle(l, x, 0, false)
	} else {
		move.Copy(turned, x.T())
		move.MergeTriangle(l.T(), turned, 0, true)
	}
	buffer.Release()
}
