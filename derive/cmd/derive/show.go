package main

import (
	"flag"
	"io"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/worksheet"
)

var showCommand = command{
	name:    "show",
	summary: "print the PME and each variant's worksheet: its loop with the proof",
	examples: []string{
		"-variant horner -cost poly",
		"-variant 3 -error chol",
		"-variant 5 -notation index -index top poly",
		"-variant 2 -blocked -step 4 trsm",
		"-format html lupiv > lupiv.html",
	},
	setUp: func(flags *flag.FlagSet) action {
		var o worksheet.Options
		flags.StringVar(&o.Variant, "variant", "", "show only the variant of this `number or name`")
		flags.BoolVar(&o.Blocked, "blocked", false, "move by blocks, not by single rows and columns")
		flags.StringVar(&o.Step, "step", "", "fill the worksheet in only as far as this `step`, from 1 to 8")
		flags.BoolVar(&o.Algorithm, "algorithm", false, "leave out the assertions")
		flags.BoolVar(&o.Cost, "cost", false, "add the column that counts flops, and prove the count")
		flags.BoolVar(&o.Error, "error", false, "add the column that bounds rounding errors, and prove the bound")
		flags.StringVar(&o.Notation, "notation", "flame", "the `notation`: flame, or for sums index (weakest preconditions)")
		flags.StringVar(&o.Index, "index", "", "the `end` of the loop body that updates the index: bottom (default) or top")
		flags.StringVar(&o.Format, "format", "text", "the `format`: text, markdown, latex or html")
		return func(f *family.Family, out io.Writer) error {
			if err := o.Check(); err != nil {
				return usageError{err}
			}
			return worksheet.Render(out, f, o)
		}
	},
}
