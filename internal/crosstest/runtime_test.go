package crosstest

import (
	"bytes"
	"compress/gzip"
	"io"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"runtime/trace"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/blas/blas32"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/blas/cblas64"

	"github.com/goflame/goflame"
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/testkit"
)

func registered() []bool {
	return []bool{blas64.Implementation() == ourBLAS, blas32.Implementation() == ourBLAS, cblas128.Implementation() == ourBLAS, cblas64.Implementation() == ourBLAS}
}

var registeredByImport = registered()

func TestUse(t *testing.T) {
	if goflame.Use(); slices.Contains(registeredByImport, true) || slices.Contains(registered(), false) {
		t.Errorf("registered by the import: %v, and by Use: %v", registeredByImport, registered())
	}
}

// results returns what every routine in turn makes of the same operands.
func results() []float64 {
	w := newWorkbench(270 * 270)
	w.fill()
	w.squares()
	return slices.Concat(w.a, w.b, w.c)
}

// With the portable kernels, this is the test in which the race detector sees every access of the threads.
func TestSameBitsOnAnyThreads(t *testing.T) {
	if !testkit.Instrumented() {
		testkit.SkipIfShort(t)
	}
	testkit.EachISA(t, func(t *testing.T) {
		var want []float64
		testkit.WithProcs(1, func() { want = results() })
		testkit.WithProcs(5, func() {
			if !slices.Equal(results(), want) {
				t.Error("the results differ, or are NaN")
			}
		})
	})
}

// The profiler unwinds the stack from inside a kernel, the tracer follows frame
// pointers, and the collector moves the stacks that a kernel's arguments lie on.
func TestUnderProfilerTracerAndCollector(t *testing.T) {
	testkit.SkipIfShort(t)
	if trace.Start(io.Discard) == nil {
		defer trace.Stop()
	}
	testkit.EachISA(t, func(t *testing.T) {
		want := results()
		for round := 1; ; round++ {
			var profile bytes.Buffer
			if err := pprof.StartCPUProfile(&profile); err != nil {
				t.Skip(err)
			}
			var callers sync.WaitGroup
			for range 3 {
				callers.Go(func() {
					if runtime.GC(); !slices.Equal(results(), want) {
						t.Error("the results differ, or are NaN")
					}
				})
			}
			callers.Wait()
			if pprof.StopCPUProfile(); bytes.Contains(unzip(t, &profile), []byte("goflame/internal/asm."+asm.Active.String())) {
				return
			}
			if round == 100 {
				t.Fatal("the profile never shows a kernel")
			}
		}
	})
}

func unzip(t *testing.T, r io.Reader) []byte {
	unzipped, err := gzip.NewReader(r)
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(unzipped)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// An operand is 32 MiB here, so a copy of one would show.
func TestWorkingMemoryIsBounded(t *testing.T) {
	testkit.SkipIfShort(t)
	testkit.SkipIfInstrumented(t)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // each processor has pools of its own, and the system may move the test
	w := newWorkbench(1 << 22)
	testkit.EachISA(t, func(t *testing.T) {
		count(t, func(string, int, int) {}) // which only saves time
		eachCache(func() {
			runtime.GC() // twice, which empties the pools
			runtime.GC()
			defer debug.SetGCPercent(debug.SetGCPercent(-1))
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			w.squares()
			w.extremes(40, func(string) {})
			runtime.ReadMemStats(&after)
			if size := after.TotalAlloc - before.TotalAlloc; size >= 32<<20 {
				t.Errorf("the calls allocated %d MiB", size>>20)
			}
		})
	})
}
