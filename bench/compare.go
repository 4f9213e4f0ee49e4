package main

import (
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/goflame/goflame/asm"
	"github.com/goflame/goflame/bench/internal/operation"
	"github.com/goflame/goflame/internal/base/workers"
)

const compareKey = `
Speeds are GFLOP/s, upper quartiles of turns taken in one process on the same operands.
"vs native" is goflame over the fastest native code at that size. Means are geometric.
Native code works in its own layout, and is called and timed from C, so cgo costs it nothing.
Operands are restored between batches of calls, off the clock, in the same way for all.
A library drops out where it is far behind and would take too long. Ratios cover the sizes that a rival ran.
C is Horner's rule on one thread, across vectors if there are many points.
`

// peers is the native code to compare with.
type peers interface {
	Versions() []string
	Peak(threads int) float64
	Entrants(op *operation.Operation, threads int) []operation.Entrant
}

// A comparison is one operation in every library, on one thread and on all.
type comparison struct {
	op     *operation.Operation
	sweeps []sweep
}

// findings is all that a comparison of libraries has measured.
type findings struct {
	versions     []string
	threadCounts []int
	peaks        map[int]float64 // by number of threads
	comparisons  []comparison
}

// setting says what the figures were measured on, as a list in Markdown.
func (f *findings) setting() string {
	lines := []string{fmt.Sprintf("%s, float64, %s", processor(), runtime.Version()), fmt.Sprintf("goflame: %s kernels", asm.Active())}
	lines = append(lines, f.versions...)
	for _, threads := range f.threadCounts {
		lines = append(lines, fmt.Sprintf("FMA peak on %s: %s GFLOP/s", threadCount(threads), figure(f.peaks[threads])))
	}
	return "- " + strings.Join(lines, "\n- ") + "\n"
}

// compare prints the libraries' speeds by size as it measures them.
func (s *suite) compare(native peers) (*findings, error) {
	f := &findings{versions: native.Versions(), threadCounts: slices.Compact([]int{1, workers.Threads()}), peaks: map[int]float64{}}
	for _, threads := range f.threadCounts {
		f.peaks[threads] = native.Peak(threads)
	}
	fmt.Fprintf(s.out, "\n%s", f.setting())
	for _, op := range s.operations() {
		c := comparison{op: op}
		for _, threads := range f.threadCounts {
			field := append([]operation.Entrant{op.Default()}, native.Entrants(op, threads)...)
			field[0].Name = "goflame"
			if gonum, ok := op.Gonum(); ok {
				field = append(field, gonum)
			}
			w, err := s.sweep(op, threads, s.sizesOr(op.Curve...), func(int) []operation.Entrant { return field })
			if err != nil {
				return nil, err
			}
			c.sweeps = append(c.sweeps, w)
			fmt.Fprintf(s.out, "\n%s: %s, %s\n%s", op.Name, op.Equation, threadCount(threads), w.table())
		}
		f.comparisons = append(f.comparisons, c)
	}
	fmt.Fprint(s.out, compareKey)
	return f, nil
}
