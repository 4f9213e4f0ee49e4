package race

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// Spread moves the process's running threads to processors of their own, and
// leaves them free to move again. In a virtual machine, Linux can keep two on
// one processor for a second while another is idle. A long job would not
// notice, but it would spoil every turn of a race. Spread does what it can, and
// ignores errors.
func Spread() {
	var allowed unix.CPUSet
	if runtime.GOMAXPROCS(0) == 1 || unix.SchedGetaffinity(0, &allowed) != nil {
		return
	}
	var taken unix.CPUSet
	var crowded []int
	for _, t := range runningThreads() {
		if taken.IsSet(t.processor) {
			crowded = append(crowded, t.id)
		}
		taken.Set(t.processor)
	}
	for processor, seen := 0, 0; len(crowded) > 0 && seen < allowed.Count(); processor++ {
		if !allowed.IsSet(processor) {
			continue
		}
		seen++
		if !taken.IsSet(processor) {
			var only unix.CPUSet
			only.Set(processor)
			_ = unix.SchedSetaffinity(crowded[0], &only)
			_ = unix.SchedSetaffinity(crowded[0], &allowed)
			crowded = crowded[1:]
		}
	}
}
