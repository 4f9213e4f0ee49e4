package check

import (
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/goflame/goflame/derive/internal/check/exact"
	"github.com/goflame/goflame/derive/internal/check/machine"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A trial is one set of inputs.
type trial struct {
	*problem
	sizes  machine.Sizes
	field  exact.Field
	inputs values
	// solution adds outputs that meet the postcondition to the inputs. It is nil while none are known.
	solution values
	// intermediates holds those that the stages give.
	intermediates values
}

// typical draws a trial with no zero in it. Later attempts draw from more
// numbers, and every other one makes the diagonals dominant, for the sake of
// side conditions.
func (p *problem) typical(sizes machine.Sizes, random *rand.Rand, attempt int) *trial {
	limit := int64(9) << attempt
	t := &trial{problem: p, sizes: sizes}
	all := t.draw(func(o operand, i, j int) int64 {
		x := 1 + random.Int64N(limit)
		switch diagonal := i == j && o.structure != program.General; {
		case diagonal && o.output:
			return x // the root that an algorithm takes is the positive one
		case i == j && (o.spd || attempt%2 == 1):
			return x + limit*int64(sizes.Of(o.rows)-1)
		}
		return x * (1 - 2*random.Int64N(2))
	})
	if len(p.Stages) > 0 {
		t.plantFactors(all)
	} else if p.pivots() == nil && t.plant(all) {
		t.solution = all
	}
	t.keepInputs(all)
	return t
}

// degenerate draws a trial full of zeros and ties, to reach side conditions. An
// SPD input keeps only its positive diagonal, so that an algorithm gets to refuse it.
func (p *problem) degenerate(sizes machine.Sizes, random *rand.Rand) *trial {
	t := &trial{problem: p, sizes: sizes}
	t.keepInputs(t.draw(func(o operand, i, j int) int64 {
		if i == j && o.spd {
			return 1 + random.Int64N(2)
		}
		return [...]int64{0, 0, 1, -1, 2, -2}[random.IntN(6)]
	}))
	return t
}

func (t *trial) draw(element func(o operand, i, j int) int64) values {
	all := values{}
	for _, o := range t.operands {
		for again := true; again; again = !o.admits(all[o.name]) {
			rows, cols := t.sizes.Of(o.rows), t.sizes.Of(o.cols)
			stored := exact.Build(rows, cols, func(i, j int) exact.Number {
				x := element(o, i, j)
				if o.kind == program.Pivots {
					x = max(x, -x) % int64(t.sizes.Of(o.permutes)-i)
				}
				return exact.Int(x)
			})
			all[o.name] = machine.Expand(rows, cols, o.structure, stored.At)
		}
	}
	return all
}

// admits reports whether m has the structure of o, and an inverse if it must.
func (o operand) admits(m exact.Matrix) bool {
	invertible := o.nonsingular && !o.output && m.Rows == m.Cols // an equation may leave the two sizes free to differ
	return m.Equal(machine.Expand(m.Rows, m.Cols, o.structure, m.At)) && (!invertible || m.Inverse().Defined())
}

func (t *trial) keepInputs(all values) {
	t.inputs = maps.Clone(all)
	maps.DeleteFunc(t.inputs, func(name string, _ exact.Matrix) bool { return t.find(name).output })
}

func (t *trial) evaluator(v values) evaluator {
	return evaluator{problem: t.problem, values: v, cut: machine.Cut{Sizes: t.sizes}}
}

// plant changes one input in each equation so that the outputs drawn solve it,
// and reports whether it could. That keeps numbers small and square roots rational.
func (t *trial) plant(all values) bool {
	var uses []formula.Block
	for _, post := range t.posts {
		uses = append(uses, formula.Find[formula.Block](formula.Add{post.Left, post.Right})...)
	}
	changed := maps.Clone(all)
	e := t.evaluator(changed)
	for _, post := range slices.DeleteFunc(slices.Clone(t.posts), e.plantOrthonormal) {
		if !e.plantIn(post, uses) {
			return false
		}
	}
	maps.Copy(all, changed)
	return true
}

// plantIn makes post hold by changing an input that has no other of the uses, and reports whether it could.
func (e evaluator) plantIn(post formula.Equation, uses []formula.Block) bool {
	terms := slices.Concat(terms(post.Left), terms(formula.Neg{X: post.Right}))
	for i, term := range terms {
		if b, ok := e.loneInput(term, uses); ok && e.isolate(b, term, formula.Total(slices.Delete(slices.Clone(terms), i, i+1)...)) {
			return true
		}
	}
	return false
}

// terms returns the outermost terms of x.
func terms(x formula.Expr) (list []formula.Expr) {
	switch x := x.(type) {
	case formula.Add:
		for _, term := range x {
			list = append(list, terms(term)...)
		}
	case formula.Neg:
		for _, term := range terms(x.X) {
			list = append(list, formula.Neg{X: term})
		}
	default:
		list = append(list, x)
	}
	return list
}

// loneInput returns the input, used nowhere else, of which term is a multiple.
func (p *problem) loneInput(term formula.Expr, uses []formula.Block) (input formula.Block, ok bool) {
	switch x := term.(type) {
	case formula.Neg:
		return p.loneInput(x.X, uses)
	case formula.Mul:
		for _, b := range formula.Find[formula.Block](x[:len(x)-1]) {
			if p.find(b.Name).kind != program.Number {
				return input, false
			}
		}
		return p.loneInput(x[len(x)-1], uses)
	case formula.Block:
		return x, !p.find(x.Name).output && !slices.Contains(uses[slices.Index(uses, x)+1:], x)
	}
	return input, false
}

// isolate gives input the value that makes term + rest zero, if its structure allows that.
func (e evaluator) isolate(input formula.Block, term, rest formula.Expr) bool {
	coefficient := formula.Replace(term, func(b formula.Block) formula.Expr {
		if b == input {
			return formula.Int(-1)
		}
		return b
	})
	old := e.values[input.Name]
	m := e.eval(coefficient).inverse().mul(e.eval(rest)).shaped(old.Rows, old.Cols)
	if !e.find(input.Name).admits(m) {
		return false
	}
	e.values[input.Name] = m
	return true
}
