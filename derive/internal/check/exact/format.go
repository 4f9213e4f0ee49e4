package exact

import (
	"math"
	"math/big"
)

// A Format is binary floating point with so many Bits, at most 20, and no limit on the exponent.
// A result that falls between two of its numbers becomes either one, so the unit roundoff is 2^(1−Bits).
type Format struct {
	Bits uint
	// Up chooses the larger of the two, for a result of the given sign.
	Up func(sign int) bool
}

// Unit returns the unit roundoff.
func (f *Format) Unit() Number { return Int(2).Pow(1 - int(f.Bits)) }

// Round returns x, which must be rational or undefined, in the format. The nil format is exact.
func (f *Format) Round(x Number) Number {
	if f == nil || !x.Defined() || x.IsZero() {
		return x
	}
	mode := big.ToNegativeInf
	if f.Up(x.Sign()) {
		mode = big.ToPositiveInf
	}
	rounded, _ := new(big.Float).SetPrec(f.Bits).SetMode(mode).SetRat(x.rat()).Rat(nil)
	return Rat(rounded)
}

// Sqrt returns the rounded root of a number in the format. A float64 is so
// much longer that its root lies between the same two neighbours.
func (f *Format) Sqrt(x Number) Number {
	if !x.Defined() {
		return x
	}
	return f.Round(Rat(new(big.Rat).SetFloat64(math.Sqrt(x.Float()))))
}

// Float returns the float64 nearest to a rational x.
func (x Number) Float() float64 {
	nearest, _ := x.rat().Float64()
	return nearest
}
