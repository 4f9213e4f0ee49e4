package handwritten

import (
	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/internal/kernel"
)

// A square is a block of order two, in scalars. A block with one row has it twice.
type square [2][2]simd.Vec

func newSquare(f *simd.Func) square { return square{{f.Vec(), f.Vec()}, {f.Vec(), f.Vec()}} }

func (s square) each(do func(i, j int, v simd.Vec)) {
	for n := 3; n >= 0; n-- {
		do(n/2, n%2, s[n/2][n%2])
	}
}

// either addresses p, or what lies some bytes further.
func either(p simd.Ptr, apart simd.Int, which int) simd.Addr {
	return simd.Addr{Ptr: p, Index: apart, Scale: which}
}

// A blockRow writes the substitution along one row of blocks.
type blockRow struct {
	*simd.Func
	xRow, xCol, uRow simd.Int // in bytes, and xRow is 0 if there is one row
	x                simd.Ptr // the block in hand
}

// over calls do for each element of s, with its place in the block in hand.
func (b blockRow) over(s square, wide int, do func(v simd.Vec, a simd.Addr)) {
	b.Scope(func() {
		rows := [2]simd.Ptr{b.x, b.Clone(b.x)}
		b.Advance(rows[1], b.xRow)
		s.each(func(i, j int, v simd.Vec) {
			if j <= wide {
				do(v, either(rows[i], b.xCol, j))
			}
		})
	})
}

func (b blockRow) load(s square, wide int) {
	b.over(s, wide, func(v simd.Vec, a simd.Addr) { b.Load(v, a, simd.All) })
}

func (b blockRow) store(s square, wide int) {
	b.over(s, wide, func(v simd.Vec, a simd.Addr) { b.Store(a, v, simd.All) })
}

// update subtracts from the block in hand its terms with the j columns before it, and returns it.
// The pointer u moves from the top of its column to the diagonal.
func (b blockRow) update(u simd.Ptr, uCol, j simd.Int, wide int) square {
	c := newSquare(b.Func)
	b.load(c, wide)
	b.Scope(func() {
		known := b.Ptr("X")
		b.Repeat(b.Int(j), 1, func() {
			x := [2]simd.Vec{load(b.Func, either(known, b.xRow, 0), simd.All), load(b.Func, either(known, b.xRow, 1), simd.All)}
			for col := range 1 + wide {
				factor := load(b.Func, either(u, uCol, col), simd.All)
				b.VecOp(simd.MulSub, c[0][col], x[0], factor)
				b.VecOp(simd.MulSub, c[1][col], x[1], factor)
			}
			b.Advance(known, b.xCol)
			b.Advance(u, b.uRow)
		})
	})
	b.store(c, wide)
	return c
}

// QuasiRow writes the kernel of that name.
func QuasiRow(f *simd.Func) {
	f.InScalars(func() {
		b := blockRow{f, f.Bytes(simd.Arg("XRow")), f.Bytes(simd.Arg("XCol")), f.Bytes(simd.Arg("URow")), f.Ptr("X")}
		j, cols, uCol := f.Int(simd.Arg("J")), f.Int(simd.Arg("Cols")), f.Bytes(simd.Arg("UCol"))
		f.IntOp(simd.SubInt, cols, j)
		f.Skip(b.x, j, simd.Arg("XCol"))
		stop := func() { f.IntOp(simd.SetInt, cols, simd.Const(0)) }
		finish := func(x square, wide int) {
			b.store(x, wide)
			for range 1 + wide {
				f.Advance(b.x, b.xCol)
			}
			f.IntOp(simd.AddInt, j, simd.Const(1+wide))
			f.IntOp(simd.SubInt, cols, simd.Const(wide))
		}
		f.Repeat(cols, 1, func() {
			u, below := f.Ptr("U"), f.Constant(0)
			f.Skip(u, j, simd.Arg("UCol"))
			f.Scope(func() {
				next := f.Int(j)
				f.IntOp(simd.AddInt, next, simd.Const(1))
				f.If(simd.Compare{X: next, Is: simd.Less, Y: simd.Arg("Cols")}, func() {
					f.IntOp(simd.MulInt, next, b.uRow)
					f.Load(below, either(u, next, 1), simd.All)
				})
			})
			sum := func() simd.Vec {
				s := f.RealArg("A")
				f.Scope(func() { f.VecOp(simd.Add, s, s, load(f, f.At(u, 0), simd.All)) })
				return s
			}
			oneRow := simd.Compare{X: b.xRow, Is: simd.Equal, Y: simd.Const(0)}
			f.IfElse(simd.Nonzero{X: below}, func() {
				c := b.update(u, uCol, j, 1)
				f.IfElse(oneRow, stop, func() {
					e := standardPair{b, sum(), [2]simd.Vec{f.RealArg("B"), f.RealArg("C")}, [2]simd.Vec{below, load(f, either(u, uCol, 1), simd.All)}}
					x := e.solve(c)
					f.IfElse(simd.Positive{X: e.margin(x, c)}, func() { finish(x, 1) }, stop)
				})
			}, func() {
				c := b.update(u, uCol, j, 0)
				f.IfElse(oneRow, func() {
					x := c[0][0]
					f.VecOp(simd.Div, x, x, sum())
					finish(square{{x}, {x}}, 0)
				}, stop)
			})
		})
		f.StoreInt(f.Ptr("Done"), simd.Const(0), j)
	})
}

// A standardPair is the equation (s + N + M)·X = C of two blocks that each have equal diagonal elements. N multiplies
// by the rest of L's block, which is n by rows, and M by the rest of U's, which is m by columns.
type standardPair struct {
	blockRow
	s    simd.Vec
	n, m [2]simd.Vec
}

// solve uses up c. N and M commute, and their squares are numbers. So s + N − M
// turns the operator into some p + q·N, and p − q·N turns that into a number.
func (e standardPair) solve(c square) square {
	op, x := e.VecOp, newSquare(e.Func)
	x.each(func(i, j int, v simd.Vec) {
		op(simd.Mul, v, e.s, c[i][j])
		op(simd.MulAdd, v, e.n[i], c[1-i][j])
		op(simd.MulSub, v, e.m[j], c[i][1-j])
	})
	p, q, inverse, t := c[0][0], c[0][1], c[1][0], c[1][1]
	op(simd.Mul, t, e.n[0], e.n[1])
	e.Move(p, t)
	op(simd.MulAdd, p, e.s, e.s)
	op(simd.MulSub, p, e.m[0], e.m[1])
	op(simd.Add, q, e.s, e.s)
	op(simd.Mul, t, t, q)
	op(simd.Mul, inverse, p, p)
	op(simd.MulSub, inverse, t, q)
	op(simd.Div, p, p, inverse)
	op(simd.Div, q, q, inverse)
	other := [2]simd.Vec{inverse, t}
	for j := range 2 {
		for i, v := range other {
			op(simd.Mul, v, e.n[i], x[1-i][j])
		}
		for i, v := range other {
			op(simd.Mul, x[i][j], x[i][j], p)
			op(simd.MulSub, x[i][j], q, v)
		}
	}
	return x
}

// margin returns a number that is positive if the residual of x is a rounding error. It overwrites r and the equation.
func (e standardPair) margin(x, r square) simd.Vec {
	op := e.VecOp
	e.load(r, 1)
	r.each(func(i, j int, v simd.Vec) {
		op(simd.MulSub, v, e.s, x[i][j])
		op(simd.MulSub, v, e.n[i], x[1-i][j])
		op(simd.MulSub, v, e.m[j], x[i][1-j])
	})
	squares := func(sum simd.Vec, terms ...simd.Vec) simd.Vec {
		op(simd.Mul, sum, terms[0], terms[0])
		for _, v := range terms[1:] {
			op(simd.MulAdd, sum, v, v)
		}
		return sum
	}
	residual := squares(r[0][0], r[0][0], r[0][1], r[1][0], r[1][1])
	bound, t := squares(e.s, e.s, e.n[0], e.n[1], e.m[0], e.m[1]), e.n[0]
	op(simd.Mul, bound, bound, squares(t, x[0][0], x[0][1], x[1][0], x[1][1]))
	e.Comment("Squares that overflow give a NaN here, and those that underflow nothing positive.")
	op(simd.Sub, t, bound, bound)
	op(simd.Add, residual, residual, t)
	e.Fill(t, 0x1p-900)
	op(simd.Add, residual, residual, t)
	e.Fill(t, kernel.QuasiTolerance*kernel.QuasiTolerance)
	op(simd.Mul, bound, bound, t)
	op(simd.Sub, bound, bound, residual)
	return bound
}
