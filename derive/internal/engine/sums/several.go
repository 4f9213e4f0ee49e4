package sums

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
)

// A member is one of several sums that share a loop.
type member struct {
	*series
	callee *series // which sums a block of it
}

// A group is the work on a spec with several sums.
type group struct {
	*family.Family
	members []member
	// accumulators holds the locals for the sums that are not outputs themselves.
	accumulators []program.Operand
	// outside gives the other outputs from the sums, in order.
	outside []formula.Equation
}

// deriveSeveral derives each sum alone, and offers the loops that do all of them in like ways. No sum needs
// another, so any two that travel in one direction can be fused. Each length of a sum is a dimension.
func deriveSeveral(s *spec.Spec) (*family.Family, error) {
	g := &group{Family: &family.Family{Spec: &spec.Spec{Name: s.Name, Labels: s.Labels}, Operation: &program.Operation{Name: s.Name}}}
	var err error
	known := map[string]bool{}
	for _, post := range s.Posts {
		output, value := post.Left, post.Right
		if b, ok := output.(formula.Block); !ok || !s.Operand(b.Name).Output || known[b.Name] {
			output, value = value, output
		}
		result, alone := output.(formula.Block)
		if !alone || !s.Operand(result.Name).Output || s.Operand(result.Name).Kind != program.Number || known[result.Name] {
			return nil, errAlone
		}
		_, bare := value.(formula.Sum)
		var restated []formula.Expr
		outside := formula.Replace(value, func(sum formula.Sum) formula.Expr {
			name := result.Name
			if !bare {
				name = g.newAccumulator(s)
			}
			whole, failure := g.addMember(s, name, sum)
			restated, err = append(restated, whole), cmp.Or(err, failure)
			return formula.Block{Name: name}
		})
		if err = cmp.Or(err, g.checkOutside(s, outside, known, bare)); err != nil {
			return nil, err
		}
		if known[result.Name] = true; !bare {
			g.outside = append(g.outside, formula.Equation{Left: result, Right: outside})
		}
		g.Spec.Posts = append(g.Spec.Posts, spec.Post{Pos: post.Pos, Equation: formula.Equation{Left: result, Right: inOrder(value, restated)}})
	}
	if err := g.declare(s, known); err != nil {
		return nil, err
	}
	g.addVariants()
	return g.Family, nil
}

// inOrder returns e with its outermost sums replaced by those of a list.
func inOrder(e formula.Expr, list []formula.Expr) formula.Expr {
	return formula.Replace(e, func(formula.Sum) (next formula.Expr) {
		next, list = list[0], list[1:]
		return next
	})
}

func (g *group) newAccumulator(s *spec.Spec) string {
	name := program.Unique("sigma", func(name string) bool {
		return s.Operand(name) != nil || slices.ContainsFunc(g.accumulators, func(o program.Operand) bool { return o.Name == name })
	})
	g.accumulators = append(g.accumulators, program.Operand{Name: name, Kind: program.Number, Rows: program.One, Cols: program.One, Access: program.Out})
	return name
}

// addMember derives a sum that is kept in the named number, and returns it as it is restated over windows.
func (g *group) addMember(s *spec.Spec, name string, sum formula.Sum) (formula.Expr, error) {
	if slices.ContainsFunc(formula.Find[formula.Block](sum), func(b formula.Block) bool { return s.Operand(b.Name).Output }) {
		return nil, errors.New("a sum that needs an output cannot share a loop with it; make that output the input of a second operation")
	}
	r, err := analyse(specFor(s, fmt.Sprint(s.Name, "Part", len(g.members)+1), name, sum), nil)
	if err != nil {
		return nil, err
	}
	products, err := r.deriveProducts()
	if err != nil {
		return nil, err
	}
	callee := cmp.Or(r.helper(), r)
	callee.operation.Name = r.operation.Name
	g.members, g.Helpers = append(g.members, member{r, callee}), slices.Concat(g.Helpers, []*family.Family{callee.family(callee, nil)}, products)
	return r.whole, nil
}

// checkOutside checks that e is arithmetic on sums, scalar inputs and outputs that are known.
func (g *group) checkOutside(s *spec.Spec, e formula.Expr, known map[string]bool, bare bool) error {
	for _, b := range formula.Find[formula.Block](e) {
		if o := s.Operand(b.Name); o != nil && o.Kind != program.Number {
			return errors.New("a vector can be used only inside a sum, and by its elements")
		} else if o != nil && o.Output && !known[b.Name] && !bare {
			return fmt.Errorf("%s is used before its own equation; put that first", b.Name)
		}
	}
	return new(series).checkScalar(e)
}

// declare gives the operation the windows of all its members in the place of the vectors.
func (g *group) declare(s *spec.Spec, known map[string]bool) error {
	op, written := g.Operation, &program.Operation{Name: s.Name}
	windows := map[string]family.Window{}
	for _, m := range g.members {
		if m.cropping != nil {
			maps.Copy(windows, m.cropping.Windows)
		}
	}
	for _, o := range s.Operands {
		if o.Output && !known[o.Name] {
			return fmt.Errorf("%s has no equation of its own", o.Name)
		}
		if addOperand(written, o); o.Kind == program.Number {
			g.Spec.Operands = append(g.Spec.Operands, o)
		}
		for _, m := range g.members {
			for _, v := range m.spec.Operands {
				if (v.Name == o.Name || windows[v.Name].Of == o.Name) && g.Spec.Operand(v.Name) == nil {
					g.Spec.Operands = append(g.Spec.Operands, v)
				}
			}
		}
	}
	for _, o := range g.Spec.Operands {
		addOperand(op, o)
	}
	if len(op.Dims) > 2 && len(written.Dims) > 1 {
		return errors.New("sums over vectors of different sizes can have two different lengths at most; move some to a second operation")
	}
	for _, e := range g.outside {
		for _, size := range formula.Find[formula.Symbol](e.Right) {
			if !slices.ContainsFunc(op.Dims, func(d program.Dim) bool { return d.Name == string(size) }) {
				return fmt.Errorf("%s cannot appear outside sums that all leave elements out", size)
			}
		}
	}
	if len(windows) > 0 {
		g.Cropping = &family.Cropping{Spec: s, Signature: written, Windows: windows}
	}
	omitted := 0
	for _, o := range op.Operands {
		if w := windows[o.Name]; len(written.Dims) == 1 && w.Head+w.Tail > omitted {
			g.Cropping.Shortest, omitted = o.Rows, w.Head+w.Tail
		}
	}
	return nil
}

func addOperand(op *program.Operation, o spec.Operand) {
	operand := program.Operand{Name: o.Name, Kind: o.Kind, Rows: o.Rows, Cols: o.Cols}
	if o.Output {
		operand.Access = program.Out
	}
	op.Operands = append(op.Operands, operand)
	if o.Rows != program.One && !slices.ContainsFunc(op.Dims, func(d program.Dim) bool { return d.Name == o.Rows }) {
		op.Dims = append(op.Dims, program.Dim{Name: o.Rows, Declared: o.Rows})
	}
}
