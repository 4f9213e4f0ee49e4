package workers

import (
	"runtime"
	"sync"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Linux often wakes a worker on the caller's own processor. Where it knows of
// no shared cache, as in some virtual machines, it can leave the two there for
// hundreds of milliseconds while another processor is idle.

// mayMove is false under a seccomp filter, which might kill the process for setting an affinity.
var mayMove = sync.OnceValue(func() bool {
	mode, err := unix.PrctlRetInt(unix.PR_GET_SECCOMP, 0, 0, 0, 0)
	return err == nil && mode == 0
})

// currentProcessor returns where the calling thread runs, or −1.
func currentProcessor() int {
	var processor uint32
	if !mayMove() {
		return -1
	}
	if _, _, errno := unix.RawSyscall(unix.SYS_GETCPU, uintptr(unsafe.Pointer(&processor)), 0, 0); errno != 0 {
		return -1
	}
	return int(processor)
}

// leave moves the calling thread off a processor, if it is there and is allowed
// another. Its affinity is the same afterwards.
func leave(processor int) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	var allowed unix.CPUSet
	if processor < 0 || currentProcessor() != processor || unix.SchedGetaffinity(0, &allowed) != nil {
		return
	}
	others := allowed
	if others.Clear(processor); unix.SchedSetaffinity(0, &others) == nil {
		_ = unix.SchedSetaffinity(0, &allowed) // it was valid a moment ago
	}
}

// yieldProcessor lets another thread run, and reports whether a busy one did.
func yieldProcessor() (crowded bool) {
	start := time.Now()
	unix.Syscall(unix.SYS_SCHED_YIELD, 0, 0, 0)
	return time.Since(start) > 50*time.Microsecond
}
