package sylv

import (
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/internal/view"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/diagonal"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/driver/vector"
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
		var t quasiTile[T]
		tile := strided.New(&t.x[0][0], m, n, len(t.x[0]), 1)
		move.Copy(tile, strided.Matrix[T](c))
		t.solve(view.Raw(l), view.Raw(u).T())
		move.Copy(strided.Matrix[T](c), tile)
	}
}

func lyapunovQuasi[T flame.Float](l flame.Triangular[T], c flame.Matrix[T]) {
	n, x := l.Rows(), strided.Matrix[T](c)
	if n > quasiOrder {
		plan := halveBetweenBlocks(LyapunovRightLooking, l)
		lyapunovRightLooking(l, c, &plan)
		return
	}
	var t quasiTile[T]
	for i := range n {
		for j := range i + 1 {
			t.x[i][j], t.x[j][i] = *x.Ptr(i, j), *x.Ptr(i, j)
		}
	}
	t.solve(view.Raw(l), view.Raw(l))
	// The residual of the mean is the mean of the residuals, whereas either triangle alone may have a large one.
	for i := range n {
		for j := range i + 1 {
			*x.Ptr(i, j) = (t.x[i][j] + t.x[j][i]) / 2
		}
	}
}

// A quasiTile is L·X + X·Mᵀ = C, with a border so that every diagonal block can be read as one of order two.
type quasiTile[T flame.Float] struct {
	l, m, x [quasiOrder + 1][quasiOrder + 1]T
}

// solve overwrites the C in t with X, for the lower quasi-triangles of l and m.
func (t *quasiTile[T]) solve(l, m strided.Matrix[T]) {
	loadQuasi(&t.l, l)
	loadQuasi(&t.m, m)
	for i, p := 0, 0; i < l.Rows(); i += p {
		l0, l1, x0, x1 := &t.l[i], &t.l[i+1], &t.x[i], &t.x[i+1]
		if p = 1; l0[i+1] != 0 {
			p = 2
		}
		a := blockOf(l0[i], l0[i+1], l1[i], l1[i+1])
		for j, q := 0, 0; j < m.Rows(); j += q {
			m0, m1 := &t.m[j], &t.m[j+1]
			if q = 1; m0[j+1] != 0 {
				q = 2
			}
			c00, c01, c10, c11 := x0[j], x0[j+1], x1[j], x1[j+1]
			for k := range i {
				u0, u1, v0, v1 := l0[k], l1[k], t.x[k][j], t.x[k][j+1]
				c00, c01, c10, c11 = c00-u0*v0, c01-u0*v1, c10-u1*v0, c11-u1*v1
			}
			for k := range j {
				u0, u1, v0, v1 := x0[k], x1[k], m0[k], m1[k]
				c00, c01, c10, c11 = c00-u0*v0, c01-u0*v1, c10-u1*v0, c11-u1*v1
			}
			b, c := blockOf(m0[j], m1[j], m0[j+1], m1[j+1]), blockOf(c00, c01, c10, c11)
			x, ok := diagonal.Block{}, false
			if p+q == 4 {
				x, ok = diagonal.Standard(a, b, c)
			}
			if !ok {
				x = diagonal.Sylvester(p, q, a, b, c, 0)
			}
			// Backwards, so that what is stored last is right for blocks of either order.
			x1 := &t.x[i+p-1]
			x1[j+q-1] = T(x.D)
			x1[j] = T(x.C)
			x0[j+q-1] = T(x.B)
			x0[j] = T(x.A)
		}
	}
}

func loadQuasi[T flame.Float](dst *[quasiOrder + 1][quasiOrder + 1]T, src strided.Matrix[T]) {
	for i := range src.Rows() {
		n := min(i+2, src.Rows())
		vector.ShortCopy(vector.Of(dst[i][:n]), vector.Row(src, i).Slice(0, n))
	}
}

func blockOf[T flame.Float](a, b, c, d T) diagonal.Block {
	return diagonal.Block{A: float64(a), B: float64(b), C: float64(c), D: float64(d)}
}
