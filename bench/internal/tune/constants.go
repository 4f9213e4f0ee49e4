package tune

import (
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/goflame/goflame/bench/internal/constant"
	"github.com/goflame/goflame/bench/internal/race"
	"github.com/goflame/goflame/internal/asm"
)

// probeBurst is how long each probe of a constant runs in a turn.
const probeBurst = 10 * time.Millisecond

// An entrant measures one build of the library on an instruction set.
type entrant func(asm.ISA) (constant.Measurement, error)

// tuneConstants races other values of the thresholds in the checkout at root. One value serves all the sets.
func (t *tuner) tuneConstants(root string, sets []asm.ISA) error {
	dir, err := os.MkdirTemp("", "goflame-tune")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if len(sets) > 1 { // portable Go would take most of the time, and serves no processor that has others
		sets = sets[:len(sets)-1]
	}
	for i := range constant.All {
		c := &constant.All[i]
		if t.only != nil && !slices.Contains(t.only, c.Name) {
			continue
		}
		source, err := constant.Find(root, c.Name)
		if err != nil {
			return err
		}
		err = t.tuneConstant(c, source, sets, func(value int) (entrant, error) {
			program, err := source.Build(root, dir, value)
			return func(isa asm.ISA) (constant.Measurement, error) { return program.Measure(c, isa.String(), probeBurst) }, err
		})
		if err != nil {
			return fmt.Errorf("%s: %w", c.Name, err)
		}
	}
	return nil
}

// tuneConstant rewrites the source if the best of the other values wins a final against the one that it has.
func (t *tuner) tuneConstant(c *constant.Constant, source *constant.Source, sets []asm.ISA, build func(value int) (entrant, error)) (err error) {
	fmt.Fprintf(t.progress, "%-31s  ", c.Name)
	challengers := slices.DeleteFunc(slices.Clone(c.Values), func(value int) bool { return value == source.Value })
	entrants := map[int]entrant{}
	for _, value := range append([]int{source.Value}, challengers...) {
		if entrants[value], err = build(value); err != nil {
			return err
		}
	}
	want, err := entrants[source.Value](sets[0])
	if err != nil {
		return err
	}
	turn := func(value int) float64 {
		var times []float64
		for _, isa := range sets {
			if err != nil {
				return 1 // the race runs out, and does not count
			}
			var got constant.Measurement
			if got, err = entrants[value](isa); err == nil && !got.Agrees(want) {
				err = fmt.Errorf("with %d the answers are %v, not %v", value, got.Answers, want.Answers)
			}
			times = append(times, got.Seconds)
		}
		return race.GeoMean(times)
	}
	inTurns := func(values []int, rounds int) [][]float64 {
		var lanes []race.Lane
		for _, value := range values {
			lanes = append(lanes, func(time.Duration) float64 { return turn(value) })
		}
		return race.Schedule{Rounds: rounds}.Run(lanes)
	}
	best, gain := final(source.Value, rank(challengers, heatRounds, inTurns)[:1], inTurns)
	if err != nil {
		return err
	}
	if best == source.Value {
		fmt.Fprintf(t.progress, "keeps %d\n", best)
		return nil
	}
	fmt.Fprintf(t.progress, "takes %d, %.0f%% faster than %d, in %s\n", best, 100*(gain-1), source.Value, source.Path)
	return os.WriteFile(source.Path, source.With(best), 0o666)
}
