package notation

import (
	"fmt"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/ir/simplify"
	"github.com/goflame/goflame/derive/internal/worksheet/typeset"
	"github.com/goflame/goflame/derive/internal/worksheet/weakest"
)

// How tightly a formula binds.
const (
	additive = iota
	multiplicative
	atomic
)

const (
	transposed typeset.Op = "T"
	times      typeset.Op = "·"
)

// half is the exponent of a square root.
var half = formula.Inverse{X: formula.Int(2)}

// Expr writes e as it stands.
func (n Notation) Expr(e formula.Expr) typeset.Math { return n.operand(e, additive) }

// Equation writes e as it stands.
func (n Notation) Equation(e formula.Equation) typeset.Math {
	return typeset.Seq{n.Expr(e.Left), typeset.Op(" = "), n.Expr(e.Right)}
}

// Narrow simplifies e by what the unblocked loop knows of part 1.
func (n Notation) Narrow(e formula.Expr) formula.Expr {
	if !n.Unblocked {
		return e
	}
	narrowed := false
	var narrow func(formula.Expr) formula.Expr
	narrow = func(e formula.Expr) formula.Expr {
		size, isSize := e.(formula.Size)
		block, isBlock := e.(formula.Block)
		if isSize && size.Of.Rows == formula.Part1 || isBlock && n.IsOne(block) {
			narrowed = true
			return formula.Int(1)
		}
		if x, ok := e.(formula.Element); ok && x.Vector.Rows == formula.Part1 {
			return x.Vector
		}
		return formula.Map(e, narrow)
	}
	if e = narrow(e); narrowed {
		return simplify.Expr(e)
	}
	return e
}

func (n Notation) operand(e formula.Expr, context int) typeset.Math {
	m, binds := n.bare(e)
	if binds < context {
		return typeset.Parens{X: m}
	}
	return m
}

func (n Notation) bare(e formula.Expr) (m typeset.Math, binds int) {
	switch e := e.(type) {
	case formula.Int:
		if e < 0 {
			return n.bare(formula.Neg{X: -e})
		}
		return typeset.Op(fmt.Sprint(int64(e))), atomic
	case formula.Identity:
		return typeset.Name("I"), atomic
	case formula.Symbol:
		return typeset.Name(e), atomic
	case formula.Block:
		return n.value(e), atomic
	case formula.Add:
		sum := typeset.Seq{n.Expr(e[0])}
		for _, term := range e[1:] {
			if c, ok := term.(formula.Int); ok && c < 0 {
				term = formula.Neg{X: -c}
			}
			if neg, ok := term.(formula.Neg); ok {
				sum = append(sum, typeset.Op(" − "), n.operand(neg.X, multiplicative))
			} else {
				sum = append(sum, typeset.Op(" + "), n.operand(term, multiplicative))
			}
		}
		return sum, additive
	case formula.Mul:
		return n.product(e), multiplicative
	case formula.Neg:
		return typeset.Seq{typeset.Op("−"), n.operand(e.X, multiplicative)}, additive
	case formula.Transpose:
		if n.IsNumber(e.X) {
			return n.bare(e.X)
		}
		return raise(n.operand(e.X, atomic), transposed), atomic
	case formula.Inverse:
		return raise(n.operand(e.X, atomic), typeset.Op("−1")), atomic
	case formula.Power:
		if simplify.Equal(e.Exponent, half) {
			return typeset.Root{X: n.operand(e.Base, atomic)}, multiplicative
		}
		return raise(n.operand(e.Base, atomic), n.Expr(e.Exponent)), atomic
	case formula.Abs:
		return typeset.Bars{X: n.Expr(e.X)}, atomic
	case formula.Trace:
		return call(typeset.Words("trace"), n.Expr(e.X)), atomic
	case formula.Element:
		if strings.HasPrefix(e.Vector.Name, weakest.Unknown) {
			return call(n.value(e.Vector), n.Expr(e.Index)), atomic
		}
		vector := n.Block(e.Vector)
		if e.Vector.Rows != formula.Whole {
			vector = typeset.Parens{X: vector}
		}
		return typeset.Index{Vector: vector, At: n.Expr(e.Index)}, atomic
	case formula.Sum:
		if args, ok := n.Series.arguments(e); ok {
			return call(typeset.Name(n.Series.Name), n.blocks(args)...), atomic
		}
		return typeset.Sum{Index: n.Expr(e.Index), From: n.Expr(e.From), To: n.Expr(e.To), Body: n.operand(e.Body, multiplicative), Multiplies: e.Multiplies}, multiplicative
	case formula.Size:
		if e.Cols {
			return call(typeset.Name("n"), n.Block(e.Of)), atomic
		}
		return call(typeset.Name("m"), n.Block(e.Of)), atomic
	}
	panic(fmt.Sprintf("notation: unknown node %T", e))
}

func call(f typeset.Math, args ...typeset.Math) typeset.Call {
	return typeset.Call{Func: f, Args: args}
}

func (n Notation) blocks(list []formula.Block) []typeset.Math {
	names := make([]typeset.Math, len(list))
	for i, b := range list {
		names[i] = n.Block(b)
	}
	return names
}

// value writes b where it stands for a value, which for pivots is their permutation.
func (n Notation) value(b formula.Block) typeset.Math {
	if suffix, ok := strings.CutPrefix(b.Name, weakest.Unknown); ok {
		unknown := typeset.Script{Base: typeset.Op("ℰ")}
		if suffix != "" && strings.Trim(suffix, "0123456789") == "" {
			unknown.Sub = typeset.Op(suffix)
		} else if suffix != "" {
			unknown.Sub = typeset.Name(suffix)
		}
		return unknown
	}
	if n.lookUp(b.Name).Kind == program.Pivots {
		return n.permutation(b)
	}
	return n.Block(b)
}

// IsNumber reports whether e is plainly a number.
func (n Notation) IsNumber(e formula.Expr) bool {
	if _, ok := e.(formula.Identity); ok {
		return false
	}
	if b, ok := e.(formula.Block); ok {
		return n.IsScalar(b)
	}
	switch e.(type) {
	case formula.Element, formula.Size, formula.Trace:
		return true
	}
	return !slices.ContainsFunc(formula.Children(e), func(child formula.Expr) bool { return !n.IsNumber(child) })
}

// product writes a factor that is the inverse of a number as a division.
func (n Notation) product(factors formula.Mul) typeset.Math {
	var product typeset.Seq
	for i, factor := range factors {
		if inverse, ok := factor.(formula.Inverse); ok && i > 0 && n.IsNumber(inverse.X) {
			product = append(product, typeset.Op("/"), n.operand(inverse.X, atomic))
			continue
		}
		if i > 0 {
			product = append(product, times)
		}
		m := n.operand(factor, multiplicative)
		if sum, ok := m.(typeset.Sum); ok && i+1 < len(factors) {
			sum.Enclosed = true
			m = sum
		}
		product = append(product, m)
	}
	return product
}

func raise(base, sup typeset.Math) typeset.Math {
	script, ok := base.(typeset.Script)
	if _, element := base.(typeset.Index); element {
		base = typeset.Parens{X: base}
	}
	switch op, _ := sup.(typeset.Op); {
	case !ok:
		return typeset.Script{Base: base, Sup: sup}
	case script.Sup == nil:
		script.Sup = sup
	case script.Sup == transposed && op == transposed:
		script.Sup = nil
	case script.Sup == transposed && op == "−1", script.Sup == typeset.Op("−1") && op == transposed:
		script.Sup = typeset.Op("−T")
	default:
		return typeset.Script{Base: typeset.Parens{X: base}, Sup: sup}
	}
	return script
}
