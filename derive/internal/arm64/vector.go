package arm64

import (
	"fmt"
	"math"

	"github.com/goflame/goflame/derive/internal/vir"
)

func (m *Machine) precision() string { return map[int]string{4: "S", 8: "D"}[m.elemSize] }

func (m *Machine) scalarOp(stem string) string { return stem + m.precision() }

// These name a register as a number, as bytes, in parts of some size, and in lanes.

func scalar(v vir.Vec) string { return fmt.Sprint("F", v.Reg) }
func bytes(v vir.Vec) string  { return parts(v, 1) }

func parts(v vir.Vec, size int) string {
	return fmt.Sprintf("V%d.%s", v.Reg, map[int]string{1: "B16", 4: "S4", 8: "D2"}[size])
}

func (m *Machine) vector(v vir.Vec) string { return parts(v, m.elemSize) }

func (m *Machine) lane(v vir.Vec, i int) string {
	return fmt.Sprintf("V%d.%s[%d]", v.Reg, m.precision(), i)
}

func (m *Machine) Move(dst, src vir.Vec) {
	if dst.Reg != src.Reg {
		m.emit("VMOV", bytes(src), bytes(dst))
	}
}

func (m *Machine) Splat(dst, src vir.Vec) {
	if dst.Scalar {
		m.Move(dst, src)
		return
	}
	m.emit("VDUP", m.lane(src, 0), m.vector(dst))
}

func (m *Machine) BroadcastArg(dst vir.Vec, name string) {
	m.emit("FMOVD", m.field(name), scalar(dst))
	if m.elemSize == 4 {
		m.emit("FCVTDS", scalar(dst), scalar(dst))
	}
	m.Splat(dst, dst)
}

func (m *Machine) bitsOf(value float64) uint64 {
	if m.elemSize == 4 {
		return uint64(math.Float32bits(float32(value)))
	}
	return math.Float64bits(value)
}

func (m *Machine) Fill(dst vir.Vec, value float64) {
	if m.bitsOf(value) == 0 {
		m.emit("VMOVI", "$0", bytes(dst))
		return
	}
	m.emit("MOVD", bitPattern(m.bitsOf(value)), temp)
	m.emit("VDUP", temp, m.vector(dst))
}

func (m *Machine) Iota(dst vir.Vec) {
	m.Fill(dst, 0)
	for i := 1; i < m.lanes(); i++ {
		m.emit("MOVD", bitPattern(m.bitsOf(float64(i))), temp)
		m.emit("VMOV", temp, m.lane(dst, i))
	}
}

func (m *Machine) Convert(dst vir.Vec, src vir.Int) {
	m.emit(m.scalarOp("SCVTF"), integers[src], scalar(dst))
	m.Splat(dst, dst)
}

func (m *Machine) Truncate(dst vir.Int, src vir.Vec) {
	m.emit(m.scalarOp("FCVTZS"), scalar(src), integers[dst])
}

func (m *Machine) VecOp(op vir.VecOp, dst, x, y vir.Vec) {
	switch {
	case op == vir.Residual:
		m.VecOp(vir.MulSub, dst, x, y)
	case op == vir.Max:
		m.laneWise("fcmgt", spare, x, y)
		m.choose(dst, x, y)
	case op == vir.Min:
		m.laneWise("fcmgt", spare, y, x)
		m.choose(dst, x, y)
	case dst.Scalar:
		m.onScalars(op, scalar(dst), scalar(x), scalar(y))
	case x.Scalar:
		m.byElement(map[vir.VecOp]string{vir.Mul: "fmul", vir.MulAdd: "fmla", vir.MulSub: "fmls"}[op], dst, y, x)
	default:
		m.onVectors(op, dst, x, y)
	}
}

// choose sets dst to x where spare is true, and to y elsewhere. NEON's own
// maximum and minimum treat NaN in other ways than the IR's.
func (m *Machine) choose(dst, x, y vir.Vec) {
	if dst.Reg == x.Reg {
		m.emit("VBIF", bytes(spare), bytes(y), bytes(dst))
		return
	}
	m.Move(dst, y)
	m.emit("VBIT", bytes(spare), bytes(x), bytes(dst))
}

func (m *Machine) onScalars(op vir.VecOp, dst, x, y string) {
	form, ok := map[vir.VecOp][]string{
		vir.Add:      {"FADD", y, x, dst},
		vir.Sub:      {"FSUB", y, x, dst},
		vir.Mul:      {"FMUL", y, x, dst},
		vir.Div:      {"FDIV", y, x, dst},
		vir.Abs:      {"FABS", x, dst},
		vir.Sqrt:     {"FSQRT", x, dst},
		vir.MulAdd:   {"FMADD", y, dst, x, dst}, // the addend comes second
		vir.MulSub:   {"FMSUB", y, dst, x, dst},
		vir.ScaleAdd: {"FMADD", x, y, dst, dst},
	}[op]
	if !ok {
		panic(fmt.Sprint("arm64: no scalar form for operation ", op))
	}
	m.emit(m.scalarOp(form[0]), form[1:]...)
}

func (m *Machine) onVectors(op vir.VecOp, dst, x, y vir.Vec) {
	switch op {
	case vir.Sqrt:
		m.unary("fsqrt", dst, x)
	case vir.Abs:
		m.unary("fabs", dst, x)
	case vir.MulAdd:
		m.emit("VFMLA", m.vector(y), m.vector(x), m.vector(dst))
	case vir.MulSub:
		m.emit("VFMLS", m.vector(y), m.vector(x), m.vector(dst))
	case vir.ScaleAdd:
		// NEON can only accumulate into the addend.
		m.Move(spare, y)
		m.onVectors(vir.MulAdd, spare, dst, x)
		m.Move(dst, spare)
	default:
		m.laneWise(map[vir.VecOp]string{vir.Add: "fadd", vir.Sub: "fsub", vir.Mul: "fmul", vir.Div: "fdiv"}[op], dst, x, y)
	}
}

func (m *Machine) Exchange(dst, src vir.Vec, distance int) {
	if distance*m.elemSize == 4 {
		m.emit("VREV64", m.vector(src), m.vector(dst))
	} else {
		m.emit("VEXT", "$8", bytes(src), bytes(src), bytes(dst))
	}
}

func (m *Machine) Unzip(even, odd, x, y vir.Vec, distance int) {
	size := distance * m.elemSize
	m.emit("VTRN1", parts(y, size), parts(x, size), parts(even, size))
	m.emit("VTRN2", parts(y, size), parts(x, size), parts(odd, size))
}
