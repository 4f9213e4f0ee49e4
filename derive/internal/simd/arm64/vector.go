package arm64

import (
	"fmt"
	"math"

	"github.com/goflame/goflame/derive/internal/simd"
)

func (m *Machine) precision() string { return map[int]string{4: "S", 8: "D"}[m.elemSize] }

func (m *Machine) scalarOp(stem string) string { return stem + m.precision() }

// These name a register as a number, as bytes, in parts of some size, and in lanes.

func scalar(v simd.Vec) string { return fmt.Sprint("F", v.Reg) }
func bytes(v simd.Vec) string  { return parts(v, 1) }

func parts(v simd.Vec, size int) string {
	return fmt.Sprintf("V%d.%s", v.Reg, map[int]string{1: "B16", 4: "S4", 8: "D2"}[size])
}

func (m *Machine) vector(v simd.Vec) string { return parts(v, m.elemSize) }

func (m *Machine) lane(v simd.Vec, i int) string {
	return fmt.Sprintf("V%d.%s[%d]", v.Reg, m.precision(), i)
}

func (m *Machine) Move(dst, src simd.Vec) {
	if dst.Reg != src.Reg {
		m.emit("VMOV", bytes(src), bytes(dst))
	}
}

func (m *Machine) Splat(dst, src simd.Vec) {
	if dst.Scalar {
		m.Move(dst, src)
		return
	}
	m.emit("VDUP", m.lane(src, 0), m.vector(dst))
}

func (m *Machine) BroadcastArg(dst simd.Vec, name string) {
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

func (m *Machine) Fill(dst simd.Vec, value float64) {
	if m.bitsOf(value) == 0 {
		m.emit("VMOVI", "$0", bytes(dst))
		return
	}
	m.emit("MOVD", bitPattern(m.bitsOf(value)), temp)
	m.emit("VDUP", temp, m.vector(dst))
}

func (m *Machine) Iota(dst simd.Vec) {
	m.Fill(dst, 0)
	for i := 1; i < m.lanes(); i++ {
		m.emit("MOVD", bitPattern(m.bitsOf(float64(i))), temp)
		m.emit("VMOV", temp, m.lane(dst, i))
	}
}

func (m *Machine) Convert(dst simd.Vec, src simd.Int) {
	m.emit(m.scalarOp("SCVTF"), integers[src], scalar(dst))
	m.Splat(dst, dst)
}

func (m *Machine) Truncate(dst simd.Int, src simd.Vec) {
	m.emit(m.scalarOp("FCVTZS"), scalar(src), integers[dst])
}

func (m *Machine) VecOp(op simd.VecOp, dst, x, y simd.Vec) {
	switch {
	case op == simd.Residual:
		m.VecOp(simd.MulSub, dst, x, y)
	case op == simd.Max:
		m.laneWise("fcmgt", spare, x, y)
		m.choose(dst, x, y)
	case op == simd.Min:
		m.laneWise("fcmgt", spare, y, x)
		m.choose(dst, x, y)
	case dst.Scalar:
		m.onScalars(op, scalar(dst), scalar(x), scalar(y))
	case x.Scalar:
		m.byElement(map[simd.VecOp]string{simd.Mul: "fmul", simd.MulAdd: "fmla", simd.MulSub: "fmls"}[op], dst, y, x)
	default:
		m.onVectors(op, dst, x, y)
	}
}

// choose sets dst to x where spare is true, and to y elsewhere. NEON's own
// maximum and minimum treat NaN in other ways than the IR's.
func (m *Machine) choose(dst, x, y simd.Vec) {
	if dst.Reg == x.Reg {
		m.emit("VBIF", bytes(spare), bytes(y), bytes(dst))
		return
	}
	m.Move(dst, y)
	m.emit("VBIT", bytes(spare), bytes(x), bytes(dst))
}

func (m *Machine) onScalars(op simd.VecOp, dst, x, y string) {
	form, ok := map[simd.VecOp][]string{
		simd.Add:      {"FADD", y, x, dst},
		simd.Sub:      {"FSUB", y, x, dst},
		simd.Mul:      {"FMUL", y, x, dst},
		simd.Div:      {"FDIV", y, x, dst},
		simd.Abs:      {"FABS", x, dst},
		simd.Sqrt:     {"FSQRT", x, dst},
		simd.MulAdd:   {"FMADD", y, dst, x, dst}, // the addend comes second
		simd.MulSub:   {"FMSUB", y, dst, x, dst},
		simd.ScaleAdd: {"FMADD", x, y, dst, dst},
	}[op]
	if !ok {
		panic(fmt.Sprint("arm64: no scalar form for operation ", op))
	}
	m.emit(m.scalarOp(form[0]), form[1:]...)
}

func (m *Machine) onVectors(op simd.VecOp, dst, x, y simd.Vec) {
	switch op {
	case simd.Sqrt:
		m.unary("fsqrt", dst, x)
	case simd.Abs:
		m.unary("fabs", dst, x)
	case simd.MulAdd:
		m.emit("VFMLA", m.vector(y), m.vector(x), m.vector(dst))
	case simd.MulSub:
		m.emit("VFMLS", m.vector(y), m.vector(x), m.vector(dst))
	case simd.ScaleAdd:
		// NEON can only accumulate into the addend.
		m.Move(spare, y)
		m.onVectors(simd.MulAdd, spare, dst, x)
		m.Move(dst, spare)
	default:
		m.laneWise(map[simd.VecOp]string{simd.Add: "fadd", simd.Sub: "fsub", simd.Mul: "fmul", simd.Div: "fdiv"}[op], dst, x, y)
	}
}

func (m *Machine) Exchange(dst, src simd.Vec, distance int) {
	if distance*m.elemSize == 4 {
		m.emit("VREV64", m.vector(src), m.vector(dst))
	} else {
		m.emit("VEXT", "$8", bytes(src), bytes(src), bytes(dst))
	}
}

func (m *Machine) Unzip(even, odd, x, y simd.Vec, distance int) {
	size := distance * m.elemSize
	m.emit("VTRN1", parts(y, size), parts(x, size), parts(even, size))
	m.emit("VTRN2", parts(y, size), parts(x, size), parts(odd, size))
}
