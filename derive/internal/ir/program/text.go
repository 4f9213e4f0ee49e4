package program

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Sweep returns the sweep of dim, if the variant has one.
func (v *Variant) Sweep(dim string) (Sweep, bool) {
	if i := slices.IndexFunc(v.Sweeps, func(s Sweep) bool { return s.Dim == dim }); i >= 0 {
		return v.Sweeps[i], true
	}
	return Sweep{}, false
}

// Bodies returns every list of statements in the variant.
func (v *Variant) Bodies() [][]Stmt {
	bodies := [][]Stmt{v.Init, v.Blocked, v.Unblocked}
	for _, f := range v.Final {
		bodies = append(bodies, f.Body)
	}
	return bodies
}

// Statements returns every statement of the variant.
func (v *Variant) Statements() []Stmt { return slices.Concat(v.Bodies()...) }

// Texts returns the [Scope.Text] of each statement.
func (s Scope) Texts(p Program, body []Stmt) []string {
	texts := make([]string, len(body))
	for i, stmt := range body {
		texts[i] = s.Text(p, stmt)
	}
	return texts
}

// Text returns a statement in the notation of a worksheet: "A22 := A22 − A21·A12".
// The program resolves calls.
func (s Scope) Text(p Program, stmt Stmt) string {
	switch t := stmt.(type) {
	case MulAdd:
		return s.update(t.Dst, t.Overwrite, t.Alpha, s.RefText(t.A)+"·"+s.RefText(t.B))
	case Add:
		if t.Src != nil {
			return s.update(t.Dst, t.Overwrite, t.Alpha, s.RefText(*t.Src))
		}
		if t.Alpha == Const(0) {
			return s.RefText(t.Dst) + " := 0"
		}
		return s.update(t.Dst, t.Overwrite, t.Alpha, "I")
	case Scale:
		if !t.Divide {
			return s.update(t.Dst, true, t.By, s.RefText(t.Dst))
		}
		text := fmt.Sprintf("%s := %[1]s/%s", s.RefText(t.Dst), s.scalar(t.By, atomic))
		if t.SkipZero {
			text += " if " + s.ScalarText(t.By) + " ≠ 0"
		}
		return text
	case Multiply:
		return s.apply(t.Dst, s.RefText(t.T), t.Right)
	case Solve:
		return s.apply(t.Dst, strings.Replace(s.RefText(t.T)+"⁻¹", "ᵀ⁻¹", "⁻ᵀ", 1), t.Right)
	case Call:
		var written, read []string
		for i, o := range p.Operation(t.Operation).Operands {
			if o.Access != In {
				written = append(written, s.RefText(t.Args[i]))
			}
			if o.Access != Out {
				read = append(read, s.RefText(t.Args[i]))
			}
		}
		return fmt.Sprintf("%s := %s(%s)", strings.Join(written, ", "), t.Operation, strings.Join(read, ", "))
	case ArgMax:
		return fmt.Sprintf("%s := argmax|%s|", s.RefText(t.Dst), s.RefText(t.Column))
	case Swap:
		t.Pivots.Trans = t.Inverse
		return s.apply(t.Dst, s.RefText(t.Pivots), t.Right)
	case Assign:
		return s.RefText(t.Dst) + " := " + s.ScalarText(t.Value)
	case Require:
		return "require " + s.ScalarText(t.Value) + [...]string{" ≠ 0", " neither overflows nor underflows", " > 0", " is nonsingular"}[t.Condition]
	}
	panic(fmt.Sprintf("program: unknown statement %T", stmt))
}

func (s Scope) update(dst Ref, overwrite bool, alpha Scalar, product string) string {
	first, later := "", " + "
	if neg, ok := alpha.(Neg); ok {
		first, later, alpha = "−", " − ", neg.X
	} else if c, ok := alpha.(Const); ok && c < 0 {
		first, later, alpha = "−", " − ", -c
	}
	if alpha != Const(1) {
		product = s.scalar(alpha, multiplicative) + "·" + product
	}
	if overwrite {
		return s.RefText(dst) + " := " + first + product
	}
	return s.RefText(dst) + " := " + s.RefText(dst) + later + product
}

func (s Scope) apply(dst Ref, factor string, right bool) string {
	if right {
		return fmt.Sprintf("%s := %[1]s·%s", s.RefText(dst), factor)
	}
	return fmt.Sprintf("%s := %s·%[1]s", s.RefText(dst), factor)
}

// RefName returns the name of r's operand, or of the output that r holds if it is such a triangle.
func (s Scope) RefName(r Ref) string {
	if r.Holds != "" {
		return r.Holds
	}
	o := s.Operand(r.Operand)
	for _, result := range o.Results {
		if r.Structure == result.Structure && r.Structure != o.Structure && r.Structure != General {
			return result.Name
		}
	}
	return o.Name
}

// RefText names a block: A21, or A(1:2,0) for one that spans parts.
func (s Scope) RefText(r Ref) string {
	o, name := s.Operand(r.Operand), s.RefName(r)
	var spans []string
	for _, e := range []Extent{{o.Rows, r.Rows}, {o.Cols, r.Cols}} {
		if _, swept := s.Variant.Sweep(e.Dim); swept && (r.Rows != Whole || r.Cols != Whole) {
			spans = append(spans, [...]string{":", "0", "1", "2", "0:1", "1:2"}[e.Span])
		}
	}
	subscript := strings.Join(spans, "")
	if last, _ := utf8.DecodeLastRuneInString(name); strings.Contains(subscript, ":") {
		subscript = "(" + strings.Join(spans, ",") + ")"
	} else if subscript != "" && unicode.IsDigit(last) {
		subscript = "_" + subscript
	}
	if r.Trans {
		subscript += "ᵀ"
	}
	return name + subscript
}

// How tightly a piece of text binds.
const (
	additive = iota
	multiplicative
	atomic
)

// ScalarText returns x in the notation of a worksheet.
func (s Scope) ScalarText(x Scalar) string { return s.scalar(x, additive) }

func (s Scope) scalar(x Scalar, context int) string {
	text, binds := "", atomic
	switch x := x.(type) {
	case Const:
		if text = fmt.Sprint(max(x, -x)); x < 0 {
			text, binds = "−"+text, additive
		}
	case Ref:
		text = s.RefText(x)
	case Extent:
		text = s.extent(x)
	case Neg:
		text, binds = "−"+s.scalar(x.X, multiplicative), additive
	case Sqrt:
		text = "√" + s.scalar(x.X, atomic)
	case Trace:
		text = "trace(" + s.RefText(x.Of) + ")"
	case Power:
		text, binds = s.scalar(x.Base, atomic)+"^"+s.extent(x.Exponent), multiplicative
	case Binary:
		if binds = multiplicative; x.Op == '+' || x.Op == '-' {
			binds = additive
		}
		right := binds + 1
		if x.Op == '*' {
			right = binds
		}
		text = s.scalar(x.X, binds) + map[byte]string{'+': " + ", '-': " − ", '*': "·", '/': "/"}[x.Op] + s.scalar(x.Y, right)
	}
	if binds < context {
		return "(" + text + ")"
	}
	return text
}

func (s Scope) extent(e Extent) string {
	for _, o := range s.Operation.Operands {
		if o.Rows == e.Dim && o.Cols != e.Dim {
			return "m(" + s.RefText(Ref{Operand: o.Name, Rows: e.Span}) + ")"
		}
	}
	return e.Dim
}

// Unique returns name, with a number appended if it is taken.
func Unique(name string, taken func(string) bool) string {
	unique := name
	for n := 2; taken(unique); n++ {
		unique = fmt.Sprint(name, n)
	}
	return unique
}
