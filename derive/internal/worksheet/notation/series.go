package notation

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/ir/simplify"
)

// A Series names a sum as a function of its vectors, so that the same sum over
// parts of them needs no index.
type Series struct {
	Name string
	// Whole is the sum over whole vectors.
	Whole formula.Sum
	args  []program.Operand
}

// NewSeries names the sum of which part is an instance. It returns nil if the
// term depends on more than its own part of the vectors.
func NewSeries(name string, op *program.Operation, part formula.Sum) *Series {
	s := &Series{Name: name, Whole: widen(part, partOf(part)).(formula.Sum)}
	if slices.ContainsFunc(formula.Find[formula.Symbol](part), func(x formula.Symbol) bool { return x != part.Index }) {
		return nil
	}
	used := formula.Find[formula.Block](part)
	for _, o := range op.Operands {
		if slices.ContainsFunc(used, func(b formula.Block) bool { return b.Name == o.Name }) {
			s.args = append(s.args, o)
		}
	}
	return s
}

// partOf returns the part of the vectors that a sum runs over.
func partOf(sum formula.Sum) formula.Part {
	for _, size := range formula.Find[formula.Size](sum.To) {
		return size.Of.Rows
	}
	return formula.Whole
}

func widen(e formula.Expr, part formula.Part) formula.Expr {
	return simplify.Expr(formula.Replace(e, func(b formula.Block) formula.Expr {
		if b.Rows == part {
			b.Rows = formula.Whole
		}
		return b
	}))
}

// arguments returns what to call the series on, if sum is an instance of it.
func (s *Series) arguments(sum formula.Sum) (args []formula.Block, ok bool) {
	if s == nil || !simplify.Equal(widen(sum, partOf(sum)), s.Whole) {
		return nil, false
	}
	for _, o := range s.args {
		arg := formula.Block{Name: o.Name}
		if o.Kind == program.Vector {
			arg.Rows = partOf(sum)
		}
		args = append(args, arg)
	}
	return args, true
}

// Covers reports whether every sum in e is an instance of s.
func (s *Series) Covers(e formula.Expr) bool {
	return !slices.ContainsFunc(formula.Find[formula.Sum](e), func(sum formula.Sum) bool {
		_, ok := s.arguments(sum)
		return !ok
	})
}
