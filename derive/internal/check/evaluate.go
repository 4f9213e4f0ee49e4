package check

import (
	"maps"

	"github.com/goflame/goflame/derive/internal/check/exact"
	"github.com/goflame/goflame/derive/internal/check/machine"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// maxRepeat limits an exponent, and the number of terms in a sum.
const maxRepeat = 1 << 12

// values holds inputs as on entry and outputs as on exit, by name. A permutation is its column of pivots.
type values map[string]exact.Matrix

// An evaluator gives formulas their meaning, with no algebra: it multiplies out numbers.
type evaluator struct {
	*problem
	values  values
	cut     machine.Cut
	indices map[formula.Symbol]int
}

// A value is a matrix, or else a scalar: that multiple of whatever identity matrix fits.
type value struct {
	matrix   exact.Matrix
	scalar   exact.Number
	isMatrix bool
}

func matrix(m exact.Matrix) value { return value{matrix: m, isMatrix: true} }
func integer(n int) value         { return value{scalar: exact.Int(int64(n))} }

// number returns v if it is a scalar or 1×1.
func (v value) number() (x exact.Number, ok bool) {
	if v.isMatrix && v.matrix.Rows == 1 && v.matrix.Cols == 1 {
		return v.matrix.At(0, 0), true
	}
	return v.scalar, !v.isMatrix
}

// shaped returns v, which has to be rows×cols.
func (v value) shaped(rows, cols int) exact.Matrix {
	switch {
	case !v.isMatrix && (rows == cols || v.scalar.IsZero()):
		return exact.Diagonal(rows, cols, v.scalar)
	case !v.isMatrix:
		machine.Failf("a multiple of the identity stands where a %d×%d matrix must", rows, cols)
	case v.matrix.Rows != rows || v.matrix.Cols != cols:
		machine.Failf("a %d×%d matrix stands where a %d×%d one must", v.matrix.Rows, v.matrix.Cols, rows, cols)
	}
	return v.matrix
}

// alike returns v and w in one shape.
func alike(v, w value) (a, b exact.Matrix) {
	rows, cols := 1, 1
	if v.isMatrix {
		rows, cols = v.matrix.Rows, v.matrix.Cols
	} else if w.isMatrix {
		rows, cols = w.matrix.Rows, w.matrix.Cols
	}
	return v.shaped(rows, cols), w.shaped(rows, cols)
}

func (v value) add(w value) value {
	if !v.isMatrix && !w.isMatrix {
		return value{scalar: v.scalar.Add(w.scalar)}
	}
	return matrix(exact.Matrix.Add(alike(v, w)))
}

func (v value) mul(w value) value {
	if v.isMatrix && w.isMatrix && v.matrix.Cols == w.matrix.Rows {
		return matrix(v.matrix.Mul(w.matrix))
	}
	x, vScales := v.number()
	y, wScales := w.number()
	switch {
	case vScales && wScales:
		return value{scalar: x.Mul(y)}
	case vScales:
		return matrix(w.matrix.Scale(x))
	case !wScales:
		machine.Failf("a %d×%d matrix multiplies a %d×%d one", v.matrix.Rows, v.matrix.Cols, w.matrix.Rows, w.matrix.Cols)
	}
	return matrix(v.matrix.Scale(y))
}

func (v value) inverse() value {
	if !v.isMatrix {
		return value{scalar: v.scalar.Pow(-1)}
	}
	return matrix(v.shaped(v.matrix.Rows, v.matrix.Rows).Inverse())
}

func (e evaluator) eval(x formula.Expr) value {
	switch x := x.(type) {
	case formula.Int:
		return value{scalar: exact.Int(int64(x))}
	case formula.Identity:
		return integer(1)
	case formula.Symbol:
		return integer(e.symbol(x))
	case formula.Block:
		return e.operand(x)
	case formula.Add:
		return e.fold(x, value.add)
	case formula.Mul:
		return e.fold(x, value.mul)
	case formula.Neg:
		return integer(-1).mul(e.eval(x.X))
	case formula.Transpose:
		v := e.eval(x.X)
		v.matrix = v.matrix.T()
		return v
	case formula.Inverse:
		return e.eval(x.X).inverse()
	case formula.Abs:
		v := e.eval(x.X)
		return value{exact.Build(v.matrix.Rows, v.matrix.Cols, func(i, j int) exact.Number { return v.matrix.At(i, j).Abs() }), v.scalar.Abs(), v.isMatrix}
	case formula.Trace:
		m, _ := alike(e.eval(x.X), value{})
		return value{scalar: matrix(m).shaped(m.Rows, m.Rows).Trace()}
	case formula.Power:
		return e.power(x)
	case formula.Element:
		vector, i := e.block(x.Vector), e.integer(x.Index)
		if i < 0 || i >= vector.Rows {
			machine.Failf("%s has no element %d", x.Vector, i)
		}
		return value{scalar: vector.At(i, 0)}
	case formula.Sum:
		return e.sum(x)
	case formula.Size:
		o := e.find(x.Of.Name)
		dim, part := o.rows, x.Of.Rows
		if x.Cols {
			dim, part = o.cols, x.Of.Cols
		}
		_, count := e.cut.Range(dim, span(part))
		return integer(count)
	}
	machine.Failf("the checker knows no formula %T", x)
	return value{}
}

func (e evaluator) fold(list []formula.Expr, combine func(value, value) value) value {
	v := e.eval(list[0])
	for _, x := range list[1:] {
		v = combine(v, e.eval(x))
	}
	return v
}

func (e evaluator) integer(x formula.Expr) int {
	number, isNumber := e.eval(x).number()
	n, isInteger := number.Integer()
	if !isNumber || !isInteger || max(n, -n) > maxRepeat {
		machine.Failf("%s is no integer up to %d", formula.Text(x), maxRepeat)
	}
	return n
}

func (e evaluator) symbol(s formula.Symbol) int {
	if i, ok := e.indices[s]; ok {
		return i
	}
	return e.cut.Sizes.Of(string(s))
}

func (e evaluator) power(x formula.Power) value {
	base, n, power := e.eval(x.Base), e.integer(x.Exponent), integer(1)
	if n < 0 {
		base, n = base.inverse(), -n
	}
	for range n {
		power = power.mul(base)
	}
	return power
}

func (e evaluator) sum(x formula.Sum) (total value) {
	from, to := e.integer(x.From), e.integer(x.To)
	outer := e.indices
	e.indices = map[formula.Symbol]int{}
	maps.Copy(e.indices, outer)
	combine := value.add
	if x.Multiplies {
		total, combine = integer(1), value.mul
	}
	for i := from; i <= to; i++ {
		e.indices[x.Index] = i
		total = combine(total, e.eval(x.Body))
	}
	return total
}

// span returns the span of a part. Head and Tail are used while part 1 is empty.
func span(p formula.Part) program.Span {
	switch p {
	case formula.Head:
		return program.Part0
	case formula.Tail:
		return program.Part2
	}
	return program.Span(p)
}

// operand returns a block as it stands in a formula, where pivots stand for their permutation matrix.
func (e evaluator) operand(b formula.Block) value {
	m := e.block(b)
	switch o := e.find(b.Name); {
	case o.kind == program.Number:
		return value{scalar: m.At(0, 0)}
	case o.kind == program.Pivots && b.Rows == formula.Whole:
		return matrix(e.permutation(b.Name, formula.Whole))
	}
	return matrix(m)
}

// permutation returns the matrix of the leading part of some pivots.
func (e evaluator) permutation(name string, applied formula.Part) exact.Matrix {
	o := e.find(name)
	_, count := e.cut.Range(o.rows, span(applied))
	order := e.cut.Sizes.Of(o.permutes)
	return machine.Permute(exact.Diagonal(order, order, exact.Int(1)), e.values[name], count)
}

func (e evaluator) block(b formula.Block) exact.Matrix {
	o, m := e.find(b.Name), e.values[b.Name]
	if b.Order.Pivots != "" {
		if rows := e.cut.Sizes.Of(e.find(b.Order.Pivots).permutes); rows != m.Rows {
			machine.Failf("%s reorders %d rows, but %s has %d", b.Order.Pivots, rows, b.Name, m.Rows)
		}
		if !b.Hat {
			m = e.permutation(b.Order.Pivots, formula.Whole).T().Mul(m)
		}
		m = e.permutation(b.Order.Pivots, b.Order.Applied).Mul(m)
	}
	top, rows := e.cut.Range(o.rows, span(b.Rows))
	left, cols := e.cut.Range(o.cols, span(b.Cols))
	if rows == m.Rows && cols == m.Cols {
		return m
	}
	return exact.Build(rows, cols, func(i, j int) exact.Number { return m.At(top+i, left+j) })
}

// sides returns the two sides of an equation.
func (e evaluator) sides(eq formula.Equation) (left, right exact.Matrix) {
	return alike(e.eval(eq.Left), e.eval(eq.Right))
}

// requireEqual fails unless the equation holds.
func (e evaluator) requireEqual(eq formula.Equation) {
	if left, right := e.sides(eq); !left.Equal(right) {
		machine.Failf("%v does not hold: the left side is %v, and the right %v", eq, left, right)
	}
}
