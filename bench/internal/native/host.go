//go:build peers && cgo && unix

package native

import "runtime"

// A leader is the one system thread that makes every parallel call. OpenMP
// keeps a team for each thread that calls it, and a goroutine wanders.
type leader chan func()

func startLeader() leader {
	jobs := make(leader)
	go func() {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		for job := range jobs {
			job()
		}
	}()
	return jobs
}

func (l leader) do(job func()) {
	done := make(chan struct{})
	l <- func() {
		defer close(done)
		job()
	}
	<-done
}

// host returns the Host of a library's entrants.
func (l *Libraries) host(lib *library, threads int) func(calls func()) {
	return func(calls func()) {
		job := func() {
			lib.setThreads(threads)
			calls()
		}
		if threads > 1 {
			l.leader.do(job)
			return
		}
		// Staying here gives the library the processor that the Go entrants have.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		job()
	}
}
