package lapack

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"
)

// These stand for slices of a given length.
type (
	floats int
	ints   int
	cycle  int // a permutation
)

// goodCalls have the least of everything, so that any argument is one step from bad.
var goodCalls = [][]any{
	{"Dgetrf", 4, 3, floats(12), 3, ints(3)},
	{"Dgetrs", blas.Trans, 3, 2, floats(9), 3, ints(3), floats(6), 2},
	{"Dgesv", 3, 2, floats(9), 3, ints(3), floats(6), 2},
	{"Dgeqrf", 4, 3, floats(12), 3, floats(3), floats(3), 3},
	{"Dgelqf", 3, 4, floats(12), 4, floats(3), floats(3), 3},
	{"Dorgqr", 3, 3, 3, floats(9), 3, floats(3), floats(3), 3},
	{"Dorgqr", 5, 3, 2, floats(15), 3, floats(2), floats(3), 3},
	{"Dorglq", 3, 3, 3, floats(9), 3, floats(3), floats(3), 3},
	{"Dorglq", 3, 5, 2, floats(15), 5, floats(2), floats(3), 3},
	{"Dormqr", blas.Left, blas.Trans, 3, 2, 3, floats(9), 3, floats(3), floats(6), 2, floats(2), 2},
	{"Dormqr", blas.Right, blas.NoTrans, 2, 4, 3, floats(12), 3, floats(3), floats(8), 4, floats(2), 2},
	{"Dormlq", blas.Left, blas.Trans, 4, 2, 3, floats(12), 4, floats(3), floats(8), 2, floats(2), 2},
	{"Dormlq", blas.Right, blas.NoTrans, 2, 3, 3, floats(9), 3, floats(3), floats(6), 3, floats(2), 2},
	{"Dgels", blas.NoTrans, 4, 3, 2, floats(12), 3, floats(8), 2, floats(6), 6},
	{"Dgels", blas.Trans, 2, 4, 3, floats(8), 4, floats(12), 3, floats(5), 5},
	{"Dgetri", 3, floats(9), 3, ints(3), floats(3), 3},
	{"Dpotrf", blas.Upper, 3, floats(9), 3},
	{"Dpotrs", blas.Upper, 3, 2, floats(9), 3, floats(6), 2},
	{"Dpotri", blas.Lower, 3, floats(9), 3},
	{"Dtrtri", blas.Upper, blas.Unit, 3, floats(9), 3},
	{"Dlauum", blas.Lower, 3, floats(9), 3},
	{"Dtrtrs", blas.Upper, blas.Trans, blas.Unit, 3, 2, floats(9), 3, floats(6), 2},
	{"Dsyev", lapack.EVNone, blas.Upper, 3, floats(9), 3, floats(3), floats(8), 8},
	{"Dlange", lapack.MaxColumnSum, 4, 3, floats(12), 3, floats(3)},
	{"Dlansy", lapack.MaxColumnSum, blas.Upper, 3, floats(9), 3, floats(3)},
	{"Dlantr", lapack.MaxColumnSum, blas.Upper, blas.Unit, 4, 3, floats(12), 3, floats(3)},
	{"Dgecon", lapack.MaxColumnSum, 3, floats(9), 3, 1.0, floats(12), ints(3)},
	{"Dpocon", blas.Upper, 3, floats(9), 3, 1.0, floats(9), ints(3)},
	{"Dtrcon", lapack.MaxColumnSum, blas.Upper, blas.Unit, 3, floats(9), 3, floats(9), ints(3)},
	{"Dgeev", lapack.LeftEVCompute, lapack.RightEVCompute, 3, floats(9), 3, floats(3), floats(3), floats(9), 3, floats(9), 3, floats(12), 12},
	{"Dgesvd", lapack.SVDAll, lapack.SVDStore, 4, 3, floats(12), 3, floats(3), floats(16), 4, floats(9), 3, floats(15), 15},
	{"Dgesvd", lapack.SVDStore, lapack.SVDAll, 3, 4, floats(12), 4, floats(3), floats(9), 3, floats(16), 4, floats(15), 15},
	{"Dggsvd3", lapack.GSVDU, lapack.GSVDV, lapack.GSVDQ, 4, 3, 5, floats(12), 3, floats(15), 3, floats(3), floats(3), floats(16), 4, floats(25), 5, floats(9), 3, floats(13), 13, ints(3)},
	{"Dgeqp3", 4, 3, floats(12), 3, ints(3), floats(3), floats(10), 10},
	{"Dpstrf", blas.Upper, 3, floats(9), 3, ints(3), 0.5, floats(6)},
	{"Dpbtrf", blas.Upper, 4, 1, floats(8), 2},
	{"Dpbtrs", blas.Lower, 4, 1, 3, floats(8), 2, floats(12), 3},
	{"Dtbtrs", blas.Upper, blas.Trans, blas.NonUnit, 4, 1, 3, floats(8), 2, floats(12), 3},
	{"Dpbcon", blas.Upper, 4, 1, floats(8), 2, 1.0, floats(12), ints(4)},
	{"Dlapmr", true, 4, 3, floats(12), 3, cycle(4)},
	{"Dlapmt", false, 4, 3, floats(12), 3, cycle(3)},
}

func neighbours(arg any) []any {
	switch v := arg.(type) {
	case int:
		return []any{-2, -1, 0, v - 1, v + 1}
	case floats:
		return []any{floats(0), v - 1, v + 1}
	case ints:
		return []any{v - 1, v + 1}
	case cycle:
		return []any{v - 1, v + 1}
	case bool:
		return []any{!v}
	case float64:
		return []any{-1.0, 0.0, math.NaN()}
	case blas.Transpose:
		return []any{blas.ConjTrans, blas.Transpose('?')}
	case lapack.MatrixNorm:
		return []any{lapack.MaxRowSum, lapack.MaxAbs, lapack.Frobenius, lapack.MatrixNorm('?')}
	}
	return []any{reflect.ValueOf('?').Convert(reflect.TypeOf(arg)).Interface()}
}

func materialize(call []any) (args []reflect.Value) {
	for _, arg := range call[1:] {
		switch n := arg.(type) {
		case floats:
			arg = data(random(newRand(), 1, int(n)))
		case ints:
			arg = make([]int, n)
		case cycle:
			arg = append(increasing(int(n))[1:], 0)
		}
		args = append(args, reflect.ValueOf(arg))
	}
	return args
}

func increasing(n int) []int {
	k := make([]int, n)
	for i := range k {
		k[i] = i
	}
	return k
}

// attempt returns what the call panics with, or "", and whether it wrote to its arguments before that.
func attempt(by any, call []any) (complaint string, wrote bool) {
	args := materialize(call)
	defer func() {
		if value := recover(); value != nil {
			complaint = fmt.Sprint(value)
			wrote = !slices.EqualFunc(args, materialize(call), func(a, b reflect.Value) bool {
				return a.Kind() != reflect.Slice || reflect.DeepEqual(a.Interface(), b.Interface())
			})
		}
	}()
	reflect.ValueOf(by).MethodByName(call[0].(string)).Call(args)
	return "", false
}

func TestPanicsAreGonums(t *testing.T) {
	for _, good := range goodCalls {
		if complaint, _ := attempt(impl, good); complaint != "" {
			t.Fatalf("%v: %s", good, complaint)
		}
		for i := 1; i < len(good); i++ {
			for j := i; j < len(good); j++ {
				for _, first := range neighbours(good[i]) {
					for _, second := range neighbours(good[j]) {
						call := slices.Clone(good)
						call[i], call[j] = first, second
						comparePanics(t, call)
					}
				}
			}
		}
	}
}

func comparePanics(t *testing.T, call []any) {
	got, wrote := attempt(impl, call)
	want, partWay := attempt(fallback{}, call)
	switch {
	case wrote:
		t.Errorf("%v wrote before it panicked with %q", call, got)
	case call[0] == "Dormlq" && got == badLdC && call[10].(int) < 0:
		// gonum does not check ldc, and runs into one fault or another.
	case partWay && (strings.HasPrefix(want, "runtime error") || got == "" && (call[0] == "Dggsvd3" || call[0] == "Dgeev")):
		// gonum misses the fault, or trips over a valid call.
	case got != want:
		t.Errorf("%v: got %q, want %q", call, got, want)
	}
}

// isMatrix reports whether a stride follows call[i]. An lwork follows its slice too, but is no less than its length.
func isMatrix(call []any, i int) bool {
	length, isSlice := call[i].(floats)
	stride, isInt := call[min(i+1, len(call)-1)].(int)
	return isSlice && isInt && stride != int(length)
}

// Where a product of sizes overflows, gonum's check of a length passes. Ours must not.
func TestHugeStridesPanic(t *testing.T) {
	for _, good := range goodCalls {
		for i := 2; i < len(good); i++ {
			if !isMatrix(good, i-1) {
				continue
			}
			for _, stride := range []int{math.MaxInt, math.MaxInt/2 + 1, math.MaxInt/3*2 + 2} {
				call := slices.Clone(good)
				call[i] = stride
				if complaint, wrote := attempt(impl, call); !strings.HasPrefix(complaint, "lapack: ") || wrote {
					t.Errorf("%v: panicked with %q, wrote: %t", call, complaint, wrote)
				}
			}
		}
	}
}

func TestQueriesNeedNoOperands(t *testing.T) {
	const m, n, k = 50, 40, 30
	for name, c := range map[string]struct {
		least int
		ask   func(work []float64)
	}{
		"Dgeqrf": {3 * n, func(w []float64) { impl.Dgeqrf(m, n, nil, n, nil, w, query) }},
		"Dgelqf": {3 * m, func(w []float64) { impl.Dgelqf(m, n, nil, n, nil, w, query) }},
		"Dorgqr": {n, func(w []float64) { impl.Dorgqr(m, n, k, nil, 0, nil, w, query) }},
		"Dorglq": {n, func(w []float64) { impl.Dorglq(n, m, k, nil, m, nil, w, query) }},
		"Dormqr": {n, func(w []float64) { impl.Dormqr(blas.Left, blas.Trans, m, n, k, nil, k, nil, nil, n, w, query) }},
		"Dormlq": {m, func(w []float64) { impl.Dormlq(blas.Right, blas.Trans, m, n, k, nil, n, nil, nil, n, w, query) }},
		"Dgeev": {4 * n, func(w []float64) {
			impl.Dgeev(lapack.LeftEVCompute, lapack.RightEVCompute, n, nil, n, nil, nil, nil, n, nil, n, w, query)
		}},
		"Dgesvd": {5 * n, func(w []float64) {
			impl.Dgesvd(lapack.SVDAll, lapack.SVDAll, m, n, nil, n, nil, nil, m, nil, n, w, query)
		}},
		"Dgels": {2 * n, func(w []float64) { impl.Dgels(blas.NoTrans, m, n, k, nil, n, nil, k, w, query) }},
	} {
		work := []float64{0}
		if c.ask(work); work[0] < float64(c.least) {
			t.Errorf("%s asks for %g, and needs %d", name, work[0], c.least)
		}
	}
}
