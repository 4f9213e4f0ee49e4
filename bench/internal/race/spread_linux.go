package race

import (
	"bytes"
	"os"
	"runtime"
	"strconv"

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
	tasks, _ := os.ReadDir("/proc/self/task")
	for _, task := range tasks {
		stat, _ := os.ReadFile("/proc/self/task/" + task.Name() + "/stat")
		id, _ := strconv.Atoi(task.Name())
		switch processor, ok := runningOn(stat); {
		case ok && taken.IsSet(processor):
			crowded = append(crowded, id)
		case ok:
			taken.Set(processor)
		}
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

// runningOn reads a thread's stat file, as proc(5) describes it.
func runningOn(stat []byte) (processor int, ok bool) {
	const state, lastProcessor = 3, 39
	fields := bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:])
	if len(fields) <= lastProcessor-state || string(fields[0]) != "R" {
		return 0, false
	}
	processor, err := strconv.Atoi(string(fields[lastProcessor-state]))
	return processor, err == nil
}
