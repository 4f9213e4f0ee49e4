package arm64

import (
	"encoding/hex"
	"go/build"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// TestProductThroughput has llvm-mca schedule the inner loop of the widest gemm
// tile, as Go assembles it. The core's peak is what the same model gives for the
// loop's multiply-adds alone. Run it with -v for the figures.
func TestProductThroughput(t *testing.T) {
	const least = 0.85
	// The figures depend on the models, so the version is fixed.
	mca := tool(t, "llvm-mca-19", "llvm-19")
	for precision, kernel := range map[string]string{"f32": "neonF32Product6x16", "f64": "neonF64Product6x8"} {
		loop := productLoop(t, disassemble(t, assemble(t, kernelFile(precision), kernel)))
		for _, instruction := range loop {
			if strings.HasPrefix(instruction, "st") || strings.Contains(instruction, "sp") {
				t.Errorf("%s spills: %s", kernel, instruction)
			}
		}
		products := slices.DeleteFunc(slices.Clone(loop), func(s string) bool { return !isProduct(s) })
		for _, core := range []string{"neoverse-n1", "neoverse-n2", "neoverse-v1", "neoverse-v2", "apple-m1"} {
			peak, took := cycles(t, mca, core, products), cycles(t, mca, core, loop)
			t.Logf("%s on %s: %d instructions in %.2f cycles, its %d products alone in %.2f: %.0f%%",
				kernel, core, len(loop), took, len(products), peak, 100*peak/took)
			if peak < least*took {
				t.Errorf("%s on %s is under %.0f%% of the peak", kernel, core, 100*least)
			}
		}
	}
}

var listedBytes = regexp.MustCompile(`(?m)^\t0x[0-9a-f]+((?: [0-9a-f]{2})+)  `)

// assemble returns the machine code of one function in a file.
func assemble(t *testing.T, path, function string) (code []byte) {
	t.Helper()
	assembler := exec.Command("go", "tool", "asm", "-S", "-p", "asm", "-I", filepath.Join(build.Default.GOROOT, "pkg", "include"),
		"-o", filepath.Join(t.TempDir(), "kernels.o"), path)
	assembler.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm64")
	_, listing, found := strings.Cut(output(t, assembler), "asm."+function+" STEXT")
	if !found {
		t.Fatalf("%s has no %s", path, function)
	}
	listing, _, _ = strings.Cut(listing, " STEXT")
	for _, match := range listedBytes.FindAllStringSubmatch(listing, -1) {
		line, _ := hex.DecodeString(strings.ReplaceAll(match[1], " ", ""))
		code = append(code, line...)
	}
	return code
}

func isProduct(instruction string) bool { return strings.HasPrefix(instruction, "fmla ") }

// productLoop returns the first loop to end that has a multiply-add.
func productLoop(t *testing.T, function []string) []string {
	t.Helper()
	for end, instruction := range function {
		address, isBranch := strings.CutPrefix(instruction, "b.ge ")
		target, _ := strconv.ParseInt(address, 0, 0)
		if start := int(target / 4); isBranch && start < end && slices.ContainsFunc(function[start:end], isProduct) {
			return append(function[start:end:end], "b.ge .")
		}
	}
	t.Fatal("found no loop of products")
	return nil
}

// cycles returns the time of one iteration.
func cycles(t *testing.T, mca, core string, loop []string) float64 {
	t.Helper()
	const iterations = 500
	command := exec.Command(mca, "-mtriple=aarch64", "-mcpu="+core, "-iterations="+strconv.Itoa(iterations), "-all-views=false", "-summary-view")
	command.Stdin = strings.NewReader(strings.Join(loop, "\n"))
	summary := output(t, command)
	match := regexp.MustCompile(`Total Cycles: +(\d+)`).FindStringSubmatch(summary)
	if match == nil {
		t.Fatalf("llvm-mca gave no count of cycles:\n%s", summary)
	}
	total, _ := strconv.ParseFloat(match[1], 64)
	return total / iterations
}
