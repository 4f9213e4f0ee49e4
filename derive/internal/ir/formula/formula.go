// Package formula is mathematics as it is written: the expression trees of a
// spec, and of the assertions in a derivation. It does no algebra.
package formula

import "github.com/goflame/goflame/derive/internal/ir/program"

// An Expr is a node of an expression tree. Each has the value that its comment gives.
type Expr interface{ expr() }

type (
	// Int is an integer. Zero stands for a zero matrix too.
	Int int64
	// Identity is the identity matrix of whatever order fits.
	Identity struct{}
	// Symbol is the index of a sum, or a size that the spec declares.
	Symbol string
	// Add is the sum of its terms. A difference has a Neg for a term.
	Add []Expr
	// Mul is the product of its factors, in order. A number scales a matrix.
	Mul []Expr
	// Neg is −X.
	Neg struct{ X Expr }
	// Transpose is Xᵀ.
	Transpose struct{ X Expr }
	// Inverse is X⁻¹.
	Inverse struct{ X Expr }
	// Abs is X with each element replaced by its magnitude. Only error bounds have it.
	Abs struct{ X Expr }
	// Power is Base to the power Exponent, with 0⁰ = 1.
	Power struct{ Base, Exponent Expr }
	// Element is Vector[Index], counted from 0 at the start of the block.
	Element struct {
		Vector Block
		Index  Expr
	}
	// Trace is the sum of the diagonal of X.
	Trace struct{ X Expr }
	// Sum adds Body for Index = From, …, To, both included, or with Multiplies is their product.
	Sum struct {
		Index          Symbol
		From, To, Body Expr
		Multiplies     bool
	}
	// Size is the number of rows, or of columns, of a block.
	Size struct {
		Of   Block
		Cols bool
	}
)

// A Block is part of an operand: of an input as it was on entry, or of an
// output as it will be on exit, with all that its structure implies.
type Block struct {
	Name       string
	Rows, Cols Part
	// Hat marks an input whose storage is overwritten, to tell the two apart.
	Hat   bool
	Order Order
}

// An Order, unless it is zero, reorders an operand's rows before a block is
// taken from it. They are then as the pivots in part Applied of the permutation
// P(p) leave them: those of P(p_Applied)·A for an input A, and of
// P(p_Applied)·P(p)ᵀ·L for an output L.
type Order struct {
	Pivots  string
	Applied Part
}

func (Int) expr()       {}
func (Identity) expr()  {}
func (Symbol) expr()    {}
func (Add) expr()       {}
func (Mul) expr()       {}
func (Neg) expr()       {}
func (Transpose) expr() {}
func (Inverse) expr()   {}
func (Abs) expr()       {}
func (Trace) expr()     {}
func (Power) expr()     {}
func (Element) expr()   {}
func (Sum) expr()       {}
func (Size) expr()      {}
func (Block) expr()     {}

// A Part is a piece of a dimension that is cut in two or in three.
type Part uint8

const (
	Whole Part = Part(program.Whole)
	Part0 Part = Part(program.Part0)
	Part1 Part = Part(program.Part1)
	Part2 Part = Part(program.Part2)
	// Part01 is parts 0 and 1 together.
	Part01 Part = Part(program.Part01)
	// Head is the top or left of two parts, and Tail the bottom or right.
	Head Part = Part(program.Part12) + 1
	Tail Part = Head + 1
)

// An Equation says that two expressions are equal.
type Equation struct{ Left, Right Expr }

// A Claim says what a block of storage holds.
type Claim struct {
	// Block names the storage: an operand or a local of the program.
	Block Block
	// Values has several entries when outputs share the block, as L\U do.
	Values []Value
}

// A Value is an expression that a block of storage agrees with, in the
// elements that Structure stores.
type Value struct {
	Expr      Expr
	Structure program.Structure
}

// An Assertion is a conjunction of claims. It says nothing of other storage.
type Assertion []Claim

// Children returns the operands of e.
func Children(e Expr) []Expr {
	switch e := e.(type) {
	case Add:
		return e
	case Mul:
		return e
	case Neg:
		return []Expr{e.X}
	case Transpose:
		return []Expr{e.X}
	case Inverse:
		return []Expr{e.X}
	case Abs:
		return []Expr{e.X}
	case Trace:
		return []Expr{e.X}
	case Power:
		return []Expr{e.Base, e.Exponent}
	case Element:
		return []Expr{e.Vector, e.Index}
	case Sum:
		return []Expr{e.From, e.To, e.Body}
	case Size:
		return []Expr{e.Of}
	}
	return nil
}

// Find returns the nodes of type N in e, outermost first.
func Find[N Expr](e Expr) []N {
	var found []N
	if n, ok := e.(N); ok {
		found = append(found, n)
	}
	for _, child := range Children(e) {
		found = append(found, Find[N](child)...)
	}
	return found
}

// Replace returns e with every outermost node n of type N replaced by f(n).
// The vector of an Element and the block of a Size must stay blocks.
func Replace[N Expr](e Expr, f func(N) Expr) Expr {
	if n, ok := e.(N); ok {
		return f(n)
	}
	return Map(e, func(child Expr) Expr { return Replace(child, f) })
}

// Map returns e with f applied to each of its children.
func Map(e Expr, f func(Expr) Expr) Expr {
	var in []Expr
	for _, child := range Children(e) {
		in = append(in, f(child))
	}
	switch e := e.(type) {
	case Add:
		return Add(in)
	case Mul:
		return Mul(in)
	case Neg:
		return Neg{in[0]}
	case Transpose:
		return Transpose{in[0]}
	case Inverse:
		return Inverse{in[0]}
	case Abs:
		return Abs{in[0]}
	case Trace:
		return Trace{in[0]}
	case Power:
		return Power{in[0], in[1]}
	case Element:
		return Element{in[0].(Block), in[1]}
	case Sum:
		return Sum{e.Index, in[0], in[1], in[2], e.Multiplies}
	case Size:
		return Size{in[0].(Block), e.Cols}
	}
	return e
}

// Product multiplies factors, with no Mul for fewer than two.
func Product(factors ...Expr) Expr {
	switch len(factors) {
	case 0:
		return Int(1)
	case 1:
		return factors[0]
	}
	return Mul(factors)
}

// Total adds terms, with no Add for fewer than two.
func Total(terms ...Expr) Expr {
	switch len(terms) {
	case 0:
		return Int(0)
	case 1:
		return terms[0]
	}
	return Add(terms)
}
