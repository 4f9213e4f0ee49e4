package basecase

import (
	"math/rand/v2"
	"testing"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/testkit"
)

func TestColumnsSideBySideGetTheBitsOfSingleOnes(t *testing.T) {
	testkit.EachKernelSet(t, sideBySide[float32], sideBySide[float64])
}

func sideBySide[T strided.Float](t *testing.T) {
	rnd := rand.New(rand.NewPCG(3, 3))
	for rows := 1; rows <= kernel.AcrossRows; rows++ {
		for cols := 4; cols <= 2*asm.Lanes[T]()+4; cols++ {
			l, b := testkit.NewOperand[T](rnd, rows, rows, testkit.RandomLayout(rnd)), testkit.NewOperand[T](rnd, rows, cols, testkit.Layout{AtEnd: true, Padding: cols % 2})
			for i := range rows {
				*b.Ptr(i, 1) = 0 // whose sign must survive
			}
			for flags := range 8 {
				solving, upper, unit := flags&1 != 0, flags&2 != 0, flags&4 != 0
				want := testkit.Clone(b.Matrix)
				for j := range cols {
					ByColumns(-0.75, l.Matrix, want.Block(0, j, rows, 1), solving, upper, unit)
				}
				before := testkit.Clone(b.Matrix)
				if ByColumns(-0.75, l.Matrix, b.Matrix, solving, upper, unit); !testkit.SameBits(b.Matrix, want) {
					t.Errorf("%d×%d, solving %v, upper %v, unit %v: other bits", rows, cols, solving, upper, unit)
				}
				testkit.Fill(b.Matrix, func(i, j int) T { return *before.Ptr(i, j) })
			}
			l.Release(t)
			b.Release(t)
		}
	}
}
