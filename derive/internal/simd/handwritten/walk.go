package handwritten

import "github.com/goflame/goflame/derive/internal/simd"

// A step is one vector of a walk, or one number if the walk is strided.
type step struct {
	slot int // which of the steps that are in flight
	x, y simd.Addr
	mask simd.Mask
}

// A walk calls body for the steps over a kernel's N numbers, slots ≤ 4 at a time.
type walk func(slots int, body func(s step) stores)

// anyStride writes a kernel on X, or on X and Y, twice: in vectors for contiguous
// operands, and in scalars for the others. A number has the given number of parts.
func anyStride(f *simd.Func, operands, parts int, kernel func(walk)) {
	names := []string{"X", "Y"}[:operands]
	var ifContiguous func(i int)
	ifContiguous = func(i int) {
		if i == operands {
			kernel(contiguous(f, names, parts))
			f.Return()
			return
		}
		f.If(simd.Compare{X: f.Int(simd.Arg("Inc" + names[i])), Is: simd.Equal, Y: simd.Const(parts)}, func() { ifContiguous(i + 1) })
	}
	if f.Lanes >= parts {
		f.Scope(func() { ifContiguous(0) })
	}
	f.InScalars(func() { kernel(strided(f, names)) })
}

func pointers(f *simd.Func, names []string) (ptrs []simd.Ptr) {
	for _, name := range names {
		ptrs = append(ptrs, f.Ptr(name))
	}
	return ptrs
}

func contiguous(f *simd.Func, names []string, parts int) walk {
	return func(slots int, body func(step) stores) {
		ptrs, n := pointers(f, names), f.Int(simd.Arg("N"))
		f.IntOp(simd.MulInt, n, simd.Const(parts))
		sweep(f, slots, n, ptrs, func(slot, at int, m simd.Mask) stores {
			return body(step{slot, f.At(ptrs[0], at), f.At(ptrs[len(ptrs)-1], at), m})
		})
	}
}

func strided(f *simd.Func, names []string) walk {
	return func(slots int, body func(step) stores) {
		ptrs, n := pointers(f, names), f.Int(simd.Arg("N"))
		strides := func(times int) (bytes []simd.Int) {
			for _, name := range names {
				bytes = append(bytes, f.Int(simd.Arg("Inc"+name)))
				f.IntOp(simd.MulInt, bytes[len(bytes)-1], f.Elems(times))
			}
			return bytes
		}
		one := strides(1)
		loop := func(count int, all, three []simd.Int) {
			f.Repeat(n, count, func() {
				for slot := range count {
					index, scale := one, slot
					if slot == 3 { // which no address can scale by
						index, scale = three, 1
					}
					at := func(i int) simd.Addr { return simd.Addr{Ptr: ptrs[i], Index: index[i], Scale: scale} }
					f.Scope(func() { body(step{slot, at(0), at(len(ptrs) - 1), simd.All}).emit() })
				}
				for i, p := range ptrs {
					f.Advance(p, all[i])
				}
			})
		}
		var three []simd.Int
		if slots > 3 {
			three = strides(3)
		}
		loop(slots, strides(slots), three)
		loop(1, one, nil)
	}
}

// load returns a new register with the elements at a.
func load(f *simd.Func, a simd.Addr, m simd.Mask) simd.Vec {
	v := f.Vec()
	f.Load(v, a, m)
	return v
}

func zeros(f *simd.Func, n int) []simd.Vec {
	vs := f.Vecs(n)
	for _, v := range vs {
		f.Fill(v, 0)
	}
	return vs
}
