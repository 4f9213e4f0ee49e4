package arm64

import (
	"encoding/binary"
	"os"
	"regexp"
	"strconv"
	"testing"

	"github.com/goflame/goflame/derive/internal/simd"
)

var wordLine = regexp.MustCompile(`WORD +\$(\w+)(?: // (.*))?`)

// checkWords holds the comment of every WORD against the disassembler.
func checkWords(t *testing.T, assembly []byte, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	words := wordLine.FindAllStringSubmatch(string(assembly), -1)
	if len(words) == 0 {
		t.Fatal("no WORD found")
	}
	var code []byte
	for _, word := range words {
		encoding, err := strconv.ParseUint(word[1], 0, 32)
		if err != nil {
			t.Fatal(err)
		}
		code = binary.LittleEndian.AppendUint32(code, uint32(encoding))
	}
	for i, got := range disassemble(t, code) {
		if got != words[i][2] {
			t.Fatalf("%s is %s", words[i][0], got)
		}
	}
}

func TestWordsOfTheKernels(t *testing.T) {
	for _, precision := range []string{"f32", "f64"} {
		assembly, err := os.ReadFile(kernelFile(precision))
		checkWords(t, assembly, err)
	}
}

func TestEveryOpcodeWithEveryRegister(t *testing.T) {
	for _, size := range []int{4, 8} {
		m := NEON(size)
		for r := range 32 {
			dst, x, y := simd.Vec{Reg: r}, simd.Vec{Reg: (r + 11) % 32}, simd.Vec{Reg: (r + 22) % 32}
			for mnemonic := range laneWiseOpcodes {
				m.laneWise(mnemonic, dst, x, y)
			}
			for mnemonic := range unaryOpcodes {
				m.unary(mnemonic, dst, x)
			}
			for mnemonic := range byElementOpcodes {
				m.byElement(mnemonic, dst, x, y)
			}
			if size == 8 {
				m.widen(dst)
			}
		}
		assembly, err := m.Assembly()
		checkWords(t, assembly, err)
	}
}
