package kernels

import "github.com/goflame/goflame/derive/internal/vir"

// stores writes what a step has computed. It is nil if there is nothing to write.
type stores func()

func (s stores) emit() {
	if s != nil {
		s()
	}
}

// sweep walks the pointers over n contiguous elements, several vectors at a
// time, and uses n up. Body gets a number below that of the vectors, and its
// offset in elements from the pointers.
//
// Unlike in [vir.Func.Stream], the partial vector ends with the elements and
// reaches back. Lanes past their end, though masked, cost hundreds of
// nanoseconds if they fall on a page that is not in memory yet. It is loaded first
// and stored last, because a load waits for a store that it partly overlaps.
func sweep(f *vir.Func, vectors int, n vir.Int, ptrs []vir.Ptr, body func(slot, offset int, m vir.Mask) stores) {
	move := func(op vir.IntOp, bytes vir.Operand) {
		for _, p := range ptrs {
			f.IntOp(op, p.Reg, bytes)
		}
	}
	var last stores
	var spare vir.Int
	if f.Lanes > 1 {
		spare = f.Int(n)
		f.IntOp(vir.AndInt, spare, vir.Const(f.Lanes-1))
		// The machine's own If keeps the registers that the stores need.
		f.Machine.If(vir.Above(spare, 0), func() {
			m := f.Mask()
			f.LastLanes(m, spare)
			toLastVector(f, spare, n)
			move(vir.AddInt, spare)
			last = body(vectors-1, 0, m)
			move(vir.SubInt, spare)
		}, nil)
	}
	for _, count := range []int{vectors, 1}[:min(vectors, 2)] {
		f.Repeat(n, count*f.Lanes, func() {
			for slot := range count {
				f.Scope(func() { body(slot, slot*f.Lanes, vir.All).emit() })
			}
			move(vir.AddInt, f.Elems(count*f.Lanes))
		})
	}
	if last != nil {
		f.If(vir.Above(n, 0), func() {
			toLastVector(f, spare, n)
			move(vir.AddInt, spare)
			last()
		})
	}
}

// toLastVector sets bytes to the offset of the vector that ends with n elements.
func toLastVector(f *vir.Func, bytes, n vir.Int) {
	f.IntOp(vir.SetInt, bytes, n)
	f.IntOp(vir.SubInt, bytes, vir.Const(f.Lanes))
	f.IntOp(vir.MulInt, bytes, f.Elems(1))
}

// lastLanes returns a mask of the last n lanes, and moves the pointers back by the others.
func lastLanes(f *vir.Func, n vir.Int, ptrs ...vir.Ptr) vir.Mask {
	m := f.Mask()
	f.Scope(func() {
		spare := f.Int(n)
		f.LastLanes(m, spare)
		toLastVector(f, spare, n)
		for _, p := range ptrs {
			f.Advance(p, spare)
		}
	})
	return m
}

// fewVectors is how many a light loop takes at a time: more than one only where
// they are so narrow that the loop's own instructions would count.
func fewVectors(f *vir.Func) int { return max(1, min(32/int(f.Elems(f.Lanes)), inFlight)) }
