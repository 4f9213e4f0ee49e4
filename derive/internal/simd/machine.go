// Package simd is the vector IR that every kernel is written in or lowered to.
//
// The IR is the method set of [Machine]: three-address operations on numbered
// registers, with structured control flow. A back end implements Machine and
// prints each operation as it arrives. A kernel is a Go function that drives a
// [Func], which adds register allocation and the idioms that kernels share.
package simd

// FrameBytes is the unused stack frame of a kernel in assembly. Go's assembler leaves
// the stack check out of a smaller leaf, and only at that check can the runtime stop it.
const FrameBytes = 128

// Target describes a machine at one precision.
type Target struct {
	ElemSize int // bytes
	Lanes    int
	Ints     int // allocatable integer registers
	Vecs     int
	// Masks is the number of mask registers. With none, a mask takes a vector
	// register and masked stores are slow, so kernels keep an unmasked path.
	Masks int
	// ScalarFactors says that x may be a scalar in Mul, MulAdd and MulSub on
	// whole vectors, which saves filling a vector with it.
	ScalarFactors bool
}

// Int is an integer register.
type Int int

// Ptr is an integer register that points into, or near, the pointer argument
// Base. Knowing the base lets a back end for Go avoid invalid pointers.
type Ptr struct {
	Reg  Int
	Base string
}

// Vec is a vector register, or only its first lane if Scalar is set.
type Vec struct {
	Reg    int
	Scalar bool
}

// Mask selects lanes. The zero value selects them all.
type Mask struct {
	Reg     int
	Partial bool
}

// All selects every lane.
var All Mask

// Addr is the address Ptr + Index·Scale + Offset, in bytes. Scale is 0, 1, 2, 4 or 8.
type Addr struct {
	Ptr           Ptr
	Index         Int
	Scale, Offset int
}

// Operand is an [Int], a [Const] or an [Arg].
type Operand interface{ operand() }

// Const is an integer constant that fits 32 bits.
type Const int

// Arg names an integer argument.
type Arg string

func (Int) operand()   {}
func (Const) operand() {}
func (Arg) operand()   {}

// IntOp is an integer operation, written as Go's assignment operator.
type IntOp string

const (
	SetInt IntOp = "="
	AddInt IntOp = "+="
	SubInt IntOp = "-="
	MulInt IntOp = "*="
	AndInt IntOp = "&="
)

// VecOp is a lane-wise operation on x and y.
type VecOp int

const (
	Add      VecOp = iota // dst = x + y
	Sub                   // dst = x − y
	Mul                   // dst = x·y
	Div                   // dst = x/y
	Max                   // dst = x if x > y, else y
	Min                   // dst = x if x < y, else y
	Abs                   // dst = |x|, where y must hold −0
	Sqrt                  // dst = √x
	MulAdd                // dst = dst + x·y
	MulSub                // dst = dst − x·y
	Residual              // MulSub with one rounding, even where that is slow
	ScaleAdd              // dst = dst·x + y
)

// Relation is a comparison, written as in Go.
type Relation string

const (
	Less     Relation = "<"
	Equal    Relation = "=="
	NotEqual Relation = "!="
	Greater  Relation = ">"
	NotLess  Relation = ">="
)

// Cond is a [Compare], an [ArgIs], a [Nonzero], a [Positive] or an [Invertible].
type Cond interface{ cond() }

// Compare holds if X Is Y.
type Compare struct {
	X  Int
	Is Relation
	Y  Operand
}

// ArgIs holds if the real argument Name equals Value, or with Not if it does not.
type ArgIs struct {
	Name  string
	Value float64
	Not   bool
}

// Nonzero holds if the first lane of X is not ±0.
type Nonzero struct{ X Vec }

// Positive holds if the first lane of X is greater than zero, and so is not NaN.
type Positive struct{ X Vec }

// Invertible holds if the first lane of X and its reciprocal are both normal
// numbers, so that a division may become a multiplication.
type Invertible struct{ X Vec }

func (Compare) cond()    {}
func (ArgIs) cond()      {}
func (Positive) cond()   {}
func (Nonzero) cond()    {}
func (Invertible) cond() {}

// Machine is a back end.
type Machine interface {
	Target() Target
	// Begin starts a kernel whose argument is a pointer to argType, a struct
	// of the given one-word fields.
	Begin(name, doc, argType string, fields []string)
	End()
	Comment(text string)

	// If runs then or, unless it is nil, otherwise.
	If(c Cond, then, otherwise func())
	// Repeat runs body and subtracts step from n for as long as n ≥ step.
	Repeat(n Int, step int, body func())
	// Until runs body, and again for as long as c does not hold.
	Until(c Cond, body func())
	Return()

	IntOp(op IntOp, dst Int, src Operand)
	// LoadPtr points p at the start of its base.
	LoadPtr(p Ptr)
	// LoadInt and StoreInt access element i of the []int that p points at.
	LoadInt(dst Int, p Ptr, i Operand)
	StoreInt(p Ptr, i Operand, src Int)

	// Load zeroes the lanes outside m. Neither it nor Store accesses their memory.
	// Their masks come from FirstLanes or LastLanes, not from a comparison.
	Load(dst Vec, a Addr, m Mask)
	Store(a Addr, src Vec, m Mask)
	// Widen loads a whole vector of float64 from as many float32 at a.
	Widen(dst Vec, a Addr)
	Prefetch(a Addr)
	// Broadcast fills dst from the element at a, Splat from the first lane of
	// src, BroadcastArg from a float64 argument and Fill with a constant.
	Broadcast(dst Vec, a Addr)
	Splat(dst, src Vec)
	BroadcastArg(dst Vec, name string)
	Fill(dst Vec, value float64)
	// Iota sets lane i to i.
	Iota(dst Vec)
	// Convert fills dst with an integer, and Truncate converts the first lane of src back.
	Convert(dst Vec, src Int)
	Truncate(dst Int, src Vec)

	Move(dst, src Vec)
	VecOp(op VecOp, dst, x, y Vec)

	// FirstLanes selects the first n lanes and LastLanes the last, 0 < n ≤ Lanes.
	// Both overwrite n.
	FirstLanes(m Mask, n Int)
	LastLanes(m Mask, n Int)
	// CompareLanes selects the lanes in which x is Equal to, or Greater than, y.
	CompareLanes(m Mask, x Vec, is Relation, y Vec)
	// Blend copies the lanes in m from src to dst.
	Blend(dst, src Vec, m Mask)

	// Exchange swaps every lane i with lane i xor distance.
	Exchange(dst, src Vec, distance int)
	// Unzip is one butterfly of a transposition; see [Func.Transpose].
	Unzip(even, odd, x, y Vec, distance int)
}
