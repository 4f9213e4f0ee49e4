// Package weakest derives the loop for a sum in classical notation, with an index
// and Dijkstra's weakest preconditions. It takes the invariant from the family,
// and finds the commands anew by substitution and by splitting the range.
package weakest

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/simplify"
)

// Unknown starts the name of an expression that is still to be found, which no
// spec can use. An unknown that depends on the index is an element of such a block.
const Unknown = "?"

// A Predicate is its equations, and Low ≤ Index ≤ High.
type Predicate struct {
	Equations        []formula.Equation
	Low, Index, High formula.Expr
}

// An Assignment is Target := Value.
type Assignment struct{ Target, Value formula.Expr }

// A Loop is a derivation. With the index moved at the bottom its body is
//
//	{Invariant ∧ guard} {Top} Update {Middle} Advance {Invariant}
//
// and otherwise Update and Advance change places.
type Loop struct {
	Index    formula.Symbol
	Backward bool
	// Split is the postcondition with the range of its sum split at the index, and
	// then, if there are any, with common powers taken out of the sums.
	Split     []formula.Equation
	Invariant Predicate
	// Start is the weakest precondition of the simultaneous assignment Guess. Init solves it.
	Start       Predicate
	Guess, Init []Assignment
	Advance     Assignment
	// Sought is Update with unknown values.
	Sought, Update []Assignment
	// Substituted is the weakest precondition of all that follows Advance, Advance
	// included, before the range is split.
	Substituted, Top, Middle Predicate
	// Divided lists the variables that are divided down from their first values.
	Divided []formula.Expr
	// Final gives the postcondition if there is more to that than the sum.
	Final []Assignment
}

// Applies reports whether f is the family of one sum, with no product in it.
func Applies(f *family.Family) bool {
	sums := formula.Find[formula.Sum](formula.Add{f.Post[0].Left, f.Post[0].Right})
	return len(f.Post) == 1 && len(sums) == 1 && !sums[0].Multiplies
}

// Derive returns the loop that keeps the invariant of v, a variant of a sum.
// Nothing in f may be named index.
func Derive(f *family.Family, v family.Variant, index formula.Symbol, atTop bool) (*Loop, error) {
	size := formula.Symbol(v.Sweeps[0].Dim)
	l := &Loop{Index: index, Backward: v.Sweeps[0].Backward, Invariant: Predicate{Low: formula.Int(0), Index: index, High: size}}
	for _, claim := range v.Invariant {
		l.Invariant.Equations = append(l.Invariant.Equations, formula.Equation{Left: claim.Block, Right: gathered(indexed(claim.Values[0].Expr, index, size))})
	}
	first, stride := l.Invariant.Low, formula.Int(1)
	if l.Backward {
		first, stride = size, -1
	}
	l.initialise(first)
	l.Advance = Assignment{index, simplify.Expr(formula.Add{index, stride})}
	split, err := l.compare(l.Invariant.before(l.Advance))
	if err != nil {
		return nil, err
	}
	for i, u := range l.Update {
		unknown := formula.Block{Name: Unknown}
		if len(l.Update) > 1 {
			unknown.Name += u.Target.(formula.Block).Name
		}
		l.Sought = append(l.Sought, Assignment{u.Target, unknown})
		if atTop {
			// The update now sees the index after it has moved.
			l.Sought[i].Value = formula.Element{Vector: unknown, Index: index}
			l.Update[i].Value = simplify.Expr(simplify.Set(u.Value, index, formula.Add{index, -stride}))
		}
	}
	if atTop {
		l.Middle = l.Invariant.before(l.Sought...)
		l.Substituted = l.Middle.before(l.Advance)
		l.Top = split
		l.Top.Equations = slices.Clone(split.Equations)
		for i, e := range l.Substituted.Equations {
			l.Top.Equations[i].Left = e.Left
		}
	} else {
		l.Substituted, l.Middle, l.Top = l.Invariant.before(l.Advance), split, split.before(l.Sought...)
	}
	l.finish(f.Post[0], f.PMEs[v.PME].Solutions[0].Equations[0].Right)
	return l, nil
}

// before returns the weakest precondition of a simultaneous assignment.
func (p Predicate) before(assignments ...Assignment) Predicate {
	values := map[formula.Expr]formula.Expr{}
	for _, a := range assignments {
		values[a.Target] = a.Value
	}
	q := Predicate{Low: p.Low, Index: simplify.Substitute(p.Index, values), High: p.High}
	for _, e := range p.Equations {
		q.Equations = append(q.Equations, formula.Equation{Left: simplify.Substitute(e.Left, values), Right: simplify.Substitute(e.Right, values)})
	}
	return q
}

// indexed restates a value over the two parts of the vectors, of which the first has k of their n elements.
func indexed(e, k, n formula.Expr) formula.Expr {
	minus := func(a, b formula.Expr) formula.Expr { return formula.Add{a, formula.Neg{X: b}} }
	e = formula.Replace(e, func(sum formula.Sum) formula.Expr {
		if formula.Find[formula.Size](sum.To)[0].Of.Rows == formula.Tail {
			sum.From, sum.To, sum.Body = k, formula.Add{sum.To, k}, simplify.Set(sum.Body, sum.Index, minus(sum.Index, k))
		}
		sum.Body = formula.Replace(sum.Body, func(x formula.Element) formula.Expr {
			return formula.Element{Vector: formula.Block{Name: x.Vector.Name}, Index: sum.Index}
		})
		return sum
	})
	return simplify.Expr(formula.Replace(e, func(s formula.Size) formula.Expr {
		return map[formula.Part]formula.Expr{formula.Head: k, formula.Tail: minus(n, k), formula.Whole: n}[s.Of.Rows]
	}))
}

// gathered joins the powers of each base in a product, inside its sum if it has one.
func gathered(e formula.Expr) formula.Expr {
	product := factorize(formula.Replace(e, func(s formula.Sum) formula.Expr { return s.Body })).expr()
	for _, sum := range formula.Find[formula.Sum](e) {
		sum.Body = product
		return sum
	}
	return product
}

// initialise starts the index where the range of the sum is empty.
func (l *Loop) initialise(first formula.Expr) {
	guess := func(target formula.Expr) {
		l.Guess = append(l.Guess, Assignment{target, formula.Block{Name: fmt.Sprint(Unknown, len(l.Guess))}})
	}
	l.Init = []Assignment{{l.Index, first}}
	for _, e := range l.Invariant.before(l.Init...).Equations {
		guess(e.Left)
		l.Init = append(l.Init, Assignment{e.Left, simplify.Expr(e.Right)})
	}
	guess(l.Index)
	l.Start = l.Invariant.before(l.Guess...)
}

// compare rewrites next, the invariant of the next iteration, in terms of the
// values in this one's. Putting their variables for those values gives the update.
func (l *Loop) compare(next Predicate) (split Predicate, err error) {
	shift := formula.Add{l.Index, formula.Neg{X: next.Index}}
	split = Predicate{slices.Clone(next.Equations), simplify.Expr(formula.Add{next.Low, shift}), l.Index, simplify.Expr(formula.Add{next.High, shift})}
	result := l.Invariant.Equations[0]
	sum := result.Right.(formula.Sum)
	term, ratio, err := splitRange(simplify.Expr(next.Equations[0].Right).(formula.Sum), sum)
	if err != nil {
		return split, err
	}
	combine := func(old formula.Expr, term monomial) formula.Expr {
		terms := formula.Add{formula.Mul{old, ratio.expr()}, term.expr()}
		if l.Backward {
			slices.Reverse(terms)
		}
		return simplify.Expr(terms)
	}
	split.Equations[0].Right = combine(sum, term)

	var early, late []Assignment
	for i, carried := range l.Invariant.Equations[1:] {
		now, then := factorize(carried.Right), factorize(next.Equations[i+1].Right)
		change := then.over(now)
		split.Equations[i+1].Right = then.expr()
		update := Assignment{carried.Left, simplify.Expr(formula.Mul{carried.Left, change.expr()})}
		// The new term has the smaller of the two powers, so a power that falls is updated first.
		if slices.ContainsFunc(change, power.divides) {
			early, now, l.Divided = append(early, update), then, append(l.Divided, carried.Left)
		} else {
			late = append(late, update)
		}
		term = term.over(now).times(carried.Left, simplify.Linear{nil: 1})
	}
	l.Update = slices.Concat(early, []Assignment{{result.Left, combine(result.Left, term)}}, late)
	return split, nil
}

// splitRange writes longer as term + shorter·ratio.
func splitRange(longer, shorter formula.Sum) (term, ratio monomial, err error) {
	extra := longer.To
	if simplify.Equal(longer.To, shorter.To) {
		extra = longer.From
	}
	ratio = factorize(longer.Body).over(factorize(shorter.Body))
	if slices.Contains(formula.Find[formula.Symbol](ratio.expr()), longer.Index) {
		return nil, nil, fmt.Errorf("cannot write %s in terms of %s", formula.Text(longer), formula.Text(shorter))
	}
	return factorize(simplify.Set(longer.Body, longer.Index, extra)), ratio, nil
}

func (l *Loop) finish(post formula.Equation, pme formula.Expr) {
	result, value := l.Invariant.Equations[0].Left, post.Right
	if value == result {
		value = post.Left
	}
	split := formula.Replace(value, func(whole formula.Sum) formula.Expr {
		head, tail := whole, whole
		tail.From = simplify.Expr(formula.Add{whole.From, l.Index})
		head.To = simplify.Expr(formula.Add{tail.From, formula.Int(-1)})
		return formula.Add{head, tail}
	})
	l.Split = []formula.Equation{{Left: result, Right: split}}
	if factored := indexed(pme, l.Index, l.Invariant.High); !simplify.Equal(factored, simplify.Expr(split)) {
		l.Split = append(l.Split, formula.Equation{Left: result, Right: factored})
	}
	if _, bare := value.(formula.Sum); !bare {
		l.Final = []Assignment{{result, formula.Replace(value, func(formula.Sum) formula.Expr { return result })}}
	}
}
