package emit

import (
	"cmp"
	"fmt"

	"github.com/goflame/goflame/derive/internal/ir/program"
)

func isSingle(s program.Span) bool { return program.Part0 <= s && s <= program.Part2 }

// block returns the storage of r, and whether that is a flame.Triangular.
func (f *function) block(r program.Ref) (text string, triangular bool) {
	o, grid := f.Operand(r.Operand), f.grids[r.Operand]
	rows, cols := f.swept(o)
	switch {
	case f.isTemporary(o.Name):
		return grid, false
	case isWhole(r):
		return f.variables[o.Name], isTriangular(o)
	case f.isPanel(r):
		return f.panels[storage(r)], false
	case rows && cols:
		return fmt.Sprintf("%s.B%d%d()", grid, r.Rows-program.Part0, r.Cols-program.Part0), isTriangular(o) && r.Rows == r.Cols
	default:
		return fmt.Sprintf("%s.B%d()", grid, cmp.Or(r.Rows, r.Cols)-program.Part0), false
	}
}

// matrix returns r as a flame.Matrix or a slice, whatever its structure.
func (f *function) matrix(r program.Ref) string {
	r.Structure = program.General
	return f.view(r)
}

var viewMethods = map[program.Structure]string{
	program.Lower: ".Lower()", program.UnitLower: ".UnitLower()", program.Upper: ".Upper()", program.UnitUpper: ".UnitUpper()",
	program.Diagonal: ".Diagonal()", program.SymmetricLower: ".SymmetricLower()", program.SymmetricUpper: ".SymmetricUpper()",
}

// view returns r as the type that its structure calls for.
func (f *function) view(r program.Ref) string {
	text, triangular := f.block(r)
	if !triangular {
		text += viewMethods[r.Structure]
	} else if r.Structure != f.Operand(r.Operand).Structure {
		text += ".Storage()" + viewMethods[r.Structure]
	}
	if r.Trans {
		text += ".T()"
	}
	return text
}

func (f *function) extent(e program.Extent) string {
	if e.Dim == program.One {
		return "1"
	}
	step := cmp.Or(f.steps[e.Dim], "step")
	bounds := [4]string{"0", step + ".Lo", step + ".Hi", f.size(e.Dim)}
	if f.indexed {
		bounds[1], bounds[2] = f.position(e.Dim), "("+f.position(e.Dim)+"+1)"
	}
	from, to := e.Span.Parts()
	if from == 0 {
		return bounds[to]
	}
	return bounds[to] + "-" + bounds[from]
}

// How tightly an expression binds.
const (
	additive = iota
	multiplicative
	atomic
)

func (f *function) scalar(x program.Scalar) string { return f.operand(x, additive) }

// typed is scalar for a place that gives a constant no type.
func (f *function) typed(x program.Scalar, context int) string {
	if isConstant(x) {
		return "T(" + f.scalar(x) + ")"
	}
	return f.operand(x, context)
}

func isConstant(x program.Scalar) bool {
	if neg, ok := x.(program.Neg); ok {
		return isConstant(neg.X)
	}
	_, ok := x.(program.Const)
	return ok
}

// operand returns x in parentheses unless it binds as tightly as its context.
func (f *function) operand(x program.Scalar, context int) string {
	text, binds := f.bare(x)
	if binds < context {
		return "(" + text + ")"
	}
	return text
}

func (f *function) bare(x program.Scalar) (text string, binds int) {
	switch x := x.(type) {
	case program.Const:
		if x < 0 {
			return fmt.Sprint(x), multiplicative
		}
		return fmt.Sprint(x), atomic
	case program.Ref:
		return f.element(x), atomic
	case program.Extent:
		return "T(" + f.extent(x) + ")", atomic
	case program.Neg:
		return "-" + f.operand(x.X, atomic), multiplicative
	case program.Sqrt:
		return fmt.Sprintf("T(%s(float64(%s)))", f.use("math", "Sqrt"), f.scalar(x.X)), atomic
	case program.Trace:
		return fmt.Sprintf("%s(%s)", f.support("Trace"), f.matrix(x.Of)), atomic
	case program.Power:
		return f.power(program.Const(1), x), atomic
	case program.Binary:
		if power, ok := x.Y.(program.Power); ok && x.Op == '*' {
			return f.power(x.X, power), atomic
		}
		if binds = multiplicative; x.Op == '+' || x.Op == '-' {
			binds = additive
		}
		left := f.operand
		if isConstant(x.Y) {
			left = f.typed
		}
		return fmt.Sprintf("%s %c %s", left(x.X, binds), x.Op, f.operand(x.Y, binds+1)), binds
	}
	panic(fmt.Sprintf("emit: unknown scalar %T", x))
}

func (f *function) power(times program.Scalar, p program.Power) string {
	return fmt.Sprintf("%s(%s, %s, %s)", f.support("Power"), f.scalar(times), f.typed(p.Base, additive), f.extent(p.Exponent))
}

// element reads a number or a 1×1 block. A triangle answers for its own unit diagonal.
func (f *function) element(r program.Ref) string {
	switch o := f.Operand(r.Operand); {
	case f.isScalar(o):
		return f.variables[o.Name]
	case f.indexed:
		return f.variables[o.Name] + "[" + f.position(o.Rows) + "]"
	}
	text, _ := f.block(r)
	return text + ".At(0, 0)"
}
