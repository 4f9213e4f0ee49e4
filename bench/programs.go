package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"gonum.org/v1/gonum/blas/blas32"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/blas/cblas64"
	gonumblas "gonum.org/v1/gonum/blas/gonum"
	gonumlapack "gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/goflame/goflame"
	"github.com/goflame/goflame/asm"
	"github.com/goflame/goflame/bench/internal/program"
	"github.com/goflame/goflame/bench/internal/race"
)

// useGonum undoes [goflame.Use].
func useGonum() {
	blas32.Use(gonumblas.Implementation{})
	blas64.Use(gonumblas.Implementation{})
	cblas64.Use(gonumblas.Implementation{})
	cblas128.Use(gonumblas.Implementation{})
	lapack64.Use(gonumlapack.Implementation{})
}

func programNames() (names []string) {
	for _, p := range program.All {
		names = append(names, p.Name)
	}
	return names
}

// timePrograms prints what whole programs gain from [goflame.Use].
func (s *suite) timePrograms() error {
	fmt.Fprintf(s.out, "Whole gonum programs on %s, %s kernels, %s.\n\n", processor(), asm.Active(), threadCount(runtime.GOMAXPROCS(0)))
	var t table
	var gains []float64
	t.add("", "Program", "gonum, ms", "With `Use()`, ms", "Gain")
	for _, p := range program.All {
		if s.only != nil && !slices.Contains(s.only, p.Name) {
			continue
		}
		before, after, err := s.timeProgram(p)
		if err != nil {
			return fmt.Errorf("%s: %w", p.Name, err)
		}
		gains = append(gains, before/after)
		t.add(p.Name, p.Task, figure(1e3*before), figure(1e3*after), figure(before/after)+"×")
	}
	t.add("Geometric mean", "", "", "", figure(race.GeoMean(gains))+"×")
	fmt.Fprint(s.out, t.markdown())
	return nil
}

// timeProgram returns the median seconds without and with goflame, if the two agree on the answer.
func (s *suite) timeProgram(p program.Program) (before, after float64, err error) {
	defer useGonum()
	work := p.Prepare(rand.New(rand.NewPCG(1, 1)))
	var answers [2]float64
	var lanes []race.Lane
	for i, use := range []func(){useGonum, goflame.Use} {
		use()
		if answers[i], err = work(); err != nil {
			return 0, 0, err
		}
		lanes = append(lanes, func(burst time.Duration) float64 {
			use()
			runtime.GC() // so that each pays for its own garbage
			start, runs := time.Now(), 0
			for ; runs == 0 || time.Since(start) < programBursts*burst; runs++ {
				_, _ = work() // it has succeeded on the same data
			}
			return time.Since(start).Seconds() / float64(runs)
		})
	}
	// The problems are well conditioned, so half the digits leave a wide margin.
	if !(math.Abs(answers[1]-answers[0]) <= 0x1p-26*math.Abs(answers[0])) {
		return 0, 0, fmt.Errorf("the answer is %v with goflame, and %v without", answers[1], answers[0])
	}
	times := s.schedule.Run(lanes)
	return race.Median(times[0]), race.Median(times[1]), nil
}

// programBursts makes a turn long enough to include several collections.
const programBursts = 10
