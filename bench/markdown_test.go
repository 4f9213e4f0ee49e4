package main

import (
	"strings"
	"testing"

	"github.com/goflame/goflame/bench/internal/operation"
)

func TestMarkdown(t *testing.T) {
	sizes := []int{4, 100}
	f := findings{threadCounts: []int{1, 2}, comparisons: []comparison{
		{operation.Poly, []sweep{
			{1, []int{9}, []curve{{"goflame", []float64{2}}, {"C", []float64{1}}, {"gonum", []float64{2.001}}}},
			{2, []int{9}, []curve{{"goflame", []float64{3}}}},
		}},
		{operation.Gemm, []sweep{
			{1, sizes, []curve{{"goflame", []float64{2, 40}}, {"MKL", []float64{4, 5}}, {"gonum", []float64{0.5}}}},
			{2, sizes, []curve{{"goflame", []float64{2, 80}}, {"MKL", []float64{2, 20}}}},
		}},
	}}
	const want = `

| | Mean, 1 thread | Worst | Mean, 2 threads | Worst | Over gonum, 1 thread | Over gonum, 2 threads | Plots |
|---|---|---|---|---|---|---|---|
| polynomial at one point, against C | 2.00× | 2.00× | – | – | 1.00× | – | [libraries](plots/poly-libraries.svg), [variants](plots/poly-variants.svg) |
| dgemm | 2.00× | 0.50× | 2.00× | 1.00× | 4.00× | – | [libraries](plots/gemm-libraries.svg) |

## GFLOP/s on 1 thread

| | n = 9 |
|---|---|
| polynomial at one point, goflame | 2.00 |
| polynomial at one point, C | 1.00 |
| polynomial at one point, plain Go loop | 2.00 |

| | n = 4 | 100 |
|---|---|---|
| dgemm, goflame | 2.00 | 40.0 |
| dgemm, MKL | 4.00 | 5.00 |
| dgemm, gonum | 0.50 | – |

## GFLOP/s on 2 threads

| | n = 9 |
|---|---|
| polynomial at one point, goflame | 3.00 |

| | n = 4 | 100 |
|---|---|---|
| dgemm, goflame | 2.00 | 80.0 |
| dgemm, MKL | 2.00 | 20.0 |

## Losses on 1 thread

| | Behind | Ratio |
|---|---|---|
| polynomial at one point | plain Go loop | 0.99× at n = 9 |
| dgemm | native code | 0.50× at n = 4 |

## Losses on 2 threads

None.
`
	if _, got, _ := strings.Cut(f.markdown("docs/plots"), "over the fastest native code"); got != want {
		t.Errorf("got%swant%s", got, want)
	}
	if got := f.markdown(""); strings.Contains(got, "Plots") || strings.Contains(got, ".svg") {
		t.Errorf("links to plots that are not drawn:%s", got)
	}
}
