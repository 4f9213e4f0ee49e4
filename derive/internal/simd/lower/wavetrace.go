package lower

import (
	"math"

	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/simd"
)

// laneCell returns a local with a value in each lane. No operand has a space in its name.
func laneCell(kind string, number int) cell {
	return cell{operand: kind, row: index{at: number}, col: index{run: true}}
}

// A branch for each divisor would cost more than the division, so the kernel keeps the least of their magnitudes.
var leastDivisor, signBit = laneCell("least divisor", 0), laneCell("sign bit", 0)

// inLanes rewrites the trace of one tile for a tile in each lane.
func (w *Waves) inLanes(trace []op) []op {
	// Each value of a local gets a cell of its own, so that reusing a name holds nothing up.
	renamed, fresh := map[expr]cell{}, 0
	rename := func(x expr) cell {
		renamed[x], fresh = laneCell("local ", fresh), fresh+1
		return renamed[x]
	}
	var rewrite func(x expr) expr
	rewrite = func(x expr) expr {
		if at, ok := renamed[x]; ok {
			return at
		}
		switch x := x.(type) {
		case cell:
			x.col.run = !w.isNumber(x)
			return x
		case root:
			return root{rewrite(x.x)}
		case arithmetic:
			return arithmetic{x.op, rewrite(x.x), rewrite(x.y)}
		}
		return x
	}
	var ops []op
	tested := map[cell]bool{}
	for _, o := range trace {
		if o.kind > require || o.skipZero {
			refuse("%s chooses pivots", o.dst.operand)
		}
		value := rewrite(o.result())
		switch {
		case o.kind == require:
			w.checkCondition(o)
			o.dst = rename(o.value)
			tested[o.dst] = true
		case w.matrix(o.dst.operand) == nil:
			o.dst = rename(o.dst)
		default:
			o.dst.col.run = true
		}
		ops = append(ops, op{kind: assign, dst: o.dst, value: value})
	}
	solve := []op{{kind: assign, dst: signBit, value: constant(math.Copysign(0, -1))}, {kind: assign, dst: leastDivisor, value: constant(1)}}
	for _, o := range byLevels(ops, func(x cell) bool { return w.matrix(x.operand) != nil }) {
		if solve = append(solve, o); tested[o.dst] {
			solve = append(solve, op{kind: assign, dst: leastDivisor, value: arithmetic{simd.Min, arithmetic{simd.Abs, o.dst, signBit}, leastDivisor}})
		}
	}
	return solve
}

// checkCondition refuses one that padding could break. The square operands are padded with NaN, which is not zero.
func (w *Waves) checkCondition(o op) {
	for _, x := range o.value.cells() {
		if m := w.matrix(x.operand); o.condition != program.NonZero || !w.isNumber(x) && (m == nil || !m.isSquare()) {
			refuse("a side condition on %s cannot be tested in every lane", x.operand)
		}
	}
}
