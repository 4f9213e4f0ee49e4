package gemm

import (
	"math"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/base/workers"
)

// regions cuts C into rectangles, for each of which a thread packs on its own.
type regions[T strided.Float] struct {
	product[T]
	blocking
	set        *tileSet
	high, wide int // regions along each side
}

// inRegions shares the product out. Without a team it is one region.
func (p *product[T]) inRegions(team *workers.Team, b blocking, set *tileSet) {
	job := regions[T]{*p, b, set, 1, 1}
	if threads := team.Share(p.multiplies(), threshold.TaskProducts); threads > 1 {
		most := int(min(p.multiplies()/float64(threads)/threshold.TaskProducts/8, threshold.TasksPerThread))
		job.high, job.wide = b.grid(threads, max(most, 1), p.c.Rows(), p.c.Cols(), set)
	}
	workers.Do(team, job.high*job.wide, job)
}

func (job regions[T]) Run(task int) {
	p, set := &job.product, job.set
	if job.high*job.wide > 1 {
		m, n, unit := p.c.Rows(), p.c.Cols(), set.Rows[set.Vectors-1]
		if p.triangle {
			unit = set.Width() // see stairs
		}
		i0, i1 := p.cut(m, unit, job.high, task/job.wide, func(i int) float64 { return p.area(i, n) })
		*p = p.block(i0, 0, i1-i0, n)
		j0, j1 := p.cut(n, set.Width(), job.wide, task%job.wide, func(j int) float64 { return p.area(i1-i0, j) })
		*p = p.block(0, j0, i1-i0, j1-j0)
		if p.trim(); p.c.Empty() {
			return
		}
	}
	p.inBands(nil, job.blocking, set)
}

// grid returns the cut of an m×n matrix, into at most so many regions a thread, that should end soonest.
func (b blocking) grid(threads, most, m, n int, set *tileSet) (high, wide int) {
	// Fetching a column of B costs as much as this many rows of products, and likewise a row of A.
	const packed, inPlace = 16, 3
	ofB, ofA := inPlace, inPlace
	if b.packB {
		ofB = packed
	}
	if b.packA {
		ofA = packed
	}
	tileRows, least := set.Rows[set.Vectors-1], math.Inf(1)
	for each := 1; each <= most; each *= 2 {
		for d := 1; d <= min(each*threads, ceilDiv(m, tileRows)); d += 1 + d/8 {
			a := min(each*threads/d, ceilDiv(n, set.Width()))
			_, rows := workers.Cut(m, tileRows, d, 0)
			_, cols := workers.Cut(n, set.Width(), a, 0)
			// Cores differ in speed, so the last one ends a part of a region late.
			const lateness = 0.2
			turns := float64(ceilDiv(d*a, threads)) + lateness
			if cost := turns * float64(rows+ofB) * float64(cols+ofA); cost < least {
				least, high, wide = cost, d, a
			}
		}
	}
	return high, wide
}
