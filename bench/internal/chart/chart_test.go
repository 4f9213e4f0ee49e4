package chart

import (
	"encoding/xml"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/plot"
)

func example(sizes []int, speeds ...float64) *Chart {
	lines := []Line{{"ours", Subject, speeds}, {"A & B", Rival, speeds[:1]}, {"plain", Baseline, speeds}}
	return &Chart{"L·U <1>", "a note", []Panel{{"left", sizes, 100, lines, false}, {"right", sizes, 200, lines, false}}}
}

func TestSVGHasItsWords(t *testing.T) {
	for _, c := range []*Chart{example([]int{4, 30, 100}, 1, 20, 90), example([]int{100}, 150)} {
		svg, err := c.SVG()
		if err != nil {
			t.Fatal(err)
		}
		var parsed struct {
			Words  []string `xml:"g>text"`
			Turned []string `xml:"g>g>text"`
		}
		if err := xml.Unmarshal(svg, &parsed); err != nil {
			t.Fatal(err)
		}
		for _, want := range []string{"L·U <1>", "a note", "left", "right", "ours", "A & B", "plain", "FMA peak 100", "FMA peak 200", "GFLOP/s"} {
			if !slices.Contains(slices.Concat(parsed.Words, parsed.Turned), want) {
				t.Errorf("no %q among %q", want, parsed.Words)
			}
		}
	}
}

func TestBadSpeedIsAnError(t *testing.T) {
	for _, speed := range []float64{0, math.NaN(), math.Inf(1)} {
		if _, err := example([]int{4, 8}, 1, speed).SVG(); err == nil {
			t.Errorf("it plots %v", speed)
		}
	}
}

func TestAxesHoldTheData(t *testing.T) {
	slow := Line{"slow", Rival, []float64{0.001, 1}}
	for _, c := range []struct {
		lines []Line
		scale plot.Normalizer
	}{
		{[]Line{slow, {"above the peak", Subject, []float64{1, 130}}}, plot.LinearScale{}},
		{[]Line{slow, slow, slow, {"above the peak", Subject, []float64{1, 130}}}, plot.LogScale{}},
	} {
		p, err := (&Panel{Sizes: []int{4, 64}, Peak: 100, Lines: c.lines}).plot()
		if err != nil {
			t.Fatal(err)
		}
		if p.Y.Scale != c.scale || p.Y.Min > 0.001 || p.Y.Max < 130 || p.X.Scale != (plot.LogScale{}) || p.X.Min > 4 || p.X.Max < 64 {
			t.Errorf("x is %T %v…%v, and y is %T %v…%v", p.X.Scale, p.X.Min, p.X.Max, p.Y.Scale, p.Y.Min, p.Y.Max)
		}
	}
}

func TestTicks(t *testing.T) {
	for want, ticks := range map[string][]plot.Tick{
		"[0 20 40 60 80 100]": linearTicks(0, 117),
		"[0 50 100 150 200]":  linearTicks(0, 230),
		"[4 16 64 256 1024]":  logTicks(4).Ticks(3.5, 2300),
		"[0.01 0.1 1]":        logTicks(10).Ticks(0.005, 3),
		"[100]":               logTicks(4).Ticks(80, 125),
	} {
		var labels []string
		for _, tick := range ticks {
			labels = append(labels, tick.Label)
		}
		if got := fmt.Sprint(labels); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestLinesLookDifferent(t *testing.T) {
	all := looks(append(make([]Line, 24), Line{Role: Subject}, Line{Role: Baseline}))
	for i := range all {
		for j := range i {
			if reflect.DeepEqual(all[i].line, all[j].line) {
				t.Errorf("lines %d and %d look the same", j, i)
			}
		}
	}
}
