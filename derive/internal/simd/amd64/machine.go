// Package amd64 prints the vector IR as Plan 9 assembly for AVX-512 or for
// AVX2 with FMA. avo checks each instruction's operands and formats the file.
package amd64

import (
	"bytes"
	"fmt"
	"math"
	"math/bits"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"

	"github.com/goflame/goflame/derive/internal/simd"
)

// The allocator leaves BP alone, so that profiles and traces can walk the stack.
var (
	args     = reg.RDI
	temp     = reg.RAX
	temp32   = reg.EAX
	integers = []reg.GPPhysical{reg.RBX, reg.RCX, reg.RDX, reg.RSI, reg.R8, reg.R9, reg.R10, reg.R11, reg.R12, reg.R13, reg.R14, reg.R15}
)

const constraint = "!purego"

// Machine collects the kernels of one assembly file.
type Machine struct {
	c       *build.Context
	wide    bool // AVX-512
	single  bool // float32
	offsets simd.Offsets
	labels  int
}

// AVX512 returns a machine that uses the F, DQ and VL subsets, and BMI2.
func AVX512(elemSize int) *Machine { return newMachine(true, elemSize) }

// AVX2 returns a machine that uses AVX2, FMA and BMI2.
func AVX2(elemSize int) *Machine { return newMachine(false, elemSize) }

func newMachine(wide bool, elemSize int) *Machine {
	m := &Machine{c: build.NewContext(), wide: wide, single: elemSize == 4}
	m.c.ConstraintExpr(constraint)
	return m
}

// Assembly returns the file.
func (m *Machine) Assembly() ([]byte, error) {
	file, err := m.c.Result()
	if err != nil {
		return nil, err
	}
	passes := pass.Concat(pass.Verify, pass.FunctionPass(pass.PruneSelfMoves))
	if err := passes.Execute(file); err != nil {
		return nil, err
	}
	text, err := printer.NewGoAsm(printer.Config{Name: "goflame"}).Print(file)
	if err != nil {
		return nil, err
	}
	// avo knows no macros. It prints a field as a symbol, with a displacement of 0.
	base := "(" + args.Asm() + ")"
	text = bytes.ReplaceAll(text, []byte("+0"+base), []byte(base))
	constraintLine := "//go:build " + constraint + "\n"
	return bytes.Replace(text, []byte(constraintLine), []byte(constraintLine+m.offsets.Definitions()), 1), nil
}

func (m *Machine) Target() simd.Target {
	t := simd.Target{ElemSize: pick(m.single, 4, 8), Ints: len(integers), Vecs: pick(m.wide, 32, 16), Masks: pick(m.wide, 7, 0)}
	t.Lanes = pick(m.wide, 64, 32) / t.ElemSize
	return t
}

// instruction is a method of the avo context.
type instruction = func(...operand.Op)

func pick[T int | instruction](cond bool, yes, no T) T {
	if cond {
		return yes
	}
	return no
}

func (m *Machine) Begin(name, _, argType string, fields []string) {
	m.offsets.Begin(argType, fields)
	m.labels = 0
	m.c.Function(name)
	m.c.AllocLocal(simd.FrameBytes)
	m.c.SignatureExpr("func(args *struct{})")
	m.c.Load(m.c.Param("args"), args)
}

func (m *Machine) End()                { m.Return() }
func (m *Machine) Comment(text string) { m.c.Comment(text) }

func (m *Machine) Return() {
	m.c.VZEROUPPER()
	m.c.RET()
}

func (m *Machine) label(kind string) operand.LabelRef {
	m.labels++
	return operand.LabelRef(fmt.Sprint(kind, m.labels))
}

func (m *Machine) If(c simd.Cond, then, otherwise func()) {
	skip := m.label("skip")
	m.jumpUnless(c, skip)
	then()
	if otherwise != nil {
		done := m.label("done")
		m.c.JMP(done)
		m.c.Label(string(skip))
		otherwise()
		skip = done
	}
	m.c.Label(string(skip))
}

func (m *Machine) jumpUnless(c simd.Cond, to operand.LabelRef) {
	switch c := c.(type) {
	case simd.Compare:
		m.c.CMPQ(integers[c.X], m.operand(c.Y))
		map[simd.Relation]func(operand.Op){simd.Less: m.c.JGE, simd.Equal: m.c.JNE, simd.NotEqual: m.c.JEQ, simd.Greater: m.c.JLE, simd.NotLess: m.c.JLT}[c.Is](to)
	case simd.ArgIs:
		if c.Value == 0 {
			m.c.MOVQ(m.field(c.Name), temp)
			m.c.ADDQ(temp, temp) // drops the sign of −0
		} else {
			m.c.MOVQ(operand.U64(math.Float64bits(c.Value)), temp)
			m.c.CMPQ(m.field(c.Name), temp)
		}
		if c.Not {
			m.c.JEQ(to)
		} else {
			m.c.JNE(to)
		}
	case simd.Nonzero:
		m.magnitude(c.X)
		m.c.JEQ(to)
	case simd.Positive:
		// As integers, the positive numbers lie in 1 … the bits of +Inf.
		if m.single {
			m.c.VMOVD(m.vec(c.X.First()), temp32)
			m.c.DECL(temp32)
			m.c.SHRL(operand.U8(23), temp32)
		} else {
			m.c.VMOVQ(m.vec(c.X.First()), temp)
			m.c.DECQ(temp)
			m.c.SHRQ(operand.U8(52), temp)
		}
		m.c.CMPL(temp32, operand.U32(pick(m.single, 255, 2047)))
		m.c.JCC(to)
	case simd.Invertible:
		// The exponent field must lie in 1 … 2·bias − 2.
		m.magnitude(c.X)
		m.c.SHRQ(operand.U8(pick(m.single, 24, 53)), temp)
		m.c.DECL(temp32)
		m.c.CMPL(temp32, operand.U32(pick(m.single, 252, 2044)))
		m.c.JCC(to)
	}
}

// magnitude shifts the sign out of the bits of x, into temp and the flags.
func (m *Machine) magnitude(x simd.Vec) {
	if m.single {
		m.c.VMOVD(m.vec(x.First()), temp32)
		m.c.ADDL(temp32, temp32)
	} else {
		m.c.VMOVQ(m.vec(x.First()), temp)
		m.c.ADDQ(temp, temp)
	}
}

func (m *Machine) Repeat(n simd.Int, step int, body func()) {
	loop, done := m.label("loop"), m.label("done")
	m.c.SUBQ(immediate(step), integers[n])
	m.c.JLT(done)
	m.c.Label(string(loop))
	body()
	m.c.SUBQ(immediate(step), integers[n])
	m.c.JGE(loop)
	m.c.Label(string(done))
	m.c.ADDQ(immediate(step), integers[n])
}

func (m *Machine) Until(c simd.Cond, body func()) {
	loop := m.label("loop")
	m.c.Label(string(loop))
	body()
	m.jumpUnless(c, loop)
}

func immediate(v int) operand.Op { return operand.I32(v) }

func (m *Machine) field(name string) operand.Mem {
	return operand.Mem{Symbol: operand.Symbol{Name: m.offsets.Of(name)}, Base: args}
}

func (m *Machine) operand(o simd.Operand) operand.Op {
	switch o := o.(type) {
	case simd.Int:
		return integers[o]
	case simd.Const:
		return immediate(int(o))
	}
	return m.field(string(o.(simd.Arg)))
}

func address(a simd.Addr) operand.Mem {
	mem := operand.Mem{Base: integers[a.Ptr.Reg], Disp: a.Offset}
	if a.Scale != 0 {
		mem = mem.Idx(integers[a.Index], uint8(a.Scale))
	}
	return mem
}

func (m *Machine) IntOp(op simd.IntOp, dst simd.Int, src simd.Operand) {
	to := integers[dst]
	if factor, ok := src.(simd.Const); ok && op == simd.MulInt {
		switch {
		case factor == 1:
		case factor == 3:
			m.c.LEAQ(operand.Mem{Base: to}.Idx(to, 2), to)
		case bits.OnesCount(uint(factor)) == 1:
			m.c.SHLQ(operand.U8(bits.TrailingZeros(uint(factor))), to)
		default:
			m.c.IMUL3Q(immediate(int(factor)), to, to)
		}
		return
	}
	multiply := func(src, dst operand.Op) { m.c.IMULQ(src, dst) }
	map[simd.IntOp]func(_, _ operand.Op){
		simd.SetInt: m.c.MOVQ, simd.AddInt: m.c.ADDQ, simd.SubInt: m.c.SUBQ, simd.MulInt: multiply, simd.AndInt: m.c.ANDQ,
	}[op](m.operand(src), to)
}

func (m *Machine) LoadPtr(p simd.Ptr) { m.c.MOVQ(m.field(p.Base), integers[p.Reg]) }

func intAddress(p simd.Ptr, i simd.Operand) operand.Mem {
	if i, ok := i.(simd.Const); ok {
		return address(simd.Addr{Ptr: p, Offset: 8 * int(i)})
	}
	return address(simd.Addr{Ptr: p, Index: i.(simd.Int), Scale: 8})
}

func (m *Machine) LoadInt(dst simd.Int, p simd.Ptr, i simd.Operand) {
	m.c.MOVQ(intAddress(p, i), integers[dst])
}

func (m *Machine) StoreInt(p simd.Ptr, i simd.Operand, src simd.Int) {
	m.c.MOVQ(integers[src], intAddress(p, i))
}
