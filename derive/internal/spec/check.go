package spec

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// checkStorage checks that outputs fit in the operands that they overwrite.
func (p *parser) checkStorage() {
	for i := range p.spec.Operands {
		o := &p.spec.Operands[i]
		if o.Structure.Triangular() && o.Rows != o.Cols && (!o.Output || o.Overwrites == "") {
			fail(o.Pos, "%s must be square: only a factor that overwrites its input can be a trapezoid", o.Name)
		}
		if o.Overwrites == "" {
			continue
		}
		in := p.spec.Operand(o.Overwrites)
		if in == nil {
			fail(o.Pos, "%s overwrites %s, which is not declared%s", o.Name, o.Overwrites, suggest(o.Overwrites, p.names()))
		}
		for older, steps := in, 0; older != nil && steps < maxOperands; older, steps = p.spec.Operand(older.Overwrites), steps+1 {
			if older == o {
				fail(o.Pos, "%s overwrites itself; let the first of the outputs overwrite an input, or nothing", o.Name)
			}
		}
		if o.Kind == program.Pivots || in.Kind == program.Pivots || (o.Kind == program.Number) != (in.Kind == program.Number) {
			fail(o.Pos, "%s and %s cannot share storage", o.Name, in.Name)
		}
		fits := func(size, room string) bool {
			return size == room ||
				o.Structure.Triangular() && slices.Contains([]string{in.Rows, in.Cols, Min(in.Rows, in.Cols)}, size)
		}
		if !fits(o.Rows, in.Rows) || !fits(o.Cols, in.Cols) {
			fail(o.Pos, "%s is %s×%s and cannot overwrite %s, which is %s×%s", o.Name, o.Rows, o.Cols, in.Name, in.Rows, in.Cols)
		}
		p.storeLike(in, o)
		p.storeLike(o, in)
	}
	for i := range p.spec.Operands {
		p.checkOverlap(&p.spec.Operands[i])
	}
}

// storeLike gives a symmetric operand that names no triangle that of the one it shares storage with.
func (p *parser) storeLike(o, other *Operand) {
	if p.unstored[o.Name] && other.Structure.Stores(0, 1) && !other.Structure.Stores(1, 0) {
		o.Structure = program.SymmetricUpper
	}
}

func (p *parser) checkOverlap(in *Operand) {
	for _, region := range []struct {
		name string
		i, j int
	}{{"diagonal", 0, 0}, {"lower triangle", 1, 0}, {"upper triangle", 0, 1}} {
		var owner *Operand
		for i := range p.spec.Operands {
			o := &p.spec.Operands[i]
			if o.Overwrites != in.Name || !o.Structure.Stores(region.i, region.j) {
				continue
			}
			if owner != nil {
				fail(o.Pos, "%s and %s both overwrite the %s of %s", owner.Name, o.Name, region.name, in.Name)
			}
			if !in.Structure.Stores(region.i, region.j) {
				fail(o.Pos, "%s needs the %s of %s, which is not stored; give the two one structure, or leave out \"overwrites\"", o.Name, region.name, in.Name)
			}
			owner = o
		}
	}
}

// checkUse checks that the postcondition mentions every operand.
func (p *parser) checkUse() {
	used := map[string]bool{}
	for _, post := range p.spec.Posts {
		hasOutput := false
		for _, b := range formula.Find[formula.Block](formula.Add{post.Left, post.Right}) {
			used[b.Name] = true
			hasOutput = hasOutput || p.spec.Operand(b.Name).Output
		}
		if !hasOutput {
			fail(post.Pos, "the equation mentions no output")
		}
	}
	for _, o := range p.spec.Operands {
		if !used[o.Name] {
			fail(o.Pos, "%s does not appear in the postcondition", o.Name)
		}
	}
}

func (p *parser) names() []string {
	var names []string
	for _, o := range p.spec.Operands {
		names = append(names, o.Name)
	}
	return names
}
