package engine

import (
	"maps"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A lifter restates what was derived for one stage in the storage and the dimensions of the whole plan.
type lifter struct {
	*composite
	stage  *program.Operation
	locals map[string]string // the new names of the stage's temporaries
}

func (c *composite) lifter(stage *program.Operation) lifter {
	return lifter{c, stage, map[string]string{}}
}

func (l lifter) dim(name string) string {
	if i := slices.IndexFunc(l.stage.Dims, func(d program.Dim) bool { return d.Name == name }); i >= 0 {
		return l.stage.Dims[i].Declared
	}
	return name
}

func (l lifter) ref(r program.Ref) program.Ref {
	if local, ok := l.locals[r.Operand]; ok {
		r.Operand = local
		return r
	}
	value := l.Operand(r.Operand)
	// A triangle goes by its own name, as the storage may hold several in turn.
	if r.Structure.Triangular() {
		r.Holds = r.Operand
		if slices.ContainsFunc(l.stage.Operands, func(o program.Operand) bool { return o.Name == r.Operand }) {
			r.Holds = program.Scope{Operation: l.stage, Variant: new(program.Variant)}.RefName(program.Ref{Operand: r.Operand, Structure: r.Structure})
		}
	}
	r.Operand = value.Storage().Name
	return r
}

// argument is ref for a call, which may change what the block holds.
func (l lifter) argument(r program.Ref) program.Ref {
	r = l.ref(r)
	r.Holds = ""
	return r
}

func (l lifter) statements(body []program.Stmt) (lifted []program.Stmt) {
	for _, s := range body {
		rename := l.ref
		if _, isCall := s.(program.Call); isCall {
			rename = l.argument
		}
		lifted = append(lifted, program.MapRefs(s, rename))
	}
	return lifted
}

func (l lifter) sweeps(sweeps []program.Sweep) (lifted []program.Sweep) {
	for _, s := range sweeps {
		lifted = append(lifted, program.Sweep{Dim: l.dim(s.Dim), Backward: s.Backward})
	}
	return slices.Compact(lifted)
}

// formula keeps a hat on a value that owns its storage, and on a matrix whose rows are reordered.
func (l lifter) formula(e formula.Expr) formula.Expr {
	pivoted := slices.ContainsFunc(l.stage.Operands, func(o program.Operand) bool { return o.Kind == program.Pivots })
	return formula.Replace(e, func(b formula.Block) formula.Expr {
		o := l.Operand(b.Name)
		b.Hat = o.Overwritten || b.Hat && (pivoted || o.Overwrites == nil)
		return b
	})
}

// claims returns those of a that say more than that a block is untouched.
func (l lifter) claims(a formula.Assertion) (lifted formula.Assertion) {
	scope := program.Scope{Operation: l.stage, Variant: new(program.Variant)}
	for _, claim := range a {
		if family.StateOf(scope.Operand(claim.Block.Name), claim) == family.Untouched {
			continue
		}
		claim.Block.Name, claim.Values = l.Operand(claim.Block.Name).Storage().Name, slices.Clone(claim.Values)
		for i, v := range claim.Values {
			claim.Values[i].Expr = l.formula(v.Expr)
		}
		lifted = append(lifted, claim)
	}
	return lifted
}

func (l lifter) pme(m family.PME) family.PME {
	lifted := family.PME{Pivots: m.Pivots}
	for _, dim := range m.Dims {
		lifted.Dims = slices.Compact(append(lifted.Dims, l.dim(dim)))
	}
	for _, s := range m.Solutions {
		s.Equations = slices.Clone(s.Equations)
		for i, e := range s.Equations {
			s.Equations[i] = formula.Equation{Left: l.formula(e.Left), Right: l.formula(e.Right)}
		}
		lifted.Solutions = append(lifted.Solutions, s)
	}
	return lifted
}

// A piece is the loop of one stage, lifted. Its assertions have claims only on what it has changed.
type piece struct {
	family.Variant
	stage int
	pme   family.PME
}

// A run is the pieces, for successive stages, that one sweep does.
type run []piece

// lift returns v, a variant of the family of a stage, as the piece that follows earlier.
func (c *composite) lift(stage int, f *family.Family, v family.Variant, earlier run) piece {
	l, lifted := c.lifter(f.Operation), new(program.Variant)
	for _, o := range v.Locals {
		taken := program.Scope{Operation: c.staged.Operation, Variant: &program.Variant{Locals: slices.Concat(earlier.locals(), lifted.Locals)}}
		l.locals[o.Name] = program.Unique(o.Name, taken.Has)
		o.Name, o.Rows, o.Cols = l.locals[o.Name], l.dim(o.Rows), l.dim(o.Cols)
		lifted.Locals = append(lifted.Locals, o)
	}
	lifted.Sweeps, lifted.Init, lifted.Blocked, lifted.Unblocked = l.sweeps(v.Sweeps), l.statements(v.Init), l.statements(v.Blocked), l.statements(v.Unblocked)
	for _, final := range v.Final {
		if final.Leftover == "" || len(lifted.Sweeps) > 1 {
			lifted.Final = append(lifted.Final, program.Final{Leftover: l.dim(final.Leftover), Body: l.statements(final.Body)})
		}
	}
	return piece{family.Variant{Variant: lifted, Invariant: l.claims(v.Invariant), Before: l.claims(v.Before), After: l.claims(v.After)}, stage, l.pme(f.PMEs[v.PME])}
}

func (c *composite) liftRejected(stage int, f *family.Family, r family.Rejected) family.Rejected {
	l := c.lifter(f.Operation)
	if r.PME, r.Sweeps = -1, l.sweeps(r.Sweeps); r.Invariant != nil {
		r.Invariant = c.assert(stage, r.Sweeps, halves, l.claims(r.Invariant))
	}
	return r
}

func (r run) locals() (locals []program.Operand) {
	for _, p := range r {
		locals = append(locals, p.Locals...)
	}
	return locals
}

var (
	halves = []formula.Part{formula.Head, formula.Tail}
	thirds = []formula.Part{formula.Part0, formula.Part1, formula.Part2}
)

// addVariant makes a variant of r, with the earlier stages before its loop and the later ones after.
func (c *composite) addVariant(r run) {
	first, last := r[0], r[len(r)-1]
	v := family.Variant{Variant: &program.Variant{Sweeps: first.Sweeps, Locals: slices.Concat(c.staged.Workspace, r.locals()), Final: last.Final}, PME: len(c.staged.PMEs)}
	for _, s := range c.staged.Stages[:first.stage] {
		v.Init = append(v.Init, s.Body...)
	}
	m := family.PME{Dims: first.pme.Dims, Pivots: first.pme.Pivots}
	for _, p := range r {
		v.Init, v.Blocked, v.Unblocked = append(v.Init, p.Init...), append(v.Blocked, p.Blocked...), append(v.Unblocked, p.Unblocked...)
		v.Invariant, v.Before, v.After = append(v.Invariant, p.Invariant...), append(v.Before, p.Before...), append(v.After, p.After...)
		v.Stages, m.Solutions = append(v.Stages, p.stage), append(m.Solutions, p.pme.Solutions...)
	}
	v.Invariant = c.assert(first.stage, v.Sweeps, halves, v.Invariant)
	v.Before, v.After = c.assert(first.stage, v.Sweeps, thirds, v.Before), c.assert(first.stage, v.Sweeps, thirds, v.After)
	rest := c.guards(c.Stages[last.stage])
	for _, s := range c.staged.Stages[last.stage+1:] {
		rest = append(rest, s.Body...)
	}
	if len(rest) > 0 {
		v.Final = append(slices.Clone(v.Final), program.Final{Body: rest})
	}
	v.Cost = cost.Count(c.staged.Scope(v), c.costOf)
	if at := slices.IndexFunc(c.staged.Variants, func(w family.Variant) bool {
		return slices.Equal(w.Stages, v.Stages) && slices.Equal(c.staged.PMEs[w.PME].Dims, m.Dims)
	}); at >= 0 {
		v.PME = c.staged.Variants[at].PME
	} else {
		c.staged.PMEs = append(c.staged.PMEs, m)
	}
	c.staged.Variants = append(c.staged.Variants, v)
}

// assert says what all storage holds: what the stages before the given one have left, under the changes, in their order.
func (c *composite) assert(stage int, sweeps []program.Sweep, parts []formula.Part, changes formula.Assertion) (assertion formula.Assertion) {
	var cut pme.Cut
	for _, s := range sweeps {
		cut = append(cut, s.Dim)
	}
	for _, o := range c.Parameters() {
		storage := *o
		if o.Kind == program.Pivots {
			storage.Cols = program.One
		}
		for _, cell := range cut.Into(parts...).Cells(algebra.Cell{Storage: &storage}) {
			claim := formula.Claim{Block: cell.Block()}
			if o.Overwritten {
				claim = original(cell)
			}
			for _, s := range c.Stages[:stage] {
				for _, r := range s.Results {
					block := algebra.Atom{Of: r, Rows: cell.Rows, Cols: cell.Cols}
					if r.Storage() == o && (cell.Rows == cell.Cols || r.Structure.Stores(int(cell.Rows), int(cell.Cols))) {
						claim.Values = overlay(claim.Values, formula.Value{Expr: c.named(block, stage), Structure: block.Structure()})
					}
				}
			}
			for _, change := range changes {
				if change.Block == claim.Block {
					claim.Values = overlay(claim.Values, change.Values...)
				}
			}
			if claim.Values != nil {
				assertion = append(assertion, claim)
			}
		}
	}
	return assertion
}

// named returns a block as it is written during a stage. A value that the stage replaces in
// its own storage gets a hat, as an input does, or it would seem to be final.
func (c *composite) named(a algebra.Atom, stage int) formula.Expr {
	replaced := slices.Contains(slices.Collect(maps.Values(c.Stages[stage].Over)), a.Of)
	return formula.Block{Name: a.Of.Name, Rows: a.Rows, Cols: a.Cols, Hat: replaced && a.Of.Overwrites == nil}
}

// overlay returns what a block holds once newer values are written over the older.
func overlay(older []formula.Value, newer ...formula.Value) []formula.Value {
	return append(slices.DeleteFunc(slices.Clone(older), func(old formula.Value) bool {
		return slices.ContainsFunc(newer, func(v formula.Value) bool { return v.Structure.Overlaps(old.Structure) })
	}), newer...)
}
