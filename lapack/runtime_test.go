package lapack

import (
	"math"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame/internal/testkit"
)

// A state is the operands for calling any routine on n×n matrices.
type state struct {
	n               int
	a, b, tau, work []float64
	ipiv            []int
	result          float64
}

func newState(a matrix) *state {
	n, rnd := a.Rows(), newRand()
	// τ = 2/‖v‖² would make reflectors of the columns of a random matrix, and this is near enough.
	return &state{n, data(a), data(random(rnd, n, n)), slices.Repeat([]float64{3 / float64(n)}, n), make([]float64, 4*n), make([]int, n), 0}
}

func (s *state) outputs() matrix {
	all := slices.Concat(s.a, s.b, s.tau, []float64{s.result})
	return general(1, len(all), all, len(all))
}

var routines = map[string]func(s *state){
	"Dgetrf": func(s *state) { impl.Dgetrf(s.n, s.n, s.a, s.n, s.ipiv) },
	"Dgetrs": func(s *state) { impl.Dgetrs(blas.Trans, s.n, s.n, s.a, s.n, s.ipiv, s.b, s.n) },
	"Dgesv":  func(s *state) { impl.Dgesv(s.n, s.n, s.a, s.n, s.ipiv, s.b, s.n) },
	"Dgeqrf": func(s *state) { impl.Dgeqrf(s.n, s.n, s.a, s.n, s.tau, s.work, s.n) },
	"Dgelqf": func(s *state) { impl.Dgelqf(s.n, s.n, s.a, s.n, s.tau, s.work, s.n) },
	"Dorgqr": func(s *state) { impl.Dorgqr(s.n, s.n, s.n, s.a, s.n, s.tau, s.work, s.n) },
	"Dorglq": func(s *state) { impl.Dorglq(s.n, s.n, s.n, s.a, s.n, s.tau, s.work, s.n) },
	"Dormqr": func(s *state) {
		impl.Dormqr(blas.Left, blas.Trans, s.n, s.n, s.n, s.a, s.n, s.tau, s.b, s.n, s.work, s.n)
	},
	"Dormlq": func(s *state) {
		impl.Dormlq(blas.Right, blas.Trans, s.n, s.n, s.n, s.a, s.n, s.tau, s.b, s.n, s.work, s.n)
	},
	"Dgels":  func(s *state) { impl.Dgels(blas.NoTrans, s.n, s.n, s.n, s.a, s.n, s.b, s.n, s.work, 2*s.n) },
	"Dgetri": func(s *state) { impl.Dgetri(s.n, s.a, s.n, s.ipiv, s.work, s.n) },
	"Dpotrs": func(s *state) { impl.Dpotrs(blas.Lower, s.n, s.n, s.a, s.n, s.b, s.n) },
	"Dpotri": func(s *state) { impl.Dpotri(blas.Upper, s.n, s.a, s.n) },
	"Dpotrf": func(s *state) {
		impl.Dpotrf(blas.Upper, s.n, s.a, s.n)
		for i := range s.n {
			s.a[i*s.n+i] = 4 * float64(s.n)
		}
		impl.Dpotrf(blas.Lower, s.n, s.a, s.n)
	},
	"Dtrtri": func(s *state) { impl.Dtrtri(blas.Lower, blas.NonUnit, s.n, s.a, s.n) },
	"Dlauum": func(s *state) { impl.Dlauum(blas.Upper, s.n, s.a, s.n) },
	"Dtrtrs": func(s *state) { impl.Dtrtrs(blas.Upper, blas.Trans, blas.NonUnit, s.n, s.n, s.a, s.n, s.b, s.n) },
	"Dlange": func(s *state) { s.result = impl.Dlange(lapack.Frobenius, s.n, s.n, s.a, s.n, s.work) },
	"Dlansy": func(s *state) { s.result = impl.Dlansy(lapack.MaxRowSum, blas.Upper, s.n, s.a, s.n, s.work) },
	"Dlantr": func(s *state) {
		s.result = impl.Dlantr(lapack.MaxAbs, blas.Upper, blas.Unit, s.n, s.n, s.a, s.n, s.work)
	},
	"Dgecon": func(s *state) { s.result = impl.Dgecon(lapack.MaxRowSum, s.n, s.a, s.n, 1, s.work, s.ipiv) },
	"Dpocon": func(s *state) { s.result = impl.Dpocon(blas.Upper, s.n, s.a, s.n, 1, s.work, s.ipiv) },
	"Dtrcon": func(s *state) {
		s.result = impl.Dtrcon(lapack.MaxRowSum, blas.Upper, blas.NonUnit, s.n, s.a, s.n, s.work, s.ipiv)
	},
}

func outputs(routine func(*state), a matrix) matrix {
	s := newState(a)
	routine(s)
	return s.outputs()
}

// tame returns a matrix whose triangles are well conditioned too.
func tame(n int) matrix { return difference(random(newRand(), n, n), scaled(identity(n, n), 20)) }

func TestSameBitsWithAnyThreads(t *testing.T) {
	a := tame(sized(420, 110))
	for name, routine := range routines {
		var want matrix
		for _, procs := range []int{1, 2, 5} {
			testkit.WithProcs(procs, func() {
				if got := outputs(routine, a); procs == 1 {
					want = got
				} else if !testkit.SameBits(got, want) {
					t.Errorf("%s differs with %d threads", name, procs)
				}
			})
		}
		if norm := norm1(want); !(norm <= math.MaxFloat64) {
			t.Errorf("%s gave %g, so the comparison shows nothing", name, norm)
		}
	}
}

func TestConcurrentCalls(t *testing.T) {
	for name, routine := range routines {
		got := make([]matrix, sized(8, 2))
		var group sync.WaitGroup
		for i := range got {
			group.Go(func() { got[i] = outputs(routine, tame(40+i)) })
		}
		group.Wait()
		for i := range got {
			if !testkit.SameBits(got[i], outputs(routine, tame(40+i))) {
				t.Errorf("%s differs when other calls run", name)
			}
		}
	}
}

func TestNoAllocations(t *testing.T) {
	testkit.SkipIfInstrumented(t)
	for _, n := range []int{3, 40, 300}[:sized(3, 2)] {
		a := data(tame(n))
		s := newState(general(n, n, a, n))
		for name, routine := range routines {
			if allocs := testkit.Allocations(func() { copy(s.a, a); routine(s) }); allocs > 0 {
				t.Errorf("%s, n = %d: %g allocations", name, n, allocs)
			}
		}
	}
}

func TestNaNAndInf(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		for _, n := range []int{2, 9, 50}[:sized(3, 2)] {
			for _, special := range []float64{math.NaN(), math.Inf(-1)} {
				one := tame(n)
				*one.Ptr(0, 1) = special
				for _, a := range []matrix{one, build(n, n, func(int, int) float64 { return special })} {
					for name, routine := range routines {
						s := newState(a)
						if routine(s); name == "Dgetrf" {
							checkPivots(t, n, s.ipiv)
						}
						if slices.Contains([]string{"Dgesv", "Dgeqrf", "Dgelqf", "Dgels"}, name) && norm1(s.outputs()) <= math.MaxFloat64 {
							t.Errorf("%s, n = %d: %g left no trace", name, n, special)
						}
					}
				}
			}
		}
	})
}
