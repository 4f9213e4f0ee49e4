//go:build !linux

package workers

func currentProcessor() int          { return -1 }
func leave(int)                      {}
func yieldProcessor() (crowded bool) { return false }
