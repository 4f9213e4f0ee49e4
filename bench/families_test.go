package main

import (
	"flag"
	"fmt"
	"strings"
	"testing"

	"github.com/goflame/goflame/bench/internal/operation"
)

// These time every variant beside the default and gonum:
//
//	go test ./bench -run '^$' -bench '^BenchmarkLU$' -count 6 | benchstat -col /variant -

func BenchmarkPoly(b *testing.B)        { benchmarkVariants(b, operation.Poly) }
func BenchmarkPolyMany(b *testing.B)    { benchmarkVariants(b, operation.PolyMany) }
func BenchmarkGemm(b *testing.B)        { benchmarkVariants(b, operation.Gemm) }
func BenchmarkTrsv(b *testing.B)        { benchmarkVariants(b, operation.Trsv) }
func BenchmarkTrsm(b *testing.B)        { benchmarkVariants(b, operation.Trsm) }
func BenchmarkLU(b *testing.B)          { benchmarkVariants(b, operation.LU) }
func BenchmarkLUUnpivoted(b *testing.B) { benchmarkVariants(b, operation.LUUnpivoted) }
func BenchmarkTrmm(b *testing.B)        { benchmarkVariants(b, operation.Trmm) }
func BenchmarkSyrk(b *testing.B)        { benchmarkVariants(b, operation.Syrk) }
func BenchmarkSymm(b *testing.B)        { benchmarkVariants(b, operation.Symm) }
func BenchmarkChol(b *testing.B)        { benchmarkVariants(b, operation.Chol) }
func BenchmarkTrinv(b *testing.B)       { benchmarkVariants(b, operation.Trinv) }
func BenchmarkTtmm(b *testing.B)        { benchmarkVariants(b, operation.Ttmm) }
func BenchmarkSylv(b *testing.B)        { benchmarkVariants(b, operation.Sylv) }
func BenchmarkLyap(b *testing.B)        { benchmarkVariants(b, operation.Lyap) }

func benchmarkVariants(b *testing.B, op *operation.Operation) {
	for _, n := range op.Few {
		for _, e := range op.Entrants(n) {
			benchmark(b, fmt.Sprintf("variant=%s/n=%d", strings.TrimPrefix(e.Name, "variant"), n), op, e, n)
		}
	}
}

// BenchmarkSweep times the defaults at every size, to show cliffs. It runs only when named:
//
//	go test ./bench -run '^$' -bench 'Sweep/op=LU$' -benchtime 20ms -cpu 1
func BenchmarkSweep(b *testing.B) {
	if !strings.Contains(flag.Lookup("test.bench").Value.String(), "Sweep") {
		b.Skip("select it by name")
	}
	for _, op := range operation.All {
		for n := 1; n <= 300; n++ {
			benchmark(b, fmt.Sprintf("op=%s/n=%d", op.Name, n), op, op.Default(), n)
		}
	}
}

func benchmark(b *testing.B, name string, op *operation.Operation, e operation.Entrant, n int) {
	var work *operation.Workload
	b.Run(name, func(b *testing.B) {
		if work == nil {
			work = op.Workload(n)
		}
		// This also refills the pools that the collection before each run has drained.
		if _, err := op.Check(e, work); err != nil {
			b.Fatal(err)
		}
		b.ReportAllocs()
		b.ResetTimer()
		// Stopping b's timer to restore operands would take longer than a small call does.
		seconds := work.Time(e.Run, b.N).Seconds() / float64(b.N)
		b.StopTimer()
		b.ReportMetric(seconds*1e9, "ns/op")
		b.ReportMetric(op.GFLOPS(n, seconds), "GFLOP/s")
	})
}
