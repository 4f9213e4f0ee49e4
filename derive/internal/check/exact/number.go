// Package exact is arithmetic without rounding, on rationals and their square
// roots, and on small matrices of them.
package exact

import (
	"cmp"
	"math"
	"math/big"
)

// A Number is a real number, or [Undefined]. The zero value is 0.
type Number struct {
	// A fraction that fits is num/(denLess1+1) in lowest terms, and allocates nothing.
	num, denLess1 int32
	wide          *wide
}

// A wide is a large fraction, or else a + b·root with b ≠ 0 and with only earlier roots in a and b.
type wide struct {
	fraction *big.Rat
	a, b     Number
	root     *root
}

// Undefined is what division by zero gives. Like a NaN, it spreads and equals nothing.
var Undefined = Number{wide: new(wide)}

// Int returns n.
func Int(n int64) Number { return fraction(n, 1) }

// Rat returns r, which must not change afterwards.
func Rat(r *big.Rat) Number {
	if r.Num().BitLen() < 32 && r.Denom().BitLen() < 32 {
		return Number{num: int32(r.Num().Int64()), denLess1: int32(r.Denom().Int64() - 1)}
	}
	return Number{wide: &wide{fraction: r}}
}

// fraction returns num/den for a positive den.
func fraction(num, den int64) Number {
	if den != 1 {
		gcd := den
		for rest := max(num, -num); rest != 0; {
			gcd, rest = rest, gcd%rest
		}
		num, den = num/gcd, den/gcd
	}
	if -math.MaxInt32 <= num && num <= math.MaxInt32 && den <= math.MaxInt32 {
		return Number{num: int32(num), denLess1: int32(den - 1)}
	}
	return Number{wide: &wide{fraction: big.NewRat(num, den)}}
}

func (x Number) den() int64 { return int64(x.denLess1) + 1 }

func (x Number) rat() *big.Rat {
	if x.wide != nil {
		return x.wide.fraction
	}
	return big.NewRat(int64(x.num), x.den())
}

// Defined reports whether x is a number.
func (x Number) Defined() bool { return x != Undefined }

// Rational reports whether x has no root in it.
func (x Number) Rational() bool { return x.wide == nil || x.wide.root == nil }

// IsZero reports whether x is 0.
func (x Number) IsZero() bool { return x == Number{} }

// Integer returns x if it is an integer of 32 bits.
func (x Number) Integer() (n int, ok bool) { return int(x.num), x.wide == nil && x.denLess1 == 0 }

// Equal reports whether x and y are the same number.
func (x Number) Equal(y Number) bool {
	if x.wide == nil || y.wide == nil {
		return x == y
	}
	return x.Sub(y).IsZero()
}

// Add returns x + y.
func (x Number) Add(y Number) Number {
	switch {
	case x.wide == nil && y.wide == nil:
		return fraction(int64(x.num)*y.den()+int64(y.num)*x.den(), x.den()*y.den())
	case x.IsZero() || !y.Defined():
		return y
	case y.IsZero() || !x.Defined():
		return x
	}
	r := lastRoot(x, y)
	if r == nil {
		return Rat(new(big.Rat).Add(x.rat(), y.rat()))
	}
	a, b := r.split(x)
	c, d := r.split(y)
	return r.join(a.Add(c), b.Add(d))
}

// Mul returns x·y.
func (x Number) Mul(y Number) Number {
	switch {
	case x.wide == nil && y.wide == nil:
		return fraction(int64(x.num)*int64(y.num), x.den()*y.den())
	case !x.Defined() || !y.Defined():
		return Undefined
	case x.IsZero() || y.IsZero():
		return Number{}
	}
	r := lastRoot(x, y)
	if r == nil {
		return Rat(new(big.Rat).Mul(x.rat(), y.rat()))
	}
	a, b := r.split(x)
	c, d := r.split(y)
	return r.join(a.Mul(c).Add(b.Mul(d).Mul(r.square)), a.Mul(d).Add(b.Mul(c)))
}

// Neg returns −x.
func (x Number) Neg() Number { return x.Mul(Number{num: -1}) }

// Sub returns x − y.
func (x Number) Sub(y Number) Number { return x.Add(y.Neg()) }

// Div returns x/y.
func (x Number) Div(y Number) Number { return x.Mul(y.reciprocal()) }

func (x Number) reciprocal() Number {
	switch {
	case x.IsZero() || !x.Defined():
		return Undefined
	case x.wide == nil:
		return fraction(int64(x.Sign())*x.den(), int64(max(x.num, -x.num)))
	case x.wide.root == nil:
		return Rat(new(big.Rat).Inv(x.wide.fraction))
	}
	return x.wide.root.join(x.wide.a, x.wide.b.Neg()).Div(x.wide.norm())
}

// Pow returns xⁿ, with 0⁰ = 1.
func (x Number) Pow(n int) Number {
	if n < 0 {
		return x.reciprocal().Pow(-n)
	}
	power := Int(1)
	for range n {
		power = power.Mul(x)
	}
	return power
}

// Sign returns −1, 0 or 1. It is 0 for Undefined.
func (x Number) Sign() int {
	switch {
	case x.wide == nil || !x.Defined():
		return cmp.Compare(x.num, 0)
	case x.wide.root == nil:
		return x.wide.fraction.Sign()
	}
	if a, b := x.wide.a.Sign(), x.wide.b.Sign(); a == -b && x.wide.norm().Sign() > 0 {
		return a
	}
	return x.wide.b.Sign()
}

// Abs returns |x|.
func (x Number) Abs() Number {
	if x.Sign() < 0 {
		return x.Neg()
	}
	return x
}

// Bits returns about how many it takes to write x.
func (x Number) Bits() int {
	switch {
	case x.wide == nil || !x.Defined():
		return 64
	case x.wide.root == nil:
		return x.wide.fraction.Num().BitLen() + x.wide.fraction.Denom().BitLen()
	}
	return x.wide.a.Bits() + x.wide.b.Bits()
}

// Exceeds reports whether |x| > |y|.
func (x Number) Exceeds(y Number) bool { return x.Sub(y).Sign()*x.Add(y).Sign() > 0 }

func (x Number) String() string {
	switch {
	case !x.Defined():
		return "undefined"
	case lastRoot(x, x) == nil:
		return x.rat().RatString()
	}
	text := "√(" + x.wide.root.square.String() + ")"
	if !x.wide.b.Equal(Int(1)) {
		text = x.wide.b.String() + "·" + text
	}
	if x.wide.a.IsZero() {
		return text
	}
	return "(" + x.wide.a.String() + " + " + text + ")"
}
