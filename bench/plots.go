//go:build peers && cgo && unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/goflame/goflame/asm"
	"github.com/goflame/goflame/bench/internal/chart"
	"github.com/goflame/goflame/bench/internal/operation"
)

func (s *suite) compareAndPlot(native peers) error {
	// A bad folder should not come to light only after minutes of work.
	if s.plots != "" {
		if err := os.MkdirAll(s.plots, 0o777); err != nil {
			return fmt.Errorf("-plots: %w", err)
		}
	}
	if err := s.report(); err != nil {
		return err
	}
	f, err := s.compare(native)
	if err != nil {
		return err
	}
	fmt.Fprint(s.out, f.markdown(s.plots))
	if s.plots == "" {
		return nil
	}
	fmt.Fprintln(s.out)
	// The variants are many, and what matters about them is their order.
	brief := *s
	brief.schedule.Rounds, brief.schedule.Burst, brief.schedule.Budget = (s.schedule.Rounds+1)/2, s.schedule.Burst/2, s.schedule.Budget/4
	for _, c := range f.comparisons {
		if err := s.plot(c.op, "libraries", c.sweeps, f.peaks); err != nil {
			return err
		}
		if c.op.Variants == nil {
			continue
		}
		variants, err := brief.sweep(c.op, 1, s.sizesOr(variantSizes(c.op)...), c.op.Entrants)
		if err != nil {
			return err
		}
		if err := s.plot(c.op, "variants", []sweep{variants}, f.peaks); err != nil {
			return err
		}
	}
	return nil
}

// variantSizes leaves out the largest matrices, on which the variants would take minutes.
func variantSizes(op *operation.Operation) []int {
	const mostFlops = 2.5e9
	return slices.DeleteFunc(slices.Clone(op.Curve), func(n int) bool { return op.Flops(float64(n)) > mostFlops })
}

func (s *suite) plot(op *operation.Operation, kind string, sweeps []sweep, peaks map[int]float64) error {
	c := chart.Chart{
		Title: fmt.Sprintf("%s %s: %s", op.Name, kind, op.Equation),
		Note:  fmt.Sprintf("float64, %s kernels, %s", asm.Active(), processor()),
	}
	for _, w := range sweeps {
		panel := chart.Panel{Title: threadCount(w.threads), Sizes: w.sizes, Peak: peaks[w.threads]}
		for _, curve := range w.curves {
			line := chart.Line{Name: curve.name, Values: curve.gflops}
			switch {
			case slices.Contains([]string{"goflame", "default"}, curve.name):
				line.Role = chart.Subject
			case isGonum(curve.name):
				line.Role, line.Name = chart.Baseline, shownName(op, curve.name)
			}
			panel.Lines = append(panel.Lines, line)
		}
		c.Panels = append(c.Panels, panel)
	}
	path := filepath.Join(s.plots, plotFile(op, kind))
	svg, err := c.SVG()
	if err == nil {
		err = os.WriteFile(path, svg, 0o666)
	}
	if err == nil {
		fmt.Fprintln(s.out, "Wrote", path)
	}
	return err
}
