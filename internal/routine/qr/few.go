package qr

import (
	"github.com/goflame/goflame/internal/base/scratch"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
)

// A few reflectors go one at a time however long the matrix is, since a block would cost more to set up than it saves.

func reflectsSingly(reflectors int, c matrix) bool {
	return threshold.TinyReflectors(reflectors, c.Rows(), c.Cols()) || threshold.FewReflectors(reflectors, c.Rows(), c.Cols(), c.RowStride() == 1)
}

// isFewColumns reports whether a is so narrow that it is factored, or generated, where it lies.
func isFewColumns(a matrix) bool {
	return threshold.FewQRColumns(a.Rows(), a.Cols(), a.RowStride() == 1)
}

func factorSingly(a matrix, tau []float64) {
	for j := range tau {
		head, v := a.Ptr(j, j), vector.Column(a, j).Slice(j+1, a.Rows())
		*head, tau[j] = Reflector(*head, v)
		reflect(v, tau[j], a.Below(j).Beyond(j+1))
	}
}

// applyInStrips is [Apply] for a C of a few rows.
func applyInStrips(transposed bool, v matrix, tau []float64, c matrix) {
	for j := 0; j < c.Cols(); j += threshold.ReflectedCols {
		applySmall(transposed, v, tau, c.Block(0, j, c.Rows(), min(threshold.ReflectedCols, c.Cols()-j)), false)
	}
}

func applySingly(transposed bool, v matrix, tau []float64, c matrix) {
	k := len(tau)
	if v.RowStride() != 1 && c.RowStride() == 1 && k*c.Cols() > 3 && c.Rows() > 2 && fitsScratch(k, v.Rows()) {
		columns, buffer := scratch.Matrix[float64](k, v.Rows())
		defer buffer.Release()
		move.Copy(columns.T(), v.Left(k))
		v = columns.T()
	}
	for i := range k {
		j := inOrder(transposed, i, k)
		reflect(vector.Column(v, j).Slice(j+1, v.Rows()), tau[j], c.Below(j))
	}
}

// reflect multiplies C by I − τ·(1, v)·(1, v)ᵀ.
func reflect(v vector.View[float64], tau float64, c matrix) {
	switch {
	case tau == 0:
	case v.N == 1:
		for j, below := 0, *v.Data; j < c.Cols(); j++ {
			head, tail := c.Ptr(0, j), c.Ptr(1, j)
			w := tau * (*head + below**tail)
			*head, *tail = *head-w, *tail-w*below
		}
	case c.Cols() > threshold.ReflectedSingly:
		products, buffer := scratch.Matrix[float64](1, min(c.Cols(), threshold.ReflectedCols))
		for j := 0; j < c.Cols(); j += products.Cols() {
			strip := c.Block(0, j, c.Rows(), min(products.Cols(), c.Cols()-j))
			w, head, tail := vector.Row(products, 0).Slice(0, strip.Cols()), vector.Row(strip, 0), strip.Below(1)
			vector.Copy(w, head)
			vector.Gemv(1, tail.T(), v, 1, w)
			vector.Axpy(-tau, w, head)
			vector.Ger(-tau, v, w, tail)
		}
		buffer.Release()
	default:
		for j := range c.Cols() {
			head, tail := c.Ptr(0, j), vector.Column(c.Below(1), j)
			w := tau * (*head + vector.Dot(v, tail))
			*head -= w
			vector.Axpy(-w, v, tail)
		}
	}
}
