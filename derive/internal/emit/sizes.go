package emit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// violation returns the Go condition on which c fails, given Go for each size.
func violation(c family.SizeCondition, size func(declared string) string) string {
	terms := make([]string, len(c.Terms))
	for i, term := range c.Terms {
		terms[i] = size(term)
	}
	relation := " < "
	if c.Unequal {
		relation = " == "
	}
	return strings.Join(terms, "+") + relation + size(c.Limit)
}

// checkSizeConditions refuses the sizes for which there is no solution.
func (p front) checkSizeConditions(failure string) {
	for _, c := range p.routine.family.SizeConditions {
		message := fmt.Sprintf("%s: the sizes must have %v", p.op.Name, c)
		err := fmt.Sprintf("%s(%q)", p.use("errors", "New"), message)
		if p.fails() {
			err = fmt.Sprintf("%s(%q, %s)", p.use("fmt", "Errorf"), message+": %w", p.condition)
		}
		p.line("if %s {\n%s%s\n}", violation(c, p.sizeDeclaredAs), failure, err)
	}
}

// sizeDeclaredAs returns Go for a size of the spec, or an integer, in terms of the exported function's parameters.
func (p front) sizeDeclaredAs(declared string) string {
	i := slices.IndexFunc(p.op.Dims, func(d program.Dim) bool { return d.Declared == declared })
	if i < 0 {
		return declared
	}
	for _, o := range p.op.Operands {
		if o.Rows == p.op.Dims[i].Name && o.Kind == program.Vector {
			return "len(" + p.variables[o.Name] + ")"
		}
	}
	return p.size(p.op.Dims[i].Name)
}
