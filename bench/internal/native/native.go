//go:build peers && cgo && unix

// Package native runs the operations on OpenBLAS, BLIS and plain C, and
// measures the processor's peak. It loads the libraries at run time, so it
// builds without them.
package native

/*
#cgo CFLAGS: -O3
#cgo linux LDFLAGS: -ldl
#cgo noescape run
#cgo nocallback run
#include <dlfcn.h>
#include <stdlib.h>
#include "native.h"
*/
import "C"

import (
	"fmt"
	"os"
	"runtime"
	"strconv"
	"sync"
	"time"
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/goflame/goflame/asm"
	"github.com/goflame/goflame/bench/internal/operation"
	"github.com/goflame/goflame/bench/internal/race"
)

// Libraries is the native code that goflame is compared with.
type Libraries struct {
	openBLAS, blis library
	level
}

// A level is a width of vector, and each library's name for its kernels of that width.
type level struct {
	vectors        C.enum_vectors
	openBLASKernel string
	blisKernel     string
}

// widest stops at AVX2 where goflame does.
func widest() level {
	switch x86 := cpu.X86; {
	case asm.Active() != "avx2" && x86.HasAVX512F && x86.HasAVX512DQ && x86.HasAVX512BW && x86.HasAVX512VL:
		return level{C.AVX512, "SkylakeX", "skx"}
	case x86.HasAVX2 && x86.HasFMA:
		return level{C.AVX2, "Haswell", "haswell"}
	}
	return level{vectors: C.BASELINE}
}

// Open loads the libraries, for up to the given number of threads. It names
// their kernels for them, since they fall back on slow ones on a processor
// newer than they are.
func Open(threads int) (*Libraries, error) {
	l := &Libraries{level: widest()}
	for _, name := range []string{"OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE", "BLIS_ARCH_TYPE", "BLIS_JC_NT", "BLIS_PC_NT", "BLIS_IC_NT", "BLIS_JR_NT", "BLIS_IR_NT"} {
		os.Unsetenv(name)
	}
	os.Setenv("OPENBLAS_NUM_THREADS", strconv.Itoa(threads))
	os.Setenv("OPENBLAS_THREAD_TIMEOUT", strconv.Itoa(openBLASSpinLog))
	if l.openBLASKernel != "" {
		os.Setenv("OPENBLAS_CORETYPE", l.openBLASKernel)
	}
	var err error
	if l.openBLAS, err = load("OpenBLAS", "libopenblas.so.0", "openblas_set_num_threads", "openblas_get_config"); err != nil {
		return nil, err
	}
	if l.blis, err = load("BLIS", "libblis.so.4", "bli_init", "bli_thread_set_num_threads", "bli_info_get_version_str", "bli_arch_string", "bli_arch_query_id"); err != nil {
		return nil, err
	}
	// BLIS reads a number when it starts, and the numbers change between versions. The last is generic's.
	for id := 0; l.blisKernel != "" && l.blis.text("bli_arch_string", id) != "generic"; id++ {
		if l.blis.text("bli_arch_string", id) == l.blisKernel {
			os.Setenv("BLIS_ARCH_TYPE", strconv.Itoa(id))
		}
	}
	C.call(l.blis.function("bli_init"))
	return l, nil
}

// OpenBLAS's idle threads spin for 2²⁴ cycles. That bridges the gaps between
// its own calls, and is short enough to wait out before another library's turn.
const (
	openBLASSpinLog = 24
	openBLASLinger  = 12 * time.Millisecond
)

type library struct {
	name   string
	handle unsafe.Pointer
}

func load(name, file string, needed ...string) (library, error) {
	const remedy = "On Debian or Ubuntu: apt-get install libopenblas0-pthread libblis4-pthread"
	runtime.LockOSThread() // dlerror's message belongs to the thread
	defer runtime.UnlockOSThread()
	path := C.CString(file)
	defer C.free(unsafe.Pointer(path))
	l := library{name, C.dlopen(path, C.RTLD_NOW|C.RTLD_LOCAL)}
	if l.handle == nil {
		return l, fmt.Errorf("cannot load %s: %s\n%s", name, C.GoString(C.dlerror()), remedy)
	}
	for _, symbol := range needed {
		if l.function(symbol) == 0 {
			return l, fmt.Errorf("cannot use %s: %s has no %s\n%s", name, file, symbol, remedy)
		}
	}
	return l, nil
}

// function returns 0 if the library lacks the symbol.
func (l library) function(symbol string) C.function {
	name := C.CString(symbol)
	defer C.free(unsafe.Pointer(name))
	return C.look_up(l.handle, name)
}

func (l library) text(symbol string, argument int) string {
	return C.GoString(C.call_for_text(l.function(symbol), C.int(argument)))
}

// Versions returns what each library says of itself and of the kernels that it runs.
func (l *Libraries) Versions() []string {
	kernels := l.blis.text("bli_arch_string", int(C.call_for_int(l.blis.function("bli_arch_query_id"))))
	return []string{
		l.openBLAS.text("openblas_get_config", 0),
		fmt.Sprintf("BLIS %s %s", l.blis.text("bli_info_get_version_str", 0), kernels),
	}
}

// Peak returns the float64 GFLOP/s of that many threads that only multiply and add.
func (l *Libraries) Peak(threads int) (best float64) {
	const tries, steps = 60, 2 << 20
	burn := func() float64 {
		sink := C.double(0.25)
		return float64(C.multiply_add(l.vectors, steps, &sink))
	}
	for try := range tries {
		var others sync.WaitGroup
		start := time.Now()
		for range threads - 1 {
			others.Go(func() { burn() })
		}
		if try%3 == 0 {
			race.Spread()
		}
		flops := burn() * float64(threads)
		others.Wait()
		best = max(best, flops/time.Since(start).Seconds()/1e9)
	}
	return best
}

var routines = map[string]C.enum_routine{
	"dgemm": C.GEMM, "dtrsv": C.TRSV, "dtrsm": C.TRSM, "dtrmm": C.TRMM, "dsyrk": C.SYRK, "dsymm": C.SYMM,
	"dgetrf": C.GETRF, "dpotrf": C.POTRF, "dtrtri": C.TRTRI, "dlauum": C.LAUUM, "dtrsyl": C.TRSYL,
}

// Entrants sets the libraries' threads, and returns those that have the operation.
func (l *Libraries) Entrants(op *operation.Operation, threads int) (all []operation.Entrant) {
	C.call_with_int(l.openBLAS.function("openblas_set_num_threads"), C.int(threads))
	C.call_with_long(l.blis.function("bli_thread_set_num_threads"), C.int64_t(threads))
	if op.Routine == "horner" {
		return []operation.Entrant{entrant("C", C.HORNER, C.horner(l.vectors))}
	}
	for _, lib := range []library{l.openBLAS, l.blis} {
		routine, known := routines[op.Routine]
		if f := lib.function(op.Routine + "_"); known && f != 0 {
			e := entrant(lib.name, routine, f)
			if lib == l.openBLAS && threads > 1 {
				e.Linger = openBLASLinger
			}
			all = append(all, e)
		}
	}
	return all
}

func entrant(name string, routine C.enum_routine, f C.function) operation.Entrant {
	data := func(d *operation.Dense) *C.double {
		if d == nil {
			return nil
		}
		return (*C.double)(&d.Data[0])
	}
	var pivots []int32
	e := operation.Entrant{Name: name, Run: func(x *operation.Operands) {
		if len(pivots) < x.N {
			pivots = make([]int32, x.N)
		}
		if info := C.run(routine, f, C.int(x.N), data(x.A), data(x.B), data(&x.X), C.int(len(x.X.Data)), (*C.int32_t)(&pivots[0])); info != 0 {
			x.Err = fmt.Errorf("info is %d", info)
		}
	}}
	// LU alone has no mirror image. It is timed on the transpose, which is just as random.
	if routine == C.GETRF {
		e.Answer = func(x *operation.Operands) {
			transpose(x.X.Data, x.N)
			e.Run(x)
			transpose(x.X.Data, x.N)
			for i := range x.Pivots {
				x.Pivots[i] = int(pivots[i]) - 1
			}
		}
	}
	return e
}

func transpose(a []float64, n int) {
	for i := range n {
		for j := range i {
			a[i*n+j], a[j*n+i] = a[j*n+i], a[i*n+j]
		}
	}
}
