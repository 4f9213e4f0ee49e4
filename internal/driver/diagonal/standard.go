package diagonal

// standard is [Sylvester] for two blocks of order two that each have equal diagonal elements. It takes a formula
// without pivots, which is several times faster but can be unstable. So it reports whether the residual is a rounding error.
func standard(a, b, c Block) (x Block, ok bool) {
	// The equation is (s + N + M)·X = C, where N and M multiply by the rest of A and of B. They commute, and
	// their squares are numbers. So (s + N − M) and then (p − q·N) turn the left side into a multiple of X.
	s, nn, mm := a.A+b.A, a.B*a.C, b.B*b.C
	p, q := s*s+nn-mm, 2*s
	inverse := 1 / (p*p - q*q*nn)
	y := Block{
		s*c.A + a.B*c.C - b.C*c.B, s*c.B + a.B*c.D - b.B*c.A,
		s*c.C + a.C*c.A - b.C*c.D, s*c.D + a.C*c.B - b.B*c.C,
	}
	p, upper, lower := p*inverse, q*a.B*inverse, q*a.C*inverse
	x = Block{p*y.A - upper*y.C, p*y.B - upper*y.D, p*y.C - lower*y.A, p*y.D - lower*y.B}

	residual := Block{
		s*x.A + a.B*x.C + b.C*x.B - c.A, s*x.B + a.B*x.D + b.B*x.A - c.B,
		s*x.C + a.C*x.A + b.C*x.D - c.C, s*x.D + a.C*x.B + b.B*x.C - c.D,
	}
	// Outside this range the squares tell nothing.
	const tolerance, least, most = 0x1p-51, 0x1p-900, 0x1p900
	bound := tolerance * tolerance * (s*s + Block{a.B, a.C, b.B, b.C}.squares()) * x.squares()
	return x, residual.squares() <= bound && least < bound && bound < most
}

func (m Block) squares() float64 { return (m.A*m.A + m.B*m.B) + (m.C*m.C + m.D*m.D) }
