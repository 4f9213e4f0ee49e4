package sylv

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/view"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/diagonal"
)

// The derivation holds for any cut that leaves a zero block beyond the diagonal. So the emitted loops
// serve quasi-triangular coefficients too, if each is cut in two between its diagonal blocks.

const quasiOrder = threshold.QuasiTriangularOrder

// halveBetweenBlocks returns the plan that takes at least half of a lower quasi-triangle in its first step, and cuts no block.
func halveBetweenBlocks[T flame.Float](variant int, l flame.Triangular[T]) flame.Plan {
	cut := (l.Rows() - l.Rows()/2 + 3) &^ 3
	if *view.Raw(l).Ptr(cut-1, cut) != 0 {
		cut++
	}
	return flame.Plan{Variant: variant, Block: cut}
}

func solveQuasi[T flame.Float](l, u flame.Triangular[T], c flame.Matrix[T]) {
	switch m, n := c.Rows(), c.Cols(); {
	case m > quasiOrder && m >= n:
		plan := halveBetweenBlocks(LazyRows, l)
		solveLazyRows(l, u, c, &plan)
	case n > quasiOrder:
		plan := halveBetweenBlocks(LazyColumns, u.T())
		solveLazyColumns(l, u, c, &plan)
	default:
		var t quasiTile
		x := strided.Matrix[T](c)
		for i := range m {
			for j := range n {
				t.x[i][j] = float64(*x.Ptr(i, j))
			}
		}
		solveTile(&t, view.Raw(l), view.Raw(u).T())
		for i := range m {
			for j := range n {
				*x.Ptr(i, j) = T(t.x[i][j])
			}
		}
	}
}

func lyapunovQuasi[T flame.Float](l flame.Triangular[T], c flame.Matrix[T]) {
	n, x := l.Rows(), strided.Matrix[T](c)
	if n > quasiOrder {
		plan := halveBetweenBlocks(LyapunovRightLooking, l)
		lyapunovRightLooking(l, c, &plan)
		return
	}
	var t quasiTile
	for i := range n {
		for j := range i + 1 {
			t.x[i][j], t.x[j][i] = float64(*x.Ptr(i, j)), float64(*x.Ptr(i, j))
		}
	}
	solveTile(&t, view.Raw(l), view.Raw(l))
	// The residual of the mean is the mean of the residuals, whereas either triangle alone may have a large one.
	for i := range n {
		for j := range i + 1 {
			*x.Ptr(i, j) = T((t.x[i][j] + t.x[j][i]) / 2)
		}
	}
}

// A quasiTile is L·X + X·Mᵀ = C, with a border so that every diagonal block can be read as one of order two.
type quasiTile struct {
	l, m, x [quasiOrder + 1][quasiOrder + 1]float64
}

// solveTile overwrites the C in t with X, for the lower quasi-triangles of l and m.
func solveTile[T flame.Float](t *quasiTile, l, m strided.Matrix[T]) {
	load := func(dst *[quasiOrder + 1][quasiOrder + 1]float64, src strided.Matrix[T]) {
		for i := range src.Rows() {
			for j := range min(i+2, src.Rows()) {
				dst[i][j] = float64(*src.Ptr(i, j))
			}
		}
	}
	load(&t.l, l)
	load(&t.m, m)
	t.solve(l.Rows(), m.Rows())
}

func (t *quasiTile) solve(rows, cols int) {
	for i, p := 0, 0; i < rows; i += p {
		l0, l1, x0, x1 := &t.l[i], &t.l[i+1], &t.x[i], &t.x[i+1]
		if p = 1; l0[i+1] != 0 {
			p = 2
		}
		a := diagonal.Block{A: l0[i], B: l0[i+1], C: l1[i], D: l1[i+1]}
		for j, q := 0, 0; j < cols; j += q {
			m0, m1 := &t.m[j], &t.m[j+1]
			if q = 1; m0[j+1] != 0 {
				q = 2
			}
			c := diagonal.Block{A: x0[j], B: x0[j+1], C: x1[j], D: x1[j+1]}
			for k := range i {
				c = minusOuter(c, l0[k], l1[k], t.x[k][j], t.x[k][j+1])
			}
			for k := range j {
				c = minusOuter(c, x0[k], x1[k], m0[k], m1[k])
			}
			x := diagonal.Sylvester(p, q, a, diagonal.Block{A: m0[j], B: m1[j], C: m0[j+1], D: m1[j+1]}, c, 0)
			// Backwards, so that what is stored last is right for blocks of either order.
			x1 := &t.x[i+p-1]
			x1[j+q-1] = x.D
			x1[j] = x.C
			x0[j+q-1] = x.B
			x0[j] = x.A
		}
	}
}

func minusOuter(c diagonal.Block, x0, x1, y0, y1 float64) diagonal.Block {
	return diagonal.Block{A: c.A - x0*y0, B: c.B - x0*y1, C: c.C - x1*y0, D: c.D - x1*y1}
}
