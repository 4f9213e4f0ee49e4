//go:build peers && cgo && unix

package native

/*
#cgo CFLAGS: -O3
#cgo noescape run_batch
#cgo nocallback run_batch
#include "native.h"
*/
import "C"

import (
	"fmt"
	"time"

	"github.com/goflame/goflame/bench/internal/operation"
)

var routines = map[string]C.enum_routine{
	"dgemm": C.GEMM, "dtrsv": C.TRSV, "dtrsm": C.TRSM, "dtrmm": C.TRMM, "dsyrk": C.SYRK, "dsymm": C.SYMM,
	"dgetrf": C.GETRF, "dpotrf": C.POTRF, "dtrtri": C.TRTRI, "dlauum": C.LAUUM, "dtrsyl": C.TRSYL,
}

// Entrants returns the libraries that have the operation, to run on that many threads.
func (l *Libraries) Entrants(op *operation.Operation, threads int) (all []operation.Entrant) {
	if op.Routine == operation.Horner {
		c := &caller{routine: C.HORNER, f: C.horner(l.width.vectors())}
		return []operation.Entrant{{Name: "C", Run: c.run, Time: c.time}}
	}
	routine, known := routines[op.Routine]
	for _, lib := range l.loaded {
		if f := lib.routine(op.Routine); known && f != 0 {
			c := &caller{routine: routine, f: f}
			all = append(all, operation.Entrant{Name: lib.name, Run: c.run, Time: c.time, Host: l.host(lib, threads)})
		}
	}
	return all
}

// A caller calls one native function.
type caller struct {
	routine C.enum_routine
	f       C.function
	pivots  []C.int32_t
}

func (c *caller) time(b operation.Batch) time.Duration {
	spent, _ := c.call(&b.Calls[0], b.X, len(b.Calls), b.Stride) // failures are for run to find
	return spent
}

// run makes one call, and leaves its answer in our layout.
func (c *caller) run(x *operation.Operands) {
	if c.routine != C.GETRF {
		_, x.Err = c.call(x, x.X.Data, 1, 0)
		return
	}
	// LU alone has no mirror image. It is timed on the transpose, which is just as random.
	transpose(x.X.Data, x.N)
	_, x.Err = c.call(x, x.X.Data, 1, 0)
	transpose(x.X.Data, x.N)
	for i := range x.Pivots {
		x.Pivots[i] = int(c.pivots[i]) - 1
	}
}

// call makes calls like first, whose X are stride apart in xs.
func (c *caller) call(first *operation.Operands, xs []float64, calls, stride int) (time.Duration, error) {
	if len(c.pivots) < first.N {
		c.pivots = make([]C.int32_t, first.N)
	}
	batch := C.struct_batch{
		routine: c.routine, f: c.f,
		n: C.int(first.N), calls: C.int(calls), length: C.int(len(first.X.Data)), stride: C.int(stride),
	}
	outcome := C.run_batch(batch, elements(first.A), elements(first.B), (*C.double)(&xs[0]), &c.pivots[0])
	if outcome.info != 0 {
		return time.Duration(outcome.nanoseconds), fmt.Errorf("info is %d", outcome.info)
	}
	return time.Duration(outcome.nanoseconds), nil
}

func elements(d *operation.Dense) *C.double {
	if d == nil {
		return nil
	}
	return (*C.double)(&d.Data[0])
}

func transpose(a []float64, n int) {
	for i := range n {
		for j := range i {
			a[i*n+j], a[j*n+i] = a[j*n+i], a[i*n+j]
		}
	}
}
