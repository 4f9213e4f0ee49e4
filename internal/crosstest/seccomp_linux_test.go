package crosstest

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// forbid has the system kill the process, on any thread, for one of these calls.
func forbid(calls ...uint32) error {
	program := []unix.SockFilter{{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS}} // the number of the call
	for _, call := range calls {
		program = append(program,
			unix.SockFilter{Code: unix.BPF_JMP | unix.BPF_JEQ | unix.BPF_K, K: call, Jf: 1},
			unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_KILL_PROCESS})
	}
	program = append(program, unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_ALLOW})
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if err := unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
		return err
	}
	filter := unix.SockFprog{Len: uint16(len(program)), Filter: &program[0]}
	if _, _, errno := unix.Syscall(unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, unix.SECCOMP_FILTER_FLAG_TSYNC, uintptr(unsafe.Pointer(&filter))); errno != 0 {
		return errno
	}
	return nil
}

func TestUnderASeccompFilter(t *testing.T) {
	if isChild() {
		multiply(threaded)
		if err := forbid(unix.SYS_SCHED_SETAFFINITY, unix.SYS_GETCPU); err != nil {
			fmt.Println("no filter:", err)
			return
		}
		for range 3 {
			if multiply(threaded) != threaded {
				t.Error("wrong product")
			}
		}
		return
	}
	eachProcs(t, func(t *testing.T, procs int) {
		if output := inChild(t, fmt.Sprint("GOMAXPROCS=", procs)); strings.HasPrefix(output, "no filter") {
			t.Skip(output)
		}
	})
}
