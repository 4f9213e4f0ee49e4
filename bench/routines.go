package main

import (
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/goflame/goflame"
	"github.com/goflame/goflame/asm"
	"github.com/goflame/goflame/bench/internal/race"
	"github.com/goflame/goflame/bench/internal/routine"
)

const routinesKey = `
A figure is goflame's speed over gonum's on square operands of that order, and * marks one below 1.
A routine's row has its worst choice of flags at each order, and ends with the worst of all.
With -only, each choice has a row, with goflame's nanoseconds in brackets.
`

const shapesKey = `The sizes that a row names are long, and the others have that order. The letters mean the same for every
routine, and need not be the names of its arguments. A product is m×n with k terms. A square factor
has order m, and meets n vectors. LAPACK's other matrices are m×k, or k×m for LQ and Dlapmt, and a band is about k wide.
`

// routineBursts is how many times shorter than usual a turn is, as there are thousands of races.
const routineBursts = 200

// timeRoutines prints how goflame's own routines compare with gonum's, on one thread.
func (s *suite) timeRoutines() error {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	defer useGonum()
	fmt.Fprintf(s.out, "Routines against gonum's on %s, %s kernels, one thread.\n\n", processor(), asm.Active())
	orders := s.sizesOr(2, 3, 4, 5, 6, 7, 8, 9, 11, 13, 16, 17, 24, 33)
	if s.long != 0 {
		orders = s.sizesOr(1, 2, 3, 4)
	}
	t := table{widths: slices.Concat([]int{-7}, slices.Repeat([]int{5}, len(orders)), []int{-1})}
	heading := []string{"n"}
	for _, n := range orders {
		heading = append(heading, fmt.Sprint(n, " "))
	}
	t.add(heading...)
	for _, r := range routine.All {
		switch {
		case s.only != nil && !slices.Contains(s.only, r.Name):
		case s.long == 0:
			s.timeRoutine(&t, r, "", orders)
		default:
			for _, shape := range r.Shapes {
				s.timeRoutine(&t, r, shape, orders)
			}
		}
	}
	if fmt.Fprint(s.out, t.String(), routinesKey); s.long != 0 {
		fmt.Fprint(s.out, shapesKey)
	}
	return nil
}

func (s *suite) timeRoutine(t *table, r routine.Routine, shape string, orders []int) {
	name := r.Name
	for _, size := range shape {
		name += fmt.Sprintf(" %c=%d", size, s.long)
	}
	var worst []float64
	var worstFlags string
	for i, call := range r.Calls {
		var gains []float64
		row := []string{name + " " + call.Flags}
		for _, n := range orders {
			gain, seconds := s.timeCall(call.Skinny(n, shape, s.long))
			gains, row = append(gains, gain), append(row, fmt.Sprintf("(%.0f) %s", 1e9*seconds, marked(gain)))
		}
		if s.only != nil {
			t.add(row...)
		}
		if i == 0 {
			worst, worstFlags = gains, call.Flags
		} else if slices.Min(gains) < slices.Min(worst) {
			worstFlags = call.Flags
		}
		for j, gain := range gains {
			worst[j] = min(worst[j], gain)
		}
	}
	if s.only == nil {
		row := []string{name}
		for _, gain := range worst {
			row = append(row, marked(gain))
		}
		t.add(append(row, worstFlags)...)
	}
}

// timeCall returns the median of goflame's gains in the rounds, and its least time.
func (s *suite) timeCall(work routine.Workload) (gain, seconds float64) {
	lane := func(use func(), lib *routine.Library) race.Lane {
		return func(burst time.Duration) float64 {
			use() // each LAPACK runs on its own BLAS
			return work.Turn(lib, burst/routineBursts)
		}
	}
	times := s.schedule.Run([]race.Lane{lane(goflame.Use, routine.Goflame), lane(useGonum, routine.Gonum)})
	var gains []float64
	for round := range min(len(times[0]), len(times[1])) {
		gains = append(gains, times[1][round]/times[0][round])
	}
	return race.Median(gains), slices.Min(times[0])
}

func marked(gain float64) string {
	if gain < 1 {
		return figure(gain) + "*"
	}
	return figure(gain) + " "
}
