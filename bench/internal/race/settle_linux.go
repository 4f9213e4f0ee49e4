package race

import (
	"runtime"
	"slices"
	"time"

	"golang.org/x/sys/unix"
)

// mostPolls outlasts the 200 ms for which OpenMP's threads spin by default.
const mostPolls = 300

// Settle returns once the process's other threads have gone to sleep, or plainly will not.
func Settle() { waitWhile(othersRun) }

func waitWhile(busy func() bool) {
	for polls := 0; polls < mostPolls && busy(); polls++ {
		time.Sleep(time.Millisecond)
	}
}

func othersRun() bool {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	self := unix.Gettid()
	return slices.ContainsFunc(runningThreads(), func(t thread) bool { return t.id != self })
}
