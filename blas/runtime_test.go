package blas

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/testkit"
)

// watch makes the kernels report how many cache lines each call may touch in one operand.
func watch(t *testing.T, set asm.Slots, lines func(int)) {
	const line = 8 // elements, at least
	run := func(n int, incs ...int) int {
		if slices.Min(incs) < 1 || slices.Max(incs) > 2 {
			return n
		}
		return n * slices.Max(incs) / line
	}
	for _, field := range reflect.ValueOf(set).Fields() {
		switch f := field.Interface().(type) {
		case *kernel.Func[kernel.Reduction]:
			before(t, f, func(a *kernel.Reduction) { lines(run(a.N, a.IncX, a.IncY)) })
		case *kernel.Func[kernel.Map]:
			before(t, f, func(a *kernel.Map) { lines(run(a.N, a.IncX, a.IncY)) })
		case *kernel.Func[kernel.Gemv]:
			before(t, f, func(a *kernel.Gemv) {
				lines(min(a.Rows*max(1, run(a.Cols, a.ACol)), a.Cols*max(1, run(a.Rows, a.ARow))))
			})
		case *kernel.Func[kernel.Update]:
			before(t, f, func(a *kernel.Update) { lines(a.Rows * (a.Cols + a.Grow*a.Rows/2) / line) })
		}
	}
}

func before[A kernel.Args](t *testing.T, f *kernel.Func[A], hook func(*A)) {
	if f == nil {
		return // float32 lacks it
	}
	inner := *f
	t.Cleanup(func() { *f = inner })
	*f = func(args *A) {
		hook(args)
		inner(args)
	}
}

// The runtime cannot stop a goroutine in a kernel. At 25 ns for a line from
// main memory, the bound here is about 100 µs.
func TestKernelCallsAreShort(t *testing.T) {
	defer workers.SetLimit(workers.SetLimit(1))
	testkit.EachISA(t, func(t *testing.T) {
		most := 0
		note := func(lines int) { most = max(most, lines) }
		watch(t, asm.SlotsOf[float32](), note)
		watch(t, asm.SlotsOf[float64](), note)
		eachRoutineThat(t, func(r routine) bool { return r.level() < 3 }, func(t *testing.T, r routine, rnd *rand.Rand) {
			for _, size := range r.largeSizes() {
				c := r.drawBusy(rnd, size)
				if c.result(); most > 4096 {
					t.Errorf("%v: one call of a kernel touched %d cache lines", c, most)
					most = 0
				}
			}
		})
		if most == 0 {
			t.Error("no kernel was called")
		}
	})
}

func TestNoAllocation(t *testing.T) {
	testkit.SkipIfInstrumented(t)
	eachRoutine(t, func(t *testing.T, r routine, rnd *rand.Rand) {
		allocations := func(c *call) float64 {
			memories, free := c.store(placement{})
			defer free()
			method := reflect.ValueOf(Implementation{}).MethodByName(c.name)
			args := c.arguments(method.Type(), memories)
			return testkit.Allocations(func() { method.Call(args) })
		}
		ofReflection := allocations(r.draw(rnd, 0, 0, 0))
		for _, n := range []int{3, 13, 13, 13, 40, 40} {
			if c := r.drawBusy(rnd, [3]int{n, n, n}); allocations(c) > ofReflection {
				t.Errorf("%v allocates", c)
			}
		}
		for i := 0; i < 12 && r.level() == 3 && r.has("m") && r.has("k"); i++ {
			if c := r.drawBusy(rnd, [][3]int{{3, 4000, 9}, {100, 6, 100}}[i%2]); allocations(c) > ofReflection {
				t.Errorf("%v allocates", c)
			}
		}
	})
}
