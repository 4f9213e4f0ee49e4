package flame

import (
	"errors"
	"fmt"
	"slices"
)

// Variant describes one algorithm of a family.
type Variant struct {
	Number    int    // what a Plan selects it by, counted from 1
	Name      string // such as "right-looking"
	Invariant string // the loop invariant that it was derived from
	Flops     string // its exact cost, in the sizes of the operands
}

// A Plan says how to run one level of a recursive algorithm. A nil *Plan stands
// for the default, which is the fast one: at every level it chooses by size and
// instruction set, down to a kernel.
type Plan struct {
	// Variant is the Number of the variant to run.
	Variant int
	// Block is how far each iteration advances: a positive size, or Halve.
	// Size 1 runs the unblocked form of the variant.
	Block int
	// Inner is the plan for the smaller instance of the same operation
	// that each iteration of a blocked variant solves.
	Inner *Plan
}

// Halve is the block size that cuts a dimension in two. A Plan that halves and
// is its own Inner is the fully recursive algorithm.
const Halve = 0

// Check returns an error unless every level of p selects one of variants with a
// valid block size, and the recursion ends.
func (p *Plan) Check(variants []Variant) error {
	// The hare runs ahead at twice the speed, and meets level only on a cycle.
	hare := p
	for level := p; level != nil; level = level.Inner {
		if err := level.checkLevel(variants); err != nil {
			return err
		}
		if hare == nil || hare.Inner == nil {
			hare = nil
		} else if hare = hare.Inner.Inner; hare != nil && hare == level.Inner {
			return hare.checkCycle(variants)
		}
	}
	return nil
}

func (p *Plan) checkLevel(variants []Variant) error {
	if !slices.ContainsFunc(variants, func(v Variant) bool { return v.Number == p.Variant }) {
		return fmt.Errorf("flame: plan selects variant %d, but the family has variants 1 to %d", p.Variant, len(variants))
	}
	if p.Block < 0 {
		return fmt.Errorf("flame: plan has negative block size %d", p.Block)
	}
	return nil
}

func (p *Plan) checkCycle(variants []Variant) error {
	shrinks := false
	for level := p; ; {
		if err := level.checkLevel(variants); err != nil {
			return err
		}
		shrinks = shrinks || level.Block == Halve || level.Block == 1
		if level = level.Inner; level == p {
			break
		}
	}
	if !shrinks {
		return errors.New("flame: plan is its own inner plan but never halves, so it would not end")
	}
	return nil
}

// blockSize returns the step for a sweep over n. Halves are rounded up so that
// blocks start on vector boundaries.
func (p *Plan) blockSize(n int) int {
	if p != nil && p.Block > 0 {
		return p.Block
	}
	half := n - n/2
	switch {
	case n > 64:
		return (half + 31) &^ 31
	case n > 8:
		return (half + 7) &^ 7
	}
	return half
}
