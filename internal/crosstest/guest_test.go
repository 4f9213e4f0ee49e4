package crosstest

// These tests hold the library to being a good guest in a service.

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"reflect"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"runtime/pprof"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"go.uber.org/goleak"
	"gonum.org/v1/gonum/mat"

	"github.com/goflame/goflame"
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/testkit"
)

// threaded is an order at which a product is worth three threads.
const threaded = 190

// multiply returns an element of a product of order n, which should be n.
func multiply(n int) float64 {
	goflame.Use()
	a := mat.NewDense(n, n, slices.Repeat([]float64{1}, n*n))
	var c mat.Dense
	c.Mul(a, a)
	return c.At(n-1, n-1)
}

func eachProcs(t *testing.T, test func(t *testing.T, procs int)) {
	if !testkit.Instrumented() {
		testkit.SkipIfShort(t)
	}
	for _, procs := range []int{1, 3, 64} {
		t.Run(fmt.Sprint(procs), func(t *testing.T) {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(procs))
			workers.Insistent = true
			defer func() { workers.Insistent = false }()
			test(t, procs)
		})
	}
}

// inChild runs the test again in a new process, where isChild holds, and returns what that prints.
func inChild(t *testing.T, environment ...string) string {
	name, _, _ := strings.Cut(t.Name(), "/")
	child := exec.Command(os.Args[0], "-test.run=^"+name+"$", "child")
	child.Env = append(os.Environ(), environment...)
	output, err := child.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", environment, err, output)
	}
	return string(output)
}

func isChild() bool { return slices.Contains(os.Args, "child") }

func TestInsideAndOutsideSynctestBubbles(t *testing.T) {
	if !isChild() {
		// The first call of the process is made in a bubble.
		eachProcs(t, func(t *testing.T, procs int) { inChild(t, fmt.Sprint("GOMAXPROCS=", procs)) })
		return
	}
	for range 2 {
		synctest.Test(t, func(t *testing.T) {
			if multiply(100) != 100 || multiply(threaded) != threaded {
				t.Error("wrong product in a bubble")
			}
		})
		if multiply(threaded) != threaded {
			t.Error("wrong product outside")
		}
	}
}

func TestNoGoroutineIsLeft(t *testing.T) {
	eachProcs(t, func(t *testing.T, _ int) {
		defer goleak.VerifyNone(t)
		multiply(threaded)
		w := newWorkbench(330 * 330)
		w.fill()
		w.lu(330, 330)
	})
}

// inKernels calls f at the start of every kernel for float64, until the test ends.
func inKernels(t *testing.T, f func()) {
	aroundKernels(t, reflect.ValueOf(asm.SlotsOf[float64]()), func() func() {
		f()
		return func() {}
	})
}

func TestHelpersCarryTheirCallersLabels(t *testing.T) {
	eachProcs(t, func(t *testing.T, procs int) {
		var profile bytes.Buffer
		var arrivals atomic.Int64
		var taken chan struct{}
		// Threads wait in their first kernel until two are there, so that the profile has a helper at work.
		inKernels(t, func() {
			if arrivals.Add(1) == int64(min(procs, 2)) {
				_ = pprof.Lookup("goroutine").WriteTo(&profile, 1)
				close(taken)
			}
			<-taken
		})
		for _, name := range []string{"first", "second"} {
			profile.Reset()
			arrivals.Store(0)
			taken = make(chan struct{})
			pprof.Do(context.Background(), pprof.Labels("caller", name), func(context.Context) { multiply(threaded) })
			helpers := 0
			for group := range strings.SplitSeq(profile.String(), "\n\n") {
				if strings.Contains(group, "workers.(*Team).serve") {
					if helpers++; !strings.Contains(group, `"caller":"`+name+`"`) {
						t.Errorf("the %s caller has a helper without its label:\n%s", name, group)
					}
				}
			}
			if (helpers > 0) != (procs > 1) {
				t.Errorf("the profile shows %d groups of helpers:\n%s", helpers, &profile)
			}
		}
	})
}

// goroutinesOf returns how many goroutines f starts.
func goroutinesOf(f func()) uint64 {
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // a collection may start some too
	sample := []metrics.Sample{{Name: "/sched/goroutines-created:goroutines"}}
	metrics.Read(sample)
	before := sample[0].Value.Uint64()
	f()
	metrics.Read(sample)
	return sample[0].Value.Uint64() - before
}

// Waking a processor would cost such a call more than its arithmetic does.
func TestMidSizeCallsStartNoThread(t *testing.T) {
	eachProcs(t, func(t *testing.T, procs int) {
		if started := goroutinesOf(func() { multiply(100); multiply(128) }); started > 0 {
			t.Errorf("%d goroutines were started", started)
		}
		if started := goroutinesOf(func() { multiply(threaded) }); (started > 0) != (procs > 1) {
			t.Errorf("a larger call started %d", started)
		}
	})
}

type blockingJob struct {
	started *atomic.Int64
	release chan struct{}
}

func (j blockingJob) Run(int) {
	j.started.Add(1)
	<-j.release
}

// A stranger's job has many tasks on offer, each of which blocks. A caller who took one up would never return.
func TestCallerDoesOnlyItsOwnWork(t *testing.T) {
	eachProcs(t, func(t *testing.T, procs int) {
		for _, threads := range []int{min(2, procs), procs} {
			job := blockingJob{new(atomic.Int64), make(chan struct{})}
			var stranger sync.WaitGroup
			stranger.Go(func() { workers.Spread(threads, 1000, job) })
			for job.started.Load() < int64(threads) {
				runtime.Gosched()
			}
			if multiply(128) != 128 || multiply(threaded) != threaded || job.started.Load() != int64(threads) {
				t.Errorf("a product is wrong, or more than %d of the stranger's tasks started", threads)
			}
			close(job.release)
			stranger.Wait()
		}
	})
}

func TestEnvironmentCapsTheThreads(t *testing.T) {
	if isChild() {
		// A team starts one goroutine besides its helpers.
		workers.Insistent = true
		fmt.Print(goroutinesOf(func() { multiply(300) }), " ")
		return
	}
	testkit.SkipIfShort(t)
	for value, want := range map[string]string{"": "4 ", "1": "0 ", "2": "2 ", "9": "4 ", "many": "goflame: ignoring GOFLAME_THREADS=many"} {
		if output := inChild(t, "GOMAXPROCS=4", "GOFLAME_THREADS="+value); !strings.HasPrefix(output, want) {
			t.Errorf("GOFLAME_THREADS=%s: the output is %q, want %q", value, output, want)
		}
	}
}
