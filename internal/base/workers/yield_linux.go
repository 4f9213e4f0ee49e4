package workers

import "syscall"

// yieldProcessor lets another thread run. Linux often wakes a helper on its caller's processor,
// where one that only spun would hold up the other. Go's runtime makes the same system call.
func yieldProcessor() { _, _, _ = syscall.RawSyscall(syscall.SYS_SCHED_YIELD, 0, 0, 0) }
