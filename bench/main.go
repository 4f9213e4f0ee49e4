// Bench measures goflame on this machine.
//
//	go run ./bench              every variant of every family, against gonum
//	go run -tags peers ./bench  the same, and then against OpenBLAS, BLIS and MKL by size
//	go run ./bench -programs    whole gonum programs, without and with goflame.Use
//	go run ./bench -routines    every LAPACK and level 3 routine against gonum's, at small orders
//	go run ./bench -tune        choose the default plans and the thresholds by racing them
//	go run ./bench -scale       simulate the speed-up on up to 64 cores
//
// Run it with -h for the flags. For benchstat, use go test -bench . ./bench.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/goflame/goflame/bench/internal/native"
	"github.com/goflame/goflame/bench/internal/operation"
	"github.com/goflame/goflame/bench/internal/race"
	"github.com/goflame/goflame/bench/internal/routine"
	"github.com/goflame/goflame/bench/internal/tune"
)

const usage = `Usage:
  go run ./bench [-only NAMES] [-n SIZES]
        Time every variant of every family against gonum, and check its answer.
  go run -tags peers ./bench [-peers LIST] [-only NAMES] [-n SIZES] [-plots DIR]
        Also time OpenBLAS, BLIS and MKL, by size, and end with tables in
        Markdown. This needs cgo and takes minutes.
  go run ./bench -programs [-only NAMES]
        Time whole gonum programs without and with goflame.Use().
  go run ./bench -routines [-only NAMES] [-n SIZES] [-long N]
        Time every LAPACK and level 3 routine against gonum's, with every
        choice of flags, at small orders, or with -long on skinny operands.
  go run ./bench -tune [-only NAMES]
        Race variants and block sizes, and rewrite internal/plans/plans.txt.
        Then race builds with other values of the constants in
        internal/base/threshold, and rewrite those that lose.
  go run ./bench -scale [-only NAMES] [-n SIZES] [-plots DIR]
        Time the tasks of large calls on one thread, and replay their schedule
        on up to 64 cores. This is a simulation, and takes a few minutes.

Flags:
  -only NAMES  only these operations, programs, routines, or cases and
               constants of -tune (comma-separated)
  -n SIZES     these sizes in place of the usual ones (comma-separated)
  -long N      make some of a routine's sizes N, in each way, and the others those of -n
  -peers LIST  these native libraries, in place of those that the system has:
               any of openblas=PATH,blis=PATH,mkl=PATH
  -plots DIR   draw SVG plots of the results into DIR

Environment:
  GOMAXPROCS   the number of threads, for every library
  GOFLAME_THREADS
               caps them for goflame alone
  GOFLAME_ISA  caps the kernels at avx512, avx2, neon or go; -tune then tunes those alone,
               and avx2 caps the native libraries too
`

// largestSize keeps a slip of the finger from using up the memory.
const largestSize = 20000

// options is the command line.
type options struct {
	tune, scale, programs, routines bool
	only                            []string
	sizes                           []int
	long                            int
	plots                           string
	peers                           []native.Source
}

// A suite is the measurements of one run of the program.
type suite struct {
	options
	out      io.Writer
	schedule race.Schedule
}

func main() {
	o, err := parse(os.Args[1:])
	if errors.Is(err, flag.ErrHelp) {
		fmt.Printf("%s\nOperations:\n  %s\nPrograms:\n  %s\nRoutines:\n  %s\nCases and constants:\n  %s\nRoutines for -scale:\n  %s\n", usage,
			strings.Join(options{}.names(), " "), strings.Join(programNames(), " "), strings.Join(routine.Names(), " "),
			strings.Join(tune.Names(), " "), strings.Join(scaledNames(), " "))
		return
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "bench: %v\nRun it with -h for help.\n", err)
		os.Exit(2)
	}
	s := suite{o, os.Stdout, race.Schedule{Rounds: 7, Burst: 5 * time.Millisecond, Budget: 700 * time.Millisecond}}
	if err := s.run(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (s *suite) run() error {
	switch {
	case s.tune:
		return tune.Rewrite(s.out, s.only)
	case s.programs:
		return s.timePrograms()
	case s.routines:
		return s.timeRoutines()
	case s.scale:
		return s.simulate()
	case withPeers != nil:
		return withPeers(s)
	}
	return s.report()
}

// withPeers runs the suite in a program that was built with the tag peers.
var withPeers func(*suite) error

// names returns what -only accepts.
func (o options) names() (all []string) {
	if o.tune {
		return tune.Names()
	}
	if o.programs {
		return programNames()
	}
	if o.routines {
		return routine.Names()
	}
	if o.scale {
		return scaledNames()
	}
	for _, op := range operation.All {
		all = append(all, op.Name)
	}
	return all
}

func parse(args []string) (o options, err error) {
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.BoolVar(&o.tune, "tune", false, "")
	flags.BoolVar(&o.scale, "scale", false, "")
	flags.BoolVar(&o.programs, "programs", false, "")
	flags.BoolVar(&o.routines, "routines", false, "")
	flags.StringVar(&o.plots, "plots", "", "")
	flags.Func("peers", "", func(list string) (err error) {
		o.peers, err = native.AppendSources(o.peers, list)
		return err
	})
	flags.Func("only", "", func(list string) error {
		o.only = append(o.only, strings.Split(list, ",")...)
		return nil
	})
	flags.Func("n", "", func(list string) error {
		for word := range strings.SplitSeq(list, ",") {
			n, err := parseSize(word)
			if err != nil {
				return err
			}
			o.sizes = append(o.sizes, n)
		}
		return nil
	})
	flags.Func("long", "", func(word string) (err error) {
		o.long, err = parseSize(word)
		return err
	})
	switch err := flags.Parse(args); {
	case err != nil:
		return o, err
	case flags.NArg() > 0:
		return o, fmt.Errorf("unexpected argument %q; to choose what runs, use -only", flags.Arg(0))
	case o.routines && (o.programs || o.tune || o.scale || o.plots != "" || o.peers != nil):
		return o, errors.New("-routines takes only -only, -n and -long")
	case o.long != 0 && !o.routines:
		return o, errors.New("-long needs -routines")
	case o.programs && (o.tune || o.scale || o.sizes != nil || o.plots != "" || o.peers != nil):
		return o, errors.New("-programs takes only -only")
	case o.tune && (o.sizes != nil || o.plots != ""):
		return o, errors.New("-tune takes neither -n nor -plots")
	case o.scale && (o.tune || o.peers != nil):
		return o, errors.New("-scale takes neither -tune nor -peers")
	case o.tune && o.peers != nil:
		return o, errors.New("-tune does not take -peers")
	case o.peers != nil && withPeers == nil:
		return o, errors.New("-peers needs a build that can load native libraries: go run -tags peers ./bench -peers LIST")
	case o.plots != "" && withPeers == nil && !o.scale:
		return o, errors.New("-plots needs the native libraries: go run -tags peers ./bench -plots DIR")
	}
	known := o.names()
	for i, name := range o.only {
		match := slices.IndexFunc(known, func(k string) bool { return strings.EqualFold(k, name) })
		if match < 0 {
			return o, fmt.Errorf("-only: %q is not one of %s", name, strings.Join(known, ", "))
		}
		o.only[i] = known[match]
	}
	slices.Sort(o.sizes)
	o.sizes = slices.Compact(o.sizes)
	return o, nil
}

func parseSize(word string) (int, error) {
	n, err := strconv.Atoi(word)
	if err != nil || n < 1 || n > largestSize {
		return 0, fmt.Errorf("a size is a whole number from 1 to %d", largestSize)
	}
	return n, nil
}

func (o *options) operations() []*operation.Operation {
	return slices.DeleteFunc(slices.Clone(operation.All), func(op *operation.Operation) bool {
		return o.only != nil && !slices.Contains(o.only, op.Name)
	})
}

func (o *options) sizesOr(usual ...int) []int {
	if o.sizes != nil {
		return o.sizes
	}
	return usual
}
