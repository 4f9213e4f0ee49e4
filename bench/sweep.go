package main

import (
	"fmt"
	"runtime"
	"slices"

	"github.com/goflame/goflame/bench/internal/operation"
	"github.com/goflame/goflame/bench/internal/race"
)

// A sweep is the speeds of some entrants by size.
type sweep struct {
	threads int
	sizes   []int
	curves  []curve
}

// A curve has a speed for each size, but ends early if its entrant was too slow to go on.
type curve struct {
	name   string
	gflops []float64
}

// climbing reports whether the last speed is well above the one before. Then a
// fixed cost, such as starting threads, is wearing off, and the entrant may yet lead.
func (c *curve) climbing() bool {
	last := len(c.gflops) - 1
	return last > 0 && c.gflops[last] > 1.5*c.gflops[last-1]
}

// An entrant drops out of a sweep when it is far behind and its next call
// would take long. A short call may be all overhead, and foretells nothing.
const farBehind, shortSeconds, longSeconds = 5, 0.025, 0.25

func hopeless(op *operation.Operation, size, next int, gflops, fastest float64) bool {
	seconds := func(n int) float64 { return op.Flops(float64(n)) / gflops / 1e9 }
	return gflops*farBehind < fastest && seconds(size) > shortSeconds && seconds(next) > longSeconds
}

func (s *suite) sweep(op *operation.Operation, threads int, sizes []int, entrants func(n int) []operation.Entrant) (sweep, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
	if threads > 1 {
		// Threads that have slept through the others' turns need time to get going.
		longer := *s
		longer.schedule.Rounds, longer.schedule.Burst = (2*s.schedule.Rounds+2)/3, 2*s.schedule.Burst
		longer.schedule.Settle = true
		s = &longer
	}
	all := sweep{threads: threads, sizes: sizes}
	var running []int
	for i, e := range entrants(sizes[0]) {
		all.curves, running = append(all.curves, curve{name: e.Name}), append(running, i)
	}
	for step, n := range sizes {
		var field []operation.Entrant
		for _, i := range running {
			field = append(field, entrants(n)[i])
		}
		results, err := s.measure(op, n, field)
		if err != nil {
			return all, err
		}
		fastest := 0.0
		for j, i := range running {
			all.curves[i].gflops = append(all.curves[i].gflops, results[j].gflops)
			fastest = max(fastest, results[j].gflops)
		}
		running = slices.DeleteFunc(running, func(i int) bool {
			c := all.curves[i]
			// goflame stays, since a loss is to be shown.
			if c.name == "goflame" || step+1 == len(sizes) || c.climbing() {
				return false
			}
			return hopeless(op, n, sizes[step+1], c.gflops[step], fastest)
		})
	}
	return all, nil
}

// ratios returns the first curve's speed over the fastest of the rivals, for as many sizes as one of them ran.
func (w *sweep) ratios(rival func(name string) bool) (ratios []float64) {
	for step, ours := range w.curves[0].gflops {
		fastest := 0.0
		for _, c := range w.curves[1:] {
			if rival(c.name) && step < len(c.gflops) {
				fastest = max(fastest, c.gflops[step])
			}
		}
		if fastest > 0 {
			ratios = append(ratios, ours/fastest)
		}
	}
	return ratios
}

func isGonum(name string) bool  { return name == "gonum" }
func isNative(name string) bool { return !isGonum(name) }

func (w *sweep) table() string {
	native, gonum := w.ratios(isNative), w.ratios(isGonum)
	t := table{widths: append([]int{5}, slices.Repeat([]int{9}, len(w.curves)+2)...)}
	heading, means := []string{"n"}, []string{"mean"}
	for _, c := range w.curves {
		heading, means = append(heading, c.name), append(means, "")
	}
	t.add(append(heading, "vs native", "vs gonum")...)
	for step, n := range w.sizes {
		row := []string{fmt.Sprint(n)}
		for _, c := range w.curves {
			row = append(row, cell(c.gflops, step, ""))
		}
		t.add(append(row, cell(native, step, "×"), cell(gonum, step, "×"))...)
	}
	t.add(append(means, summarize(race.GeoMean, native), summarize(race.GeoMean, gonum))...)
	return t.String()
}

// cell prints the value at a step of a sweep, if the values go that far.
func cell(values []float64, step int, unit string) string {
	if step >= len(values) {
		return absent
	}
	return figure(values[step]) + unit
}

func summarize(statistic func([]float64) float64, ratios []float64) string {
	if len(ratios) == 0 {
		return absent
	}
	return figure(statistic(ratios)) + "×"
}
