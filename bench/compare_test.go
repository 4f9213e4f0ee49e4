package main

import (
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/goflame/goflame/asm"
	"github.com/goflame/goflame/bench/internal/operation"
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/testkit"
)

func TestSweepTable(t *testing.T) {
	w := sweep{sizes: []int{4, 100, 2000}, curves: []curve{
		{"goflame", []float64{2, 40, 80}},
		{"OpenBLAS", []float64{1, 10, 80}},
		{"BLIS", []float64{0.5, 80}},
		{"gonum", []float64{2, 10}},
	}}
	const want = `      n    goflame   OpenBLAS       BLIS      gonum  vs native   vs gonum
      4       2.00       1.00       0.50       2.00      2.00×      1.00×
    100       40.0       10.0       80.0       10.0      0.50×      4.00×
   2000       80.0       80.0          –          –      1.00×          –
   mean                                                  1.00×      2.00×
`
	if got := w.table(); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestWhoDropsOut(t *testing.T) {
	for _, c := range []struct {
		why             string
		size, next      int
		gflops, fastest float64
		want            bool
	}{
		{"slow and far behind", 1000, 2000, 5, 80, true},
		{"slow but in contention", 4000, 8000, 60, 80, false},
		{"far behind but soon done", 600, 700, 5, 80, false},
		{"all overhead", 4, 100, 1e-5, 1, false},
	} {
		if got := hopeless(operation.Gemm, c.size, c.next, c.gflops, c.fastest); got != c.want {
			t.Errorf("%s: got %v", c.why, got)
		}
	}
}

func TestSlowStarterStaysInTheSweep(t *testing.T) {
	s, _ := quickly(t, "")
	// Each says what its calls take, so nothing here depends on a clock.
	taking := func(name string, seconds func(n float64) float64) operation.Entrant {
		return operation.Entrant{Name: name, Run: operation.Gemm.Default().Run, Time: func(b operation.Batch) time.Duration {
			return time.Duration(float64(len(b.Calls)) * seconds(float64(b.Calls[0].N)) * 1e9)
		}}
	}
	field := []operation.Entrant{
		taking("goflame", func(n float64) float64 { return 1e-9 * n * n * n }),
		taking("slow to start", func(n float64) float64 { return 0.02 + 0.002*n }),
		taking("slow throughout", func(n float64) float64 { return 1e-4 * n * n * n }),
	}
	w, err := s.sweep(operation.Gemm, 1, []int{2, 8, 32, 64}, func(int) []operation.Entrant { return field })
	if err != nil || len(w.curves[1].gflops) != 4 || len(w.curves[2].gflops) != 2 {
		t.Errorf("got %v, %v", w.curves, err)
	}
}

// mimic is a native library that runs gonum, and notes how many threads it was allowed and Go had.
type mimic struct{ threads [][2]int }

func (*mimic) Versions() []string       { return []string{"Mimic 1.0"} }
func (*mimic) Peak(threads int) float64 { return 50 * float64(threads) }

func (m *mimic) Entrants(op *operation.Operation, threads int) []operation.Entrant {
	gonum, _ := op.Gonum()
	return []operation.Entrant{{Name: "Mimic", Run: func(x *operation.Operands) {
		m.threads = append(m.threads, [2]int{threads, runtime.GOMAXPROCS(0)})
		gonum.Run(x)
	}}}
}

func TestCompareRunsOneThreadAndAll(t *testing.T) {
	defer flame.SetMaxThreads(flame.SetMaxThreads(0))
	s, out := quickly(t, "-only lu -n 5,12")
	var native mimic
	testkit.WithProcs(3, func() {
		f, err := s.compare(&native)
		if err != nil || len(f.comparisons) != 1 || len(f.comparisons[0].sweeps) != 2 || f.peaks[3] != 150 {
			t.Fatalf("got %v, %v", f, err)
		}
		for _, w := range f.comparisons[0].sweeps {
			if ratios := w.ratios(isNative); len(ratios) != 2 || !(slices.Min(ratios) > 0) || math.IsInf(slices.Max(ratios), 0) {
				t.Errorf("the ratios are %v", ratios)
			}
		}
	})
	if got := slices.Compact(native.threads); !slices.Equal(got, [][2]int{{1, 1}, {3, 3}}) {
		t.Errorf("threads for the library and for Go were %v", got)
	}
	for _, want := range []string{"Mimic 1.0", "FMA peak on 3 threads: 150.0", "L·U, 1 thread\n", "L·U, 3 threads\n", processor(), asm.Active() + " kernels"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %q in\n%s", want, out)
		}
	}
}
