package condense

import (
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
	"github.com/goflame/goflame/internal/driver/move"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// bulges is the product of the reflectors that chase a band of order n, from one side.
//
// A reflector shares no rows with those of later sweeps on deeper levels. So the product is also …·L₂·L₁·L₀,
// where Lᵢ is that of level i in the order of the sweeps. The rows that Lᵢᵀ works on slide down through the first cache.
type bulges struct {
	n       int
	bundles []float64 // level by level
}

const bulgeRows = width + kernel.Bundle - 1

// onLevel returns the number of bundles on a level.
func (b bulges) onLevel(level int) int {
	return (b.n - 2 - level*width + kernel.Bundle - 1) / kernel.Bundle
}

// before returns the number on all earlier levels. The width holds whole bundles, so that is an arithmetic series.
func (b bulges) before(level int) int { return level * (b.onLevel(0) + b.onLevel(level-1)) / 2 }

func bulgesSize(n int, wanted bool) int {
	if !wanted {
		return 0
	}
	b := bulges{n: n}
	return workspace.VectorSize(b.before(levels(n, 0)) * bundleSize(bulgeRows))
}

func takeBulges(room *workspace.Room, n int, wanted bool) bulges {
	return bulges{n, room.Vector(bulgesSize(n, wanted))}
}

func (b bulges) areKept() bool { return len(b.bundles) > 0 }

// bundle returns the ith of a level, counted from its first sweep.
func (b bulges) bundle(level, i int) bundle {
	size := bundleSize(bulgeRows)
	return b.bundles[(b.before(level)+i)*size:][:size]
}

// add keeps a reflector, if any are kept. Those of a level must come in the order of their sweeps.
func (b bulges) add(sweep, level int, v []float64, tau float64) {
	if !b.areKept() {
		return
	}
	to, j := b.bundle(level, sweep/kernel.Bundle), sweep%kernel.Bundle
	if j == 0 {
		move.Clear(to)
	}
	// The last reflector of a level has two elements.
	if to.set(j, v, tau); j == kernel.Bundle-1 || len(v) == 2 {
		to.couple()
	}
}

// reflect multiplies a padded basis by the transposes of the levels that start in the rows from lo up to hi, the last first.
// Left of the row in which a level starts, the rows from there on must be zero.
func (b bulges) reflect(basis matrix, lo, hi int) {
	cols := basis.Cols() - lo
	work := float64(b.n-lo) * float64(cols) * float64(hi-lo)
	workers.Spread(workers.Share(work, threshold.ThreadProducts), (cols+threshold.ReflectStrip-1)/threshold.ReflectStrip, descent{b, basis, lo, hi})
}

// A descent takes strips of a basis through a few levels.
type descent struct {
	bulges
	basis  matrix
	lo, hi int
}

// Run takes some sweeps through all the levels before the next, so that their rows stay in the cache.
func (d descent) Run(strip int) {
	left := d.lo + strip*threshold.ReflectStrip
	right := min(left+threshold.ReflectStrip, d.basis.Cols())
	top, bottom := d.lo/width, min(min(d.hi, right+width-1)/width, levels(d.n, 0))
	var args kernel.Staircase
	args.ARow, args.Length = d.basis.RowStride(), width
	for i := 0; top < bottom && i < d.onLevel(top); i += threshold.CallBundles {
		for level := bottom - 1; level >= top; level-- {
			if args.Count = min(threshold.CallBundles, d.onLevel(level)-i); args.Count > 0 {
				first := max(left, level*width)
				args.A, args.Cols = d.basis.Address(1+level*width+i*kernel.Bundle, first), workspace.Whole(right-first)
				args.Bundles = unsafe.Pointer(&d.bundle(level, i)[0])
				asm.Staircase().Call(&args)
			}
		}
	}
}
