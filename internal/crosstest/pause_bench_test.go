package crosstest

import (
	"reflect"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame"
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/poly"
	"github.com/goflame/goflame/internal/asm"
)

type load struct {
	name string
	run  func()
}

// loads returns calls of every kind, on operands that fill the workbench.
func (w *workbench) loads() []load {
	all, side := len(w.a), w.side()
	za, zx, zy := w.z[:all], w.z[all:2*all], w.z[2*all:]
	square := flame.RowMajor(side, side, w.c, side)
	return []load{
		{"dot", func() { ourBLAS.Ddot(all, w.a, 1, w.b, 1) }},
		{"dot-strided", func() { ourBLAS.Ddot(all/520, w.a, 520, w.b, -520) }},
		{"nrm2", func() { ourBLAS.Dnrm2(all, w.b, 1) }},
		{"iamax", func() { ourBLAS.Idamax(all, w.b, 1) }},
		{"copy", func() { ourBLAS.Zcopy(all, zx, 1, zy, 1) }},
		{"zero", func() { ourBLAS.Dscal(all, 0, w.c, 1) }},
		{"gemv", func() { ourBLAS.Dgemv(blas.Trans, side, side, 1, w.a, side, w.b, 1, 0, w.c, 1) }},
		{"ger", func() { ourBLAS.Dger(side, side, 1, w.a, 1, w.b, 1, w.c, side) }},
		{"symv", func() { ourBLAS.Dsymv(blas.Upper, side, 1, w.a, side, w.b, 1, 0, w.c, 1) }},
		{"syr2", func() { ourBLAS.Dsyr2(blas.Upper, side, 1, w.a, 1, w.b, 1, w.c, side) }},
		{"trmv", func() { ourBLAS.Dtrmv(blas.Upper, blas.Trans, blas.Unit, side, w.a, side, w.c, 1) }},
		{"trsv", func() { w.solve(side, 1) }},
		{"banded", func() { ourBLAS.Dgbmv(blas.Trans, all/64, all/64, 31, 32, 1, w.a, 64, w.b, 1, 0, w.c, 1) }},
		{"packed", func() { ourBLAS.Dspr2(blas.Upper, side, 1, w.a, 1, w.b, 1, w.c) }},
		{"complex-hemv", func() { ourBLAS.Zhemv(blas.Upper, side, 1, za, side, zx, 1, 0, zy, 1) }},
		{"complex-gemm", func() { w.complexGemm(blas.Trans, all/256, 40, 256) }},
		{"complex-trsm", func() {
			ourBLAS.Ztrsm(blas.Left, blas.Upper, blas.ConjTrans, blas.Unit, 32, all/32, 1i, za, 32, zy, all/32)
		}},
		{"gemm", func() { w.gemm(blas.NoTrans, blas.NoTrans, 1500, 1500, 1500) }},
		{"gemm-tall", func() { w.gemm(blas.NoTrans, blas.NoTrans, all/256, 128, 256) }},
		{"gemm-rank-32", func() { w.gemm(blas.NoTrans, blas.NoTrans, side, side, 32) }},
		{"gemm-column", func() { w.gemm(blas.NoTrans, blas.NoTrans, all/64, 1, 64) }},
		{"scale", func() { flame.Scale(-1, square) }},
		{"transpose", func() { w.transpose(side, side) }},
		{"trsm-wide", func() { w.sided(blas.Left, blas.NoTrans, 32, all/32) }},
		{"syrk", func() { w.syrk(blas.Trans, 200, all/200) }},
		{"swap-rows", func() { flame.Permute(slices.Repeat([]int{1}, side-1), square) }},
		{"norm", func() { ourLAPACK.Dlange(lapack.MaxColumnSum, side, side, w.a, side, w.c) }},
		{"cholesky", func() { w.cholesky(blas.Upper, side) }},
		{"lu", func() { w.lu(2000, 2000) }},
		{"lu-tall", func() { w.lu(all/64, 64) }},
		{"inverse", func() { ourLAPACK.Dgetri(2000, w.a, side, make([]int, 2000), w.c, side) }},
		{"qr", func() { w.qr(2000, 2000) }},
		{"qr-tall", func() { w.qr(all/64, 16) }},
		{"sylvester", func() { w.sylvester(1000) }},
		{"eigenvalues", func() { ourLAPACK.Dsyev(lapack.EVCompute, blas.Upper, 400, w.a, side, w.b, w.c, all) }},
		{"poly", func() { poly.Eval(w.b, 0.999) }},
		{"poly-compensated", func() { poly.EvalCompensated(w.b, 0.999) }},
		{"poly-many", func() { w.polynomial(100, all) }},
		{"poly-empty", func() { poly.EvalMany(w.c, nil, w.b) }},
	}
}

// pauseBench prepares for calls on one thread, with operands of 128 MB.
func pauseBench(b *testing.B) *workbench {
	goflame.Use()
	threads := flame.SetMaxThreads(1)
	b.Cleanup(func() { flame.SetMaxThreads(threads) })
	return newWorkbench(1 << 24)
}

func reportMicroseconds(b *testing.B, name string, d time.Duration) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(d.Microseconds()), name+"-µs")
}

// BenchmarkLongestKernelCall reports the longest stretch in which the runtime cannot stop
// a call. Every run makes the same kernel calls, and each counts with its least
// time over the runs, which leaves out the moments when the system took the processor away.
func BenchmarkLongestKernelCall(b *testing.B) {
	if asm.Active.String() == "go" {
		b.Skip("the runtime can stop Go code anywhere")
	}
	w := pauseBench(b)
	var least []time.Duration
	var calls int
	aroundKernels(b, reflect.ValueOf(asm.SlotsOf[float64]()), func() func() {
		start := time.Now()
		return func() {
			took := time.Since(start)
			if calls == len(least) {
				least = append(least, took)
			}
			least[calls] = min(least[calls], took)
			calls++
		}
	})
	for _, load := range w.loads() {
		b.Run(load.name, func(b *testing.B) {
			least = least[:0]
			for b.Loop() {
				w.fill()
				calls = 0
				load.run()
			}
			if len(least) == 0 {
				b.Skip("it calls no kernel")
			}
			reportMicroseconds(b, "longest", slices.Max(least))
		})
	}
}

// BenchmarkStopTheWorld reports how long it takes to stop and restart the world while
// another goroutine is in a call. That includes the times when the system gives
// either thread no processor, which plain-go shows alone.
func BenchmarkStopTheWorld(b *testing.B) {
	if runtime.GOMAXPROCS(0) < 2 {
		b.Skip("it takes two processors")
	}
	w := pauseBench(b)
	control := load{"plain-go", func() {
		for i, x := range w.b {
			w.c[i] += x
		}
	}}
	for _, load := range append([]load{control}, w.loads()...) {
		b.Run(load.name, func(b *testing.B) {
			w.fill()
			var stop atomic.Bool
			var busy sync.WaitGroup
			busy.Go(func() {
				for !stop.Load() {
					load.run()
				}
			})
			var pauses []time.Duration
			var stats runtime.MemStats
			for b.Loop() {
				time.Sleep(time.Millisecond)
				start := time.Now()
				runtime.ReadMemStats(&stats)
				pauses = append(pauses, time.Since(start))
			}
			stop.Store(true)
			busy.Wait()
			slices.Sort(pauses)
			reportMicroseconds(b, "median", pauses[len(pauses)/2])
			reportMicroseconds(b, "p99", pauses[len(pauses)*99/100])
			reportMicroseconds(b, "longest", pauses[len(pauses)-1])
		})
	}
}
