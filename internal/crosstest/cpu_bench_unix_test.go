//go:build unix

package crosstest

import (
	"fmt"
	"testing"
	"time"

	"golang.org/x/sys/unix"
	"gonum.org/v1/gonum/blas"

	"github.com/goflame/goflame/flame"
)

// BenchmarkOccasionalCall reports the processor time of a product that is made every 2 ms.
func BenchmarkOccasionalCall(b *testing.B) {
	used := func() time.Duration {
		var usage unix.Rusage
		if err := unix.Getrusage(unix.RUSAGE_SELF, &usage); err != nil {
			b.Fatal(err)
		}
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	w := newWorkbench(300 * 300)
	w.fill()
	for _, n := range []int{100, 170, 300} {
		for _, threads := range []int{1, 0} {
			b.Run(fmt.Sprintf("n=%d/cap=%d", n, threads), func(b *testing.B) {
				defer flame.SetMaxThreads(flame.SetMaxThreads(threads))
				before := used()
				for b.Loop() {
					time.Sleep(2 * time.Millisecond)
					w.gemm(blas.NoTrans, blas.NoTrans, n, n, n)
				}
				reportMicroseconds(b, "cpu", (used()-before)/time.Duration(b.N))
			})
		}
	}
}
