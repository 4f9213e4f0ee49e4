package blas

import (
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"pgregory.net/rapid"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/testkit"
)

func eachRoutine(t *testing.T, test func(t *testing.T, r routine, rnd *rand.Rand)) {
	eachRoutineThat(t, func(routine) bool { return true }, test)
}

func eachRoutineThat(t *testing.T, applies func(routine) bool, test func(t *testing.T, r routine, rnd *rand.Rand)) {
	// Each instruction set draws other calls.
	seed := uint64(0)
	for _, b := range []byte(t.Name()) {
		seed = 31*seed + uint64(b)
	}
	for i, r := range routines() {
		if applies(r) {
			t.Run(r.name, func(t *testing.T) { test(t, r, rand.New(rand.NewPCG(seed, uint64(i)))) })
		}
	}
}

var long = os.Getenv("GOFLAME_LONG_TESTS") == "1"

func rounds(quick int) int {
	if long {
		return 12 * quick
	}
	if testing.Short() {
		return (quick + 3) / 4
	}
	return quick
}

// someSize favours small sizes, where most of the paths are.
func someSize(rnd *rand.Rand, limit int) int { return rnd.IntN(1 + rnd.IntN(limit+1)) }

func somePlace(rnd *rand.Rand) placement {
	return placement{atEnd: rnd.IntN(2) == 0, extra: rnd.IntN(4) / 3 * 5}
}

func TestAgainstDefinition(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		eachRoutine(t, func(t *testing.T, r routine, rnd *rand.Rand) {
			for range rounds(1) {
				for n := range 71 {
					if n < 14 && !testing.Short() || rnd.IntN(r.level()*r.level()*8/min(rounds(8), 8)) == 0 {
						m, n := stored(r.has("m") && rnd.IntN(2) == 0, someSize(rnd, n+20), n)
						r.draw(rnd, m, n, someSize(rnd, 50)).verify(t, somePlace(rnd))
					}
				}
			}
		})
	})
}

// Unlike the sweeps, this shrinks a failure to its smallest sizes.
func TestProperty(t *testing.T) {
	all := routines()
	testkit.EachISA(t, func(t *testing.T) {
		for level := 1; level <= 3; level++ {
			candidates := slices.DeleteFunc(slices.Clone(all), func(r routine) bool { return r.level() != level })
			testkit.Check(t, func(t *rapid.T) {
				size, rnd := rapid.IntRange(0, 40), testkit.DrawRand(t)
				r := candidates[rnd.IntN(len(candidates))]
				r.draw(rnd, size.Draw(t, "m"), size.Draw(t, "n"), size.Draw(t, "k")).verify(t, somePlace(rnd))
			})
		}
	})
}

// largeSizes returns sizes past the pieces and blocks that a routine is cut into.
func (r routine) largeSizes() [][3]int {
	switch {
	case testing.Short() && (r.number != 'D' || r.level() == 3):
		return nil
	case r.level() == 1:
		return [][3]int{{0, 36001, 0}}
	case r.is("gemv ger") && !r.isComplex():
		return [][3]int{{190, 211, 0}, {5, 8300, 0}, {4200, 5, 0}, {17, 2100, 0}, {2, 300, 0}, {300, 2, 0}}
	case r.is("symv syr syr2 trmv trsv") && !r.isComplex():
		return [][3]int{{0, 131, 0}, {0, 397, 0}}
	case r.level() == 3 && r.has("k"):
		return [][3]int{{199, 75, 135}, {9, 263, 20}}
	case r.level() == 3:
		return [][3]int{{139, 75, 0}, {21, 141, 0}}
	}
	return nil
}

func TestLargeAgainstDefinition(t *testing.T) {
	first := asm.Active.String()
	testkit.EachISA(t, func(t *testing.T) {
		// The other routines of level 3 only cut their work into calls of gemm.
		applies := func(r routine) bool { return long || asm.Active.String() == first || r.level() < 3 || r.is("gemm") }
		eachRoutineThat(t, applies, func(t *testing.T, r routine, rnd *rand.Rand) {
			for range rounds(1) {
				for _, size := range r.largeSizes() {
					r.drawBusy(rnd, size).verify(t, somePlace(rnd))
				}
			}
		})
	})
}

// outcome returns the bits of all that a call leaves behind.
func (c *call) outcome(at placement) string {
	memories, free := c.store(at)
	defer free()
	result, all := c.run(Implementation{}, memories)
	m := memory{'Z', make([]float32, 4), 4}
	m.set(0, result)
	return all + string(m.bytes()) + string(memories[c.output()].bytes()) + string(memories["x"].bytes())
}

func TestSameBitsAtEveryAlignment(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		eachRoutine(t, func(t *testing.T, r routine, rnd *rand.Rand) {
			for round := range 2 * rounds(1) {
				size := [3]int{19, []int{203, 37, 21}[r.level()-1], 18}
				if round%2 == 1 {
					size = [3]int{7, 5, 3}
				}
				c := r.drawBusy(rnd, size)
				want := c.outcome(placement{atEnd: true})
				for shift := 0; shift < min(64/r.goType().Align(), rounds(8)); shift++ {
					if c.outcome(placement{shift: shift}) != want {
						t.Fatalf("%v: other bits at shift %d", c, shift)
					}
				}
			}
		})
	})
}

func TestSameBitsOnAnyThreads(t *testing.T) {
	testkit.SkipIfShort(t)
	threaded := func(r routine) bool {
		return r.is("gemm") || r.is("gemv trmv") && !r.isComplex() || r.level() == 3 && (long || r.is("trsm herk") && !r.isSingle())
	}
	eachRoutineThat(t, threaded, func(t *testing.T, r routine, rnd *rand.Rand) {
		size := [3]int{211, 270, 140}
		if r.level() == 2 {
			size = [3]int{530, 740, 0}
		}
		c, want := r.drawBusy(rnd, size), ""
		testkit.WithProcs(1, func() { want = c.outcome(placement{}) })
		for _, procs := range []int{2, 5} {
			testkit.WithProcs(procs, func() {
				if c.outcome(placement{}) != want {
					t.Errorf("%v: other bits on %d threads", c, procs)
				}
			})
		}
	})
}

// At these sizes a routine is cut into pieces, and its sums with it.
func TestInPieces(t *testing.T) {
	testkit.SkipIfShort(t)
	cut := func(r routine) bool { return r.number == 'D' && r.is("dot nrm2 asum gemv ger symv syr syr2 syrk") }
	eachRoutineThat(t, cut, func(t *testing.T, r routine, rnd *rand.Rand) {
		sizes := [][3]int{{0, 1027, 0}}
		switch {
		case r.level() == 1:
			sizes = [][3]int{{0, 530001, 0}}
		case r.level() == 3:
			sizes = [][3]int{{0, 19, 5000}}
		case r.is("symv"):
			sizes = [][3]int{{0, threshold.FarSymv + 7, 0}}
		case r.is("gemv ger"):
			sizes = [][3]int{{33000, 17, 0}, {17, 33000, 0}, {40000, 3, 0}, {3, 40000, 0}}
		}
		for _, size := range sizes {
			c, want := r.drawBusy(rnd, size), ""
			c.verify(t, placement{})
			for _, procs := range []int{1, 3} {
				testkit.WithProcs(procs, func() {
					if got := c.outcome(placement{}); procs == 1 {
						want = got
					} else if got != want {
						t.Errorf("%v: other bits on %d threads", c, procs)
					}
				})
			}
		}
	})
}

func TestManyCallersAtOnce(t *testing.T) {
	borrowsMemory := func(r routine) bool { return !r.isSingle() && r.is("gemv ger symv syr2 gemm hemm herk trsm") }
	eachRoutineThat(t, borrowsMemory, func(t *testing.T, r routine, rnd *rand.Rand) {
		var callers sync.WaitGroup
		start := make(chan struct{})
		for range 16 {
			c := r.drawBusy(rnd, [3]int{35, 37, 19})
			want := c.outcome(placement{})
			callers.Go(func() {
				<-start
				for range rounds(3) {
					if c.outcome(placement{}) != want {
						t.Errorf("%v: other bits than when it ran alone", c)
					}
				}
			})
		}
		close(start)
		callers.Wait()
	})
}

func TestBadCallsPanicLikeGonum(t *testing.T) {
	eachRoutine(t, func(t *testing.T, r routine, rnd *rand.Rand) {
		debug.SetPanicOnFault(true) // gonum strays outside its operands in some valid calls
		complaints := 0
		for range rounds(20) {
			valid := r.draw(rnd, rnd.IntN(4), rnd.IntN(4), rnd.IntN(3))
			whole, free := valid.store(placement{})
			for range 12 {
				c, memories := valid.spoiled(rnd, whole)
				before := snapshot(whole)
				_, got := c.run(Implementation{}, memories)
				if name := changed(before, whole); got != "" && name != "" {
					t.Fatalf("%v: wrote %s before it said %q", c, name, got)
				}
				if _, want := c.run(gonum.Implementation{}, memories); got != want && !strings.HasPrefix(want, "runtime error") {
					t.Fatalf("%v: said %q, where gonum says %q", c, got, want)
				}
				complaints += min(len(got), 1)
			}
			free()
		}
		if complaints == 0 {
			t.Error("no call was bad")
		}
	})
}

// spoiled returns the call with up to three arguments changed.
func (c *call) spoiled(rnd *rand.Rand, whole map[string]memory) (*call, map[string]memory) {
	bad, memories := *c, maps.Clone(whole)
	bad.ints = maps.Clone(c.ints)
	for range 1 + rnd.IntN(3) {
		param := c.params[rnd.IntN(len(c.params))]
		if m, ok := memories[param]; ok {
			m.words = m.words[:max(m.len()-1, 0)*m.size]
			memories[param] = m
		} else if old, ok := c.ints[param]; ok {
			bad.ints[param] = pick(rnd, 0, -1, old-1, old+1, int(blas.Trans), int(blas.ConjTrans))
		}
	}
	return &bad, memories
}

// In these calls the length that an operand needs wraps round to a small number.
func TestOverflowingSizesPanicBeforeWriting(t *testing.T) {
	eachRoutine(t, func(t *testing.T, r routine, rnd *rand.Rand) {
		c := r.drawBusy(rnd, [3]int{5, 5, 5})
		memories, free := c.store(placement{atEnd: true})
		defer free()
		before := snapshot(memories)
		for param, old := range maps.Clone(c.ints) {
			if len(param) > 1 && !strings.Contains("kL kU lda ldb ldc incX incY", param) || strings.Contains("s d p", param) {
				continue
			}
			for _, huge := range []int{math.MaxInt/2 + 1, math.MaxInt/2 + 2, math.MaxInt, math.MinInt} {
				c.ints[param] = huge
				_, complaint := c.run(Implementation{}, memories)
				ignored := param == "incX" && huge < 0 && r.level() == 1 && !r.has("y")
				if !strings.HasPrefix(complaint, "blas: ") && !ignored || changed(before, memories) != "" {
					t.Fatalf("%v: said %q, and changed %q", c, complaint, changed(before, memories))
				}
			}
			c.ints[param] = old
		}
	})
}
