package algebra

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// Orthonormal says which vectors of an operand Q are orthonormal, if any.
type Orthonormal uint8

const (
	OrthonormalColumns Orthonormal = 1 + iota // Qᵀ·Q = I
	OrthonormalRows                           // Q·Qᵀ = I
)

// HasOrthonormalColumns reports whether a, as it stands, is some of the orthonormal vectors of its operand, in full, as columns.
func (a Atom) HasOrthonormalColumns() bool {
	if a.Trans {
		return a.Of.Orthonormal == OrthonormalRows && a.Cols == formula.Whole
	}
	return a.Of.Orthonormal == OrthonormalColumns && a.Rows == formula.Whole
}

// IsOrthonormal reports whether the block a consists of whole orthonormal vectors.
func (a Atom) IsOrthonormal() bool {
	return a.Of.Orthonormal != 0 && (a.HasOrthonormalColumns() || a.T().HasOrthonormalColumns())
}

// meet reports whether a·b is inner products of orthonormal vectors. It is then the identity if they are the same, or else zero.
func meet(a, b Atom) bool {
	return a.Of == b.Of && b.HasOrthonormalColumns() && a.T().HasOrthonormalColumns()
}

// Orthonormality returns the general output of which zero says that it is orthonormal, and how, or nil.
func Orthonormality(zero Sum) (*Operand, Orthonormal) {
	if len(zero) != 2 || len(zero[1].Factors) != 2 {
		return nil, 0
	}
	q := zero[1].Factors[1]
	if !q.Of.Output || q.Inv || q.Of.Structure != program.General || q.Of.Single() || q.Of.Kind == program.Pivots ||
		!zero.Equal(Sum{zero[1].Scale()}.Mul(Sum{Word(q.T(), q)}.Sub(Sum{Word()}))) {
		return nil, 0
	}
	if q.Trans {
		return q.Of, OrthonormalRows
	}
	return q.Of, OrthonormalColumns
}

// AbsorbOrthonormality turns the equations that say an output is orthonormal into a property of it, which products then use.
func (p *Problem) AbsorbOrthonormality() {
	p.Equations = slices.DeleteFunc(p.Equations, func(e Equation) bool {
		q, how := Orthonormality(e.Zero)
		if q == nil || q.Orthonormal != 0 && q.Orthonormal != how {
			return false
		}
		q.Orthonormal = how
		return true
	})
}

// Basis returns o, transposed if need be so that its columns are the orthonormal vectors.
func (o *Operand) Basis() Atom { return Atom{Of: o, Trans: o.Orthonormal == OrthonormalRows} }
