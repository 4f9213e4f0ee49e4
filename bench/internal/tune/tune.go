// Package tune chooses the default plans and the thresholds by racing them.
package tune

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/goflame/goflame/bench/internal/constant"
	"github.com/goflame/goflame/bench/internal/operation"
	"github.com/goflame/goflame/bench/internal/race"
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/plans"
)

// Names lists the cases of the plans, and the constants, that can be tuned.
func Names() (all []string) {
	for _, s := range subjects {
		all = append(all, s.String())
	}
	for _, c := range constant.All {
		all = append(all, c.Name)
	}
	return all
}

// Rewrite tunes what is named, or all for nil, in the checkout around the
// working directory. It covers every instruction set that the processor has, or
// the one that GOFLAME_ISA selects.
func Rewrite(progress io.Writer, only []string) error {
	path, err := findTable()
	if err != nil {
		return err
	}
	t := tuner{progress: progress, path: path, only: only, burst: 120 * time.Microsecond, slowest: 25 * time.Millisecond}
	sets := asm.Usable
	if os.Getenv("GOFLAME_ISA") != "" {
		sets = []asm.ISA{asm.Active}
	}
	// The plans come first, since this program would not feel a new constant.
	if only == nil || slices.ContainsFunc(only, func(name string) bool { return constant.Named(name) == nil }) {
		if err := t.run(sets); err != nil {
			return err
		}
	}
	return t.tuneConstants(strings.TrimSuffix(path, tablePath), sets)
}

var tablePath = filepath.Join("internal", "plans", "plans.txt")

func findTable() (string, error) {
	dir, err := os.Getwd()
	if err != nil {
		return "", err
	}
	for {
		path := filepath.Join(dir, tablePath)
		if _, err := os.Stat(path); err == nil {
			return path, nil
		}
		if dir == filepath.Dir(dir) {
			return "", errors.New("-tune rewrites internal/plans/plans.txt, so run it in a checkout of goflame")
		}
		dir = filepath.Dir(dir)
	}
}

type tuner struct {
	progress io.Writer
	path     string
	only     []string
	burst    time.Duration
	// Once a call takes longer than slowest, the rules for larger sizes stay as they are.
	slowest time.Duration
}

func (t *tuner) run(sets []asm.ISA) error {
	// Were the file newer than the program, writing would undo what is in it.
	text, err := os.ReadFile(t.path)
	if err != nil {
		return err
	}
	if !plans.BuiltFrom(string(text)) {
		return fmt.Errorf("%s has changed since this program was built; build it again", t.path)
	}
	defer func(active asm.ISA) { asm.Active = active }(asm.Active)
	fmt.Fprintf(t.progress, "Racing plans on up to %d threads. Keep the machine idle.\n", workers.Threads())
	changes := 0
	for _, asm.Active = range sets {
		for i := range subjects {
			if s := &subjects[i]; t.only == nil || slices.Contains(t.only, s.String()) {
				changes += t.tune(s)
				// An interrupted run keeps the cases that it has finished.
				if err := os.WriteFile(t.path, []byte(plans.Format(plans.Tables)), 0o666); err != nil {
					return err
				}
			}
		}
	}
	fmt.Fprintf(t.progress, "Wrote %s. Ranges changed: %d.\n", t.path, changes)
	return nil
}

// tune takes the bands from small to large, since a plan hands its blocks to the rules before it.
func (t *tuner) tune(s *subject) (changes int) {
	rules := &plans.Active().Rules[s.Case]
	for _, b := range s.bands() {
		fmt.Fprintf(t.progress, "%-6s  %-12s  %-9s  ", asm.Active.String(), s.Case, b)
		before, incumbent := *rules, ruling(*rules, b.hi)
		trials, longest := t.trials(s, b)
		best, gain := s.search(b, before, func(choices []choice, rounds int) [][]float64 {
			return t.race(trials, choices, rounds, func(c choice) {
				if *rules = before; c != incumbent {
					*rules = b.assign(before, c)
				}
			})
		})
		if *rules = before; best == incumbent {
			fmt.Fprintf(t.progress, "keeps %s\n", s.describe(best))
		} else {
			*rules = b.assign(before, best)
			changes++
			fmt.Fprintf(t.progress, "takes %s, %.0f%% faster than %s\n", s.describe(best), 100*(gain-1), s.describe(incumbent))
		}
		if longest > t.slowest && !b.last {
			fmt.Fprintf(t.progress, "%-6s  %-12s  %-9s  too slow to race\n", asm.Active.String(), s.Case, band{lo: b.hi, last: true})
			break
		}
	}
	return changes
}

// A trial is one call at one size on a number of threads.
type trial struct {
	work    *operation.Workload
	run     func(*operation.Operands)
	threads int
	repeats int // a round counts the least of this many bursts
}

// trials returns what a choice is scored on, and about the longest that a call takes.
// Results must not depend on the number of threads, so one rule has to suit one and all.
func (t *tuner) trials(s *subject, b band) (all []trial, longest time.Duration) {
	for _, n := range b.sizes() {
		for _, c := range s.calls {
			work := c.Workload(n)
			once, repeats := min(work.Time(c.run, 1), work.Time(c.run, 1)), 1
			if longest = max(longest, once); once < 4*t.burst {
				repeats = 3
			}
			for _, threads := range slices.Compact([]int{1, workers.Threads()}) {
				all = append(all, trial{work, c.run, threads, repeats})
			}
		}
	}
	return all, longest
}

// race returns each choice's time in each round, as a geometric mean over the trials.
func (t *tuner) race(trials []trial, choices []choice, rounds int, install func(choice)) [][]float64 {
	defer flame.SetMaxThreads(flame.SetMaxThreads(0))
	var byTrial [][][]float64
	for _, trial := range trials {
		flame.SetMaxThreads(trial.threads)
		var lanes []race.Lane
		for i, c := range choices {
			awake := func() {}
			if i == 0 && trial.threads > 1 {
				awake = race.Spread // once a round is enough, as the threads get no time to sleep
			}
			lanes = append(lanes, func(burst time.Duration) float64 {
				install(c)
				return trial.work.Burst(trial.run, burst, awake)
			})
		}
		byTrial = append(byTrial, race.Schedule{Rounds: rounds * trial.repeats, Burst: t.burst}.Run(lanes))
	}
	scores := make([][]float64, len(choices))
	for i := range scores {
		for round := range rounds {
			var times []float64
			for j, trial := range trials {
				times = append(times, slices.Min(byTrial[j][i][round*trial.repeats:][:trial.repeats]))
			}
			scores[i] = append(scores[i], race.GeoMean(times))
		}
	}
	return scores
}
