package main

import (
	"flag"
	"fmt"
	"io"
	"math"
	"text/tabwriter"

	"github.com/goflame/goflame/derive/internal/check"
	"github.com/goflame/goflame/derive/internal/family"
)

var checkCommand = command{
	name:     "check",
	summary:  "run each variant in exact arithmetic, and test its proof and its flop count",
	examples: []string{"lupiv", "-rounding chol", "-variant 2 -seed 7 my.flame"},
	setUp: func(flags *flag.FlagSet) action {
		var options check.Options
		flags.StringVar(&options.Variant, "variant", "", "check only the variant of this `number or name`")
		flags.Uint64Var(&options.Seed, "seed", 0, "draw other operands, chosen by this `number`")
		rounding := flags.Bool("rounding", false, "run in a short floating-point format instead, and test the error bounds")
		return func(f *family.Family, out io.Writer) error {
			if *rounding {
				return checkRounding(f, options, out)
			}
			tallies, err := check.Family(f, options)
			if err != nil {
				return err
			}
			table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
			for _, t := range tallies {
				fmt.Fprintf(table, "ok\t%s %s\t%d runs, %d claims", t.Operation, t.Variant, t.Runs, t.Claims)
				if t.Refused > 0 {
					fmt.Fprintf(table, "; a side condition refused %d more", t.Refused)
				}
				fmt.Fprintln(table)
			}
			return table.Flush()
		}
	},
}

func checkRounding(f *family.Family, options check.Options, out io.Writer) error {
	margins, err := check.Rounding(f, options)
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, m := range margins {
		if m.Runs == 0 {
			fmt.Fprintf(table, "--\t%s %s\t%s\n", m.Operation, m.Variant, m.Unbounded)
			continue
		}
		fmt.Fprintf(table, "ok\t%s %s\t%d runs, the worst at %.0f%% of its bound", m.Operation, m.Variant, m.Runs, math.Floor(100*m.Closest))
		if m.Unbounded != "" {
			fmt.Fprintf(table, "; %s", m.Unbounded)
		}
		fmt.Fprintln(table)
	}
	return table.Flush()
}
