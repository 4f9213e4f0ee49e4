package flame

import "iter"

// A Step cuts a dimension in three: part 0 comes before Lo, part 1 is the
// current block, from Lo up to Hi, and part 2 is the rest. Parts are numbered
// from the top or the left whichever way the sweep travels.
type Step struct{ Lo, Hi int }

// Forward sweeps from 0 to n in blocks of the plan's size.
func Forward(n int, plan *Plan) iter.Seq[Step] {
	return func(yield func(Step) bool) {
		for lo, size := 0, plan.blockSize(n); lo < n; {
			hi := lo + min(size, n-lo)
			if !yield(Step{lo, hi}) {
				return
			}
			lo = hi
		}
	}
}

// Backward sweeps from n to 0 in blocks of the plan's size.
func Backward(n int, plan *Plan) iter.Seq[Step] {
	return func(yield func(Step) bool) {
		for hi, size := n, plan.blockSize(n); hi > 0; {
			lo := hi - min(size, hi)
			if !yield(Step{lo, hi}) {
				return
			}
			hi = lo
		}
	}
}

// A Part is one of the three parts that a Step makes, or a run of them.
type Part uint8

// The parts, named by their numbers.
const (
	Part0 Part = iota
	Part1
	Part2
	Part01
	Part12
	Part012
)

// bounds returns where part p of a dimension of size n starts and ends.
func (s Step) bounds(p Part, n int) (lo, hi int) {
	switch p {
	case Part0:
		return 0, s.Lo
	case Part1:
		return s.Lo, s.Hi
	case Part2:
		return s.Hi, n
	case Part01:
		return 0, s.Hi
	case Part12:
		return s.Lo, n
	}
	return 0, n
}
