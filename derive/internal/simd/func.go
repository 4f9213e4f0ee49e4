package simd

import "fmt"

// Func builds one kernel. Registers are allocated like a stack: each lives
// until the end of the enclosing Scope, If or Repeat. Nothing is ever spilled,
// and a kernel that needs too many registers panics when it is generated.
type Func struct {
	Machine
	ElemSize, Lanes int
	name            string
	used            registers
	scalars         bool
}

type registers struct{ ints, vecs, masks int }

// Define prints the kernel that body builds.
func Define(m Machine, name, doc, argType string, fields []string, body func(*Func)) {
	m.Begin(name, doc, argType, fields)
	body(&Func{Machine: m, ElemSize: m.Target().ElemSize, Lanes: m.Target().Lanes, name: name})
	m.End()
}

func (f *Func) take(count *int, limit int, kind string) int {
	if *count == limit {
		panic(fmt.Sprintf("simd: %s needs more than %d %s registers", f.name, limit, kind))
	}
	*count++
	return *count - 1
}

// Scope runs body and frees the registers that it took.
func (f *Func) Scope(body func()) {
	saved := f.used
	body()
	f.used = saved
}

// InScalars is like Scope, but body sees a machine with one lane. It must not compare lanes.
func (f *Func) InScalars(body func()) {
	saved := *f
	f.Lanes, f.scalars = 1, true
	body()
	*f = saved
}

func (f *Func) scoped(body func()) func() {
	if body == nil {
		return nil
	}
	return func() { f.Scope(body) }
}

// If runs then if c holds.
func (f *Func) If(c Cond, then func()) { f.IfElse(c, then, nil) }

// IfElse runs then if c holds, and otherwise if not.
func (f *Func) IfElse(c Cond, then, otherwise func()) {
	f.Machine.If(c, f.scoped(then), f.scoped(otherwise))
}

// Repeat runs body and subtracts step from n for as long as n ≥ step.
func (f *Func) Repeat(n Int, step int, body func()) { f.Machine.Repeat(n, step, f.scoped(body)) }

// Until runs body, and again for as long as c does not hold.
func (f *Func) Until(c Cond, body func()) { f.Machine.Until(c, f.scoped(body)) }

// Switch runs body with ⌈n/unit⌉, which must be positive, or with most if that is less. It has done with n before body starts.
func (f *Func) Switch(n Int, unit, most int, body func(units int)) {
	var among func(lo, hi int)
	among = func(lo, hi int) {
		if lo == hi {
			f.Scope(func() { body(lo) })
			return
		}
		mid := (lo + hi) / 2
		f.IfElse(Compare{n, Less, Const(mid*unit + 1)}, func() { among(lo, mid) }, func() { among(mid+1, hi) })
	}
	among(1, most)
}

// Above holds if x > bound.
func Above(x Int, bound int) Cond { return Compare{x, Greater, Const(bound)} }

// Int returns a new register that holds value.
func (f *Func) Int(value Operand) Int {
	r := f.NewInt()
	f.IntOp(SetInt, r, value)
	return r
}

// Sum returns a new register that holds value + n.
func (f *Func) Sum(value Operand, n int) Int {
	r := f.Int(value)
	if n != 0 {
		f.IntOp(AddInt, r, Const(n))
	}
	return r
}

// NewInt returns a new register with no value yet.
func (f *Func) NewInt() Int { return Int(f.take(&f.used.ints, f.Target().Ints, "integer")) }

// Bytes returns a new register with the size of the product of factors many elements.
func (f *Func) Bytes(first Operand, factors ...Operand) Int {
	r := f.Int(first)
	for _, factor := range factors {
		f.IntOp(MulInt, r, factor)
	}
	f.IntOp(MulInt, r, Const(f.ElemSize))
	return r
}

// Ptr returns a new register that holds the pointer argument base.
func (f *Func) Ptr(base string) Ptr {
	p := Ptr{f.NewInt(), base}
	f.LoadPtr(p)
	return p
}

// Clone returns a new register that holds p.
func (f *Func) Clone(p Ptr) Ptr { return Ptr{f.Int(p.Reg), p.Base} }

// Advance moves p by a number of bytes.
func (f *Func) Advance(p Ptr, bytes Operand) { f.IntOp(AddInt, p.Reg, bytes) }

// Skip moves p by the product of factors many elements.
func (f *Func) Skip(p Ptr, first Operand, factors ...Operand) {
	f.Scope(func() { f.Advance(p, f.Bytes(first, factors...)) })
}

// Elems returns the size in bytes of n elements.
func (f *Func) Elems(n int) Const { return Const(n * f.ElemSize) }

// At addresses element i from p.
func (f *Func) At(p Ptr, i int) Addr { return Addr{Ptr: p, Offset: i * f.ElemSize} }

// Vec returns a new vector register.
func (f *Func) Vec() Vec { return Vec{f.take(&f.used.vecs, f.Target().Vecs, "vector"), f.scalars} }

// Scalar returns a new register for one element.
func (f *Func) Scalar() Vec { return f.Vec().First() }

// Factor returns a new register for an element that will be broadcast, and
// then used only as x in Mul, MulAdd and MulSub.
func (f *Func) Factor() Vec { return Vec{f.Vec().Reg, f.Target().ScalarFactors || f.scalars} }

// First returns the first lane of v.
func (v Vec) First() Vec { return Vec{v.Reg, true} }

// Vecs returns n new vector registers.
func (f *Func) Vecs(n int) []Vec {
	vs := make([]Vec, n)
	for i := range vs {
		vs[i] = f.Vec()
	}
	return vs
}

// Constant returns a new register filled with value.
func (f *Func) Constant(value float64) Vec {
	v := f.Vec()
	f.Fill(v, value)
	return v
}

// RealArg returns a new register filled with a real argument.
func (f *Func) RealArg(name string) Vec {
	v := f.Vec()
	f.BroadcastArg(v, name)
	return v
}

// Mask returns a new mask register.
func (f *Func) Mask() Mask {
	if f.Target().Masks == 0 {
		return Mask{f.Vec().Reg, true}
	}
	return Mask{f.take(&f.used.masks, f.Target().Masks, "mask"), true}
}

// MaskFirst returns a mask of the first n lanes, 0 < n ≤ Lanes.
func (f *Func) MaskFirst(n Operand) Mask {
	if f.Lanes == 1 {
		return All
	}
	m := f.Mask()
	f.Scope(func() { f.FirstLanes(m, f.Int(n)) })
	return m
}

// MaskLast returns a mask of the last n lanes, 0 < n ≤ Lanes.
func (f *Func) MaskLast(n int) Mask {
	m := f.Mask()
	f.Scope(func() { f.LastLanes(m, f.Int(Const(n))) })
	return m
}
