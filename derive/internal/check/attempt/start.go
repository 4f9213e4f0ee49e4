package attempt

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/check/machine"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// An effort is what it takes to make a value before the loop.
type effort uint8

const (
	nothing    effort = iota // it is zero or empty
	arithmetic               // on single numbers
	copying                  // scaling and adding too
	work
)

// unreachable returns why the claims cannot be made true where s stands, at the start, or "".
func (s state) unreachable(claims formula.Assertion) string {
	for _, c := range claims {
		for _, v := range c.Values {
			if n := s.names.find(c.Block.Name); (n == nil || !s.isEmpty(c.Block)) && s.effort(v.Expr) == work {
				return fmt.Sprintf("before the loop %v is not empty, and it takes more than copying, scaling and adding to make it %s", c.Block, formula.Text(v.Expr))
			}
		}
	}
	return ""
}

func (s state) isEmpty(b formula.Block) bool {
	_, _, rows, cols := s.window(place{name: s.names.find(b.Name), rows: span(b.Rows), cols: span(b.Cols)})
	return rows == 0 || cols == 0
}

func (s state) effort(e formula.Expr) effort {
	var parts []effort
	for _, child := range formula.Children(e) {
		parts = append(parts, s.effort(child))
	}
	most := slices.Max(append(parts, nothing))
	switch e := e.(type) {
	case formula.Block:
		switch n := s.names.find(e.Name); {
		case s.isEmpty(e):
			return nothing
		case n.Access == program.Out:
			return work
		case n.Kind == program.Number:
			return arithmetic
		}
		return copying
	case formula.Add, formula.Neg, formula.Transpose:
		return most
	case formula.Mul:
		if slices.Contains(parts, nothing) {
			return nothing
		} else if slices.Sort(parts); parts[len(parts)-2] == copying {
			return work
		}
		return most
	case formula.Inverse, formula.Trace, formula.Power:
		if most >= copying {
			return work
		} else if _, ok := e.(formula.Power); !ok {
			return most
		}
	case formula.Sum:
		length := formula.Add{e.To, formula.Neg{X: e.From}}
		empty := false
		machine.Try(func() { // the range of an inner product may need the index of the outer sum
			m, _ := s.example.Value(length, s.cut, nil)
			empty = m.At(0, 0).Sign() < 0
		})
		if !empty {
			return work
		} else if !e.Multiplies {
			return nothing
		}
	case formula.Int:
		if e == 0 {
			return nothing
		}
	}
	return arithmetic
}
