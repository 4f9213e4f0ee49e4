package exact

import "math/big"

// A Field is the rationals with the square roots that have been needed so far.
// Irrational numbers from different fields do not mix. The zero value is ready to use.
type Field struct{ last *root }

// A root is the positive square root of a number that had none among the earlier roots.
// That makes a + b·root zero only if a and b are.
type root struct {
	square  Number
	earlier *root
	count   int // of this root and the earlier ones
}

// Roots returns how many roots f has taken in. Each can make a product five times the work.
func (f *Field) Roots() int {
	if f.last == nil {
		return 0
	}
	return f.last.count
}

// Sqrt returns the square root of x that is not negative, or Undefined.
func (f *Field) Sqrt(x Number) Number {
	if y := f.last.sqrt(x); y.Defined() || x.Sign() <= 0 {
		return y
	}
	f.last = &root{x, f.last, f.Roots() + 1}
	return f.last.join(Number{}, Int(1))
}

// sqrt returns √x if it can be written with r and the earlier roots, and otherwise Undefined.
func (r *root) sqrt(x Number) Number {
	if x.Sign() < 0 || !x.Defined() {
		return Undefined
	}
	if r == nil {
		y := Rat(new(big.Rat).SetFrac(new(big.Int).Sqrt(x.rat().Num()), new(big.Int).Sqrt(x.rat().Denom())))
		if !y.Mul(y).Equal(x) {
			return Undefined
		}
		return y
	}
	a, b := r.split(x)
	if b.IsZero() {
		if y := r.earlier.sqrt(a); y.Defined() {
			return y
		}
		return r.join(Number{}, Int(1)).Mul(r.earlier.sqrt(a.Div(r.square)))
	}
	// If x = (c + d·r)², then c² = (a ± √norm)/2 and d = b/2c.
	n := r.earlier.sqrt(x.wide.norm())
	for _, twice := range []Number{a.Add(n), a.Sub(n)} {
		if c := r.earlier.sqrt(twice.Div(Int(2))); c.Sign() > 0 {
			y := r.join(c, b.Div(c.Add(c)))
			return y.Mul(Int(int64(y.Sign())))
		}
	}
	return Undefined
}

// norm returns (a + b·root)·(a − b·root).
func (w *wide) norm() Number { return w.a.Mul(w.a).Sub(w.b.Mul(w.b).Mul(w.root.square)) }

// lastRoot returns the latest root in x or y, or nil if both are rational.
func lastRoot(x, y Number) (last *root) {
	for _, w := range [...]*wide{x.wide, y.wide} {
		if w != nil && w.root != nil && (last == nil || w.root.count > last.count) {
			last = w.root
		}
	}
	return last
}

// split writes x, which has no later root than r, as a + b·r.
func (r *root) split(x Number) (a, b Number) {
	if x.wide != nil && x.wide.root == r {
		return x.wide.a, x.wide.b
	}
	return x, Number{}
}

// join returns a + b·r.
func (r *root) join(a, b Number) Number {
	if b.IsZero() {
		return a
	}
	return Number{wide: &wide{a: a, b: b, root: r}}
}
