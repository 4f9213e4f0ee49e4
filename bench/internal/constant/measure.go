package constant

import (
	"math"
	"math/cmplx"
	"slices"
	"time"

	"github.com/goflame/goflame"
	"github.com/goflame/goflame/bench/internal/race"
	"github.com/goflame/goflame/bench/internal/routine"
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/workers"
)

// A Measurement is how one build of the library does on the probes of a constant.
type Measurement struct {
	Seconds float64   // their geometric mean, on one thread and on all
	Answers []float64 // for each, the sum of the magnitudes of its results
}

// Measure gives each probe a turn of about the given length, in the running program.
func (c *Constant) Measure(burst time.Duration) (m Measurement) {
	goflame.Use()
	threadCounts := slices.Compact([]int{1, workers.Threads()})
	defer flame.SetMaxThreads(flame.SetMaxThreads(0))
	var times []float64
	for _, p := range c.probes {
		for _, n := range p.orders {
			work, answer := p.call.Workload(n), 0.0
			for z := range work.Results(routine.Goflame) { // which also warms the pools
				answer += cmplx.Abs(z)
			}
			m.Answers = append(m.Answers, answer)
			for _, threads := range threadCounts {
				flame.SetMaxThreads(threads)
				times = append(times, work.Turn(routine.Goflame, burst))
			}
		}
	}
	m.Seconds = race.GeoMean(times)
	return m
}

// Agrees reports whether rounding explains how the answers differ. The probes
// are well conditioned, so half the digits leave a wide margin.
func (m Measurement) Agrees(other Measurement) bool {
	return slices.EqualFunc(m.Answers, other.Answers, func(x, y float64) bool { return math.Abs(x-y) <= 0x1p-26*y })
}
