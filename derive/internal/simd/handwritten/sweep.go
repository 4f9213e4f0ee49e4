package handwritten

import "github.com/goflame/goflame/derive/internal/simd"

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
// Unlike in [simd.Func.Stream], the partial vector ends with the elements and
// reaches back. Lanes past their end, though masked, cost hundreds of
// nanoseconds if they fall on a page that is not in memory yet. It is loaded first
// and stored last, because a load waits for a store that it partly overlaps.
func sweep(f *simd.Func, vectors int, n simd.Int, ptrs []simd.Ptr, body func(slot, offset int, m simd.Mask) stores) {
	move := func(op simd.IntOp, bytes simd.Operand) {
		for _, p := range ptrs {
			f.IntOp(op, p.Reg, bytes)
		}
	}
	var last stores
	var spare simd.Int
	if f.Lanes > 1 {
		spare = f.Int(n)
		f.IntOp(simd.AndInt, spare, simd.Const(f.Lanes-1))
		// The machine's own If keeps the registers that the stores need.
		f.Machine.If(simd.Above(spare, 0), func() {
			m := f.Mask()
			f.LastLanes(m, spare)
			toLastVector(f, spare, n)
			move(simd.AddInt, spare)
			last = body(vectors-1, 0, m)
			move(simd.SubInt, spare)
		}, nil)
	}
	for _, count := range unrollings(vectors) {
		f.Repeat(n, count*f.Lanes, func() {
			for slot := range count {
				f.Scope(func() { body(slot, slot*f.Lanes, simd.All).emit() })
			}
			move(simd.AddInt, f.Elems(count*f.Lanes))
		})
	}
	if last != nil {
		f.If(simd.Above(n, 0), func() {
			toLastVector(f, spare, n)
			move(simd.AddInt, spare)
			last()
		})
	}
}

// toLastVector sets bytes to the offset of the vector that ends with n elements.
func toLastVector(f *simd.Func, bytes, n simd.Int) {
	f.IntOp(simd.SetInt, bytes, n)
	f.IntOp(simd.SubInt, bytes, simd.Const(f.Lanes))
	f.IntOp(simd.MulInt, bytes, f.Elems(1))
}

// lastLanes returns a mask of the last n lanes, and moves the pointers back by the others.
func lastLanes(f *simd.Func, n simd.Int, ptrs ...simd.Ptr) simd.Mask {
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
func fewVectors(f *simd.Func) int { return max(1, min(32/int(f.Elems(f.Lanes)), inFlight)) }

// unrollings returns how many vectors each loop takes at a time: the most, and then one for what is left.
func unrollings(most int) []int {
	if most == 1 {
		return []int{1}
	}
	return []int{most, 1}
}

// isPositive returns a condition that must be tested at once, since it keeps no register.
func isPositive(f *simd.Func, arg simd.Arg) (c simd.Cond) {
	f.Scope(func() { c = simd.Above(f.Int(arg), 0) })
	return c
}
