// Package testkit is what the tests of the numerical packages share: running on
// every instruction set, operands that notice a stray access, and an oracle in
// doubled precision.
package testkit

import (
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/workers"
)

// A Failer is a test, or a trial of a property.
type Failer interface {
	Helper()
	Fatal(args ...any)
	Fatalf(format string, args ...any)
}

// Instrumented reports whether the build has the race detector or pointer checks.
var Instrumented = sync.OnceValue(func() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.ContainsFunc(info.Settings, func(s debug.BuildSetting) bool {
		return s.Key == "-race" || s.Key == "-gcflags" && strings.Contains(s.Value, "checkptr")
	})
})

// SkipIfInstrumented skips a test that counts allocations.
func SkipIfInstrumented(t *testing.T) {
	t.Helper()
	if Instrumented() {
		t.Skip("instrumented code allocates, and its pools drop buffers")
	}
}

// Allocations returns how often a call of f allocates in steady state. The collector is off meanwhile, since pools allocate anew after it.
func Allocations(f func()) float64 {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	return testing.AllocsPerRun(3, f)
}

// EachISA runs test once for every instruction set that the processor has. With
// -short, which is meant for emulators, a plain build runs the active one alone.
// It switches kernels for the whole process, so the test must not be parallel.
func EachISA(t *testing.T, test func(t *testing.T)) {
	if testing.Short() && !Instrumented() {
		t.Run(asm.Active.String(), test)
		return
	}
	defer func(active asm.ISA) { asm.Active = active }(asm.Active)
	for _, isa := range asm.Usable {
		asm.Active = isa
		t.Run(isa.String(), test)
	}
}

// EachKernelSet runs a generic test for both precisions on every instruction set.
func EachKernelSet(t *testing.T, single, double func(t *testing.T)) {
	EachISA(t, func(t *testing.T) {
		t.Run("float32", single)
		t.Run("float64", double)
	})
}

// SkipIfShort skips a test that is too slow for an emulator, and runs no
// kernel that quicker tests leave out.
func SkipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("too slow for -short")
	}
}

// UnlessShort returns the cases, or none with -short.
func UnlessShort[Case any](cases []Case) []Case {
	if testing.Short() {
		return nil
	}
	return cases
}

// Fewer returns n, or half of it with -short.
func Fewer(n int) int {
	if testing.Short() {
		return n / 2
	}
	return n
}

// WithProcs runs f with GOMAXPROCS set to procs, and with threads for far less work than usual.
func WithProcs(procs int, f func()) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(procs))
	defer func(usual float64) { workers.Eagerness, workers.Insistent = usual, false }(workers.Eagerness)
	workers.Eagerness, workers.Insistent = 16, true
	f()
}

// Gamma returns γₙ = n·u/(1 − n·u), which bounds the relative error of n
// roundings with the unit roundoff u of T.
func Gamma[T strided.Float](n int) float64 {
	u := 0x1p-53
	if strided.Size[T]() == 4 {
		u = 0x1p-24
	}
	return float64(n) * u / (1 - float64(n)*u)
}

// Sum adds products in about twice the precision of float64.
type Sum struct {
	high, low float64
	// Magnitude is the sum of the products' absolute values, which error bounds scale with.
	Magnitude float64
}

// AddProduct adds x·y.
func (s *Sum) AddProduct(x, y float64) {
	product := float64(x * y) // the conversion forbids fusing
	sum := s.high + product
	part := sum - s.high
	s.low += math.FMA(x, y, -product) + ((s.high - (sum - part)) + (product - part))
	s.high = sum
	s.Magnitude += math.Abs(product)
}

// Distance returns |s − x|.
func (s *Sum) Distance(x float64) float64 { return math.Abs(s.high - x + s.low) }
