package algebra

import (
	"errors"
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
)

// axes groups the rows (2i) and columns (2i+1) of operands i by union-find.
type axes []int

func (x axes) find(a int) int {
	for x[a] != a {
		a = x[a]
	}
	return a
}

func (x axes) join(a, b int) {
	a, b = x.find(a), x.find(b)
	x[max(a, b)] = min(a, b)
}

func (a Atom) axes() (rows, cols int) {
	if a.Trans {
		return 2*a.Of.Index + 1, 2 * a.Of.Index
	}
	return 2 * a.Of.Index, 2*a.Of.Index + 1
}

// Bind finds the axes that the equations force to be cut together, and makes
// each group a dimension. On entry the operands have their declared sizes.
func (p *Problem) Bind() error {
	sizes := make([]*string, 0, 2*len(p.Operands))
	groups := make(axes, 2*len(p.Operands))
	for i := range groups {
		groups[i] = i
	}
	for _, o := range p.Operands {
		sizes = append(sizes, &o.Rows, &o.Cols)
		if o.Structure != program.General && o.Rows == o.Cols {
			groups.join(2*o.Index, 2*o.Index+1)
		}
		if in := o.Overwrites; in != nil && in.Rows == o.Rows {
			groups.join(2*o.Index, 2*in.Index)
		}
		if in := o.Overwrites; in != nil && in.Cols == o.Cols {
			groups.join(2*o.Index+1, 2*in.Index+1)
		}
	}
	shapes := make([][2]int, len(p.Equations))
	for i, e := range p.Equations {
		var ok bool
		if shapes[i], ok = groups.conform(e.Zero); !ok {
			return errors.New("the outputs cancel out of the equation")
		}
	}
	for a, size := range sizes {
		if *size != *sizes[groups.find(a)] {
			return errors.New("only a scalar input can scale a matrix, not a computed number; compute that in an operation of its own, and pass it in")
		}
	}
	for a, size := range sizes {
		if root := groups.find(a); root != a {
			*size = *sizes[root]
		} else if *size != program.One {
			name := program.Unique(*size, func(name string) bool {
				return p.Dim(name) != nil || name != *size && slices.ContainsFunc(sizes, func(s *string) bool { return *s == name })
			})
			p.Dims = append(p.Dims, program.Dim{Name: name, Declared: *size})
			*size = name
		}
	}
	for i, shape := range shapes {
		p.Equations[i].Rows, p.Equations[i].Cols = *sizes[shape[0]], *sizes[shape[1]]
	}
	return nil
}

// conform joins the axes that meet in s, and returns those of its rows and columns.
func (x axes) conform(s Sum) (shape [2]int, ok bool) {
	for _, t := range s {
		if len(t.Factors) == 0 {
			continue
		}
		rows, cols := t.Factors[0].axes()
		for _, f := range t.Factors[1:] {
			inner, next := f.axes()
			x.join(cols, inner)
			cols = next
		}
		if !ok {
			shape, ok = [2]int{rows, cols}, true
		}
		x.join(shape[0], rows)
		x.join(shape[1], cols)
	}
	if ok && len(s[0].Factors) == 0 {
		x.join(shape[0], shape[1])
	}
	return shape, ok
}

// Dim returns the dimension of that name, or nil.
func (p *Problem) Dim(name string) *program.Dim {
	if i := slices.IndexFunc(p.Dims, func(d program.Dim) bool { return d.Name == name }); i >= 0 {
		return &p.Dims[i]
	}
	return nil
}

// Operand returns the operand of that name, or nil.
func (p *Problem) Operand(name string) *Operand {
	if i := slices.IndexFunc(p.Operands, func(o *Operand) bool { return o.Name == name }); i >= 0 {
		return p.Operands[i]
	}
	return nil
}

// Has reports whether p has an operand of that name, or has reserved it.
func (p *Problem) Has(name string) bool {
	return p.Operand(name) != nil || slices.Contains(p.Reserved, name)
}

// Declared returns the size of a dimension as the spec wrote it.
func (p *Problem) Declared(dim string) string {
	if d := p.Dim(dim); d != nil {
		return d.Declared
	}
	return dim
}

// Tie makes one dimension of all that were declared alike.
func (p *Problem) Tie() {
	for _, o := range p.Operands {
		o.Rows, o.Cols = p.Declared(o.Rows), p.Declared(o.Cols)
	}
	for i, e := range p.Equations {
		p.Equations[i].Rows, p.Equations[i].Cols = p.Declared(e.Rows), p.Declared(e.Cols)
	}
	dims := p.Dims
	p.Dims = nil
	for _, d := range dims {
		if p.Dim(d.Declared) == nil {
			p.Dims = append(p.Dims, program.Dim{Name: d.Declared, Declared: d.Declared})
		}
	}
}

// Dims returns the dimensions of the rows and the columns of s, which are empty for a multiple of the identity.
func (s Sum) Dims() (rows, cols string) {
	if len(s) == 0 || len(s[len(s)-1].Factors) == 0 {
		return "", ""
	}
	factors := s[len(s)-1].Factors
	rows, _ = factors[0].Dims()
	_, cols = factors[len(factors)-1].Dims()
	return rows, cols
}

// DivideScalars divides each equation by the scalars that all its terms with outputs share.
func (p *Problem) DivideScalars() {
	for i, e := range p.Equations {
		terms := slices.DeleteFunc(slices.Clone(e.Zero), func(t Term) bool {
			return !slices.ContainsFunc(t.Factors, func(a Atom) bool { return a.Of.Output })
		})
		if len(terms) > 0 && !slices.ContainsFunc(terms, func(t Term) bool { return !slices.Equal(t.Scalars, terms[0].Scalars) }) {
			p.Equations[i].Zero = e.Zero.Map(Term{Coef: 1, Scalars: terms[0].Scalars}.Inverse().Mul)
		}
	}
}

// ClearInverses rewrites each X = T⁻¹·B·U⁻¹ as T·X·U = B, whose blocks can be
// stated in terms of blocks of X that are known already.
func (p *Problem) ClearInverses() {
	for i, e := range p.Equations {
		if len(e.Zero) != 2 {
			continue
		}
		for _, t := range e.Zero {
			first := slices.IndexFunc(t.Factors, func(a Atom) bool { return !a.Inv })
			if first < 0 {
				continue
			}
			end := len(t.Factors)
			for t.Factors[end-1].Inv {
				end--
			}
			left, right := Word(t.Factors[:first]...).Inverse(), Word(t.Factors[end:]...).Inverse()
			p.Equations[i].Zero = Sum{left}.Mul(p.Equations[i].Zero).Mul(Sum{right})
			if first > 0 || end < len(t.Factors) {
				break
			}
		}
	}
}
