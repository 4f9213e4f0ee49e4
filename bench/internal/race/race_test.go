package race

import (
	"math"
	"reflect"
	"testing"
	"time"
)

func TestLanesTakeTurnsWithinTheirBudget(t *testing.T) {
	order := ""
	lane := func(name string, seconds float64) Lane {
		return func(time.Duration) float64 { order += name; return seconds }
	}
	times := Schedule{Rounds: 4, Budget: 10 * time.Second}.Run([]Lane{lane("a", 1), lane("b", 2), lane("S", 6)})
	if want := [][]float64{{1, 1, 1, 1}, {2, 2, 2, 2}, {6, 6}}; !reflect.DeepEqual(times, want) {
		t.Errorf("times are %v, want %v", times, want)
	}
	if want := "abS" + "bSa" + "ab" + "ab"; order != want {
		t.Errorf("order is %s, want %s", order, want)
	}
}

func TestStatistics(t *testing.T) {
	for i, c := range [][2]float64{
		{Median([]float64{7}), 7},
		{Median([]float64{9, 1, 2}), 2},
		{Median([]float64{4, 100, 1, 2}), 3},
		{Quantile([]float64{5, 1, 3, 2, 4}, 0.25), 2},
		{Quantile([]float64{5, 1}, 1), 5},
		{GeoMean([]float64{0.5, 8}), 2},
	} {
		if !(math.Abs(c[0]-c[1]) < 1e-14) {
			t.Errorf("case %d gives %v, want %v", i, c[0], c[1])
		}
	}
}
