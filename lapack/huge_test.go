//go:build linux && (amd64 || arm64)

package lapack

import (
	"math"
	"reflect"
	"slices"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/testkit"
)

// sparse returns a terabyte of which only the pages that are touched exist.
func sparse(t *testing.T) []float64 {
	testkit.SkipIfShort(t)
	space, err := unix.Mmap(-1, 0, 1<<40, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE|unix.MAP_NORESERVE)
	if err != nil {
		t.Skip("no address space:", err)
	}
	t.Cleanup(func() { _ = unix.Munmap(space) })
	return unsafe.Slice((*float64)(unsafe.Pointer(&space[0])), len(space)/8)
}

// enlarged multiplies every size of a call, and returns the places of its matrices among the arguments.
func enlarged(call []any, times int) (larger []any, matrices []int) {
	larger = slices.Clone(call)
	for i, arg := range call {
		switch n := arg.(type) {
		case int:
			larger[i] = n * times
		case ints:
			larger[i] = n * ints(times)
		case cycle:
			larger[i] = n * cycle(times)
		case floats:
			larger[i] = n * floats(times)
			if isMatrix(call, i) {
				larger[i], matrices = n*floats(times*times), append(matrices, i-1)
			}
		}
	}
	return larger, matrices
}

// withStride makes a call with one matrix spread over space. It returns all the
// numbers that the call leaves behind, and what it panics with.
func withStride(call []any, place, stride int, space []float64) (numbers []float64, wrote bool, complaint string) {
	args := materialize(call)
	a, cols := args[place].Interface().([]float64), int(args[place+1].Int())
	for i := 0; i < len(a); i += cols + 1 {
		a[i] = float64(cols) // for a Cholesky factorization to reach its end
	}
	for i := range len(a) / cols {
		copy(space[i*stride:], a[i*cols:][:cols])
	}
	gather := func(values []reflect.Value) (all []float64) {
		for i := range len(a) / cols {
			all = append(all, space[i*stride:][:cols]...)
		}
		for _, value := range values {
			if x, ok := value.Interface().([]float64); ok && len(x) < len(space) {
				all = append(all, x...)
			} else if value.CanFloat() {
				all = append(all, value.Float())
			}
		}
		return all
	}
	args[place], args[place+1] = reflect.ValueOf(space), reflect.ValueOf(stride)
	before := gather(args)
	complaint = complaintOf(func() { args = append(args, reflect.ValueOf(impl).MethodByName(call[0].(string)).Call(args)...) })
	numbers = gather(args)
	return numbers, !slices.Equal(numbers, before), complaint
}

func TestOffsetsPast32Bits(t *testing.T) {
	space := sparse(t)
	useOurBLAS(t)
	testkit.EachISA(t, func(t *testing.T) {
		for _, good := range goodCalls {
			call, matrices := enlarged(good, 9)
			if call[0] == "Dsyev" {
				call[len(call)-2], call[len(call)-1] = floats(999), 999 // its least workspace is not proportional to n
			}
			for _, place := range matrices {
				want, _, _ := withStride(call, place, 101, space)
				if got, _, complaint := withStride(call, place, strided.Limit, space); complaint != "" || !slices.Equal(got, want) {
					t.Errorf("%v: the largest stride at %d changes the result, or panics with %q", call, place, complaint)
				}
				if _, wrote, complaint := withStride(call, place, strided.Limit+1, space); complaint != strided.TooLarge || wrote {
					t.Errorf("%v: too large a stride at %d panics with %q, wrote: %t", call, place, complaint, wrote)
				}
			}
		}
	})
}

func TestASingleRow(t *testing.T) {
	a, b := []float64{4}, []float64{8, 12}
	impl.Dpotrf(blas.Upper, 1, a, math.MaxInt)
	impl.Dpotrs(blas.Upper, 1, 2, a, math.MaxInt, b, 1<<32)
	if norm := impl.Dlange(lapack.MaxRowSum, 1, 2, b, 1<<31, nil); norm != 5 {
		t.Errorf("the solution %v has norm %v", b, norm)
	}
	row := sparse(t)[:1<<31]
	if got := complaintOf(func() { impl.Dlange(lapack.MaxAbs, 1, len(row), row, len(row), nil) }); got != strided.TooLarge {
		t.Errorf("too long a row panics with %q", got)
	}
}
