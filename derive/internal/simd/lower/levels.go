package lower

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/simd"
)

// accumulates reports whether o adds to its destination something that does not depend on it.
func (o op) accumulates() bool {
	sum, ok := o.result().(arithmetic)
	return ok && o.kind != require && (sum.op == simd.Add || sum.op == simd.Sub) && sum.x == o.dst && !slices.Contains(sum.y.cells(), o.dst)
}

// byLevels reorders a trace so that neighbours seldom wait for each other. The results
// are finished in the order in which they can be, each just after the operations that
// lead to it, and a sum takes its latest terms last.
func byLevels(trace []op, isResult func(cell) bool) (ordered []op) {
	type use struct {
		at           int
		writes, adds bool
	}
	uses, needs, level := map[cell][]use{}, make([][]int, len(trace)), make([]int, len(trace))
	var results, all []int
	for i, o := range trace {
		touch := func(x cell, now use) {
			for _, u := range uses[x] {
				if u.at != i && (u.writes || now.writes) && !(u.adds && now.adds) {
					needs[i], level[i] = append(needs[i], u.at), max(level[i], level[u.at]+1)
				}
			}
			uses[x] = append(uses[x], now)
		}
		touch(o.dst, use{i, true, o.accumulates()})
		for _, x := range o.result().cells() {
			if x.inverse = false; x != o.dst {
				touch(x, use{at: i})
			}
		}
		if all = append(all, i); isResult(o.dst) && !o.accumulates() {
			results = append(results, i)
		}
	}
	done := make([]bool, len(trace))
	var place func(list []int)
	place = func(list []int) {
		slices.SortStableFunc(list, func(i, j int) int { return level[i] - level[j] })
		for _, i := range list {
			if !done[i] {
				place(needs[i])
				done[i], ordered = true, append(ordered, trace[i])
			}
		}
	}
	place(results)
	place(all)
	return ordered
}
