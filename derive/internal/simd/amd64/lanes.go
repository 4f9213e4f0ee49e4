package amd64

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/goflame/goflame/derive/internal/simd"
)

var _ simd.Permuter = (*Machine)(nil)

func (m *Machine) FirstSelected(dst simd.Int, masks []simd.Mask) {
	for i, k := range masks {
		bits := temp
		if i == 0 {
			bits = integers[dst]
		}
		switch {
		case m.wide:
			m.c.KMOVW(m.mask(k), bits.As32())
		case m.single:
			m.c.VMOVMSKPS(m.mask(k), bits.As32())
		default:
			m.c.VMOVMSKPD(m.mask(k), bits.As32())
		}
		if i > 0 {
			m.c.SHLQ(operand.U8(i*m.Target().Lanes), temp)
			m.c.ORQ(temp, integers[dst])
		}
	}
	m.c.TZCNTQ(integers[dst], integers[dst])
}

func (m *Machine) OneLane(k simd.Mask, lane simd.Int, vector int) {
	bitsPerLane := pick(m.wide, 1, 8)
	m.c.MOVQ(immediate(1<<bitsPerLane-1), temp)
	for range bitsPerLane {
		m.c.SHLXQ(integers[lane], temp, temp)
	}
	if vector > 0 {
		m.c.SHRQ(operand.U8(vector*m.Target().Lanes*bitsPerLane), temp)
	}
	m.setMask(k)
}

func (m *Machine) LaneIndex(index simd.Vec, lane simd.Int) {
	switch {
	case m.wide && m.single:
		m.c.VPBROADCASTD(integers[lane].As32(), m.vec(index))
		return
	case m.wide:
		m.c.VPBROADCASTQ(integers[lane], m.vec(index))
		return
	case m.single:
		m.c.VMOVQ(integers[lane], m.vec(index.First()))
	default:
		// AVX2 can only index halves of a float64: 2·lane and 2·lane + 1.
		m.c.MOVQ(operand.U64(2<<32|2), temp)
		m.c.IMULQ(integers[lane], temp)
		m.c.BTSQ(operand.U8(32), temp)
		m.c.VMOVQ(temp, m.vec(index.First()))
	}
	m.Splat(index, index)
}

func (m *Machine) LaneIndices(index simd.Vec, from []byte) {
	m.setBytes(m.vec(index.First()), from)
	pick(m.single, m.c.VPMOVZXBD, m.c.VPMOVZXBQ)(m.vec(index.First()), m.vec(index))
}

func (m *Machine) SomeLanes(k simd.Mask, bits int) {
	m.c.MOVQ(immediate(bits), temp)
	m.setMask(k)
}

func (m *Machine) Pick(dst, src, index simd.Vec) {
	pick(m.wide && !m.single, m.c.VPERMPD, m.c.VPERMPS)(m.vec(src), m.vec(index), m.vec(dst))
}

func (m *Machine) Key(dst, src, spare simd.Vec, vector int, live simd.Mask) {
	const numberBits, whereSecondTakeThird = 5, 0xb8
	m.ramp(m.vec(dst.First()), vector*m.Target().Lanes)
	pick(m.single, m.c.VPMOVZXBD, m.c.VPMOVZXBQ)(m.vec(dst.First()), m.vec(dst))
	m.c.MOVQ(operand.U64(1<<(8*m.Target().ElemSize-1)-1<<numberBits), temp)
	m.c.VMOVQ(temp, m.vec(spare.First()))
	m.Splat(spare, spare)
	if rule := operand.U8(whereSecondTakeThird); live.Partial {
		zeroing := m.c.VPTERNLOGQ_Z
		if m.single {
			zeroing = m.c.VPTERNLOGD_Z
		}
		zeroing(rule, m.vec(src), m.vec(spare), m.mask(live), m.vec(dst))
	} else {
		m.c.VPTERNLOGQ(rule, m.vec(src), m.vec(spare), m.vec(dst))
	}
}

// LargerKey compares as integers, which orders NaNs too.
func (m *Machine) LargerKey(dst, x, y simd.Vec) {
	pick(m.single, m.c.VPMAXSD, m.c.VPMAXSQ)(m.vec(y), m.vec(x), m.vec(dst))
}
