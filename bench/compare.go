package main

import (
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/goflame/goflame/bench/internal/operation"
	"github.com/goflame/goflame/bench/internal/race"
	"github.com/goflame/goflame/internal/base/workers"
)

const compareKey = `
Speeds are GFLOP/s, upper quartiles of turns taken in one process on the same operands.
"vs native" is goflame over the fastest native code at that size. Means are geometric.
Native code is called through cgo, which counts at the smallest sizes, in its own layout.
C is Horner's rule on one thread, across vectors if there are many points.
`

// peers is the native code to compare with.
type peers interface {
	Versions() []string
	Peak(threads int) float64
	// Entrants sets the number of threads, for those that it returned before too.
	Entrants(op *operation.Operation, threads int) []operation.Entrant
}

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
			// goflame stays, since a loss is to be shown.
			return all.curves[i].name != "goflame" && step+1 < len(sizes) && hopeless(op, n, sizes[step+1], all.curves[i].gflops[step], fastest)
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
	cell := func(values []float64, step int, unit string) string {
		if step >= len(values) {
			return absent
		}
		return figure(values[step]) + unit
	}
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

func summarize(statistic func([]float64) float64, ratios []float64) string {
	if len(ratios) == 0 {
		return absent
	}
	return figure(statistic(ratios)) + "×"
}

// A comparison is one operation in every library, on one thread and on all.
type comparison struct {
	op     *operation.Operation
	sweeps []sweep
}

// compare prints the libraries' speeds by size. It returns them, and the peak by number of threads.
func (s *suite) compare(native peers) (all []comparison, peaks map[int]float64, err error) {
	threadCounts := slices.Compact([]int{1, workers.Threads()})
	fmt.Fprintf(s.out, "\n%s\n", strings.Join(native.Versions(), "\n"))
	peaks = map[int]float64{}
	for _, threads := range threadCounts {
		peaks[threads] = native.Peak(threads)
		fmt.Fprintf(s.out, "FMA peak on %s: %s GFLOP/s\n", threadCount(threads), figure(peaks[threads]))
	}
	summary := table{widths: []int{-12, 7, 9, 9, 9}}
	summary.add("operation", "threads", "vs native", "at worst", "vs gonum")
	for _, op := range s.operations() {
		c := comparison{op: op}
		for _, threads := range threadCounts {
			field := append([]operation.Entrant{op.Default()}, native.Entrants(op, threads)...)
			field[0].Name = "goflame"
			if gonum, ok := op.Gonum(); ok {
				field = append(field, gonum)
			}
			w, err := s.sweep(op, threads, s.sizesOr(op.Curve...), func(int) []operation.Entrant { return field })
			if err != nil {
				return nil, nil, err
			}
			c.sweeps = append(c.sweeps, w)
			fmt.Fprintf(s.out, "\n%s: %s, %s\n%s", op.Name, op.Equation, threadCount(threads), w.table())
			ratios := w.ratios(isNative)
			summary.add(op.Name, fmt.Sprint(threads), summarize(race.GeoMean, ratios), summarize(slices.Min, ratios), summarize(race.GeoMean, w.ratios(isGonum)))
		}
		all = append(all, c)
	}
	fmt.Fprintf(s.out, "\nMeans over all sizes\n%s%s", &summary, compareKey)
	return all, peaks, nil
}
