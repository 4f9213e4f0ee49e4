package worksheet

import (
	"fmt"

	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/worksheet/typeset"
)

// costs is the cost column of a sheet, and the note that proves it.
type costs struct {
	// init has one more entry than there are statements, for a row that follows them.
	init, updates                   []typeset.Line
	finals                          [][]typeset.Line
	invariant, before, after, total typeset.Line
	proof                           typeset.Note
}

// An induction claims that a count is invariant whenever a loop tests its guard.
// The loop starts with the variable at first and the count at init. Each
// iteration adds update to the count and stride to the variable.
type induction struct {
	variable                               string
	first, stride, init, update, invariant cost.Polynomial
}

func at(p cost.Polynomial, variable string, value cost.Polynomial) cost.Polynomial {
	return p.Substitute(map[string]cost.Polynomial{variable: value})
}

func (in induction) next() cost.Polynomial {
	return at(in.invariant, in.variable, cost.Variable(in.variable).Add(in.stride))
}

// verify compares coefficients, and so covers all sizes.
func (in induction) verify() error {
	if start := at(in.invariant, in.variable, in.first); !start.Equal(in.init) {
		return fmt.Errorf("the cost invariant %v starts at %v, but the count at %v", in.invariant, start, in.init)
	}
	if sum := in.invariant.Add(in.update); !sum.Equal(in.next()) {
		return fmt.Errorf("the cost invariant %v goes to %v in one iteration, but the count to %v", in.invariant, in.next(), sum)
	}
	return nil
}

// prove verifies an induction and writes it out. Its variable goes from k to next.
func (b *builder) prove(in induction, k formula.Symbol, next formula.Expr) (typeset.Note, error) {
	if err := in.verify(); err != nil {
		return typeset.Note{}, fmt.Errorf("variant %d: %w", b.variant.Number, err)
	}
	named := at(in.invariant, in.variable, cost.Variable(string(k)))
	count := func(value typeset.Math) typeset.Line {
		return one(typeset.Call{Func: b.counter, Args: []typeset.Math{value}})
	}
	write := func(p cost.Polynomial) typeset.Line {
		return b.Polynomial(at(p, in.variable, cost.Variable(string(k))), nil)
	}
	return typeset.Note{Title: "Cost, by induction", Topic: typeset.OfCost, Due: typeset.LastStep, Lines: []typeset.Line{
		sentence("Claim: %", chain(equals, count(b.Expr(k)), b.Polynomial(named, nil))),
		sentence("Base: %", chain(equals, count(typeset.Seq(write(in.first))), write(in.init))),
		sentence("Step: %", chain(equals, plus(count(b.Expr(k)), write(in.update)), write(in.invariant.Add(in.update)), count(b.Expr(next)))),
	}}, nil
}

// plus appends a polynomial to a sum.
func plus(sum, terms typeset.Line) typeset.Line {
	if first, ok := terms[0].(typeset.Seq); ok && first[0] == typeset.Op("−") {
		return chain(" − ", sum, append(typeset.Line{first[1:]}, terms[1:]...))
	}
	return chain(" + ", sum, terms)
}

func (b *builder) count(value typeset.Line) typeset.Line { return chain(equals, one(b.counter), value) }

// add returns the command that counts each of flops, or nil where there is nothing to count.
func (b *builder) add(flops []cost.Polynomial, write func(cost.Polynomial) typeset.Line) []typeset.Line {
	lines := make([]typeset.Line, len(flops))
	for i, p := range flops {
		if len(p.Monomials()) > 0 {
			lines[i] = plus(one(b.counter, typeset.Op(" := "), b.counter), write(p))
		}
	}
	return lines
}

// start returns the command that sets the count to the cost of the initialisation.
func (b *builder) start(init cost.Polynomial) typeset.Line {
	return chain(" := ", one(b.counter), b.Polynomial(init, nil))
}

// flameCosts counts in the sizes that the spec declared. With blocks, the count
// of the unblocked loop may hold for any block sizes. If it does not, the count
// is for one block size throughout, and in terms of the iterations done.
func (b *builder) flameCosts(blockSize string) (c costs, err error) {
	loop, sweep := b.variant.Cost, b.sweeps()[0]
	declared := map[string]cost.Polynomial{cost.Block: cost.Variable(blockSize)}
	for _, d := range b.Operation.Dims {
		declared[d.Name] = cost.Variable(d.Declared)
	}
	updates, stride := loop.Unblocked, formula.Expr(formula.Int(1))
	in := induction{variable: cost.Passed, stride: cost.Int(1), init: cost.Total(loop.Init).Substitute(declared), invariant: loop.Invariant.Substitute(declared)}
	if !b.Unblocked {
		updates, stride, in.stride = loop.Blocked, formula.Symbol(blockSize), cost.Variable(blockSize)
	}
	in.update = cost.Total(updates).Substitute(declared)
	size := func(c cut) formula.Expr { return b.Size(sweep.Dim, c.passed(sweep)[0]) }
	k := formula.Symbol(b.reserve("k", "j"))
	values := [3]formula.Expr{k, k, formula.Add{k, stride}}
	meaning := one(b.Expr(k), equals, b.Expr(size(halves)))
	var iterations formula.Symbol
	if !b.Unblocked && in.verify() != nil {
		iterations = k
		declared[cost.Passed] = cost.Variable(cost.Passed).Mul(in.stride)
		in.update, in.stride, stride = cost.Total(updates).Substitute(declared), cost.Int(1), formula.Int(1)
		in.invariant = in.init.Add(in.update.SumBelow(cost.Passed))
		values[2] = formula.Add{k, stride}
		meaning = sentence("% for one block size % throughout", one(b.Expr(formula.Mul{k, formula.Symbol(blockSize)}), equals, b.Expr(size(halves))), one(typeset.Name(blockSize)))
	}
	if b.block = formula.Symbol(blockSize); iterations == "" {
		b.passed = k
	}
	if c.proof, err = b.prove(in, k, values[2]); err != nil {
		return c, err
	}
	c.proof.Lines[0] = sentence("% where %", c.proof.Lines[0], meaning)

	// A count of one term is short enough to spell out what k stands for.
	spelt := len(in.invariant.Monomials()) == 1 && iterations == ""
	if spelt {
		values = [3]formula.Expr{size(halves), size(thirds(false)), formula.Add{size(thirds(false)), stride}}
	}
	write := func(p cost.Polynomial, passed formula.Expr) typeset.Line {
		return b.Polynomial(at(p, cost.Passed, cost.Variable(string(k))), map[string]formula.Expr{string(k): passed})
	}
	c.invariant, c.before, c.after = b.count(write(in.invariant, values[0])), b.count(write(in.invariant, values[1])), b.count(write(in.invariant, values[2]))
	c.init = make([]typeset.Line, len(loop.Init)+1)
	if c.init[0] = b.start(in.init); !spelt {
		c.init[0] = sentence("% with %", c.init[0], meaning)
	}
	c.updates = b.add(updates, func(p cost.Polynomial) typeset.Line { return write(p.Substitute(declared), values[1]) })
	for _, final := range loop.Final {
		c.finals = append(c.finals, b.add(final, func(p cost.Polynomial) typeset.Line { return write(p.Substitute(declared), values[0]) }))
	}
	for i, total := range b.totals(in.invariant, declared, iterations) {
		c.proof.Lines = append(c.proof.Lines, sentence("In all: %", total))
		if i > 0 {
			total = sentence("and %", total)
		}
		c.total = append(c.total, total...)
	}
	if only := loop.Cases[0]; spelt && len(loop.Cases) == 1 && len(loop.Final) == 0 {
		c.total = b.count(write(in.invariant, b.Size(only.Smallest, formula.Whole)))
	}
	return c, nil
}

// totals returns the closed form, with a case for each dimension that can end the loop.
// If k is not empty it is the number of iterations.
func (b *builder) totals(invariant cost.Polynomial, declared map[string]cost.Polynomial, k formula.Symbol) []typeset.Line {
	inline := func(p cost.Polynomial) typeset.Math { return typeset.Seq(b.Polynomial(p, nil)) }
	cases := b.family.Cases(b.variant)
	var totals []cost.Polynomial
	var lines []typeset.Line
	for i, end := range cases {
		total, size, other := invariant, declared[end.Smallest], declared[cases[len(cases)-1-i].Smallest]
		for j, final := range b.variant.Final {
			if final.Leftover != end.Smallest {
				total = total.Add(cost.Total(b.variant.Cost.Final[j]).Substitute(declared))
			}
		}
		var provisos []typeset.Math
		if !size.Equal(other) {
			provisos = append(provisos, typeset.Seq{inline(size), atMost, inline(other)})
		} else if i > 0 {
			break
		}
		if k != "" {
			iterations := cost.Variable(string(k))
			provisos = append(provisos, typeset.Seq{inline(size), equals, inline(iterations.Mul(declared[cost.Block]))})
			size = iterations
		}
		total = at(total, cost.Passed, size)
		line := b.count(b.Polynomial(total, nil))
		if i > 0 && k == "" && total.Equal(totals[0]) {
			return []typeset.Line{line}
		}
		if provisos != nil {
			line = append(line, typeset.Seq{typeset.Words("if "), typeset.Join(provisos, and)})
		}
		totals, lines = append(totals, total), append(lines, line)
	}
	return lines
}
