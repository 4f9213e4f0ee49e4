package worksheet

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/ir/simplify"
	"github.com/goflame/goflame/derive/internal/worksheet/typeset"
	"github.com/goflame/goflame/derive/internal/worksheet/weakest"
)

const atMost typeset.Op = " ≤ "

// indexed fills in the worksheet of weakest preconditions.
func (b *builder) indexed(atTop bool) error {
	l, err := weakest.Derive(b.family, b.variant, formula.Symbol(b.reserve("k", "j")), atTop)
	if err != nil {
		return err
	}
	costs, err := b.indexedCosts(l, atTop)
	if err != nil {
		return err
	}
	b.describeSplit(l)
	var values []formula.Expr
	for _, u := range l.Update {
		values = append(values, u.Value)
	}
	conditions := divisors(values...)
	k, n := b.Expr(l.Index), b.Expr(l.Invariant.High)
	guard := typeset.Seq{k, less, n}
	if l.Backward {
		guard = typeset.Seq{k, typeset.Op(" > 0")}
	}

	b.assert("1a", "1a", nil, b.precondition([]typeset.Math{typeset.Seq{typeset.Op("0"), atMost, n}}, conditions))
	b.assert("4a", "4a", nil, b.weakest(b.simultaneous(l.Guess)), b.predicate(l.Start))
	for i, a := range l.Init {
		b.command("4b", costs.init[i], one(b.Assignment(a.Target, a.Value)))
	}
	for _, z := range l.Divided {
		b.command("4b", nil, append(typeset.Line{typeset.Keyword("require")}, b.Condition(z, program.Normal)...))
	}
	advance, sought := b.commands(l.Advance), b.commands(l.Sought...)
	update := func() {
		for i, a := range l.Update {
			b.command("8", costs.updates[i], one(b.Assignment(a.Target, a.Value)))
		}
	}
	split := func(p weakest.Predicate) []typeset.Line {
		return []typeset.Line{b.predicate(l.Substituted), typeset.Prose("or, with the range split,"), b.predicate(p)}
	}
	b.loop([]typeset.Line{b.predicate(l.Invariant)}, guard, costs.invariant, func() {
		if atTop {
			b.assert("7", "7", costs.invariant, append([]typeset.Line{b.weakest(slices.Concat(advance, sought)...)}, split(l.Top)...)...)
			b.command("5", nil, advance)
			b.assert("6", "6", costs.before, b.weakest(sought...), b.predicate(l.Middle))
			update()
		} else {
			b.assert("7", "7", costs.invariant, b.weakest(slices.Concat(sought, advance)...), b.predicate(l.Top))
			update()
			b.assert("6", "6", costs.after, append([]typeset.Line{b.weakest(advance...)}, split(l.Middle)...)...)
			b.command("5", nil, advance)
		}
	})
	for i, a := range l.Final {
		b.command("8", costs.finals[0][i], one(b.Assignment(a.Target, a.Value)))
	}
	b.assert("1b", "1b", costs.total, b.postcondition(func(sum formula.Sum) formula.Expr { return sum }))

	b.describeConditions(conditions)
	b.Below = append(b.Below, costs.proof)
	b.Pictures = []typeset.Picture{b.picture("Invariant (step 2)", "2", nil, halves)}
	return nil
}

// describeSplit adds the sum with its range split at the index, which is this notation's PME.
func (b *builder) describeSplit(l *weakest.Loop) {
	note := typeset.Note{Title: "The range, split", Topic: typeset.OfProof, Due: "2"}
	for _, e := range l.Split {
		p := l.Invariant
		p.Equations = []formula.Equation{e}
		note.Lines = append(note.Lines, b.predicate(p))
	}
	b.Above = append(b.Above, note)
}

func (b *builder) predicate(p weakest.Predicate) typeset.Line {
	var clauses []typeset.Math
	for _, e := range p.Equations {
		clauses = append(clauses, b.Equation(e))
	}
	return conjunction(append(clauses, typeset.Seq{b.Expr(p.Low), atMost, b.Expr(p.Index), atMost, b.Expr(p.High)})...)
}

func (b *builder) commands(assignments ...weakest.Assignment) (commands []typeset.Math) {
	for _, a := range assignments {
		commands = append(commands, b.Assignment(a.Target, a.Value))
	}
	return commands
}

func (b *builder) simultaneous(assignments []weakest.Assignment) typeset.Math {
	var targets, values []typeset.Math
	for _, a := range assignments {
		targets, values = append(targets, b.Expr(a.Target)), append(values, b.Expr(a.Value))
	}
	return typeset.Seq{typeset.Join(targets, ", "), typeset.Op(" := "), typeset.Join(values, ", ")}
}

// weakest names the weakest precondition of commands for the invariant.
func (b *builder) weakest(commands ...typeset.Math) typeset.Line {
	quoted := typeset.Seq{typeset.Op("“"), typeset.Join(commands, "; "), typeset.Op("”")}
	invariant := typeset.Script{Base: typeset.Name("P"), Sub: typeset.Words("inv")}
	return one(typeset.Call{Func: typeset.Words("wp"), Args: []typeset.Math{quoted, invariant}}, typeset.Words(":"))
}

// indexedCosts counts the flops of the commands that l has found.
func (b *builder) indexedCosts(l *weakest.Loop, atTop bool) (c costs, err error) {
	name, k := string(l.Index), cost.Variable(string(l.Index))
	next, size := weakest.Polynomial(l.Advance.Value), weakest.Polynomial(l.Invariant.High)
	updates, final := weakest.Flops(l.Update), weakest.Flops(l.Final)
	in := induction{variable: name, stride: next.Sub(k), init: cost.Total(weakest.Flops(l.Init)), update: cost.Total(updates)}
	if atTop {
		in.update = at(in.update, name, next)
	}
	// The iterations done, as a function of the index, and also the index as a function of them.
	done, last := k, size
	if l.Backward {
		done, in.first, last = size.Sub(k), size, cost.Int(0)
	}
	in.invariant = in.init.Add(at(at(in.update, name, done).SumBelow(name), name, done))
	if c.proof, err = b.prove(in, l.Index, l.Advance.Value); err != nil {
		return c, err
	}
	write := func(p cost.Polynomial) typeset.Line { return b.Polynomial(p, nil) }
	with := func(index formula.Expr) typeset.Line {
		return b.count(b.Polynomial(in.invariant, map[string]formula.Expr{name: index}))
	}
	previous := simplify.Expr(formula.Add{l.Index, l.Index, formula.Neg{X: l.Advance.Value}})
	c.invariant, c.before, c.after = with(l.Index), with(previous), with(l.Advance.Value)
	c.init = make([]typeset.Line, len(l.Init))
	c.init[0], c.updates, c.finals = b.start(in.init), b.add(updates, write), [][]typeset.Line{b.add(final, write)}
	c.total = b.count(write(at(in.invariant, name, last).Add(cost.Total(final))))
	c.proof.Lines = append(c.proof.Lines, sentence("In all: %", c.total))
	return c, nil
}
