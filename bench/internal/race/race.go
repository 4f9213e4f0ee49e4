// Package race compares timings on a machine whose speed drifts. Entrants take
// turns in short bursts, so that a slow spell falls on all of them alike.
package race

import (
	"math"
	"slices"
	"time"
)

// A Lane takes a turn of about the given length, and returns the seconds that one call took.
type Lane func(burst time.Duration) float64

// A Schedule says how long a race is.
type Schedule struct {
	Rounds int
	Burst  time.Duration
	// Budget ends the turns of a lane whose single calls have added up to it. Zero sets no limit.
	Budget time.Duration
	// Settle waits after each turn for the threads that it left spinning, which would slow the next lane.
	Settle bool
}

// Run returns the times of each lane, in order of rounds.
func (s Schedule) Run(lanes []Lane) [][]float64 {
	times, used := make([][]float64, len(lanes)), make([]float64, len(lanes))
	for round := range s.Rounds {
		for turn := range lanes {
			i := (round + turn) % len(lanes) // nobody always goes first
			if s.Budget == 0 || used[i] < s.Budget.Seconds() {
				seconds := lanes[i](s.Burst)
				times[i], used[i] = append(times[i], seconds), used[i]+seconds
				if s.Settle {
					Settle()
				}
			}
		}
	}
	return times
}

// Quantile returns the value that a fraction q of x lies below, interpolating between neighbours.
func Quantile(x []float64, q float64) float64 {
	sorted := slices.Sorted(slices.Values(x))
	whole, part := math.Modf(q * float64(len(x)-1))
	below := sorted[int(whole)]
	return below + part*(sorted[min(int(whole)+1, len(x)-1)]-below)
}

// Median returns the middle of x.
func Median(x []float64) float64 { return Quantile(x, 0.5) }

// GeoMean returns the geometric mean of x, which is the mean that suits ratios.
func GeoMean(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += math.Log(v)
	}
	return math.Exp(sum / float64(len(x)))
}
