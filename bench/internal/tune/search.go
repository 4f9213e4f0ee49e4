package tune

import (
	"cmp"
	"math"
	"slices"

	"github.com/goflame/goflame/bench/internal/race"
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/plans"
)

const (
	heatRounds, finalRounds = 3, 11
	// That many loops go on to try every block size, and that many choices to the final.
	refined, finalists = 2, 2
	// leastGain is what a change must bring to be worth making.
	leastGain = 1.035
)

// A judge races choices, and returns a time for each in each round.
type judge[C comparable] func(choices []C, rounds int) [][]float64

// search returns the choice for b and its speed over the incumbent's. Trying
// every pair of variant and block size would take too long, so heats find the
// promising variants and then their block sizes. A lucky time can win a heat,
// so only a fresh race against the incumbent can change the table.
func (s *subject) search(b band, rules []plans.Rule, judge judge[choice]) (best choice, gain float64) {
	incumbent := ruling(rules, b.hi)
	blocks := s.blockSizes(b)
	middle := blocks[len(blocks)/2]
	var field []choice
	for _, v := range s.variants {
		field = append(field, choice{plans.Loop, v.Number, flame.Halve}, choice{plans.Loop, v.Number, middle})
	}
	var loops []int
	for _, c := range rank(field, 1, judge) {
		if len(loops) < refined && !slices.Contains(loops, c.variant) {
			loops = append(loops, c.variant)
		}
	}

	field = nil
	for _, variant := range loops {
		field = append(field, choice{plans.Loop, variant, flame.Halve})
		for _, block := range blocks {
			field = append(field, choice{plans.Loop, variant, block})
		}
	}
	if b.hi <= s.directUpTo && !b.last {
		field = append(field, choice{plans.Direct, s.fallback, flame.Halve})
	}
	if s.tiled > 0 && b.lo >= threshold.TileOrder {
		field = append(field, choice{plans.Tiles, s.tiled, flame.Halve})
		for _, block := range blocks {
			field = append(field, choice{plans.Tiles, s.tiled, block})
		}
	}
	// What serves the sizes just below goes straight to the final, and first, since it keeps the table short.
	var challengers []choice
	neighbour := ruling(rules, b.lo)
	if neighbour != incumbent && (neighbour.method != plans.Direct || slices.Contains(field, neighbour)) {
		challengers = append(challengers, neighbour)
	}
	field = rank(slices.DeleteFunc(field, func(c choice) bool { return c == incumbent || c == neighbour }), 1, judge)
	field = rank(field[:min(len(field), 2*finalists)], heatRounds, judge)
	return final(incumbent, append(challengers, field[:min(len(field), finalists)]...), judge)
}

// rank orders choices by their least time, since noise only adds.
func rank[C comparable](field []C, rounds int, judge judge[C]) []C {
	least := map[C]float64{}
	for i, times := range judge(field, rounds) {
		least[field[i]] = slices.Min(times)
	}
	slices.SortStableFunc(field, func(a, b C) int { return cmp.Compare(least[a], least[b]) })
	return field
}

// final keeps the incumbent unless a challenger is typically leastGain times
// as fast, by over twice the uncertainty that the scatter of the rounds leaves.
// A later challenger must do as much better than an earlier one.
func final[C comparable](incumbent C, challengers []C, judge judge[C]) (best C, gain float64) {
	times := judge(append([]C{incumbent}, challengers...), finalRounds)
	best, gain = incumbent, 1
	for i, c := range challengers {
		gains := make([]float64, len(times[0]))
		for round := range gains {
			gains[round] = times[0][round] / times[i+1][round]
		}
		typical, scatter := race.Median(gains), race.Quantile(gains, 0.75)-race.Quantile(gains, 0.25)
		if typical > max(gain*leastGain, 1+2*scatter/math.Sqrt(finalRounds)) {
			best, gain = c, typical
		}
	}
	return best, gain
}
