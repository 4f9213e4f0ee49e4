package machine

import (
	"fmt"

	"github.com/goflame/goflame/derive/internal/check/exact"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

func (f *Frame) execute(stmt program.Stmt) {
	switch s := stmt.(type) {
	case program.MulAdd:
		f.mulAdd(s)
	case program.Add:
		f.add(s)
	case program.Scale:
		f.scale(s)
	case program.Multiply:
		f.triangular(s.Dst, s.T, s.Right, f.multiply)
	case program.Solve:
		f.triangular(s.Dst, s.T, s.Right, f.solve)
	case program.Call:
		f.call(s)
	case program.ArgMax:
		f.argMax(s)
	case program.Swap:
		f.swap(s)
	case program.Assign:
		f.assign(s.Dst, f.scalar(s.Value))
	case program.Require:
		f.require(s)
	default:
		Failf("the checker knows no statement %T", stmt)
	}
}

func conform(ok bool) {
	if !ok {
		Failf("the shapes of its blocks do not fit")
	}
}

func isSign(x program.Scalar) bool { return x == program.Const(1) || x == program.Const(-1) }

// addProduct returns c + a·b, in two operations.
func (f *Frame) addProduct(c, a, b exact.Number) exact.Number {
	return f.Format.Round(c.Add(f.Format.Round(a.Mul(b))))
}

// start returns what an update adds to.
func start(dst block, overwrite bool) exact.Matrix {
	if overwrite {
		return exact.Diagonal(dst.rows, dst.cols, exact.Number{})
	}
	return dst.read()
}

func (f *Frame) mulAdd(s program.MulAdd) {
	dst, left, right := f.block(s.Dst), f.block(s.A), f.block(s.B)
	conform(dst.rows == left.rows && left.cols == right.rows && right.cols == dst.cols)
	alpha, a, b, c := f.scalar(s.Alpha), left.source(), right.source(), start(dst, s.Overwrite)
	dst.each(func(i, j int) {
		var sum exact.Number
		for k := range a.Cols {
			if left.nonzero(i, k) && right.nonzero(k, j) {
				sum = f.addProduct(sum, a.At(i, k), b.At(k, j))
				f.Flops += 2
			}
		}
		if !isSign(s.Alpha) {
			f.Flops++
		}
		c.Set(i, j, f.addProduct(c.At(i, j), alpha, sum))
	})
	dst.write(c)
}

func (f *Frame) add(s program.Add) {
	dst := f.block(s.Dst)
	alpha, c := f.scalar(s.Alpha), start(dst, s.Overwrite)
	if s.Src == nil && s.Alpha == program.Const(0) {
		dst.write(c)
		return
	}
	src, a := block{structure: program.Diagonal}, exact.Diagonal(dst.rows, dst.rows, exact.Int(1))
	if s.Src != nil {
		src = f.block(*s.Src)
		a = src.source()
	}
	conform(a.Rows == dst.rows && a.Cols == dst.cols)
	dst.each(func(i, j int) {
		if !src.nonzero(i, j) {
			return
		}
		if !s.Overwrite {
			f.Flops++
		}
		if one := s.Src == nil || i == j && src.structure.Unit(); !one && !isSign(s.Alpha) {
			f.Flops++
		}
		c.Set(i, j, f.addProduct(c.At(i, j), alpha, a.At(i, j)))
	})
	dst.write(c)
}

func (f *Frame) scale(s program.Scale) {
	dst, by := f.block(s.Dst), f.scalar(s.By)
	if s.By != program.Const(-1) {
		dst.each(func(int, int) { f.Flops++ })
	}
	if s.SkipZero && by.IsZero() {
		by = exact.Int(1)
	} else if s.Divide {
		by = f.quotient(exact.Int(1), by, s.By)
	}
	m := dst.read()
	dst.each(func(i, j int) { m.Set(i, j, f.Format.Round(by.Mul(m.At(i, j)))) })
	dst.write(m)
}

// triangular applies T from the left, to the transposes if it stands on the right.
func (f *Frame) triangular(dstRef, tRef program.Ref, right bool, apply func(x exact.Matrix, t block)) {
	tRef.Trans = tRef.Trans != right
	dst, t := f.block(dstRef), f.block(tRef)
	x := dst.read()
	if right {
		x = x.T()
	}
	conform(dst.structure == program.General && t.structure.Triangular() && t.rows == t.cols && t.cols == x.Rows)
	if apply(x, t); right {
		x = x.T()
	}
	dst.write(x)
}

// offDiagonal returns element (i, j) of a·x without the term of a's diagonal. It
// counts the addition that joins that term too.
func (f *Frame) offDiagonal(t block, a, x exact.Matrix, i, j int) (sum exact.Number) {
	for k := range a.Cols {
		if k != i && t.nonzero(i, k) {
			sum = f.addProduct(sum, a.At(i, k), x.At(k, j))
			f.Flops += 2
		}
	}
	if !t.structure.Unit() {
		f.Flops++
	}
	return sum
}

func (f *Frame) multiply(x exact.Matrix, t block) {
	a, old := t.source(), x.Clone()
	for i := range x.Rows {
		for j := range x.Cols {
			x.Set(i, j, f.addProduct(f.offDiagonal(t, a, old, i, j), a.At(i, i), old.At(i, j)))
		}
	}
}

func (f *Frame) solve(x exact.Matrix, t block) {
	a := t.source()
	for i := range x.Rows {
		if t.nonzero(0, 1) {
			i = x.Rows - 1 - i
		}
		for j := range x.Cols {
			x.Set(i, j, f.Format.Round(f.Format.Round(x.At(i, j).Sub(f.offDiagonal(t, a, x, i, j))).Div(a.At(i, i))))
		}
	}
}

func (f *Frame) argMax(s program.ArgMax) {
	column, largest := f.block(s.Column).source(), 0
	conform(column.Cols == 1 && column.Rows > 0 && f.store(s.Dst.Operand).Kind == program.Pivots)
	for i := range column.Rows {
		if column.At(i, 0).Exceeds(column.At(largest, 0)) {
			largest = i
		}
	}
	f.assign(s.Dst, exact.Int(int64(largest)))
}

func (f *Frame) swap(s program.Swap) {
	dst, pivots := f.block(s.Dst), f.block(s.Pivots)
	conform(pivots.Kind == program.Pivots && dst.structure == program.General)
	m := dst.read()
	if s.Right {
		m = m.T()
	}
	if s.Right == s.Inverse {
		m = Permute(m, pivots.source(), pivots.rows)
	} else {
		m = Permute(exact.Diagonal(m.Rows, m.Rows, exact.Int(1)), pivots.source(), pivots.rows).T().Mul(m)
	}
	if s.Right {
		m = m.T()
	}
	dst.write(m)
}

// Permute returns m with the first count of the pivots applied to its rows.
func Permute(m, pivots exact.Matrix, count int) exact.Matrix {
	m = m.Clone()
	for i := range count {
		offset, ok := pivots.At(i, 0).Integer()
		if !ok || offset < 0 || i+offset >= m.Rows {
			Failf("pivot %d is %v, which is outside the %d rows", i, pivots.At(i, 0), m.Rows)
		}
		m.SwapRows(i, i+offset)
	}
	return m
}

func (f *Frame) assign(ref program.Ref, x exact.Number) {
	dst := f.block(ref)
	conform(dst.rows == 1 && dst.cols == 1)
	dst.write(exact.Diagonal(1, 1, x))
}

func (f *Frame) require(s program.Require) {
	if triangle, _ := s.Value.(program.Ref); s.Condition == program.Nonsingular {
		if !f.Read(triangle).Inverse().Defined() {
			panic(&Stop{Refused, f.Scope.RefText(triangle) + " is singular"})
		}
		return
	}
	x := f.scalar(s.Value)
	if x.IsZero() || s.Condition == program.Positive && x.Sign() <= 0 {
		panic(&Stop{Refused, fmt.Sprintf("%s is %v", f.Scope.ScalarText(s.Value), x)})
	}
}

func (f *Frame) scalar(x program.Scalar) exact.Number {
	switch x := x.(type) {
	case program.Const:
		return exact.Int(int64(x))
	case program.Ref:
		m := f.Read(x)
		conform(m.Rows == 1 && m.Cols == 1)
		return m.At(0, 0)
	case program.Extent:
		_, count := f.Range(x.Dim, x.Span)
		return exact.Int(int64(count))
	case program.Neg:
		return f.scalar(x.X).Neg()
	case program.Sqrt:
		f.Flops++
		return f.sqrt(f.scalar(x.X))
	case program.Trace:
		m := f.Read(x.Of)
		conform(m.Rows == m.Cols)
		f.Flops += m.Rows
		var sum exact.Number
		for i := range m.Rows {
			sum = f.Format.Round(sum.Add(m.At(i, i)))
		}
		return sum
	case program.Power:
		_, count := f.Range(x.Exponent.Dim, x.Exponent.Span)
		f.Flops += count
		base, power := f.scalar(x.Base), exact.Int(1)
		for range count {
			power = f.Format.Round(power.Mul(base))
		}
		return power
	case program.Binary:
		f.Flops++
		round := f.Format.Round
		if isCount(x) {
			round = func(n exact.Number) exact.Number { return n }
		}
		switch a, b := f.scalar(x.X), f.scalar(x.Y); x.Op {
		case '+':
			return round(a.Add(b))
		case '-':
			return round(a.Sub(b))
		case '*':
			return f.Format.Round(a.Mul(b))
		case '/':
			return f.Format.Round(f.quotient(a, b, x.Y))
		}
	}
	Failf("the checker knows no scalar %#v", x)
	return exact.Undefined
}

// quotient returns a/b. A zero in an operand is the caller's to rule out, but
// one in a local shows in no operand, and needs a side condition.
func (f *Frame) quotient(a, b exact.Number, divisor program.Scalar) exact.Number {
	if ref, ok := divisor.(program.Ref); ok && b.IsZero() && f.store(ref.Operand).local && f.store(ref.Operand).Kind == program.Number {
		Failf("it divides by %s = 0, and no side condition rules that out", ref.Operand)
	}
	return a.Div(b)
}

func (f *Frame) sqrt(x exact.Number) exact.Number {
	if x.Sign() < 0 {
		Failf("it takes the square root of %v, and no side condition rules that out", x)
	}
	if f.Format != nil {
		return f.Format.Sqrt(x)
	}
	root, limit := f.field.Sqrt(x), maxRoots
	if !x.Rational() {
		limit = maxNestedRoots
	}
	if f.field.Roots() > limit {
		panic(&Stop{TooIrrational, fmt.Sprintf("it takes more than %d irrational roots", limit)})
	}
	return root
}

// isCount reports whether x only adds sizes and integers. The bounds take that to be exact, however short the format.
func isCount(x program.Scalar) bool {
	switch x := x.(type) {
	case program.Const, program.Extent:
		return true
	case program.Neg:
		return isCount(x.X)
	case program.Binary:
		return (x.Op == '+' || x.Op == '-') && isCount(x.X) && isCount(x.Y)
	}
	return false
}
