package family

import (
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A State says how far the work on a block has come.
type State int

const (
	Untouched State = iota
	// Reordered blocks have had rows swapped, and nothing computed.
	Reordered
	Partial
	// Finished blocks hold outputs, though later pivots may still swap their rows.
	Finished
)

// StateOf returns the state that c claims for a block of the storage o.
func StateOf(o program.Operand, c formula.Claim) State {
	b, ok := c.Values[0].Expr.(formula.Block)
	switch {
	case !ok || b.Rows != c.Block.Rows || b.Cols != c.Block.Cols:
		return Partial
	case b.Name == o.Name && b.Hat && b.Order.Pivots != "":
		return Reordered
	case b.Name == o.Name && b.Hat:
		return Untouched
	case b.Name == o.Name:
		return Finished
	}
	for _, r := range o.Results {
		if r.Name == b.Name {
			return Finished
		}
	}
	return Partial
}
