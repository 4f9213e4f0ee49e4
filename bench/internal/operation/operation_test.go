package operation

import (
	"errors"
	"math"
	"slices"
	"testing"
	"time"
)

func TestEveryEntrantPassesItsCheck(t *testing.T) {
	for _, op := range All {
		for _, n := range []int{1, 2, 7, 33} {
			work := op.Workload(n)
			for _, e := range op.Entrants(n) {
				if _, err := op.Check(e, work); err != nil {
					t.Error(err)
				}
			}
		}
	}
}

func TestCheckNoticesWrongAnswers(t *testing.T) {
	for _, op := range All {
		for name, spoil := range map[string]func(x *Operands, last *float64){
			"a small error": func(_ *Operands, last *float64) { *last += 1e-9 },
			"NaN":           func(_ *Operands, last *float64) { *last = math.NaN() },
			"infinity":      func(_ *Operands, last *float64) { *last = math.Inf(1) },
			"a failure":     func(x *Operands, _ *float64) { x.Err = errors.New("no") },
		} {
			spoilt := Entrant{Run: func(x *Operands) {
				op.Default().Run(x)
				spoil(x, &x.X.Data[len(x.X.Data)-1])
			}}
			if _, err := op.Check(spoilt, op.Workload(12)); err == nil {
				t.Errorf("%s lets %s pass", op.Name, name)
			}
		}
	}
	forgetful := Entrant{Run: func(x *Operands) { LU.Default().Run(x); clear(x.Pivots) }}
	if _, err := LU.Check(forgetful, LU.Workload(12)); err == nil {
		t.Error("LU lets wrong pivots pass")
	}
}

func TestCallsGetFreshAndVariedOperands(t *testing.T) {
	for _, n := range []int{1, 4, 30, 200} {
		const calls = 301
		var seen []float64
		LU.Workload(n).Time(func(x *Operands) {
			if slices.Contains(x.X.Data, 2) {
				t.Fatalf("n = %d: a call sees what another one wrote", n)
			}
			if len(seen) > 0 && seen[len(seen)-1] == x.X.Data[0] {
				t.Fatalf("n = %d: the same matrix comes twice running", n)
			}
			seen = append(seen, x.X.Data[0])
			x.X.Data[0], x.X.Data[n*n-1] = 2, 2
		}, calls)
		if len(seen) != calls {
			t.Errorf("n = %d: %d calls, want %d", n, len(seen), calls)
		}
	}
}

func TestSlowCallRunsOnceInABurst(t *testing.T) {
	calls := 0
	LU.Workload(100).Burst(func(*Operands) { calls++; time.Sleep(20 * time.Millisecond) }, time.Microsecond, func() {})
	if calls != 1 {
		t.Errorf("%d calls", calls)
	}
}

func TestEntrantWithItsOwnClockGetsFreshBatchesInItsHost(t *testing.T) {
	hosted, largest := false, 0
	e := Entrant{
		Host: func(calls func()) { hosted = true; calls(); hosted = false },
		Time: func(b Batch) time.Duration {
			for i, x := range b.Calls {
				if !hosted || &x.X.Data[0] != &b.X[i*b.Stride] || x.X.Data[0] == 2 {
					t.Fatalf("call %d is outside its host, out of place or stale", i)
				}
				x.X.Data[0] = 2
			}
			largest = max(largest, len(b.Calls))
			return time.Duration(len(b.Calls)) * time.Second
		},
	}
	if seconds := LU.Workload(3).Turn(e, time.Hour, func() {}); seconds != 1 || largest != batchCalls {
		t.Errorf("a call takes %v s, in batches of up to %d", seconds, largest)
	}
}

func TestBlockLeavesFourSteps(t *testing.T) {
	for n, want := range map[int]int{1: 1, 7: 1, 8: 2, 31: 4, 32: 8, 100: 16, 256: 64, 5000: 64} {
		if got := LU.Block(n); got != want {
			t.Errorf("n = %d has blocks of %d, want %d", n, got, want)
		}
	}
}
