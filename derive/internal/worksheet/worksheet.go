// Package worksheet fills in the worksheets of a family: each variant's loop
// together with the assertions that prove it correct, and prove its cost and its error bound.
package worksheet

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/worksheet/notation"
	"github.com/goflame/goflame/derive/internal/worksheet/typeset"
	"github.com/goflame/goflame/derive/internal/worksheet/weakest"
)

// A Form is a way to write a variant.
type Form int

const (
	Unblocked Form = iota
	Blocked
	// IndexBottom and IndexTop use an index, which moves at that end of the loop body.
	IndexBottom
	IndexTop
)

var forms = []typeset.Form{
	Unblocked:   {ID: "unblocked", Label: "unblocked"},
	Blocked:     {ID: "blocked", Label: "blocked"},
	IndexBottom: {ID: "index-bottom", Label: "index updated at the bottom"},
	IndexTop:    {ID: "index-top", Label: "index updated at the top"},
}

// Forms returns the forms that the variants of f have.
func Forms(f *family.Family) []Form {
	if weakest.Applies(f) {
		return []Form{Unblocked, Blocked, IndexBottom, IndexTop}
	}
	if f.Variants[0].Single {
		return []Form{Unblocked}
	}
	return []Form{Unblocked, Blocked}
}

// A builder fills in one sheet.
type builder struct {
	notation.Notation
	typeset.Sheet
	family  *family.Family
	variant family.Variant
	inLoop  bool
	// counter is the variable that counts flops.
	counter typeset.Name
	// passed, unless it is empty, is the name that the cost column has for how much the loop has passed, and block that of the block size.
	passed, block formula.Symbol
}

// Fill returns the whole worksheet of v. The error column, which takes a derivation of its own, is left empty unless asked for.
func Fill(f *family.Family, v family.Variant, form Form, errors bool) (typeset.Sheet, error) {
	b := &builder{family: f, variant: v, Notation: notation.Notation{Scope: f.Scope(v), Unblocked: form == Unblocked}}
	b.Title = fmt.Sprintf("%s, variant %s, %s", f.Operation.Name, v.Label(), forms[form].Label)
	for _, post := range f.Post {
		for _, sum := range formula.Find[formula.Sum](formula.Add{post.Left, post.Right}) {
			b.Reserved = append(b.Reserved, string(sum.Index))
		}
	}
	b.counter = typeset.Name(b.reserve("C", "flops"))
	b.describeOperands()
	var err error
	if form == Unblocked || form == Blocked {
		err = b.flame()
	} else {
		err = b.indexed(form == IndexTop)
	}
	if err == nil && errors {
		b.boundErrors(form)
	}
	return b.Sheet, err
}

// reserve returns a name that the sheet does not use yet.
func (b *builder) reserve(names ...string) string {
	name := b.Fresh(names...)
	b.Reserved = append(b.Reserved, name)
	return name
}

func (b *builder) assert(label string, due typeset.Step, cost typeset.Line, lines ...typeset.Line) {
	b.Rows = append(b.Rows, typeset.Row{Label: label, Due: due, Assertion: true, InLoop: b.inLoop, Lines: lines, Cost: cost})
}

// command adds a row, which continues the one before if both are of one step.
func (b *builder) command(step typeset.Step, cost typeset.Line, lines ...typeset.Line) {
	row := typeset.Row{Label: string(step), Due: step, InLoop: b.inLoop, Lines: lines, Cost: cost}
	if last := b.Rows[len(b.Rows)-1]; last.Due == step && !last.Assertion {
		row.Label, row.Continues = "", true
	}
	b.Rows = append(b.Rows, row)
}

// loop adds the rows from the invariant before the loop to that after it. The
// guard is G until step 3.
func (b *builder) loop(invariant []typeset.Line, guard typeset.Math, cost typeset.Line, body func()) {
	g := typeset.Name(b.Fresh("G", "guard"))
	with := func(filled, blank typeset.Math) []typeset.Line {
		lines := slices.Clone(invariant)
		lines[0] = append(slices.Clone(lines[0]), typeset.Reveal{Due: "3", Filled: typeset.Seq{and, filled}, Blank: typeset.Seq{and, blank}})
		return lines
	}
	b.assert("2", "2", cost, invariant...)
	while := typeset.Line{typeset.Keyword("while"), typeset.Reveal{Due: "3", Filled: guard, Blank: g}, typeset.Keyword("do")}
	b.Rows = append(b.Rows, typeset.Row{Label: "3", Lines: []typeset.Line{while}})
	b.inLoop = true
	b.assert("2,3", "2", cost, with(guard, g)...)
	body()
	b.assert("2", "2", cost, invariant...)
	b.inLoop = false
	b.command("", nil, typeset.Line{typeset.Keyword("endwhile")})
	not := typeset.Op("¬")
	b.assert("2,3", "2", cost, with(typeset.Seq{not, typeset.Parens{X: guard}}, typeset.Seq{not, g})...)
}

const (
	and    typeset.Op = " ∧ "
	equals typeset.Op = " = "
	less   typeset.Op = " < "
)

// conjunction returns a line that can be broken before each ∧.
func conjunction(items ...typeset.Math) typeset.Line {
	line := typeset.Line{typeset.Words("true")}
	for i, item := range items {
		if i == 0 {
			line[0] = item
		} else {
			line = append(line, typeset.Seq{and, item})
		}
	}
	return line
}

// list returns a line with commas between items.
func list(items []typeset.Math) typeset.Line {
	line := typeset.Line(slices.Clone(items))
	for i := range len(items) - 1 {
		line[i] = typeset.Seq{line[i], typeset.Op(",")}
	}
	return line
}

// sentence returns text with the pieces of a line in place of each word "%".
func sentence(text string, inserts ...typeset.Line) (line typeset.Line) {
	for _, word := range typeset.Prose(text) {
		if word == typeset.Words("%") {
			line, inserts = append(line, inserts[0]...), inserts[1:]
		} else {
			line = append(line, word)
		}
	}
	return line
}

func one(parts ...typeset.Math) typeset.Line { return typeset.Line{typeset.Seq(parts)} }

// chain returns first, then the pieces of each other line after the operator op.
func chain(op typeset.Op, first typeset.Line, others ...typeset.Line) typeset.Line {
	line := slices.Clone(first)
	for _, other := range others {
		line = append(append(line, typeset.Seq{op, other[0]}), other[1:]...)
	}
	return line
}
