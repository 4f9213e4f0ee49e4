package amd64

import (
	"encoding/binary"
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/goflame/goflame/derive/internal/simd"
)

func (m *Machine) vec(v simd.Vec) reg.Register {
	size := reg.S256
	if v.Scalar {
		size = reg.S128
	} else if m.wide {
		size = reg.S512
	}
	return reg.LookupPhysical(reg.KindVector, reg.Index(v.Reg), size)
}

func (m *Machine) mask(k simd.Mask) reg.Register {
	if m.wide {
		return reg.LookupPhysical(reg.KindOpmask, reg.Index(k.Reg+1), reg.S64) // K0 cannot mask
	}
	return m.vec(simd.Vec{Reg: k.Reg})
}

// typed chooses among the four forms of an instruction by precision and by whether v is a scalar.
func (m *Machine) typed(v simd.Vec, pd, ps, sd, ss instruction) instruction {
	return pick(v.Scalar, pick(m.single, ss, sd), pick(m.single, ps, pd))
}

// maskFor is mask, as wide as v if it is a vector register too.
func (m *Machine) maskFor(k simd.Mask, v simd.Vec) reg.Register {
	if m.wide {
		return m.mask(k)
	}
	return m.vec(simd.Vec{Reg: k.Reg, Scalar: v.Scalar})
}

func (m *Machine) move(v simd.Vec) instruction {
	return m.typed(v, m.c.VMOVUPD, m.c.VMOVUPS, m.c.VMOVSD, m.c.VMOVSS)
}

func (m *Machine) Load(dst simd.Vec, a simd.Addr, k simd.Mask) {
	switch {
	case !k.Partial:
		m.move(dst)(address(a), m.vec(dst))
	case !m.wide:
		m.maskedMove(address(a), k, m.vec(dst))
	case m.single:
		m.c.VMOVUPS_Z(address(a), m.mask(k), m.vec(dst))
	default:
		m.c.VMOVUPD_Z(address(a), m.mask(k), m.vec(dst))
	}
}

func (m *Machine) Store(a simd.Addr, src simd.Vec, k simd.Mask) {
	switch {
	case !k.Partial:
		m.move(src)(m.vec(src), address(a))
	case !m.wide:
		m.maskedMove(m.vec(src), k, address(a))
	default:
		m.move(src)(m.vec(src), m.mask(k), address(a))
	}
}

func (m *Machine) maskedMove(from operand.Op, k simd.Mask, to operand.Op) {
	if m.single {
		m.c.VMASKMOVPS(from, m.mask(k), to)
	} else {
		m.c.VMASKMOVPD(from, m.mask(k), to)
	}
}

func (m *Machine) Widen(dst simd.Vec, a simd.Addr) { m.c.VCVTPS2PD(address(a), m.vec(dst)) }

func (m *Machine) Prefetch(a simd.Addr) { m.c.PREFETCHT0(address(a)) }

func (m *Machine) broadcast() instruction { return pick(m.single, m.c.VBROADCASTSS, m.c.VBROADCASTSD) }

func (m *Machine) Broadcast(dst simd.Vec, a simd.Addr) {
	pick(dst.Scalar, m.move(dst), m.broadcast())(address(a), m.vec(dst))
}

func (m *Machine) Splat(dst, src simd.Vec) {
	if dst.Scalar {
		m.Move(dst, src.First())
		return
	}
	m.broadcast()(m.vec(src.First()), m.vec(dst))
}

func (m *Machine) BroadcastArg(dst simd.Vec, name string) {
	if !m.single {
		pick(dst.Scalar, m.move(dst), m.broadcast())(m.field(name), m.vec(dst))
		return
	}
	x := m.vec(dst.First())
	m.c.VMOVSD(m.field(name), x)
	m.c.VCVTSD2SS(x, x, x)
	m.Splat(dst, dst)
}

// Fill builds constants from immediates: a table in memory would cost R15 in shared libraries.
func (m *Machine) Fill(dst simd.Vec, value float64) {
	x := m.vec(dst.First())
	switch {
	case math.Float64bits(value) == 0:
		m.c.VXORPS(x, x, x)
		return
	case m.single:
		m.c.MOVL(operand.U32(math.Float32bits(float32(value))), temp32)
	default:
		m.c.MOVQ(operand.U64(math.Float64bits(value)), temp)
	}
	m.c.VMOVQ(temp, x)
	m.Splat(dst, dst)
}

func (m *Machine) Iota(dst simd.Vec) {
	x, v := m.vec(dst.First()), m.vec(dst)
	m.ramp(x, 0)
	if m.single {
		m.c.VPMOVZXBD(x, v)
		m.c.VCVTDQ2PS(v, v)
		return
	}
	half := reg.LookupPhysical(reg.KindVector, reg.Index(dst.Reg), reg.Spec(pick(m.wide, int(reg.S256), int(reg.S128))))
	m.c.VPMOVZXBD(x, half)
	m.c.VCVTDQ2PD(half, v)
}

// ramp puts a number for each lane, from first on, in the bytes of x.
func (m *Machine) ramp(x reg.Register, first int) {
	numbers := make([]byte, max(m.Target().Lanes, 8))
	for i := range numbers {
		numbers[i] = byte(first + i)
	}
	m.setBytes(x, numbers)
}

// setBytes puts 8 or 16 bytes in x.
func (m *Machine) setBytes(x reg.Register, bytes []byte) {
	m.c.MOVQ(operand.U64(binary.LittleEndian.Uint64(bytes)), temp)
	m.c.VMOVQ(temp, x)
	if len(bytes) > 8 {
		m.c.MOVQ(operand.U64(binary.LittleEndian.Uint64(bytes[8:])), temp)
		m.c.VPINSRQ(operand.U8(1), temp, x, x)
	}
}

func (m *Machine) Convert(dst simd.Vec, src simd.Int) {
	x := m.vec(dst.First())
	m.Fill(dst, 0) // the conversion merges into its destination
	if m.single {
		m.c.VCVTSI2SSQ(integers[src], x, x)
	} else {
		m.c.VCVTSI2SDQ(integers[src], x, x)
	}
	m.Splat(dst, dst)
}

func (m *Machine) Truncate(dst simd.Int, src simd.Vec) {
	if m.single {
		m.c.VCVTTSS2SIQ(m.vec(src.First()), integers[dst])
	} else {
		m.c.VCVTTSD2SIQ(m.vec(src.First()), integers[dst])
	}
}

func (m *Machine) Move(dst, src simd.Vec) {
	if dst != src {
		m.c.VMOVAPS(m.vec(src), m.vec(dst))
	}
}

func (m *Machine) VecOp(op simd.VecOp, dst, x, y simd.Vec) {
	c := m.c
	forms := map[simd.VecOp][4]instruction{
		simd.Add:      {c.VADDPD, c.VADDPS, c.VADDSD, c.VADDSS},
		simd.Sub:      {c.VSUBPD, c.VSUBPS, c.VSUBSD, c.VSUBSS},
		simd.Mul:      {c.VMULPD, c.VMULPS, c.VMULSD, c.VMULSS},
		simd.Div:      {c.VDIVPD, c.VDIVPS, c.VDIVSD, c.VDIVSS},
		simd.Max:      {c.VMAXPD, c.VMAXPS, c.VMAXSD, c.VMAXSS},
		simd.Min:      {c.VMINPD, c.VMINPS, c.VMINSD, c.VMINSS},
		simd.Abs:      {c.VANDNPD, c.VANDNPS, c.VANDNPD, c.VANDNPS},
		simd.Sqrt:     {c.VSQRTPD, c.VSQRTPS, c.VSQRTSD, c.VSQRTSS},
		simd.MulAdd:   {c.VFMADD231PD, c.VFMADD231PS, c.VFMADD231SD, c.VFMADD231SS},
		simd.MulSub:   {c.VFNMADD231PD, c.VFNMADD231PS, c.VFNMADD231SD, c.VFNMADD231SS},
		simd.Residual: {c.VFNMADD231PD, c.VFNMADD231PS, c.VFNMADD231SD, c.VFNMADD231SS},
		simd.ScaleAdd: {c.VFMADD213PD, c.VFMADD213PS, c.VFMADD213SD, c.VFMADD213SS},
	}[op]
	if op == simd.Abs {
		x, y = y, x // ANDN complements its first source
	}
	x.Scalar, y.Scalar = dst.Scalar, dst.Scalar
	operands := []operand.Op{m.vec(y), m.vec(x), m.vec(dst)}
	if op == simd.Sqrt && dst.Scalar {
		operands = []operand.Op{m.vec(x), m.vec(x), m.vec(dst)}
	} else if op == simd.Sqrt {
		operands = []operand.Op{m.vec(x), m.vec(dst)}
	}
	m.typed(dst, forms[0], forms[1], forms[2], forms[3])(operands...)
}

func (m *Machine) FirstLanes(k simd.Mask, n simd.Int) {
	m.IntOp(simd.MulInt, n, simd.Const(pick(m.wide, 1, 8)))
	m.c.MOVQ(immediate(-1), temp)
	m.c.BZHIQ(integers[n], temp, temp)
	m.setMask(k)
}

func (m *Machine) LastLanes(k simd.Mask, n simd.Int) {
	bitsPerLane := pick(m.wide, 1, 8)
	m.IntOp(simd.MulInt, n, simd.Const(-bitsPerLane))
	m.IntOp(simd.AddInt, n, simd.Const(bitsPerLane*m.Target().Lanes))
	m.c.MOVQ(immediate(-1), temp)
	m.c.SHLXQ(integers[n], temp, temp)
	m.setMask(k)
}

// setMask takes a mask from temp, which has a bit for each lane on AVX-512 and a byte on AVX2.
func (m *Machine) setMask(k simd.Mask) {
	if m.wide {
		m.c.KMOVW(temp32, m.mask(k))
		return
	}
	x := m.vec(simd.Vec{Reg: k.Reg, Scalar: true})
	m.c.VMOVQ(temp, x)
	pick(m.single, m.c.VPMOVSXBD, m.c.VPMOVSXBQ)(x, m.mask(k))
}

func (m *Machine) CompareLanes(k simd.Mask, x simd.Vec, is simd.Relation, y simd.Vec) {
	const equalQuiet, greaterQuiet = 0x00, 0x1e
	predicate := operand.U8(pick(is == simd.Equal, equalQuiet, greaterQuiet))
	pick(m.single, m.c.VCMPPS, m.c.VCMPPD)(predicate, m.vec(y), m.vec(x), m.maskFor(k, x))
}

func (m *Machine) Blend(dst, src simd.Vec, k simd.Mask) {
	switch {
	case m.wide:
		m.move(simd.Vec{})(m.vec(src), m.mask(k), m.vec(dst))
	case m.single:
		m.c.VBLENDVPS(m.maskFor(k, dst), m.vec(src), m.vec(dst), m.vec(dst))
	default:
		m.c.VBLENDVPD(m.maskFor(k, dst), m.vec(src), m.vec(dst), m.vec(dst))
	}
}

func (m *Machine) Exchange(dst, src simd.Vec, distance int) {
	const neighbours, halves = 0xb1, 0x4e // of four
	to, from := m.vec(dst), m.vec(src)
	switch bytes := distance * m.Target().ElemSize; {
	case bytes < 16:
		m.c.VPERMILPS(operand.U8(pick(bytes == 4, neighbours, halves)), from, to)
	case m.wide:
		m.c.VSHUFF64X2(operand.U8(pick(bytes == 16, neighbours, halves)), from, from, to)
	default:
		m.c.VPERM2F128(operand.U8(0x01), from, from, to)
	}
}

func (m *Machine) Unzip(even, odd, x, y simd.Vec, distance int) {
	within := distance*m.Target().ElemSize < 16 // a 128-bit block
	for i, dst := range []simd.Vec{even, odd} {
		ofFour := operand.U8([]uint8{0x88, 0xdd}[i])
		switch {
		case within && m.single:
			m.c.VSHUFPS(ofFour, m.vec(y), m.vec(x), m.vec(dst))
		case within:
			pick(i == 0, m.c.VUNPCKLPD, m.c.VUNPCKHPD)(m.vec(y), m.vec(x), m.vec(dst))
		case m.wide:
			m.c.VSHUFF64X2(ofFour, m.vec(y), m.vec(x), m.vec(dst))
		default:
			m.c.VPERM2F128(operand.U8([]uint8{0x20, 0x31}[i]), m.vec(y), m.vec(x), m.vec(dst))
		}
	}
}
