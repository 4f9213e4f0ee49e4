package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/asm"
	"github.com/goflame/goflame/bench/internal/chart"
	"github.com/goflame/goflame/bench/internal/operation"
	"github.com/goflame/goflame/bench/internal/replay"
	flameblas "github.com/goflame/goflame/blas"
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/lapack"
)

var (
	simulatedCores = []int{2, 4, 8, 16, 32, 64}
	threadCosts    = replay.Costs{WakeUp: 25 * time.Microsecond, HandOver: time.Microsecond, Patience: 200 * time.Microsecond}
)

// A scaled routine works on an m×n matrix a, and has a square b to spare.
type scaled struct {
	name     string
	tallCols int // if it is for tall matrices, whose rows are tallRows
	tallRows int
	pivots   bool // it needs a matrix that is not dominant, or it would swap no rows
	run      func(m, n int, a, b []float64)
}

var scaledRoutines = []scaled{
	{name: "Gemm", run: func(_, n int, a, b []float64) {
		flameblas.Implementation{}.Dgemm(blas.NoTrans, blas.NoTrans, n, n, n, 1, a, n, a, n, 0, b, n)
	}},
	{name: "LU", pivots: true, run: func(_, n int, a, _ []float64) { lapack.Implementation{}.Dgetrf(n, n, a, n, make([]int, n)) }},
	{name: "Chol", run: func(_, n int, a, _ []float64) { lapack.Implementation{}.Dpotrf(blas.Upper, n, a, n) }},
	{name: "QR", run: factorQR},
	{name: "Potri", run: func(_, n int, a, _ []float64) { lapack.Implementation{}.Dpotri(blas.Upper, n, a, n) }},
	{name: "Gram", tallRows: 250000, tallCols: 64, run: func(m, n int, a, b []float64) {
		flameblas.Implementation{}.Dsyrk(blas.Upper, blas.Trans, n, m, 1, a, n, 0, b, n)
	}},
	{name: "TallQR", tallRows: 100000, tallCols: 100, run: factorQR},
}

func factorQR(m, n int, a, b []float64) {
	lapack.Implementation{}.Dgeqrf(m, n, a, n, make([]float64, n), b, n)
}

func scaledNames() (names []string) {
	for _, r := range scaledRoutines {
		names = append(names, r.name)
	}
	return names
}

// A scaling is what one routine gains from more cores, at one size.
type scaling struct {
	one, two  time.Duration // measured; two is 0 on a machine with one core
	predicted []time.Duration
}

func (s *suite) scaleOne(r scaled, m, n int) (result scaling) {
	rnd := rand.New(rand.NewPCG(1, 1))
	input := operation.Random(m, n, rnd).Data
	for i := 0; i < n && !r.pivots; i++ {
		input[i*n+i] += float64(n)
	}
	a, b := slices.Clone(input), make([]float64, n*n)
	call := func() { r.run(m, n, a, b) }
	timeOn := func(threads int) time.Duration {
		defer flame.SetMaxThreads(flame.SetMaxThreads(threads))
		copy(a, input)
		start := time.Now()
		call()
		return time.Since(start)
	}
	// The machine's speed drifts, so everything takes turns, and counts with its best.
	result.one, result.two = math.MaxInt64, math.MaxInt64
	traces := make([]workers.Trace, len(simulatedCores))
	rounds := min(max(int(s.schedule.Budget/timeOn(1)), 2), s.schedule.Rounds)
	for range rounds {
		result.one = min(result.one, timeOn(1))
		result.two = min(result.two, timeOn(2), timeOn(2))
		for i, cores := range simulatedCores {
			copy(a, input)
			trace := workers.Record(cores, call)
			if traces[i] != nil {
				replay.Least(trace, traces[i])
			}
			traces[i] = trace
		}
	}
	for _, trace := range traces {
		result.predicted = append(result.predicted, replay.Time(trace, threadCosts))
	}
	if runtime.GOMAXPROCS(0) < 2 {
		result.two = 0
	}
	return result
}

// simulate prints, and perhaps plots, the speed-ups that a replay predicts.
func (s *suite) simulate() error {
	if s.plots != "" {
		if err := os.MkdirAll(s.plots, 0o777); err != nil {
			return fmt.Errorf("-plots: %w", err)
		}
	}
	setting := fmt.Sprintf("Tasks timed on one core of %s, %s kernels. A wake-up costs %v, one thread after another, and a task %v.",
		processor(), asm.Active(), threadCosts.WakeUp, threadCosts.HandOver)
	fmt.Fprintf(s.out, "Speed-ups over one thread, by simulation. %s\n\n", setting)
	var t table
	heading := []string{"", "Size", "One thread, ms", "Two, measured"}
	for _, cores := range simulatedCores {
		heading = append(heading, fmt.Sprint(cores, " cores"))
	}
	t.add(heading...)
	picture := chart.Chart{Title: "Speed-up on more cores, by simulation", Note: setting}
	// The tall matrices have one size each, and go with the largest squares.
	sizes := s.sizesOr(1000, 4000)
	for _, order := range sizes {
		panel := chart.Panel{Title: fmt.Sprint("n = ", order), Sizes: simulatedCores, Scaling: true}
		for _, r := range scaledRoutines {
			m, n, name := order, order, r.name
			if r.tallRows > 0 {
				m, n, name = r.tallRows, r.tallCols, fmt.Sprintf("%s, %d×%d", r.name, r.tallRows, r.tallCols)
			}
			if s.only != nil && !slices.Contains(s.only, r.name) || r.tallRows > 0 && order != slices.Max(sizes) {
				continue
			}
			result, line := s.scaleOne(r, m, n), chart.Line{Name: name}
			row := []string{r.name, fmt.Sprintf("%d×%d", m, n), figure(1e3 * result.one.Seconds()), "–"}
			if result.two > 0 {
				row[3] = figure(float64(result.one) / float64(result.two))
			}
			for _, predicted := range result.predicted {
				gain := float64(result.one) / float64(predicted)
				row, line.Values = append(row, figure(gain)), append(line.Values, gain)
			}
			t.add(row...)
			panel.Lines = append(panel.Lines, line)
		}
		if panel.Lines != nil {
			picture.Panels = append(picture.Panels, panel)
		}
	}
	fmt.Fprint(s.out, t.markdown())
	if s.plots == "" {
		return nil
	}
	svg, err := picture.SVG()
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(s.plots, "scale.svg"), svg, 0o666)
}
