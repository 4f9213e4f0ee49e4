package spec

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// Parse reads and checks a spec. Its errors are of type [*Error].
func Parse(file string, src []byte) (s *Spec, err error) {
	start := Pos{file, 1, 1}
	if len(src) > MaxBytes {
		return nil, start.Errorf("the spec is larger than %d bytes", MaxBytes)
	}
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *Error:
			s, err = nil, r
		default:
			panic(r)
		}
	}()
	p := &parser{spec: new(Spec), unstored: map[string]bool{}}
	var posts [][]token // read last, so that lines may come in any order
	for i, line := range decode(src, start) {
		p.rest = scan(line, Pos{file, i + 1, 1})
		if p.is("post") {
			posts = append(posts, p.rest)
		} else if p.peek().kind != endOfLine {
			p.declaration()
		}
	}
	if p.spec.Name == "" {
		fail(start, `the spec has no "operation" line`)
	}
	if len(posts) == 0 {
		fail(start, `the spec has no "post" line`)
	}
	p.checkStorage()
	for _, p.rest = range posts {
		p.post()
	}
	p.checkUse()
	for _, o := range p.orthonormal {
		q := formula.Block{Name: o.Name}
		p.spec.Posts = append(p.spec.Posts, Post{o.Pos, formula.Equation{Left: formula.Mul{formula.Transpose{X: q}, q}, Right: formula.Identity{}}})
	}
	return p.spec, nil
}

// A parser reads one line at a time. It panics with an *Error, which Parse recovers.
type parser struct {
	spec        *Spec
	rest        []token
	unstored    map[string]bool // symmetric operands that do not say which triangle is stored
	orthonormal []Operand
	indices     []string // of the sums around the current expression
	depth       int
}

func fail(pos Pos, format string, args ...any) { panic(pos.Errorf(format, args...)) }

func (p *parser) peek() token { return p.rest[0] }

func (p *parser) next() token {
	t := p.rest[0]
	if t.kind != endOfLine {
		p.rest = p.rest[1:]
	}
	return t
}

// is reports whether a symbol, or a keyword in any letter case, comes next.
func (p *parser) is(text string) bool { return strings.EqualFold(p.peek().text, text) }

func (p *parser) accept(text string) bool {
	found := p.is(text)
	if found {
		p.next()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		fail(p.peek().pos, "expected %q, found %s", text, p.peek())
	}
}

func (p *parser) take(kind tokenKind, what string) token {
	if p.peek().kind != kind {
		hint := map[string]string{".": "; numbers are integers, so make a fraction a scalar input"}
		fail(p.peek().pos, "expected %s, found %s%s", what, p.peek(), hint[p.peek().text])
	}
	return p.next()
}

// keyword reads one of choices and returns it.
func (p *parser) keyword(what string, choices ...string) string {
	t := p.take(word, "a "+what)
	if lower := strings.ToLower(t.text); slices.Contains(choices, lower) {
		return lower
	}
	hint := suggest(t.text, choices)
	if hint == "" {
		hint = "; use one of " + strings.Join(choices, ", ")
	}
	switch strings.ToLower(t.text) {
	case "inout":
		hint = "; declare an input, and an output that overwrites it"
	case "hessenberg":
		hint = "; put a first column before it, which makes it upper triangular, as R is in Q * R = B + A * Q * (U - I)"
	case "orthogonal":
		hint = "; for columns of length one, write orthonormal"
	}
	panic(t.pos.Errorf("unknown %s %s%s", what, t, hint))
}

func (p *parser) integer() int {
	t := p.take(integer, "a number")
	n, err := strconv.Atoi(t.text)
	if err != nil || n > maxInteger {
		fail(t.pos, "the number is larger than %d", maxInteger)
	}
	return n
}

func (p *parser) declaration() {
	pos := p.peek().pos
	switch keyword := p.keyword("keyword", "operation", "input", "output", "post", "name"); keyword {
	case "operation":
		if p.spec.Name != "" {
			fail(pos, "a spec holds one operation, and this one is already named %s", p.spec.Name)
		}
		p.spec.Name = p.take(word, "the operation's name").text
	case "name":
		p.label()
	default:
		p.operand(keyword == "output")
	}
	p.take(endOfLine, "the end of the line")
}

func (p *parser) label() {
	l := Label{Pos: p.peek().pos, Number: p.integer(), Name: p.take(word, "a label").text}
	for p.accept("-") {
		if kind := p.peek().kind; kind != word && kind != integer {
			fail(p.peek().pos, "expected the rest of the label, found %s", p.peek())
		}
		l.Name += "-" + p.next().text
	}
	if l.Number == 0 {
		fail(l.Pos, "variants are numbered from 1")
	}
	for _, other := range p.spec.Labels {
		if other.Number == l.Number || other.Name == l.Name {
			fail(l.Pos, "variant %d is already named %s", other.Number, other.Name)
		}
	}
	p.spec.Labels = append(p.spec.Labels, l)
}

func (p *parser) operand(output bool) {
	name := p.take(word, "an operand's name")
	if other := p.spec.Operand(name.text); other != nil {
		hint := ""
		if other.Output != output {
			hint = fmt.Sprintf(`; to update it in place, give the output a name of its own, as in "output %s_new: …, overwrites %[1]s" and "post %[1]s_new = …"`, name.text)
		}
		fail(name.pos, "%s is already declared on line %d%s", name.text, other.Pos.Line, hint)
	}
	if len(p.spec.Operands) == maxOperands {
		fail(name.pos, "the spec has more than %d operands", maxOperands)
	}
	o := Operand{Pos: name.pos, Name: name.text, Output: output, Rows: program.One, Cols: program.One}
	p.expect(":")
	switch p.keyword("shape", "scalar", "vector", "matrix") {
	case "scalar":
		o.Kind = program.Number
	case "vector":
		p.expect("(")
		o.Kind, o.Rows = program.Vector, p.size()
		p.expect(")")
	case "matrix":
		p.expect("(")
		o.Rows = p.size()
		p.expect(",")
		o.Cols = p.size()
		p.expect(")")
	}
	p.properties(&o)
	p.spec.Operands = append(p.spec.Operands, o)
}

func (p *parser) size() string {
	if t := p.peek(); t.text == program.One {
		return p.next().text
	}
	name := p.take(word, "the name of a size, such as n").text
	if !strings.EqualFold(name, "min") || !p.accept("(") {
		return name
	}
	a := p.take(word, "the name of a size").text
	p.expect(",")
	b := p.take(word, "the name of a size").text
	p.expect(")")
	if a == b {
		return a
	}
	return Min(a, b)
}

// Min returns the size that is the smaller of two named ones.
func Min(a, b string) string { return fmt.Sprintf("min(%s,%s)", min(a, b), max(a, b)) }

var propertyNames = []string{"lower", "upper", "unit", "diagonal", "symmetric", "spd", "nonsingular", "permutation", "orthonormal", "stored", "overwrites"}

func (p *parser) properties(o *Operand) {
	has := map[string]bool{}
	for p.accept(",") {
		pos := p.peek().pos
		property := p.keyword("property", propertyNames...)
		switch property {
		case "stored":
			property += " " + p.keyword("triangle", "lower", "upper")
		case "overwrites":
			if o.Overwrites != "" || !o.Output {
				fail(pos, "only an output can overwrite, and only one operand")
			}
			o.Overwrites = p.take(word, "the name of an operand").text
			continue
		}
		if property == "orthonormal" && (!o.Output || o.Kind == program.Number) {
			fail(pos, "only a matrix or a vector that is an output can be orthonormal; for an input, write its transpose in place of its inverse")
		}
		if property != "nonsingular" && property != "orthonormal" && o.Kind != program.Matrix {
			fail(pos, "only a matrix can be %s", property)
		}
		if property != "lower" && property != "upper" && property != "unit" && property != "orthonormal" && o.Rows != o.Cols {
			fail(pos, "a %s matrix must be square, but %s is %s×%s", property, o.Name, o.Rows, o.Cols)
		}
		for _, other := range conflicts[property] {
			if has[other] {
				fail(pos, "%s cannot be both %s and %s", o.Name, other, property)
			}
		}
		has[property] = true
	}
	if slices.ContainsFunc(propertyNames, p.is) {
		fail(p.peek().pos, "expected a comma before the property %s", p.peek())
	}
	p.take(endOfLine, "a comma or the end of the line")
	o.SPD, o.Nonsingular = has["spd"], has["nonsingular"]
	if has["orthonormal"] {
		p.orthonormal = append(p.orthonormal, *o)
	}
	symmetric, stored := has["symmetric"] || o.SPD, has["stored lower"] || has["stored upper"]
	switch {
	case stored && !symmetric:
		fail(o.Pos, `"stored" is for symmetric matrices; a triangular one is "lower" or "upper"`)
	case has["unit"] && !has["lower"] && !has["upper"]:
		fail(o.Pos, `a unit matrix must be "lower" or "upper"`)
	case has["permutation"]:
		o.Kind = program.Pivots
	case has["diagonal"]:
		o.Structure = program.Diagonal
	case symmetric:
		o.Structure, p.unstored[o.Name] = program.SymmetricLower, !stored
	case has["unit"]:
		o.Structure = program.UnitLower
	case has["lower"], has["upper"]:
		o.Structure = program.Lower
	}
	if has["upper"] || has["stored upper"] {
		o.Structure = o.Structure.Transposed()
	}
}

// conflicts gives the properties that each one excludes.
var conflicts = func() map[string][]string {
	excludes := map[string][]string{}
	for _, exclusive := range [][]string{
		{"lower", "upper", "diagonal", "symmetric", "permutation", "orthonormal"},
		{"lower", "upper", "spd", "permutation", "orthonormal"},
		{"stored lower", "stored upper"},
	} {
		for i, property := range exclusive {
			excludes[property] = slices.Concat(excludes[property], exclusive[:i], exclusive[i+1:])
		}
	}
	return excludes
}()
