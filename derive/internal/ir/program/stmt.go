package program

// A Stmt is one of [MulAdd], [Add], [Scale], [Multiply], [Solve], [Call],
// [ArgMax], [Swap], [Assign] and [Require].
//
// A destination is never transposed, shares no element with the statement's
// other blocks, and has only its stored elements written.
//
// Each kind states its flops. Changing sign, copying, comparing and multiplying
// by a unit diagonal are free. Scalar operands are evaluated once, and their
// own flops are added.
type Stmt interface{ stmt() }

// MulAdd is Dst := Dst + Alpha·A·B, or with Overwrite Dst := Alpha·A·B.
//
// Either way it takes an addition and a multiplication for each product of two
// elements that are not zero by structure, a unit diagonal's included, and if
// Alpha is not ±1 one more multiplication for each stored element of Dst.
type MulAdd struct {
	Dst       Ref
	Alpha     Scalar
	A, B      Ref
	Overwrite bool
}

// Add is Dst := Dst + Alpha·Src, or with Overwrite Dst := Alpha·Src. A nil Src
// is the identity matrix, which with Alpha 0 may have any shape and clears Dst.
//
// For each stored element of Dst where Src is not zero by structure, it takes an
// addition unless Overwrite is set, and a multiplication unless Alpha is ±1 or
// the element is a one by structure.
type Add struct {
	Dst       Ref
	Alpha     Scalar
	Src       *Ref
	Overwrite bool
}

// Scale is Dst := By·Dst, or with Divide Dst := Dst/By. It takes one flop for
// each stored element unless By is −1.
type Scale struct {
	Dst    Ref
	By     Scalar
	Divide bool
	// SkipZero leaves Dst as it is when By is zero.
	SkipZero bool
}

// Multiply is Dst := T·Dst, or with Right Dst := Dst·T, for a general Dst and a
// triangular or diagonal T of order n. For each column (row) of Dst it takes
// n² flops, n² − n if T is unit, and n if T is diagonal.
type Multiply struct {
	Dst, T Ref
	Right  bool
}

// Solve is Dst := T⁻¹·Dst, or with Right Dst := Dst·T⁻¹. Its operands and flops
// are those of [Multiply].
type Solve struct {
	Dst, T Ref
	Right  bool
}

// Call runs an operation, perhaps the caller's own, with one argument for each
// of its Operands. Arguments that it only reads may be transposed.
type Call struct {
	Operation string
	Args      []Ref
}

// ArgMax stores in the single pivot Dst the offset of the first element of
// largest magnitude in Column.
type ArgMax struct {
	Dst, Column Ref
}

// Swap is Dst := P·Dst, or with Right Dst := Dst·P, where P is the permutation that Pivots
// make, or with Inverse its transpose. The first pivot belongs to the first row of P.
type Swap struct {
	Dst, Pivots    Ref
	Right, Inverse bool
}

// Assign stores Value in a number or a 1×1 block.
type Assign struct {
	Dst   Ref
	Value Scalar
}

// Require is a side condition. If it does not hold, the operation stops and
// reports failure, and so do its callers.
type Require struct {
	Value     Scalar
	Condition Condition
}

// A Condition is what [Require] asks of a value.
type Condition uint8

const (
	NonZero Condition = iota
	// Normal asks that nothing was lost to overflow or underflow. In exact
	// arithmetic it is NonZero.
	Normal
	Positive
	// Nonsingular is asked of a triangular block, whose diagonal must hold no zero.
	Nonsingular
)

func (MulAdd) stmt()   {}
func (Add) stmt()      {}
func (Scale) stmt()    {}
func (Multiply) stmt() {}
func (Solve) stmt()    {}
func (Call) stmt()     {}
func (ArgMax) stmt()   {}
func (Swap) stmt()     {}
func (Assign) stmt()   {}
func (Require) stmt()  {}

// A Scalar is an expression for one number: a [Const], a [Ref] to a number or
// a 1×1 block, an [Extent], or a [Neg], [Sqrt], [Trace], [Binary] or [Power].
type Scalar interface{ scalar() }

// Const is an integer.
type Const int64

// Neg is −X, and is free.
type Neg struct{ X Scalar }

// Sqrt is √X, and takes one flop.
type Sqrt struct{ X Scalar }

// Trace is the sum of the diagonal of a square block, and takes one flop for each of its elements.
type Trace struct{ Of Ref }

// Binary is X Op Y, where Op is one of + - * /, and takes one flop.
type Binary struct {
	Op   byte
	X, Y Scalar
}

// Power is Base to the power Exponent, with 0⁰ = 1. It takes Exponent flops.
type Power struct {
	Base     Scalar
	Exponent Extent
}

func (Const) scalar()  {}
func (Ref) scalar()    {}
func (Extent) scalar() {}
func (Neg) scalar()    {}
func (Sqrt) scalar()   {}
func (Trace) scalar()  {}
func (Binary) scalar() {}
func (Power) scalar()  {}

// Refs returns every block that s mentions, its destination first.
func Refs(s Stmt) []Ref {
	switch s := s.(type) {
	case MulAdd:
		return append([]Ref{s.Dst, s.A, s.B}, ScalarRefs(s.Alpha)...)
	case Add:
		refs := []Ref{s.Dst}
		if s.Src != nil {
			refs = append(refs, *s.Src)
		}
		return append(refs, ScalarRefs(s.Alpha)...)
	case Scale:
		return append([]Ref{s.Dst}, ScalarRefs(s.By)...)
	case Multiply:
		return []Ref{s.Dst, s.T}
	case Solve:
		return []Ref{s.Dst, s.T}
	case Call:
		return s.Args
	case ArgMax:
		return []Ref{s.Dst, s.Column}
	case Swap:
		return []Ref{s.Dst, s.Pivots}
	case Assign:
		return append([]Ref{s.Dst}, ScalarRefs(s.Value)...)
	case Require:
		return ScalarRefs(s.Value)
	}
	return nil
}

// ScalarRefs returns the blocks that x reads.
func ScalarRefs(x Scalar) []Ref {
	switch x := x.(type) {
	case Ref:
		return []Ref{x}
	case Neg:
		return ScalarRefs(x.X)
	case Sqrt:
		return ScalarRefs(x.X)
	case Trace:
		return []Ref{x.Of}
	case Binary:
		return append(ScalarRefs(x.X), ScalarRefs(x.Y)...)
	case Power:
		return ScalarRefs(x.Base)
	}
	return nil
}
