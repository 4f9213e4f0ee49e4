package tiles

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/flame/trmm"
	"github.com/goflame/goflame/flame/trsm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/testkit"
)

type matrix = flame.Matrix[float64]

// shuffle makes random statements on the blocks of random partitions, so that their tiles overlap in every way.
func shuffle(s Schedule[float64], a matrix, statements int) {
	rnd, n := rand.New(rand.NewPCG(1, 1)), a.Rows()
	for i := range statements {
		lo := 1 + rnd.IntN(n/2)
		step := flame.Step{Lo: lo, Hi: lo + 1 + rnd.IntN(n/2-2)}
		A := a.Split(step, step)
		if rnd.IntN(2) == 0 {
			A = a.T().Split(step, step)
		}
		switch i % 6 {
		case 0:
			s.Gemm(-1, A.B21(), A.B12(), 0.5, A.B22())
		case 1:
			s.Gemmt(0.5, A.B02(), A.B20(), 1, A.B00().Upper())
		case 2:
			s.SolveLeft(A.B11().UnitLower(), A.B12())
		case 3:
			s.MultiplyRight(A.B10(), A.B00().UnitLower())
		case 4:
			s.Scale(-1, A.B21())
		case 5:
			s.Permute([]int{1}, A.Block(flame.Part12, flame.Part0))
		}
	}
}

// small returns a matrix whose triangles are near the identity, given a unit diagonal.
func small(n int) matrix {
	a, rnd := strided.Make[float64](n, n), rand.New(rand.NewPCG(2, 2))
	testkit.Fill(a, func(_, _ int) float64 { return (rnd.Float64() - 0.5) / float64(n) })
	return matrix(a)
}

func TestAnyTeamGivesTheBitsOfOneThread(t *testing.T) {
	if !testkit.Instrumented() {
		testkit.SkipIfShort(t)
	}
	n, statements := testkit.Fewer(320), testkit.Fewer(48)
	testkit.EachISA(t, func(t *testing.T) {
		want := small(n)
		shuffle(AtOnce[float64](nil), want, statements)
		for _, procs := range []int{1, 3, 64} {
			testkit.WithProcs(procs, func() {
				team := workers.Hire(procs)
				defer team.Dismiss()
				pending, atOnce := small(n), small(n)
				s := Begin(team, strided.Matrix[float64](pending), 24)
				shuffle(s, pending, statements)
				s.End()
				shuffle(AtOnce[float64](team), atOnce, statements)
				for _, got := range []matrix{pending, atOnce} {
					if !testkit.SameBits(strided.Matrix[float64](got), strided.Matrix[float64](want)) || !(math.Abs(got.At(n-1, n-1)) < 1) {
						t.Errorf("other bits, or NaN, on %d threads", procs)
					}
				}
			})
		}
	})
}

// The triangles are large enough to be halved.
func TestTrianglesAgreeWithTheirFamilies(t *testing.T) {
	testkit.SkipIfShort(t)
	const n, cols = 2*threshold.TileOrder + 41, 9
	a, s := small(n), AtOnce[float64](nil)
	for _, triangle := range []flame.Triangular[float64]{a.UnitLower(), a.UnitUpper()} {
		got, want := small(n).Slice(0, n, 0, cols), small(n).Slice(0, n, 0, cols)
		agree := func(what string) {
			// The rows of the triangle and of its inverse sum to under 2, and the elements of B are under 1/n.
			for i := range n * cols {
				if d := got.At(i/cols, i%cols) - want.At(i/cols, i%cols); !(math.Abs(d) <= 16*testkit.Gamma[float64](n)/n) {
					t.Fatalf("%s, upper %v: off by %g", what, triangle.IsUpper(), d)
				}
			}
		}
		s.SolveLeft(triangle, got)
		trsm.Left(triangle, want)
		agree("solve")
		s.MultiplyLeft(triangle, got)
		trmm.Left(triangle, want)
		agree("multiply")
	}
}

type verdict bool

func (v verdict) Do(*workers.Team) bool { return bool(v) }

func TestFailureLeavesOutWhatFollows(t *testing.T) {
	testkit.WithProcs(3, func() {
		team := workers.Hire(3)
		defer team.Dismiss()
		a := flame.RowMajor(2, 2, []float64{1, 1, 1, 1}, 2)
		s := Begin(team, strided.Matrix[float64](a), 0)
		s.Scale(2, a)
		Task(s, verdict(false), 1, strided.Matrix[float64](a))
		s.Scale(3, a)
		if s.End() || a.At(1, 1) != 2 {
			t.Errorf("the schedule succeeded, or left %v", a)
		}
	})
}
