package formula

// Magnitude returns the sum of the magnitudes of the terms of e: e with no minus signs, and with bars round each operand and each inverse.
func Magnitude(e Expr) Expr {
	switch e := e.(type) {
	case Block, Element, Inverse:
		return Abs{e}
	case Int:
		return max(e, -e)
	case Neg:
		return Magnitude(e.X)
	case Size:
		return e
	case Power:
		return Power{Magnitude(e.Base), e.Exponent}
	case Sum:
		e.Body = Magnitude(e.Body)
		return e
	}
	return Map(e, Magnitude)
}
