package workers

import "syscall"

// yieldProcessor lets another thread run. Linux often wakes a worker on the
// caller's own processor, where spinning would take the caller's time.
func yieldProcessor() { syscall.Syscall(syscall.SYS_SCHED_YIELD, 0, 0, 0) }
