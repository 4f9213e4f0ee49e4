package arm64

import "github.com/goflame/goflame/derive/internal/simd"

// NEON cannot mask an access to memory. A mask that counts lanes from one end
// is therefore kept where a branch can test it: in four bits of countedMasks, of
// which bit i is set if it has no more than i lanes. The result of a comparison
// stays in the mask's vector register.
type maskKind int

const (
	compared maskKind = iota
	firstLanes
	lastLanes
)

const bitsPerMask = 4

// maskBit locates bit i of a counted mask.
func maskBit(k simd.Mask, i int) (position, register string) {
	bit := k.Reg*bitsPerMask + i
	return immediate(bit % 64), countedMasks[bit/64]
}

func (m *Machine) FirstLanes(k simd.Mask, n simd.Int) { m.count(k, firstLanes, n) }
func (m *Machine) LastLanes(k simd.Mask, n simd.Int)  { m.count(k, lastLanes, n) }

func (m *Machine) count(k simd.Mask, kind maskKind, n simd.Int) {
	m.masks[k.Reg] = kind
	position, register := maskBit(k, 0)
	m.emit("MOVD", "$-1", temp)
	m.emit("LSL", integers[n], temp)
	m.emit("BFI", position, temp, immediate(bitsPerMask), register)
}

// eachCountedLane prints do for every lane from the mask's end on, with the
// number of lanes so far, and branches past those that the mask leaves out.
func (m *Machine) eachCountedLane(k simd.Mask, do func(lane, count int)) {
	if m.masks[k.Reg] == compared {
		panic("arm64: a comparison cannot mask an access to memory")
	}
	done := m.newLabel("masked")
	for i := range m.lanes() {
		if i > 0 {
			position, register := maskBit(k, i)
			m.emit("TBNZ", position, register, done)
		}
		if m.masks[k.Reg] == firstLanes {
			do(i, i+1)
		} else {
			do(m.lanes()-1-i, i+1)
		}
	}
	m.place(done)
}

func (m *Machine) CompareLanes(k simd.Mask, x simd.Vec, is simd.Relation, y simd.Vec) {
	m.masks[k.Reg] = compared
	m.laneWise(map[simd.Relation]string{simd.Equal: "fcmeq", simd.Greater: "fcmgt"}[is], simd.Vec{Reg: k.Reg}, x, y)
}

func (m *Machine) Blend(dst, src simd.Vec, k simd.Mask) {
	switch {
	case !k.Partial:
		m.Move(dst, src)
	case m.masks[k.Reg] == compared:
		m.emit("VBIT", bytes(simd.Vec{Reg: k.Reg}), bytes(src), bytes(dst))
	default:
		m.eachCountedLane(k, func(lane, _ int) { m.emit("VMOV", m.lane(src, lane), m.lane(dst, lane)) })
	}
}
