package arm64

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// tool returns the path of a program from a Debian package, or skips the test.
func tool(t *testing.T, program, debianPackage string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil {
		t.Skipf("%s is not installed; Debian has it in %s", program, debianPackage)
	}
	return path
}

func output(t *testing.T, command *exec.Cmd) string {
	t.Helper()
	var complaints strings.Builder
	command.Stderr = &complaints
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", command, err, &complaints)
	}
	return string(out)
}

var disassembled = regexp.MustCompile(`(?m)^ *[0-9a-f]+:\t[0-9a-f]{8} \t([^/\n]*)`)

// disassemble returns the text of each instruction, as binutils reads it.
func disassemble(t *testing.T, code []byte) (instructions []string) {
	t.Helper()
	objdump := tool(t, "aarch64-linux-gnu-objdump", "binutils-aarch64-linux-gnu")
	path := filepath.Join(t.TempDir(), "code")
	if err := os.WriteFile(path, code, 0o666); err != nil {
		t.Fatal(err)
	}
	listing := output(t, exec.Command(objdump, "-D", "-z", "-b", "binary", "-m", "aarch64", path))
	for _, match := range disassembled.FindAllStringSubmatch(listing, -1) {
		instructions = append(instructions, strings.Join(strings.Fields(match[1]), " "))
	}
	if 4*len(instructions) != len(code) {
		t.Fatalf("%d bytes gave %d instructions", len(code), len(instructions))
	}
	return instructions
}

// kernelFile returns the path of the checked-in kernels for "f32" or "f64".
func kernelFile(precision string) string {
	return "../../../../internal/asm/neon_" + precision + "_gen_arm64.s"
}
