package check

import (
	"fmt"
	"strings"

	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A Failure is a counterexample to something that a derivation claims.
type Failure struct {
	Operation string
	// Variant is its label, or empty if the claim belongs to the whole family.
	Variant string
	// Blocking is the block sizes, which are used in turn. It is nil for the unblocked loop.
	Blocking []int
	// Iteration counts from 1, and is 0 outside the loop.
	Iteration   int
	Step, Cause string
	// Sizes and Inputs have the form "n = 2".
	Sizes, Inputs []string
}

func (t *trial) failure(step, cause string) *Failure {
	f := &Failure{Operation: t.Operation.Name, Step: step, Cause: cause}
	for _, d := range free(t.Operation.Dims) {
		f.Sizes = append(f.Sizes, fmt.Sprintf("%s = %d", d.Name, t.sizes[d.Name]))
	}
	for _, o := range t.operands {
		if m, ok := t.inputs[o.name]; ok && o.kind == program.Number {
			f.Inputs = append(f.Inputs, fmt.Sprintf("%s = %v", o.name, m.At(0, 0)))
		} else if ok {
			f.Inputs = append(f.Inputs, fmt.Sprintf("%s = %v", o.name, m))
		}
	}
	return f
}

func (f *Failure) Error() string {
	var b strings.Builder
	b.WriteString(f.Operation)
	if f.Variant != "" {
		b.WriteString(" variant " + f.Variant)
	}
	b.WriteString(" fails the check")
	section := func(title string, lines ...string) {
		for _, line := range lines {
			fmt.Fprintf(&b, "\n   %-7s %s", title, line)
			title = ""
		}
	}
	section("at", f.Step)
	if f.Variant != "" {
		section("loop", f.loop())
	}
	section("because", f.Cause)
	if f.Sizes != nil {
		section("sizes", strings.Join(f.Sizes, ", "))
	}
	section("inputs", f.Inputs...)
	return b.String()
}

func (f *Failure) loop() string {
	text := "unblocked"
	if f.Blocking != nil {
		text = "block size " + strings.ReplaceAll(strings.Trim(fmt.Sprint(f.Blocking), "[]"), " ", " then ")
	}
	if f.Iteration > 0 {
		text += fmt.Sprint(", iteration ", f.Iteration)
	}
	return text
}
