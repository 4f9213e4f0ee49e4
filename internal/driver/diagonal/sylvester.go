// Package diagonal solves Sylvester equations between the diagonal blocks of
// real Schur forms, whose order is one or two, and small equations that consist of such.
package diagonal

import "math"

// A Block holds a matrix of up to two rows and columns, by rows.
type Block struct{ A, B, C, D float64 }

// Sylvester returns the m×n solution of A·X + X·B = C, by Gaussian elimination with
// partial pivoting. A pivot smaller than floor is replaced by it.
func Sylvester(m, n int, a, b, c Block, floor float64) (x Block) {
	switch {
	case m == 1 && n == 1:
		x.A = c.A / atLeast(a.A+b.A, floor)
	case n == 1:
		x.A, x.C = solveTwo(a.A+b.A, a.B, c.A, a.C, a.D+b.A, c.C, floor)
	case m == 1:
		x.A, x.B = solveTwo(a.A+b.A, b.C, c.A, b.B, a.A+b.D, c.B, floor)
	default:
		return solveFour(a, b, c, floor)
	}
	return x
}

func atLeast(pivot, floor float64) float64 {
	if math.Abs(pivot) < floor {
		return floor
	}
	return pivot
}

// solveTwo solves a·x + b·y = e and c·x + d·y = f.
func solveTwo(a, b, e, c, d, f, floor float64) (x, y float64) {
	if math.Abs(c) > math.Abs(a) {
		a, b, e, c, d, f = c, d, f, a, b, e
	}
	a = atLeast(a, floor)
	l := c / a
	y = (f - l*e) / atLeast(d-l*b, floor)
	return (e - b*y) / a, y
}

// An equation is the coefficients of the three last unknowns, and the right-hand side.
type equation struct{ b, c, d, rhs float64 }

func (e equation) minus(l float64, p equation) equation {
	return equation{e.b - l*p.b, e.c - l*p.c, e.d - l*p.d, e.rhs - l*p.rhs}
}

func solveFour(a, b, c Block, floor float64) (x Block) {
	// The first unknown is in three of the equations, with the coefficients p.
	p0, e0 := a.A+b.A, equation{b.C, a.B, 0, c.A}
	p1, e1 := b.B, equation{a.A + b.D, 0, a.B, c.B}
	p2, e2 := a.C, equation{0, a.D + b.A, b.C, c.C}
	e3 := equation{a.C, b.B, a.D + b.D, c.D}
	if math.Abs(p1) > math.Abs(p0) {
		p0, e0, p1, e1 = p1, e1, p0, e0
	}
	if math.Abs(p2) > math.Abs(p0) {
		p0, e0, p2, e2 = p2, e2, p0, e0
	}
	p0 = atLeast(p0, floor)
	e1, e2 = e1.minus(p1/p0, e0), e2.minus(p2/p0, e0)
	if math.Abs(e2.b) > math.Abs(e1.b) {
		e1, e2 = e2, e1
	}
	if math.Abs(e3.b) > math.Abs(e1.b) {
		e1, e3 = e3, e1
	}
	e1.b = atLeast(e1.b, floor)
	e2, e3 = e2.minus(e2.b/e1.b, e1), e3.minus(e3.b/e1.b, e1)
	x.C, x.D = solveTwo(e2.c, e2.d, e2.rhs, e3.c, e3.d, e3.rhs, floor)
	x.B = (e1.rhs - e1.d*x.D - e1.c*x.C) / e1.b
	x.A = (e0.rhs - e0.d*x.D - e0.c*x.C - e0.b*x.B) / p0
	return x
}
