package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/goflame/goflame/bench/internal/operation"
	"github.com/goflame/goflame/bench/internal/race"
)

// markdown returns the tables of docs/performance.md. If there is a folder of
// plots, they link to it from a page beside it.
func (f *findings) markdown(plots string) string {
	text := "\n## Setting\n\n" + f.setting()
	text += "\n## Speed over the fastest native code\n\n" + f.means(plots)
	for i, threads := range f.threadCounts {
		text += fmt.Sprintf("\n## GFLOP/s on %s\n%s", threadCount(threads), f.speeds(i))
	}
	for i, threads := range f.threadCounts {
		text += fmt.Sprintf("\n## Losses on %s\n\n%s", threadCount(threads), f.losses(i))
	}
	return text
}

func (f *findings) means(plots string) string {
	heading := []string{""}
	for _, threads := range f.threadCounts {
		heading = append(heading, "Mean, "+threadCount(threads), "Worst")
	}
	for _, threads := range f.threadCounts {
		heading = append(heading, "Over gonum, "+threadCount(threads))
	}
	if plots != "" {
		heading = append(heading, "Plots")
	}
	var t table
	t.add(heading...)
	for _, c := range f.comparisons {
		row := []string{matchCaption(c.op)}
		for _, w := range c.sweeps {
			ratios := w.ratios(isNative)
			row = append(row, summarize(race.GeoMean, ratios), summarize(slices.Min, ratios))
		}
		for _, w := range c.sweeps {
			row = append(row, summarize(race.GeoMean, w.ratios(isGonum)))
		}
		if plots != "" {
			row = append(row, plotLinks(c.op, filepath.Base(plots)))
		}
		t.add(row...)
	}
	return t.markdown()
}

// speeds tabulates each operation's i'th sweep. Neighbours with the same sizes share a table.
func (f *findings) speeds(i int) (text string) {
	for rest := f.comparisons; len(rest) > 0; {
		sizes := rest[0].sweeps[i].sizes
		heading := []string{""}
		for _, n := range sizes {
			heading = append(heading, fmt.Sprint(n))
		}
		heading[1] = "n = " + heading[1]
		var t table
		t.add(heading...)
		for ; len(rest) > 0 && slices.Equal(rest[0].sweeps[i].sizes, sizes); rest = rest[1:] {
			op := rest[0].op
			for _, c := range rest[0].sweeps[i].curves {
				row := []string{caption(op) + ", " + shownName(op, c.name)}
				for step := range sizes {
					row = append(row, cell(c.gflops, step, ""))
				}
				t.add(row...)
			}
		}
		text += "\n" + t.markdown()
	}
	return text
}

// losses lists every size of each operation's i'th sweep at which goflame was behind.
func (f *findings) losses(i int) string {
	var t table
	t.add("", "Behind", "Ratio")
	for _, c := range f.comparisons {
		w := c.sweeps[i]
		if behind := shortfalls(w.sizes, w.ratios(isNative)); behind != "" {
			t.add(caption(c.op), "native code", behind)
		}
		if behind := shortfalls(w.sizes, w.ratios(isGonum)); behind != "" {
			t.add(caption(c.op), shownName(c.op, "gonum"), behind)
		}
	}
	if len(t.rows) == 1 {
		return "None.\n"
	}
	return t.markdown()
}

func shortfalls(sizes []int, ratios []float64) string {
	var all []string
	for step, ratio := range ratios {
		if ratio < 1 {
			// A loss must not be rounded to a draw.
			all = append(all, fmt.Sprintf("%s× at n = %d", figure(min(ratio, 0.99)), sizes[step]))
		}
	}
	return strings.Join(all, ", ")
}

func caption(op *operation.Operation) string { return cmp.Or(op.Caption, op.Routine) }

// matchCaption also says what native code runs, where that is not the operation itself.
func matchCaption(op *operation.Operation) string {
	switch {
	case op.Caption == "":
		return op.Routine
	case op.Routine == operation.Horner:
		return op.Caption + ", against C"
	}
	return op.Caption + ", against " + op.Routine
}

// shownName does not credit gonum with what stands in for it.
func shownName(op *operation.Operation, entrant string) string {
	if isGonum(entrant) && op.StandIn != "" {
		return op.StandIn
	}
	return entrant
}

func plotFile(op *operation.Operation, kind string) string {
	return strings.ToLower(op.Name) + "-" + kind + ".svg"
}

func plotLinks(op *operation.Operation, folder string) string {
	link := func(kind string) string { return fmt.Sprintf("[%s](%s/%s)", kind, folder, plotFile(op, kind)) }
	if op.Variants == nil {
		return link("libraries")
	}
	return link("libraries") + ", " + link("variants")
}
