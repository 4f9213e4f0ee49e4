package workers

import (
	"runtime"
	"testing"

	"golang.org/x/sys/unix"
)

func TestLeaveKeepsTheAffinity(t *testing.T) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	var before, after unix.CPUSet
	if err := unix.SchedGetaffinity(0, &before); err != nil {
		t.Skip(err)
	}
	for range 10 {
		leave(currentProcessor())
	}
	if err := unix.SchedGetaffinity(0, &after); err != nil || after != before {
		t.Errorf("the affinity went from %v to %v (%v)", before, after, err)
	}
}
