package handwritten

import "github.com/goflame/goflame/derive/internal/simd"

// These kernels take a whole small matrix in one call, and start up quickly.

// rowGroups calls body for each group of rows of A: four at a time, and then the
// rest at once. Body may move the pointers of its rows.
func rowGroups(f *simd.Func, body func(rows int, a simd.Rows)) {
	const most = 4
	a, stride, left := f.Ptr("A"), f.Bytes(simd.Arg("ARow")), f.Int(simd.Arg("Rows"))
	f.Repeat(left, most, func() {
		f.Scope(func() { body(most, f.Rows(f.Clone(a), stride, most)) })
		f.Skip(a, simd.Arg("ARow"), simd.Const(most))
	})
	for rows := 1; rows < most; rows++ {
		f.If(simd.Compare{X: left, Is: simd.Equal, Y: simd.Const(rows)}, func() { body(rows, f.Rows(a, stride, rows)) })
	}
}

// alongRows walks the rows and the vector p together. In scalars it follows
// their strides, and takes slots steps in each round.
func alongRows(f *simd.Func, a simd.Rows, p simd.Ptr, inc simd.Arg, slots int, body func(slot int, m simd.Mask) stores) {
	n := f.Int(simd.Arg("Cols"))
	if f.Lanes > 1 {
		sweep(f, 1, n, append([]simd.Ptr{p}, a.Ptrs...), func(_, _ int, m simd.Mask) stores { return body(0, m) })
		return
	}
	across, along := f.Bytes(simd.Arg("ACol")), f.Bytes(inc)
	for count := slots; count > 0; count-- {
		f.Repeat(n, count, func() {
			for slot := range count {
				f.Scope(func() { body(slot, simd.All).emit() })
				a.Advance(across)
				f.Advance(p, along)
			}
		})
	}
}

// A finish stores α·sum + β·y.
type finish struct {
	f           *simd.Func
	alpha, beta simd.Vec
}

func newFinish(f *simd.Func) finish { return finish{f, f.RealArg("Alpha"), f.RealArg("Beta")} }

// unlessZero writes body twice, so that β is tested once for all that it stores.
func (e finish) unlessZero(body func(store func(sum simd.Vec, y simd.Addr, m simd.Mask))) {
	f := e.f
	with := func(readsY bool) func() {
		return func() {
			old := f.Vec()
			body(func(sum simd.Vec, y simd.Addr, m simd.Mask) {
				f.VecOp(simd.Mul, sum, sum, e.alpha)
				if old.Scalar = sum.Scalar; readsY {
					f.Load(old, y, m)
					f.VecOp(simd.MulAdd, sum, e.beta, old)
				}
				f.Store(y, sum, m)
			})
		}
	}
	f.IfElse(simd.ArgIs{Name: "Beta", Value: 0}, with(false), with(true))
}

// GemvRows writes y := α·A·x + β·y as inner products.
func GemvRows(f *simd.Func) {
	y, end := f.Ptr("Y"), newFinish(f)
	rowGroups(f, func(rows int, a simd.Rows) {
		slots := 1
		if f.Lanes == 1 {
			slots = 2
		}
		sums := zeros(f, slots*rows)
		f.Scope(func() {
			x := f.Ptr("X")
			alongRows(f, a, x, "IncX", slots, func(slot int, m simd.Mask) stores {
				factor, element := load(f, f.At(x, 0), m), f.Vec()
				for i := range rows {
					f.Load(element, a.At(i, 0), m)
					f.VecOp(simd.MulAdd, sums[slot*rows+i], element, factor)
				}
				return nil
			})
		})
		for i, sum := range sums[:rows] {
			if f.Reduce(simd.Add, sum); slots == 2 {
				f.VecOp(simd.Add, sum, sum, sums[rows+i])
			}
		}
		down := f.Bytes(simd.Arg("IncY"))
		end.unlessZero(func(store func(simd.Vec, simd.Addr, simd.Mask)) {
			for _, sum := range sums[:rows] {
				store(sum.First(), f.At(y, 0), simd.All)
				f.Advance(y, down)
			}
		})
	})
}

// GemvColumns writes y := α·A·x + β·y as a sum of columns, for a strip of y in registers.
func GemvColumns(f *simd.Func) {
	a, y, left, end := f.Ptr("A"), f.Ptr("Y"), f.Int(simd.Arg("Rows")), newFinish(f)
	across, along := f.Bytes(simd.Arg("ACol")), f.Bytes(simd.Arg("IncX"))
	strip := func(vectors int, m simd.Mask) {
		sums := zeros(f, 2*vectors) // even and odd columns, to halve the chains of additions
		f.Scope(func() {
			column, x, n, factor, element := f.Clone(a), f.Ptr("X"), f.Int(simd.Arg("Cols")), f.Vec(), f.Vec()
			for count := 2; count > 0; count-- {
				f.Repeat(n, count, func() {
					for slot := range count {
						f.Broadcast(factor, f.At(x, 0))
						for i := range vectors {
							f.Load(element, f.At(column, i*f.Lanes), m)
							f.VecOp(simd.MulAdd, sums[slot*vectors+i], element, factor)
						}
						f.Advance(column, across)
						f.Advance(x, along)
					}
				})
			}
		})
		for i, sum := range sums[:vectors] {
			f.VecOp(simd.Add, sum, sum, sums[vectors+i])
		}
		down := f.Bytes(simd.Arg("IncY"))
		end.unlessZero(func(store func(simd.Vec, simd.Addr, simd.Mask)) {
			inVectors := func(step simd.Operand) {
				for _, sum := range sums[:vectors] {
					store(sum, f.At(y, 0), m)
					f.Advance(y, step)
				}
			}
			if f.Lanes == 1 {
				inVectors(down)
				return
			}
			f.IfElse(simd.Compare{X: down, Is: simd.Equal, Y: f.Elems(1)}, func() {
				if m.Partial {
					toLastVector(f, down, left)
					f.Advance(y, down)
				}
				inVectors(f.Elems(f.Lanes))
			}, func() {
				for _, sum := range sums[:vectors] {
					f.Scope(func() {
						spare, n := f.Ptr("Spare"), f.Int(simd.Const(f.Lanes))
						if f.Store(f.At(spare, 0), sum, simd.All); m.Partial {
							toLastVector(f, n, left)
							f.IntOp(simd.SubInt, spare.Reg, n)
							n = left
						}
						f.Repeat(n, 1, func() {
							f.Load(sum.First(), f.At(spare, 0), simd.All)
							store(sum.First(), f.At(y, 0), simd.All)
							f.Advance(spare, f.Elems(1))
							f.Advance(y, down)
						})
					})
				}
			})
		})
	}
	f.Repeat(left, inFlight*f.Lanes, func() {
		strip(inFlight, simd.All)
		f.Advance(a, f.Elems(inFlight*f.Lanes))
	})
	f.Repeat(left, f.Lanes, func() {
		strip(1, simd.All)
		f.Advance(a, f.Elems(f.Lanes))
	})
	if f.Lanes > 1 {
		f.If(simd.Above(left, 0), func() { strip(1, lastLanes(f, left, a)) })
	}
}

// Ger writes A := α·x·yᵀ + A. It loads from a whole group of rows before it
// stores, since a load waits for a masked store that spans it.
func Ger(f *simd.Func) {
	x, alpha := f.Ptr("X"), f.RealArg("Alpha")
	rowGroups(f, func(rows int, a simd.Rows) {
		factors := f.Vecs(rows)
		f.Scope(func() {
			down := f.Bytes(simd.Arg("IncX"))
			for _, factor := range factors {
				f.Broadcast(factor, f.At(x, 0))
				f.VecOp(simd.Mul, factor, factor, alpha)
				f.Advance(x, down)
			}
		})
		y := f.Ptr("Y")
		alongRows(f, a, y, "IncY", 1, func(_ int, m simd.Mask) stores {
			v, elements := load(f, f.At(y, 0), m), f.Vecs(rows)
			for i, element := range elements {
				f.Load(element, a.At(i, 0), m)
				f.VecOp(simd.MulAdd, element, factors[i], v)
			}
			return func() {
				for i, element := range elements {
					f.Store(a.At(i, 0), element, m)
				}
			}
		})
	})
}
