package handwritten

import "github.com/goflame/goflame/derive/internal/simd"

// Reflectors writes a kernel.Reflectors for contiguous rows of C. Each vector of columns is
// worked on in the room, where no load has to wait for a masked store.
func Reflectors(f *simd.Func) {
	c, cRow, roomRow := f.Ptr("C"), f.Bytes(simd.Arg("CRow")), f.Elems(f.Lanes)
	eachRow := func(do func(inC, inRoom simd.Addr, v simd.Vec)) {
		f.Scope(func() {
			row, room := f.Clone(c), f.Ptr("Room")
			f.Repeat(f.Int(simd.Arg("Rows")), 1, func() {
				do(f.At(row, 0), f.At(room, 0), f.Vec())
				f.Advance(row, cRow)
				f.Advance(room, roomRow)
			})
		})
	}
	f.Stream(f.Int(simd.Arg("Cols")), []simd.Ptr{c}, func(m simd.Mask) {
		eachRow(func(inC, inRoom simd.Addr, v simd.Vec) {
			f.Load(v, inC, m)
			f.Store(inRoom, v, simd.All)
		})
		f.Scope(func() { reflectAll(f, f.Ptr("Room"), roomRow) })
		eachRow(func(inC, inRoom simd.Addr, v simd.Vec) {
			f.Load(v, inRoom, simd.All)
			f.Store(inC, v, m)
		})
	})
}

// ReflectorsStrided is [Reflectors] in scalars, for any strides. It needs no room.
func ReflectorsStrided(f *simd.Func) {
	f.InScalars(func() {
		c, cRow := f.Ptr("C"), f.Bytes(simd.Arg("CRow"))
		f.Repeat(f.Int(simd.Arg("Cols")), 1, func() {
			reflectAll(f, c, cRow)
			f.Skip(c, simd.Arg("CCol"))
		})
	})
}

// reflectAll applies the reflectors to the vector of columns at top, whose rows are step bytes apart.
func reflectAll(f *simd.Func, top simd.Ptr, step simd.Operand) {
	j, vRow := f.Int(simd.Arg("First")), f.Bytes(simd.Arg("VRow"))
	f.Repeat(f.Int(simd.Arg("Count")), 1, func() {
		tau := f.Factor()
		f.Scope(func() { f.Broadcast(tau, indexed(f, f.Ptr("Tau"), j)) })
		f.If(simd.Nonzero{X: tau}, func() {
			// pass calls head for row j, and then below for each later row with its element of v.
			pass := func(head func(row simd.Addr), below func(row simd.Addr, element simd.Vec)) {
				f.Scope(func() {
					row, v, n := f.Clone(top), f.Ptr("V"), f.Int(j)
					f.IntOp(simd.MulInt, n, step)
					f.Advance(row, n)
					f.IntOp(simd.SetInt, n, simd.Arg("VCol"))
					f.IntOp(simd.AddInt, n, simd.Arg("VRow"))
					f.Skip(v, n, j)
					f.IntOp(simd.SetInt, n, simd.Arg("Rows"))
					f.IntOp(simd.SubInt, n, j)
					f.IntOp(simd.SubInt, n, simd.Const(1))
					head(f.At(row, 0))
					f.Repeat(n, 1, func() {
						f.Advance(row, step)
						f.Advance(v, vRow)
						element := f.Factor()
						f.Broadcast(element, f.At(v, 0))
						below(f.At(row, 0), element)
					})
				})
			}
			w, x := f.Vec(), f.Vec()
			pass(func(row simd.Addr) { f.Load(w, row, simd.All) }, func(row simd.Addr, element simd.Vec) {
				f.Load(x, row, simd.All)
				f.VecOp(simd.MulAdd, w, element, x)
			})
			f.VecOp(simd.Mul, w, tau, w)
			pass(func(row simd.Addr) {
				f.Load(x, row, simd.All)
				f.VecOp(simd.Sub, x, x, w)
				f.Store(row, x, simd.All)
			}, func(row simd.Addr, element simd.Vec) {
				f.Load(x, row, simd.All)
				f.VecOp(simd.MulSub, x, element, w)
				f.Store(row, x, simd.All)
			})
		})
		f.IntOp(simd.AddInt, j, simd.Arg("Direction"))
	})
}
