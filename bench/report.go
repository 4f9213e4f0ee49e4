package main

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/klauspost/cpuid/v2"

	"github.com/goflame/goflame/asm"
	"github.com/goflame/goflame/bench/internal/operation"
	"github.com/goflame/goflame/bench/internal/race"
	"github.com/goflame/goflame/internal/base/workers"
)

const reportKey = `
Each variant runs its own loop at the top level, and the default on the blocks.
GFLOP/s counts the operation's usual flops for all alike, so more means sooner.
The residual is relative to the operands; rounding alone gives about 1e-16.
gonum has no Sylvester solver, and for polynomials a plain Horner loop stands in for it.
`

// A result is what one entrant achieved at one size.
type result struct {
	operation.Entrant
	gflops, residual float64
}

// measure checks every entrant's answer and then races them.
func (s *suite) measure(op *operation.Operation, n int, entrants []operation.Entrant) ([]result, error) {
	work := op.Workload(n)
	results, lanes := make([]result, len(entrants)), make([]race.Lane, len(entrants))
	for i, e := range entrants {
		residual, err := op.Check(e, work)
		if err != nil {
			return nil, err
		}
		results[i] = result{Entrant: e, residual: residual}
		lanes[i] = func(burst time.Duration) float64 {
			return work.Turn(e, burst, race.Spread)
		}
	}
	if s.schedule.Settle {
		race.Settle() // after the checks
	}
	runtime.GC() // or it might run during somebody's turn
	for i, times := range s.schedule.Run(lanes) {
		results[i].gflops = op.GFLOPS(n, race.Quantile(times, 0.25)) // disturbances only add time
	}
	return results, nil
}

func processor() string {
	return cmp.Or(strings.TrimSpace(cpuid.CPU.BrandName), runtime.GOARCH)
}

func threadCount(n int) string {
	if n == 1 {
		return "1 thread"
	}
	return fmt.Sprintf("%d threads", n)
}

// report prints a table of variants for each operation.
func (s *suite) report() error {
	// If GOFLAME_THREADS holds goflame back, gonum gets no more.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(workers.Threads()))
	fmt.Fprintf(s.out, "goflame on %s: %s kernels, %s, float64, %s\n", processor(), asm.Active(), threadCount(workers.Threads()), runtime.Version())
	for _, op := range s.operations() {
		for _, n := range s.sizesOr(op.Typical) {
			results, err := s.measure(op, n, op.Entrants(n))
			if err != nil {
				return err
			}
			fmt.Fprintf(s.out, "\n%s: %s, n = %d%s\n%s", op.Name, op.Equation, n, blocking(op, n), variantTable(results))
		}
	}
	fmt.Fprint(s.out, reportKey)
	return nil
}

func blocking(op *operation.Operation, n int) string {
	switch {
	case op.Variants == nil:
		return ""
	case op.Block(n) == 1:
		return ", variants unblocked"
	}
	return fmt.Sprintf(", variants in blocks of %d", op.Block(n))
}

func variantTable(results []result) string {
	t := table{widths: []int{-16, -24, 8, 9, 9}}
	t.add("name", "flops", "GFLOP/s", "residual", "vs gonum")
	gonum := slices.IndexFunc(results, func(r result) bool { return r.Name == "gonum" })
	for _, r := range results {
		speedUp := absent
		if gonum >= 0 {
			speedUp = figure(r.gflops/results[gonum].gflops) + "×"
		}
		t.add(r.Name, r.Flops, figure(r.gflops), fmt.Sprintf("%.1e", r.residual), speedUp)
	}
	return t.String()
}
