package race

import (
	"bytes"
	"os"
	"strconv"
)

type thread struct{ id, processor int }

// runningThreads lists the process's threads that have a processor or wait for one.
func runningThreads() (running []thread) {
	tasks, _ := os.ReadDir("/proc/self/task")
	for _, task := range tasks {
		stat, _ := os.ReadFile("/proc/self/task/" + task.Name() + "/stat")
		id, _ := strconv.Atoi(task.Name())
		if processor, ok := runningOn(stat); ok {
			running = append(running, thread{id, processor})
		}
	}
	return running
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
