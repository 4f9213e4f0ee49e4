package arm64

import (
	"fmt"

	"github.com/goflame/goflame/derive/internal/simd"
)

const vectorBytes = 16

func offsetFrom(base string, offset int) string {
	if offset == 0 {
		return "(" + base + ")"
	}
	return fmt.Sprintf("%d(%s)", offset, base)
}

// base returns a register that holds a, apart from its offset.
func (m *Machine) base(a simd.Addr) string {
	if a.Scale == 0 {
		return integers[a.Ptr.Reg]
	}
	m.emit("ADD", shifted(integers[a.Index], a.Scale), integers[a.Ptr.Reg], temp)
	return temp
}

// address returns the operand for size bytes at a. An instruction takes an
// offset or an index but not both, and scales an index by the size or not at all.
func (m *Machine) address(a simd.Addr, size int) string {
	if a.Offset == 0 && (a.Scale == 1 || a.Scale == size) && size < vectorBytes {
		return fmt.Sprintf("(%s)(%s)", integers[a.Ptr.Reg], shifted(integers[a.Index], a.Scale))
	}
	return offsetFrom(m.base(a), a.Offset)
}

// indirect returns the operand for a in an instruction that takes only a register.
func (m *Machine) indirect(a simd.Addr) string {
	base := m.base(a)
	if a.Offset != 0 {
		m.addConstant(temp, base, a.Offset)
		base = temp
	}
	return offsetFrom(base, 0)
}

func (m *Machine) LoadPtr(p simd.Ptr) { m.emit("MOVD", m.field(p.Base), integers[p.Reg]) }

func (m *Machine) intAddress(p simd.Ptr, i simd.Operand) string {
	if i, ok := i.(simd.Const); ok {
		return m.address(simd.Addr{Ptr: p, Offset: 8 * int(i)}, 8)
	}
	return m.address(simd.Addr{Ptr: p, Index: i.(simd.Int), Scale: 8}, 8)
}

func (m *Machine) LoadInt(dst simd.Int, p simd.Ptr, i simd.Operand) {
	m.emit("MOVD", m.intAddress(p, i), integers[dst])
}

func (m *Machine) StoreInt(p simd.Ptr, i simd.Operand, src simd.Int) {
	m.emit("MOVD", integers[src], m.intAddress(p, i))
}

func (m *Machine) Prefetch(a simd.Addr) { m.emit("PRFM", m.indirect(a), "PLDL1KEEP") }

func (m *Machine) Broadcast(dst simd.Vec, a simd.Addr) {
	if dst.Scalar {
		m.Load(dst, a, simd.All)
		return
	}
	m.emit("VLD1R", m.indirect(a), "["+m.vector(dst)+"]")
}

func (m *Machine) Widen(dst simd.Vec, a simd.Addr) {
	m.moveBytes(transfer{reg: dst, at: a}, vectorBytes/2)
	m.widen(dst)
}

// A transfer is a load or a store of a register.
type transfer struct {
	store bool
	reg   simd.Vec
	at    simd.Addr
	lines int // of the file, once it was printed
}

func (t transfer) op(load, store string) string {
	if t.store {
		return store
	}
	return load
}

func (t transfer) operands(reg, memory string) []string {
	if t.store {
		return []string{reg, memory}
	}
	return []string{memory, reg}
}

func (m *Machine) Load(dst simd.Vec, a simd.Addr, k simd.Mask) { m.move(transfer{reg: dst, at: a}, k) }

func (m *Machine) Store(a simd.Addr, src simd.Vec, k simd.Mask) {
	m.move(transfer{store: true, reg: src, at: a}, k)
}

func (m *Machine) move(t transfer, k simd.Mask) {
	switch first := m.unpaired; {
	case t.reg.Scalar:
		m.moveBytes(t, m.elemSize)
	case k.Partial:
		m.movePart(t, k)
	case first.lines == len(m.lines) && first.pairsWith(t):
		pair := "(" + scalar(first.reg) + ", " + scalar(t.reg) + ")"
		m.lines[len(m.lines)-1] = instruction(t.op("FLDPQ", "FSTPQ"), t.operands(pair, m.address(first.at, vectorBytes))...)
		m.unpaired = transfer{}
	default:
		m.moveBytes(t, vectorBytes)
		t.lines = len(m.lines)
		m.unpaired = t
	}
}

// pairsWith reports whether one instruction can do t and then next.
func (t transfer) pairsWith(next transfer) bool {
	after := t.at
	after.Offset += vectorBytes
	inReach := t.at.Scale == 0 && t.at.Offset%vectorBytes == 0 && -64*vectorBytes <= t.at.Offset && t.at.Offset < 64*vectorBytes
	return inReach && next.at == after && next.store == t.store && next.reg != t.reg
}

// moveBytes moves the first size bytes of the register. A load zeroes the rest.
func (m *Machine) moveBytes(t transfer, size int) {
	op := map[int]string{4: "FMOVS", 8: "FMOVD", 16: "FMOVQ"}[size]
	m.emit(op, t.operands(scalar(t.reg), m.address(t.at, size))...)
}

// movePart moves ever more of the vector, until the mask ends.
func (m *Machine) movePart(t transfer, k simd.Mask) {
	if !t.store && m.masks[k.Reg] == lastLanes {
		m.Fill(t.reg, 0)
	}
	m.eachCountedLane(k, func(lane, count int) {
		if size := count * m.elemSize; size == vectorBytes || m.masks[k.Reg] == firstLanes && size&(size-1) == 0 {
			m.moveBytes(t, size)
			return
		}
		element := t.at
		element.Offset += lane * m.elemSize
		m.emit(t.op("VLD1", "VST1"), t.operands(m.lane(t.reg, lane), m.indirect(element))...)
	})
}
