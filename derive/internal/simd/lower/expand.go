package lower

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/simd"
)

func (u *frame) emit(o op) { *u.trace = append(*u.trace, o) }

// run expands statements into operations on cells.
func (u *frame) run(body []program.Stmt) {
	for _, s := range body {
		switch s := s.(type) {
		case program.MulAdd:
			u.mulAdd(s)
		case program.Add:
			u.add(s)
		case program.Scale:
			dst, by := u.block(s.Dst), u.scalar(s.By)
			dst.each(func(i, j int) { u.scale(dst.at(i, j), by, s.Divide, s.SkipZero) })
		case program.Multiply:
			u.triangular(s.Dst, s.T, s.Right, false)
		case program.Solve:
			u.triangular(s.Dst, s.T, s.Right, true)
		case program.Call:
			u.call(s)
		case program.Assign:
			u.assign(s)
		case program.Require:
			u.emit(op{kind: require, value: u.scalar(s.Value), condition: s.Condition})
		case program.ArgMax:
			u.emit(op{kind: argMax, dst: u.block(s.Dst).at(0, 0), x: u.block(s.Column).at(0, 0)})
		case program.Swap:
			u.swap(s)
		}
	}
}

// assign keeps a local as a formula, which stays true if it reads only what is never written.
func (u *frame) assign(s program.Assign) {
	_, isArg := u.args[s.Dst.Operand]
	changes := func(r program.Ref) bool { return u.Operand(r.Operand).Access != program.In }
	if !isArg && !slices.ContainsFunc(program.ScalarRefs(s.Value), changes) {
		u.locals[s.Dst.Operand] = u.scalar(s.Value)
		return
	}
	u.emit(op{kind: assign, dst: u.block(s.Dst).at(0, 0), value: u.scalar(s.Value)})
	delete(u.locals, s.Dst.Operand)
}

func (u *frame) scalar(x program.Scalar) expr {
	switch x := x.(type) {
	case program.Const:
		return constant(x)
	case program.Ref:
		if formula, ok := u.locals[x.Operand]; ok {
			return formula
		}
		return u.block(x).element(0, 0)
	case program.Neg:
		if c, ok := u.scalar(x.X).(constant); ok {
			return -c
		}
		return product(constant(-1), u.scalar(x.X))
	case program.Sqrt:
		return root{u.scalar(x.X)}
	case program.Binary:
		return arithmetic{map[byte]simd.VecOp{'+': simd.Add, '-': simd.Sub, '*': simd.Mul, '/': simd.Div}[x.Op], u.scalar(x.X), u.scalar(x.Y)}
	}
	refuse("%s computes with the size of an operand", u.Variant.Name)
	return nil
}

func (u *frame) scale(dst cell, by expr, dividing, skipZero bool) {
	x, isCell := by.(cell)
	switch {
	case by == constant(1):
	case isCell && dividing:
		u.emit(op{kind: divide, dst: dst, x: x, skipZero: skipZero})
	case isCell:
		u.emit(op{kind: multiply, dst: dst, x: x})
	case dividing:
		u.emit(op{kind: assign, dst: dst, value: arithmetic{simd.Div, dst, by}})
	default:
		u.emit(op{kind: assign, dst: dst, value: product(by, dst)})
	}
}

// accumulate adds x·y to dst, or subtracts it, unless it is zero by structure.
func (u *frame) accumulate(kind opKind, dst cell, x, y expr) {
	xCell, xStored := x.(cell)
	yCell, yStored := y.(cell)
	switch {
	case x == constant(0) || y == constant(0):
	case xStored && yStored:
		u.emit(op{kind: kind, dst: dst, x: xCell, y: yCell})
	case kind == mulAdd:
		u.emit(op{kind: assign, dst: dst, value: arithmetic{simd.Add, dst, product(x, y)}})
	default:
		u.emit(op{kind: assign, dst: dst, value: arithmetic{simd.Sub, dst, product(x, y)}})
	}
}

// signs has the operation that accumulates with a factor of ±1.
var signs = map[expr]opKind{constant(1): mulAdd, constant(-1): mulSub}

// update adds α·x to dst, or stores it there.
func (u *frame) update(dst cell, alpha, x expr, overwrite bool) {
	switch kind, isSign := signs[alpha]; {
	case overwrite && (x == constant(0) || alpha == constant(0)):
		u.emit(op{kind: assign, dst: dst, value: constant(0)})
	case overwrite:
		u.emit(op{kind: assign, dst: dst, value: product(alpha, x)})
	case isSign:
		u.accumulate(kind, dst, constant(1), x)
	default:
		u.accumulate(mulAdd, dst, alpha, x)
	}
}

func (u *frame) add(s program.Add) {
	dst, alpha := u.block(s.Dst), u.scalar(s.Alpha)
	if s.Src == nil && alpha != constant(0) && (isLong(dst.rows) || isLong(dst.cols)) {
		refuse("the diagonal of %s lies along the long dimension", s.Dst.Operand)
	}
	dst.each(func(i, j int) {
		var x expr = constant(0)
		if s.Src != nil {
			x = u.block(*s.Src).element(i, j)
		} else if i == j {
			x = constant(1)
		}
		u.update(dst.at(i, j), alpha, x, s.Overwrite)
	})
}

func (u *frame) mulAdd(s program.MulAdd) {
	dst, a, b, alpha := u.block(s.Dst), u.block(s.A), u.block(s.B), u.scalar(s.Alpha)
	if isLong(a.cols) {
		refuse("a product into %s sums along the long dimension", s.Dst.Operand)
	}
	kind, isSign := signs[alpha]
	dst.each(func(i, j int) {
		var sum expr = constant(0)
		for k := range a.cols {
			switch x, y := a.element(i, k), b.element(k, j); {
			case isSign && !s.Overwrite:
				u.accumulate(kind, dst.at(i, j), x, y)
			case x == constant(0) || y == constant(0):
			case sum == constant(0):
				sum = product(x, y)
			default:
				sum = arithmetic{simd.Add, sum, product(x, y)}
			}
		}
		u.update(dst.at(i, j), alpha, sum, s.Overwrite)
	})
}

// triangular expands a product or a solve with a short triangle.
func (u *frame) triangular(operand, triangle program.Ref, right, solving bool) {
	dst, t := u.block(operand), u.block(triangle)
	if right {
		dst, t = dst.transposed(), t.transposed()
	}
	if isLong(t.rows) {
		refuse("the triangle %s lies along the long dimension", triangle.Operand)
	}
	// A solve needs the new values of the other rows, and a product the old ones.
	var order []int
	for i := range t.rows {
		order = append(order, i)
	}
	if t.structure.Stores(0, 1) == solving {
		slices.Reverse(order)
	}
	for j := range dst.cols {
		for _, i := range order {
			kind := mulSub
			if !solving {
				kind = mulAdd
				u.scale(dst.at(i, j), t.element(i, i), false, false)
			}
			for _, k := range order {
				if k != i {
					u.accumulate(kind, dst.at(i, j), t.element(i, k), dst.at(k, j))
				}
			}
			if solving {
				u.scale(dst.at(i, j), t.element(i, i), true, false)
			}
		}
	}
}

func (u *frame) swap(s program.Swap) {
	dst, pivots := u.block(s.Dst), u.block(s.Pivots)
	for i := range pivots.rows {
		for j := range dst.cols {
			top := dst.at(0, j)
			top.row.at += i
			u.emit(op{kind: swap, dst: top, x: pivots.at(i, 0)})
		}
	}
}
