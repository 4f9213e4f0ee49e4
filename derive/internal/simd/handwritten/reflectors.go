package handwritten

import "github.com/goflame/goflame/derive/internal/simd"

// Reflectors writes a kernel.Reflectors for contiguous rows. It works
// in the room, on whole vectors, where no load has to wait for a masked store.
func Reflectors(f *simd.Func) {
	roomRow := f.Bytes(simd.Arg("RoomRow"))
	unlessInRoom := func(move func(inC, inRoom simd.Addr, v simd.Vec, m simd.Mask)) {
		f.Scope(func() {
			cRow := f.Bytes(simd.Arg("CRow"))
			f.If(simd.Compare{X: cRow, Is: simd.NotEqual, Y: simd.Const(0)}, func() {
				c, room := f.Ptr("C"), f.Ptr("Room")
				f.Stream(f.Int(simd.Arg("Cols")), []simd.Ptr{c, room}, func(m simd.Mask) {
					inC, inRoom := f.Clone(c), f.Clone(room)
					f.Repeat(f.Int(simd.Arg("Rows")), 1, func() {
						move(f.At(inC, 0), f.At(inRoom, 0), f.Vec(), m)
						f.Advance(inC, cRow)
						f.Advance(inRoom, roomRow)
					})
				})
			})
		})
	}
	unlessInRoom(func(inC, inRoom simd.Addr, v simd.Vec, m simd.Mask) {
		f.Load(v, inC, m)
		f.Store(inRoom, v, simd.All)
	})
	f.Scope(func() {
		const widest = 4
		top, left := f.Ptr("Room"), f.Sum(simd.Arg("Cols"), f.Lanes-1)
		for vectors := widest; vectors > 0; vectors-- {
			f.Repeat(left, vectors*f.Lanes, func() {
				reflectAll(f, top, roomRow, vectors)
				f.Advance(top, f.Elems(vectors*f.Lanes))
			})
		}
	})
	unlessInRoom(func(inC, inRoom simd.Addr, v simd.Vec, m simd.Mask) {
		f.Load(v, inRoom, simd.All)
		f.Store(inC, v, m)
	})
}

// ReflectorsStrided is [Reflectors] in scalars, for any strides. It needs no room.
func ReflectorsStrided(f *simd.Func) {
	f.InScalars(func() {
		c, cRow := f.Ptr("C"), f.Bytes(simd.Arg("CRow"))
		f.Repeat(f.Int(simd.Arg("Cols")), 1, func() {
			reflectAll(f, c, cRow, 1)
			f.Skip(c, simd.Arg("CCol"))
		})
	})
}

// reflectAll applies the reflectors to some vectors of columns at top, whose rows are step bytes apart.
func reflectAll(f *simd.Func, top simd.Ptr, step simd.Int, vectors int) {
	j, vRow := f.Int(simd.Arg("First")), f.Bytes(simd.Arg("VRow"))
	f.Repeat(f.Int(simd.Arg("Count")), 1, func() {
		tau := f.Factor()
		f.Scope(func() { f.Broadcast(tau, indexed(f, f.Ptr("Tau"), j)) })
		f.If(simd.Nonzero{X: tau}, func() {
			products, x, element := f.Vecs(vectors), f.Vec(), f.Factor()
			// pass calls head for each vector of row j, and then below for those of each later row, with its element of v.
			pass := func(head, below func(w simd.Vec, at simd.Addr)) {
				f.Scope(func() {
					row, v, n := f.Clone(top), f.Ptr("V"), f.Int(j)
					along := func(do func(w simd.Vec, at simd.Addr)) {
						for i, w := range products {
							do(w, f.At(row, i*f.Lanes))
						}
					}
					f.IntOp(simd.MulInt, n, step)
					f.Advance(row, n)
					f.IntOp(simd.SetInt, n, simd.Arg("VCol"))
					f.IntOp(simd.AddInt, n, simd.Arg("VRow"))
					f.Skip(v, n, j)
					f.IntOp(simd.SetInt, n, simd.Arg("Rows"))
					f.IntOp(simd.SubInt, n, j)
					f.IntOp(simd.SubInt, n, simd.Const(1))
					along(head)
					f.Repeat(n, 1, func() {
						f.Advance(row, step)
						f.Advance(v, vRow)
						f.Broadcast(element, f.At(v, 0))
						along(below)
					})
				})
			}
			pass(func(w simd.Vec, at simd.Addr) { f.Load(w, at, simd.All) }, func(w simd.Vec, at simd.Addr) {
				f.Load(x, at, simd.All)
				f.VecOp(simd.MulAdd, w, element, x)
			})
			pass(func(w simd.Vec, at simd.Addr) {
				f.VecOp(simd.Mul, w, tau, w)
				f.Load(x, at, simd.All)
				f.VecOp(simd.Sub, x, x, w)
				f.Store(at, x, simd.All)
			}, func(w simd.Vec, at simd.Addr) {
				f.Load(x, at, simd.All)
				f.VecOp(simd.MulSub, x, element, w)
				f.Store(at, x, simd.All)
			})
		})
		f.IntOp(simd.AddInt, j, simd.Arg("Direction"))
	})
}
