package race

import (
	"runtime"
	"sync/atomic"
	"testing"
)

func TestWaitEndsWithTheSpinningOrGivesUp(t *testing.T) {
	for busyPolls, want := range map[int]int{0: 1, 3: 4, 2 * mostPolls: mostPolls} {
		polls := 0
		waitWhile(func() bool { polls++; return polls <= busyPolls })
		if polls != want {
			t.Errorf("busy for %d polls: %d were made, want %d", busyPolls, polls, want)
		}
	}
}

func TestSpinningThreadIsSeen(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	var stop atomic.Bool
	defer stop.Store(true)
	go func() {
		for !stop.Load() {
		}
	}()
	seen := false
	waitWhile(func() bool { seen = othersRun(); return !seen })
	if !seen {
		t.Error("no other thread counts as running")
	}
}
