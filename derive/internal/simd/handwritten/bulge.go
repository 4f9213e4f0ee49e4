package handwritten

import (
	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/internal/kernel"
)

// A reflector is a kernel.Reflector in registers.
type reflector struct{ v1, v2, t0, t1, t2 simd.Vec }

const reflectorElements = 5

func loadReflector(f *simd.Func, p simd.Ptr) reflector {
	var r [reflectorElements]simd.Vec
	for i := range r {
		r[i] = f.Factor()
		f.Broadcast(r[i], f.At(p, i))
	}
	return reflector{r[0], r[1], r[2], r[3], r[4]}
}

// apply reflects three registers. It starts with x2, which in a chain does not wait for the step before.
func (r reflector) apply(f *simd.Func, x0, x1, x2 simd.Vec) {
	f.Scope(func() {
		sum := f.Vec()
		f.VecOp(simd.Mul, sum, r.v2, x2)
		f.VecOp(simd.Add, sum, sum, x0)
		f.VecOp(simd.MulAdd, sum, r.v1, x1)
		f.VecOp(simd.MulSub, x0, r.t0, sum)
		f.VecOp(simd.MulSub, x1, r.t1, sum)
		f.VecOp(simd.MulSub, x2, r.t2, sum)
	})
}

// A chaser writes the steps of a bulge. Unless fused is set, it rounds each product.
type chaser struct {
	*simd.Func
	fused  bool
	stride simd.Int
}

// accumulate is the operation MulAdd or MulSub.
func (c chaser) accumulate(op simd.VecOp, dst, x, y simd.Vec) {
	if c.fused {
		c.VecOp(op, dst, x, y)
		return
	}
	c.Scope(func() {
		product, second := c.Vec(), simd.Add
		if op == simd.MulSub {
			second = simd.Sub
		}
		c.VecOp(simd.Mul, product, x, y)
		c.VecOp(second, dst, dst, product)
	})
}

// reflect applies r to what lies at three addresses.
func (c chaser) reflect(r reflector, at func(i int) simd.Addr) {
	x, sum := c.Vecs(3), c.Vec()
	for i := range x {
		c.Load(x[i], at(i), simd.All)
	}
	c.Move(sum, x[0])
	c.accumulate(simd.MulAdd, sum, r.v1, x[1])
	c.accumulate(simd.MulAdd, sum, r.v2, x[2])
	for i, t := range []simd.Vec{r.t0, r.t1, r.t2} {
		c.accumulate(simd.MulSub, x[i], t, sum)
		c.Store(at(i), x[i], simd.All)
	}
}

// left reflects three rows from p on. It uses up p and cols.
func (c chaser) left(r reflector, p simd.Ptr, cols simd.Int) {
	rows := c.Rows(p, c.stride, 3)
	c.Repeat(cols, c.Lanes, func() {
		c.reflect(r, func(i int) simd.Addr { return rows.At(i, 0) })
		rows.Advance(c.Elems(c.Lanes))
	})
}

// right reflects three columns from p upwards, and moves p above them. It uses up rows.
func (c chaser) right(r reflector, p simd.Ptr, rows simd.Int) {
	r = reflector{r.v1.First(), r.v2.First(), r.t0.First(), r.t1.First(), r.t2.First()}
	c.InScalars(func() {
		c.Repeat(rows, 1, func() {
			c.reflect(r, func(j int) simd.Addr { return c.At(p, j) })
			c.IntOp(simd.SubInt, p.Reg, c.stride)
		})
	})
}

// Bulge writes one step of a bulge, with a given reflector.
func Bulge(f *simd.Func, fused bool) {
	c, r := chaser{f, fused, f.Bytes(simd.Arg("ARow"))}, loadReflector(f, f.Ptr("Reflector"))
	c.left(r, f.Ptr("Left"), f.Int(simd.Arg("Cols")))
	c.right(r, f.Ptr("Right"), f.Int(simd.Arg("Rows")))
}

// Chase writes many steps. Finding a reflector is a long wait for square roots and
// divisions, so the rows above the bulge get the last reflector during that wait.
func Chase(f *simd.Func, fused bool) {
	c := chaser{f, fused, f.Bytes(simd.Arg("ARow"))}
	k, count, row, out := f.Int(simd.Arg("K")), f.Int(simd.Arg("Count")), f.Ptr("A"), f.Ptr("Reflectors")
	f.Skip(row, k, simd.Arg("ARow"))
	// The rows that wait for the last reflector, from p upwards.
	waiting, p := f.Int(simd.Const(0)), f.Clone(row)
	catchUp := func() {
		f.If(simd.Above(waiting, 0), func() {
			last := f.Clone(out)
			f.Advance(last, -f.Elems(reflectorElements))
			c.right(loadReflector(f, last), p, waiting)
		})
	}
	n := numbers{f.Constant(1).First(), f.Constant(kernel.LeastSquares).First(), f.Constant(kernel.MostSquares).First()}
	f.Repeat(count, 1, func() {
		column := f.Clone(row)
		f.Skip(column, k)
		bulge, beta, margin := f.Rows(column, c.stride, 3), f.Scalar(), f.Scalar()
		f.InScalars(func() { c.findReflector(n, bulge, out, beta, margin) })
		catchUp()
		f.IfElse(simd.Positive{X: margin}, func() {
			r := loadReflector(f, out)
			f.Scope(func() {
				first, cols := f.Int(k), f.Int(simd.Arg("End"))
				f.IntOp(simd.AndInt, first, simd.Const(-f.Lanes))
				f.IntOp(simd.SubInt, cols, first)
				f.IntOp(simd.SetInt, p.Reg, row.Reg)
				f.Skip(p, first)
				c.left(r, p, cols)
			})
			f.IntOp(simd.SetInt, p.Reg, c.stride)
			f.IntOp(simd.MulInt, p.Reg, simd.Const(3))
			f.Advance(p, column.Reg)
			c.right(r, p, f.Int(simd.Const(3)))
			f.Store(bulge.At(0, -1), beta, simd.All)
			f.Fill(beta, 0)
			f.Store(bulge.At(1, -1), beta, simd.All)
			f.Store(bulge.At(2, -1), beta, simd.All)
			f.Advance(row, c.stride)
			f.Advance(out, f.Elems(reflectorElements))
			f.IntOp(simd.AddInt, k, simd.Const(1))
			f.IntOp(simd.SetInt, waiting, k)
			f.IntOp(simd.SubInt, waiting, simd.Arg("Top"))
		}, func() { f.IntOp(simd.SetInt, count, simd.Const(0)) })
	})
	catchUp()
	f.IntOp(simd.SubInt, k, simd.Arg("K"))
	f.StoreInt(f.Ptr("Done"), simd.Const(0), k)
}

// numbers are the constants for finding a reflector.
type numbers struct{ one, least, most simd.Vec }

// findReflector stores the reflector that takes the column (x, y, z) before the bulge to (β, 0, 0).
// The margin is positive if y² + z² was safe, and the reflector is of no use otherwise.
func (c chaser) findReflector(n numbers, bulge simd.Rows, out simd.Ptr, beta, margin simd.Vec) {
	op := c.VecOp
	x, y, z := load(c.Func, bulge.At(0, -1), simd.All), load(c.Func, bulge.At(1, -1), simd.All), load(c.Func, bulge.At(2, -1), simd.All)
	small, large, sign, t := c.Vec(), c.Vec(), c.Vec(), c.Vec()
	op(simd.Mul, small, y, y)
	c.accumulate(simd.MulAdd, small, z, z)
	op(simd.Sub, margin, small, n.least)
	op(simd.Sub, t, n.most, small)
	op(simd.Min, margin, margin, t)
	op(simd.Sqrt, small, small, small)

	c.Comment("The sign of x, or 1 for a zero: magnify x, add 1, and clamp.")
	op(simd.Mul, sign, x, n.most)
	op(simd.Mul, sign, sign, n.most)
	op(simd.Add, sign, sign, n.one)
	op(simd.Min, sign, sign, n.one)
	c.Fill(beta, 0)
	op(simd.Sub, t, beta, n.one)
	op(simd.Max, sign, sign, t)

	c.Comment("−β = sign·large·√(1 + (small/large)²)")
	op(simd.Mul, t, sign, x)
	op(simd.Max, large, t, small)
	op(simd.Min, small, t, small)
	op(simd.Div, small, small, large)
	c.Move(t, n.one)
	c.accumulate(simd.MulAdd, t, small, small)
	op(simd.Sqrt, t, t, t)
	op(simd.Mul, large, large, sign)
	op(simd.Mul, large, large, t)
	op(simd.Sub, beta, beta, large)

	inverse, tau := small, large
	op(simd.Add, x, x, large)
	op(simd.Div, inverse, n.one, x)
	op(simd.Div, tau, x, large)
	c.Store(c.At(out, 2), tau, simd.All)
	for i, v := range []simd.Vec{y, z} {
		op(simd.Mul, v, v, inverse)
		c.Store(c.At(out, i), v, simd.All)
		op(simd.Mul, v, v, tau)
		c.Store(c.At(out, 3+i), v, simd.All)
	}
}

// Chain writes the whole way of a bulge over a strip of columns. Two of a reflector's
// rows stay in registers for the next, so a step loads one row and stores one.
func Chain(f *simd.Func) {
	a, stride, cols := f.Ptr("A"), f.Bytes(simd.Arg("ARow")), f.Int(simd.Arg("Cols"))
	for vectors := inFlight; vectors > 0; vectors-- {
		f.Repeat(cols, vectors*f.Lanes, func() {
			rows, next := f.Rows(f.Clone(a), stride, 3), f.Ptr("Reflectors")
			held := f.Tile(2, vectors, simd.All)
			held.Load(rows.Ptrs[0], "ARow")
			f.Repeat(f.Int(simd.Arg("Count")), 1, func() {
				r, x2 := loadReflector(f, next), f.Vec()
				for j := range vectors {
					x0, x1 := held.Vecs[0][j], held.Vecs[1][j]
					f.Load(x2, rows.At(2, j*f.Lanes), simd.All)
					r.apply(f, x0, x1, x2)
					f.Store(rows.At(0, j*f.Lanes), x0, simd.All)
					f.Move(x0, x1)
					f.Move(x1, x2)
				}
				rows.Advance(stride)
				f.Advance(next, f.Elems(reflectorElements))
			})
			held.Store(rows.Ptrs[0], "ARow")
			f.Advance(a, f.Elems(vectors*f.Lanes))
		})
	}
}
