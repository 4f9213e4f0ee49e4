package lower

import (
	"math"

	"github.com/goflame/goflame/derive/internal/simd"
)

// choose returns the row of the pivot, from lane first on, and sets p.pivot and p.atPivot to it.
//
// The way from the search through an integer register and back is a third of a step.
// So where it can, the step goes ahead on a guess, and the search only checks that.
func (p *inLanes) choose(column []simd.Vec, first int) (row simd.Int) {
	f := p.f
	reserve := func() {
		p.atPivot = f.Vec()
		for range column {
			p.pivot = append(p.pivot, f.Mask())
		}
	}
	point := func() {
		p.LaneIndex(p.atPivot, row)
		for v, m := range p.pivot {
			p.OneLane(m, row, v)
		}
	}
	if f.Target().Masks == 0 {
		row = p.search(column, first)
		reserve()
		point()
		return row
	}
	reserve()
	guessed := p.guess(column, first)
	row = p.search(column, first)
	f.If(simd.Compare{X: guessed, Is: simd.NotEqual, Y: row}, point)
	return row
}

// guess is choose, but may err among rows that nearly tie, or where one is not finite.
func (p inLanes) guess(column []simd.Vec, first int) simd.Int {
	f, guessed := p.f, p.f.NewInt()
	f.Scope(func() {
		keys, spare, largest := f.Vecs(len(column)), f.Vec(), p.atPivot
		for v, key := range keys {
			live := simd.All
			if v == 0 && first > 0 {
				live = p.lanesFrom(first)
			}
			p.Key(key, column[v], spare, v, live)
		}
		f.Move(largest, keys[len(keys)-1])
		for _, key := range keys[:len(keys)-1] {
			p.LargerKey(largest, largest, key)
		}
		for distance := f.Lanes / 2; distance > 0; distance /= 2 {
			f.Exchange(spare, largest, distance)
			p.LargerKey(largest, largest, spare)
		}
		for v, key := range keys {
			f.CompareLanes(p.pivot[v], key, simd.Equal, largest)
		}
		p.FirstSelected(guessed, p.pivot)
	})
	return guessed
}

// search returns the row of the first largest magnitude. A NaN counts as zero,
// so the rows past the end of the matrix never win.
func (p inLanes) search(column []simd.Vec, first int) simd.Int {
	f, found := p.f, p.f.NewInt()
	f.Scope(func() {
		sizes, largest := f.Vecs(len(column)), f.Vec()
		f.Scope(func() {
			sign, zero := f.Constant(math.Copysign(0, -1)), f.Constant(0)
			for v, size := range sizes {
				f.VecOp(simd.Abs, size, column[v], sign)
				f.VecOp(simd.Max, size, size, zero)
			}
			if first > 0 {
				f.Blend(sizes[0], f.Constant(-1), f.MaskFirst(simd.Const(first)))
			}
		})
		f.Move(largest, sizes[len(sizes)-1])
		for _, size := range sizes[:len(sizes)-1] {
			f.VecOp(simd.Max, largest, largest, size)
		}
		f.Reduce(simd.Max, largest)
		var winners []simd.Mask
		for v, size := range sizes {
			winners = append(winners, f.Mask())
			f.CompareLanes(winners[v], size, simd.Equal, largest)
		}
		p.FirstSelected(found, winners)
	})
	return found
}
