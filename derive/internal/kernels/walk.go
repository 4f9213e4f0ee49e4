package kernels

import "github.com/goflame/goflame/derive/internal/vir"

// A step is one vector of a walk, or one number if the walk is strided.
type step struct {
	slot int // which of the steps that are in flight
	x, y vir.Addr
	mask vir.Mask
}

// A walk calls body for the steps over a kernel's N numbers, slots ≤ 4 at a time.
type walk func(slots int, body func(s step))

// anyStride writes a kernel on X, or on X and Y, twice: in vectors for contiguous
// operands, and in scalars for the others. A number has the given number of parts.
func anyStride(f *vir.Func, operands, parts int, kernel func(walk)) {
	names := []string{"X", "Y"}[:operands]
	var ifContiguous func(i int)
	ifContiguous = func(i int) {
		if i == operands {
			kernel(contiguous(f, names, parts))
			f.Return()
			return
		}
		f.If(vir.Compare{X: f.Int(vir.Arg("Inc" + names[i])), Is: vir.Equal, Y: vir.Const(parts)}, func() { ifContiguous(i + 1) })
	}
	if f.Lanes > 1 {
		f.Scope(func() { ifContiguous(0) })
	}
	f.InScalars(func() { kernel(strided(f, names)) })
}

func pointers(f *vir.Func, names []string) (ptrs []vir.Ptr) {
	for _, name := range names {
		ptrs = append(ptrs, f.Ptr(name))
	}
	return ptrs
}

func contiguous(f *vir.Func, names []string, parts int) walk {
	return func(slots int, body func(step)) {
		ptrs, n := pointers(f, names), f.Int(vir.Arg("N"))
		f.IntOp(vir.MulInt, n, vir.Const(parts))
		unrolled(f, slots, n, ptrs, func(slot, at int, m vir.Mask) { body(step{slot, f.At(ptrs[0], at), f.At(ptrs[len(ptrs)-1], at), m}) })
	}
}

// unrolled is [vir.Func.Stream] with a main loop of several vectors. Body gets
// a number below that of the vectors, and its offset in elements from the pointers.
func unrolled(f *vir.Func, vectors int, n vir.Int, ptrs []vir.Ptr, body func(slot, offset int, m vir.Mask)) {
	f.Repeat(n, vectors*f.Lanes, func() {
		for slot := range vectors {
			f.Scope(func() { body(slot, slot*f.Lanes, vir.All) })
		}
		for _, p := range ptrs {
			f.Advance(p, f.Elems(vectors*f.Lanes))
		}
	})
	f.Stream(n, ptrs, func(m vir.Mask) {
		if m.Partial {
			body(vectors-1, 0, m)
		} else {
			body(0, 0, m)
		}
	})
}

// lightly is [unrolled] for a body that needs no slots. It unrolls only
// where vectors are so narrow that the loop's own instructions would count.
func lightly(f *vir.Func, n vir.Int, ptrs []vir.Ptr, body func(offset int, m vir.Mask)) {
	const bytes = 32
	if vectors := min(bytes/int(f.Elems(f.Lanes)), inFlight); vectors > 1 {
		unrolled(f, vectors, n, ptrs, func(_, offset int, m vir.Mask) { body(offset, m) })
	} else {
		f.Stream(n, ptrs, func(m vir.Mask) { body(0, m) })
	}
}

func strided(f *vir.Func, names []string) walk {
	return func(slots int, body func(step)) {
		ptrs, n := pointers(f, names), f.Int(vir.Arg("N"))
		strides := func(times int) (bytes []vir.Int) {
			for _, name := range names {
				bytes = append(bytes, f.Int(vir.Arg("Inc"+name)))
				f.IntOp(vir.MulInt, bytes[len(bytes)-1], f.Elems(times))
			}
			return bytes
		}
		one := strides(1)
		loop := func(count int, all, three []vir.Int) {
			f.Repeat(n, count, func() {
				for slot := range count {
					index, scale := one, slot
					if slot == 3 { // which no address can scale by
						index, scale = three, 1
					}
					at := func(i int) vir.Addr { return vir.Addr{Ptr: ptrs[i], Index: index[i], Scale: scale} }
					f.Scope(func() { body(step{slot, at(0), at(len(ptrs) - 1), vir.All}) })
				}
				for i, p := range ptrs {
					f.Advance(p, all[i])
				}
			})
		}
		var three []vir.Int
		if slots > 3 {
			three = strides(3)
		}
		loop(slots, strides(slots), three)
		loop(1, one, nil)
	}
}

// load returns a new register with the elements at a.
func load(f *vir.Func, a vir.Addr, m vir.Mask) vir.Vec {
	v := f.Vec()
	f.Load(v, a, m)
	return v
}

func zeros(f *vir.Func, n int) []vir.Vec {
	vs := f.Vecs(n)
	for _, v := range vs {
		f.Fill(v, 0)
	}
	return vs
}
