package arm64

import (
	"fmt"
	"strings"

	"github.com/goflame/goflame/derive/internal/simd"
)

// Go's assembler lacks most of NEON's floating-point instructions. These are
// their encodings for four float32, with every register field zero.
var (
	laneWiseOpcodes = map[string]uint32{
		"fadd":  0x4e20d400,
		"fsub":  0x4ea0d400,
		"fmul":  0x6e20dc00,
		"fdiv":  0x6e20fc00,
		"fcmeq": 0x4e20e400,
		"fcmgt": 0x6ea0e400,
	}
	unaryOpcodes = map[string]uint32{
		"fabs":  0x4ea0f800,
		"fsqrt": 0x6ea1f800,
	}
	// The second source of these is the first lane of its register.
	byElementOpcodes = map[string]uint32{
		"fmla": 0x4f801000,
		"fmls": 0x4f805000,
		"fmul": 0x4f809000,
	}
)

const (
	fcvtlOpcode = 0x0e217800
	doubleBit   = 1 << 22
)

// word prints an instruction as a number, with its text in Arm's syntax, the
// destination first. Register i has the text operands[i].
func (m *Machine) word(mnemonic string, opcode uint32, registers []simd.Vec, operands []string) {
	if opcode == 0 {
		panic("arm64: no encoding for " + mnemonic)
	}
	if m.elemSize == 8 {
		opcode |= doubleBit
	}
	for i, v := range registers {
		opcode |= uint32(v.Reg) << []int{0, 5, 16}[i]
	}
	m.emit("WORD", fmt.Sprintf("$0x%08x // %s %s", opcode, mnemonic, strings.Join(operands, ", ")))
}

func (m *Machine) armVector(v simd.Vec) string {
	return fmt.Sprintf("v%d.%d%s", v.Reg, m.lanes(), strings.ToLower(m.precision()))
}

func (m *Machine) laneWise(mnemonic string, dst, x, y simd.Vec) {
	m.word(mnemonic, laneWiseOpcodes[mnemonic], []simd.Vec{dst, x, y}, []string{m.armVector(dst), m.armVector(x), m.armVector(y)})
}

func (m *Machine) unary(mnemonic string, dst, x simd.Vec) {
	m.word(mnemonic, unaryOpcodes[mnemonic], []simd.Vec{dst, x}, []string{m.armVector(dst), m.armVector(x)})
}

func (m *Machine) byElement(mnemonic string, dst, v, factor simd.Vec) {
	operands := []string{m.armVector(dst), m.armVector(v), strings.ToLower(m.lane(factor, 0))}
	m.word(mnemonic, byElementOpcodes[mnemonic], []simd.Vec{dst, v, factor}, operands)
}

// widen converts the two float32 in the lower half of v.
func (m *Machine) widen(v simd.Vec) {
	m.word("fcvtl", fcvtlOpcode, []simd.Vec{v, v}, []string{m.armVector(v), fmt.Sprintf("v%d.2s", v.Reg)})
}
