package traces

import (
	"errors"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/engine/update"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
)

// maxMixed limits the mixed terms that are chosen one by one. Beyond it, those with equally many factors in each part go together.
const maxMixed = 4

// Derive returns the family of a spec that has a trace.
func Derive(s *spec.Spec) (*family.Family, error) {
	p, err := read(s)
	if err != nil {
		return nil, s.Posts[0].Pos.Errorf("%v", err)
	}
	f := &family.Family{Spec: s, Operation: p.Signature()}
	for _, cut := range pme.Cuts(p.Problem) {
		if err := p.addVariants(f, cut); err != nil {
			f.Rejected = append(f.Rejected, family.Rejected{PME: -1, Sweeps: cut.Routes(p.Problem)[0], Reason: err.Error()})
		}
	}
	if len(f.Variants) == 0 {
		return nil, s.Posts[0].Pos.Errorf("cannot derive %s: no dimension runs through every term of the trace; take each in an operation of its own", s.Name)
	}
	f.ChooseDefaults()
	return f, nil
}

// refine returns the terms of the trace of s over the blocks of r, each in the first of its equal forms.
func refine(s algebra.Sum, r algebra.Refinement) (refined algebra.Sum) {
	for _, t := range s {
		outer := t.Factors[0].Shape()[0]
		for _, part := range r.Parts(outer.Dim, outer.Part) {
			refined = refined.Add(r.Block(algebra.Sum{t}, part, part).Map(func(t algebra.Term) algebra.Term {
				return t.Scale().Mul(algebra.Word(algebra.Collect(slices.Concat(rotations(t), rotations(t.T()))...)[0].Factors...))
			}))
		}
	}
	return refined
}

func rotations(t algebra.Term) (words []algebra.Term) {
	for i := range t.Factors {
		words = append(words, algebra.Word(slices.Concat(t.Factors[i:], t.Factors[:i])...))
	}
	return words
}

// visits counts how often the product t goes through a part.
func visits(t algebra.Term, part formula.Part) (count int) {
	for _, f := range t.Factors {
		if f.Shape()[0].Part == part {
			count++
		}
	}
	return count
}

// traces returns the sum of the traces of the terms of s, as it is written.
func traces(s algebra.Sum) formula.Expr {
	var terms []formula.Expr
	for _, t := range s {
		scale := t.Scale()
		scale.Coef = max(t.Coef, -t.Coef)
		term := formula.Replace(algebra.Sum{scale}.Formula(), func(formula.Identity) formula.Expr {
			return formula.Trace{X: algebra.Sum{algebra.Word(t.Factors...)}.Formula()}
		})
		if t.Coef < 0 {
			term = formula.Neg{X: term}
		}
		terms = append(terms, term)
	}
	return formula.Total(terms...)
}

func (p *problem) with(trace formula.Expr) formula.Expr {
	return formula.Replace(p.whole, func(formula.Trace) formula.Expr { return trace })
}

// addVariants adds the PME of a cut and its loops: forward before backward, and then as the mixed terms count in binary.
func (p *problem) addVariants(f *family.Family, cut pme.Cut) error {
	split := refine(p.inside, cut.Into(formula.Head, formula.Tail))
	var pure [2]algebra.Sum
	var mixed []algebra.Sum
	for _, t := range split {
		switch head, tail := visits(t, formula.Head), visits(t, formula.Tail); {
		case head+tail == 0:
			return errors.New("a term does not have this dimension, and so is real work before the loop")
		case tail == 0:
			pure[0] = append(pure[0], t)
		case head == 0:
			pure[1] = append(pure[1], t)
		default:
			mixed = append(mixed, algebra.Sum{t})
		}
	}
	if len(mixed) > maxMixed {
		mixed = merged(mixed)
	}
	result := formula.Block{Name: p.result}
	f.PMEs = append(f.PMEs, family.PME{Dims: cut, Solutions: []family.Solution{
		{Unknowns: []formula.Block{result}, Equations: []formula.Equation{{Left: result, Right: p.with(traces(split))}}, Explicit: true}}})
	for passed, route := range cut.Routes(p.Problem) {
		for done := range 1 << len(mixed) {
			held := pure[passed]
			for i, terms := range mixed {
				if done&(1<<i) != 0 {
					held = held.Add(terms)
				}
			}
			v, err := p.variant(f, route, held)
			if err != nil {
				return err
			}
			f.Add(v)
		}
	}
	return nil
}

func merged(tasks []algebra.Sum) (fewer []algebra.Sum) {
	for _, task := range tasks {
		at := slices.IndexFunc(fewer, func(s algebra.Sum) bool { return visits(s[0], formula.Tail) == visits(task[0], formula.Tail) })
		if at < 0 {
			at, fewer = len(fewer), append(fewer, nil)
		}
		fewer[at] = fewer[at].Add(task)
	}
	return fewer
}

// variant returns the loop along route that keeps the traces of held in the result.
func (p *problem) variant(f *family.Family, route pme.Route, held algebra.Sum) (family.Variant, error) {
	result, before, after := program.Ref{Operand: p.result}, refine(held, route.Before()), refine(held, route.After())
	claim := func(s algebra.Sum) formula.Assertion {
		return formula.Assertion{{Block: formula.Block{Name: p.result}, Values: []formula.Value{{Expr: traces(s)}}}}
	}
	v := family.Variant{Variant: &program.Variant{Sweeps: route, Init: []program.Stmt{program.Assign{Dst: result, Value: program.Const(0)}}},
		PME: len(f.PMEs) - 1, Invariant: claim(held), Before: claim(before), After: claim(after)}
	scope := f.Scope(v)
	for _, t := range after.Sub(before) {
		products, block := multiplyOut(scope, t)
		narrowed, err := update.Unblock(scope, update.StepsOf(products...))
		if err != nil {
			return v, err
		}
		v.Blocked = slices.Concat(v.Blocked, products, []program.Stmt{accumulate(result, t, program.Trace{Of: block})})
		for _, step := range narrowed {
			v.Unblocked = append(v.Unblocked, step.Stmt)
		}
		v.Unblocked = append(v.Unblocked, accumulate(result, t, block))
	}
	if _, bare := p.whole.(formula.Trace); !bare {
		value := formula.Arithmetic(p.with(formula.Block{Name: p.result}), func(size formula.Expr) program.Scalar {
			return program.Extent{Dim: p.Dims[slices.IndexFunc(p.Dims, func(d program.Dim) bool { return formula.Symbol(d.Declared) == size })].Name}
		})
		v.Final = []program.Final{{Body: []program.Stmt{program.Assign{Dst: result, Value: value}}}}
	}
	v.Cost = cost.Count(scope, nil)
	v.Cost.Blocked = cost.CountBlocked(scope, nil)
	return v, nil
}

// multiplyOut returns statements that leave a block with the trace of the factors of t, and that block. They
// start where the product is thin, and go from left to right, so that every temporary is thin too.
func multiplyOut(scope program.Scope, t algebra.Term) (statements []program.Stmt, block program.Ref) {
	words := rotations(t)
	startsAt := func(thin func(algebra.Piece) bool) int {
		return slices.IndexFunc(words, func(w algebra.Term) bool { return thin(w.Factors[0].Shape()[0]) })
	}
	start := startsAt(func(p algebra.Piece) bool { return p.Dim == program.One })
	if start < 0 {
		start = startsAt(func(p algebra.Piece) bool { return p.Part == formula.Part1 })
	}
	factors := words[start].Factors
	temporary := func(last algebra.Atom) program.Ref {
		rows, cols := factors[0].Shape()[0], last.Shape()[1]
		o := program.Operand{Name: program.Unique("W", scope.Has), Rows: rows.Dim, Cols: cols.Dim, Access: program.Out}
		scope.Variant.Locals = append(scope.Variant.Locals, o)
		return program.Ref{Operand: o.Name, Rows: program.Span(rows.Part), Cols: program.Span(cols.Part)}
	}
	if block = factors[0].Ref(); len(factors) == 1 && block.Structure.Unit() {
		full := temporary(factors[0]) // whose diagonal is stored
		return []program.Stmt{program.Add{Dst: full, Alpha: program.Const(1), Src: new(block), Overwrite: true}}, full
	}
	for _, f := range factors[1:] {
		product := program.MulAdd{Dst: temporary(f), Alpha: program.Const(1), A: block, B: f.Ref(), Overwrite: true}
		statements, block = append(statements, product), product.Dst
	}
	return statements, block
}

// accumulate adds trace to result, scaled as t is.
func accumulate(result program.Ref, t algebra.Term, trace program.Scalar) program.Stmt {
	scale, op := t.Scale(), byte('+')
	if scale.Coef < 0 {
		scale.Coef, op = -scale.Coef, '-'
	}
	if !scale.IsOne() {
		trace = program.Binary{Op: '*', X: scale.Scalar(algebra.Atom.Ref), Y: trace}
	}
	return program.Assign{Dst: result, Value: program.Binary{Op: op, X: result, Y: trace}}
}
