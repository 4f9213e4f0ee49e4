package check

import (
	"github.com/goflame/goflame/derive/internal/check/exact"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// plantOrthonormal gives an output rational orthonormal vectors, if post is Qᵀ·Q = I or Q·Qᵀ = I and
// the sizes allow it. They are those of the reflection along the first vector that was drawn.
func (e evaluator) plantOrthonormal(post formula.Equation) bool {
	product, _ := post.Left.(formula.Mul)
	if len(product) != 2 || post.Right != (formula.Identity{}) {
		return false
	}
	blocks := formula.Find[formula.Block](product)
	if len(blocks) != 2 || blocks[0] != blocks[1] || !e.find(blocks[0].Name).output || e.find(blocks[0].Name).structure != program.General {
		return false
	}
	_, byRows := product[1].(formula.Transpose)
	q := e.values[blocks[0].Name]
	if byRows {
		q = q.T()
	}
	if q.Rows < q.Cols {
		return false
	} else if q.Cols > 0 {
		v := exact.Build(q.Rows, 1, q.At)
		reflection := exact.Diagonal(q.Rows, q.Rows, exact.Int(1)).Add(v.Mul(v.T()).Scale(exact.Int(-2).Div(v.T().Mul(v).At(0, 0))))
		q = exact.Build(q.Rows, q.Cols, reflection.At)
	}
	if byRows {
		q = q.T()
	}
	e.values[blocks[0].Name] = q
	left, right := e.sides(post)
	return left.Equal(right)
}
