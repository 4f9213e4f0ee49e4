package pme

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
)

// Normalize returns the equations of s in normal form, with their dimensions bound.
func Normalize(s *spec.Spec) (*algebra.Problem, error) {
	p := &algebra.Problem{Name: s.Name}
	operands := map[string]*algebra.Operand{}
	for _, o := range s.Operands {
		operands[o.Name] = p.Declare(algebra.Operand{Name: o.Name, Kind: o.Kind, Rows: o.Rows, Cols: o.Cols,
			Structure: o.Structure, Output: o.Output, Overwritten: s.Overwritten(o.Name)})
	}
	for _, o := range s.Operands {
		operands[o.Name].Overwrites = operands[o.Overwrites]
		if old := operands[o.Overwrites]; old != nil && old.Output {
			return nil, o.Pos.Errorf("%s can overwrite the output %s only if the equations can be solved one after another, with square factors", o.Name, old.Name)
		}
		if o.Kind == program.Pivots {
			if !o.Output || p.Pivots != nil {
				return nil, o.Pos.Errorf("a spec can have one permutation, and it must be an output")
			}
			p.Pivots = operands[o.Name]
			p.Pivots.Rows, p.Pivots.Cols = program.One, program.One
		}
	}
	for _, post := range s.Posts {
		zero, err := Expand(Difference(post.Equation), p, InvertProduct)
		if err == nil && p.Pivots != nil {
			zero, err = withoutPivots(p, zero)
		}
		if err != nil {
			return nil, post.Pos.Errorf("%v", err)
		}
		p.Equations = append(p.Equations, algebra.Equation{Zero: zero})
	}
	p.AbsorbOrthonormality()
	p.DivideScalars()
	p.ClearInverses()
	declared := widen(p)
	if err := p.Bind(); err != nil {
		return nil, s.Posts[0].Pos.Errorf("%v", err)
	}
	if err := bindTrapezoids(p, s); err != nil {
		return nil, err
	}
	for i, d := range p.Dims {
		p.Dims[i].Declared = cmp.Or(declared, d.Declared)
	}
	return p, nil
}

// widen lets a square factorization with pivoting be rectangular, because its
// panels are. If it does, it returns the size that was declared.
func widen(p *algebra.Problem) (declared string) {
	if p.Pivots == nil {
		return ""
	}
	terms := p.Equations[0].Zero
	in, factors := terms[0].Factors[0].Of, terms[1].Factors
	if in.Rows != in.Cols {
		return ""
	}
	in.Cols += "2"
	for _, f := range factors {
		f.Of.Rows, f.Of.Cols = spec.Min(in.Rows, in.Cols), spec.Min(in.Rows, in.Cols)
	}
	factors[0].Of.Rows, factors[len(factors)-1].Of.Cols = in.Rows, in.Cols
	return in.Rows
}

// bindTrapezoids ties each size min(m,n) to the rows and columns of the matrix that is factored.
func bindTrapezoids(p *algebra.Problem, s *spec.Spec) error {
	for i, o := range p.Operands {
		if o.Overwrites == nil {
			continue
		}
		in := o.Overwrites
		for _, size := range [][2]string{{o.Rows, in.Rows}, {o.Cols, in.Cols}} {
			if size[0] == size[1] {
				continue
			}
			d, smaller := p.Dim(size[0]), spec.Min(in.Rows, in.Cols)
			if d == nil || d.Name != smaller {
				return s.Operands[i].Pos.Errorf("the factors of a rectangular %s must share the size %s", in.Name, smaller)
			}
			d.Min = []string{in.Rows, in.Cols}
		}
	}
	for _, d := range p.Dims {
		if d.Min != nil && p.Pivots != nil {
			p.ChoosePivotsFor(p.Equations[0].Zero[0].Factors[0].Of, d.Name)
		}
	}
	return nil
}

// withoutPivots turns P·A = F or A = Pᵀ·F into A = F.
func withoutPivots(p *algebra.Problem, zero algebra.Sum) (algebra.Sum, error) {
	pivots := algebra.Atom{Of: p.Pivots}
	unsupported := fmt.Errorf("%s must permute the rows of the matrix that is factored, as in %[1]s * A = L * U or A = %[1]s' * L * U; "+
		"if that is not square, it must be the only input, and the factors must overwrite it", p.Pivots.Name)
	parameters := slices.DeleteFunc(p.Parameters(), func(o *algebra.Operand) bool { return o == p.Pivots })
	if len(parameters) != 1 || !parameters[0].Overwritten || len(p.Equations) > 0 {
		return nil, unsupported
	}
	input := algebra.Atom{Of: parameters[0]}
	with, without := zero.Split(input)
	if len(with) == 1 && with[0].Is(input) {
		permute := algebra.Of(pivots)
		with, without = permute.Mul(with), permute.Mul(without)
	}
	if others, _ := without.Split(pivots); len(others) > 0 || len(with) != 1 || !slices.Equal(with[0].Factors, []algebra.Atom{pivots, input}) {
		return nil, unsupported
	}
	if len(without) != 1 || !IsFactorization(without[0].Factors) || with[0].Coef != -without[0].Coef || len(with[0].Scalars)+len(without[0].Scalars) > 0 {
		return nil, errors.New("with pivoting, the other side must be a lower triangular output times upper triangular or diagonal ones")
	}
	return without.Add(algebra.Sum{with[0].Scale()}.Mul(algebra.Of(input))), nil
}

// IsFactorization reports whether pivoting can choose factors: a lower triangular output, and then upper triangular or diagonal ones.
func IsFactorization(factors []algebra.Atom) bool {
	for i, f := range factors {
		if !f.Of.Output || f.Trans || f.Inv || !f.Triangular() || f.Of.Structure.Stores(1, 0) != (i == 0) {
			return false
		}
	}
	return len(factors) > 1
}
