//go:build peers && cgo && unix

package native

// #include "native.h"
import "C"

import (
	"sync"
	"time"

	"github.com/goflame/goflame/bench/internal/race"
)

// Peak returns the float64 GFLOP/s of that many threads that only multiply and add.
func (l *Libraries) Peak(threads int) (best float64) {
	const tries, steps = 60, 2 << 20
	burn := func() float64 {
		sink := C.double(0.25)
		return float64(C.multiply_add(l.width.vectors(), steps, &sink))
	}
	for try := range tries {
		var others sync.WaitGroup
		start := time.Now()
		for range threads - 1 {
			others.Go(func() { burn() })
		}
		if try%3 == 0 {
			race.Spread()
		}
		flops := burn() * float64(threads)
		others.Wait()
		best = max(best, flops/time.Since(start).Seconds()/1e9)
	}
	return best
}
