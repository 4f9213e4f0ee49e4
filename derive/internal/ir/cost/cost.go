// Package cost counts the flops of a loop exactly, as polynomials in the sizes
// of its operands. Package program says what each statement takes.
package cost

import (
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/ir/program"
)

// The variables that a loop adds to the names of the dimensions. No spec can name a size so.
const (
	Passed = "κ" // how much of each swept dimension the loop has passed
	Block  = "β" // the size of part 1
)

// A Loop is the cost of one variant. Its lists run parallel to the variant's statements.
type Loop struct {
	Init, Blocked, Unblocked []Polynomial
	Final                    [][]Polynomial
	// Invariant is the count so far, Init included, once the unblocked loop has run Passed times.
	Invariant Polynomial
	// Cases gives the total for the unblocked loop.
	Cases []Case
}

// A Case is the total when Smallest is the swept dimension that ends the loop.
// It has no variable for a dimension that is the minimum of others.
type Case struct {
	Smallest string
	Total    Polynomial
}

// A Library returns the operation of that name and the cost of its first default.
type Library func(name string) (*program.Operation, *Loop)

type counter struct {
	program.Scope
	library Library
	block   Polynomial
}

// Count returns the cost of the scope's variant, except for Blocked, which may
// depend on the other variants.
func Count(scope program.Scope, library Library) *Loop {
	v, l := scope.Variant, new(Loop)
	l.Init = counter{scope, library, Int(0)}.each(v.Init)
	l.Unblocked = counter{scope, library, Int(1)}.each(v.Unblocked)
	l.Invariant = Total(l.Init).Add(Total(l.Unblocked).SumBelow(Passed))
	for _, f := range v.Final {
		l.Final = append(l.Final, counter{scope, library, Int(0)}.each(f.Body))
	}
	for _, sweep := range v.Sweeps {
		end := map[string]Polynomial{Passed: Variable(sweep.Dim)}
		for _, d := range scope.Operation.Dims {
			if d.Min != nil {
				end[d.Name] = Variable(sweep.Dim)
			}
		}
		if _, isMin := end[sweep.Dim]; isMin {
			continue
		}
		sum := l.Invariant
		for i, f := range v.Final {
			if f.Leftover != sweep.Dim {
				sum = sum.Add(Total(l.Final[i]))
			}
		}
		l.Cases = append(l.Cases, Case{sweep.Dim, sum.Substitute(end)})
	}
	return l
}

// CountBlocked returns the flops of each statement of the blocked body.
func CountBlocked(scope program.Scope, library Library) []Polynomial {
	return counter{scope, library, Variable(Block)}.each(scope.Variant.Blocked)
}

// Total adds up a list.
func Total(list []Polynomial) (sum Polynomial) {
	for _, p := range list {
		sum = sum.Add(p)
	}
	return sum
}

// At returns the total for the given sizes of the dimensions.
func (l *Loop) At(size func(dim string) int) Polynomial {
	c := slices.MinFunc(l.Cases, func(a, b Case) int { return size(a.Smallest) - size(b.Smallest) })
	return total(Monomial{Coefficient: c.Total.Eval(size)})
}

// Text returns the total in the sizes that the spec declared.
func (l *Loop) Text(dims []program.Dim) string {
	declared := map[string]Polynomial{}
	for _, d := range dims {
		declared[d.Name] = Variable(d.Declared)
	}
	var texts []string
	for _, c := range l.Cases {
		texts = append(texts, c.Total.Substitute(declared).String())
	}
	if len(slices.Compact(slices.Clone(texts))) == 1 {
		return texts[0]
	}
	small, large := declared[l.Cases[1].Smallest].String(), declared[l.Cases[0].Smallest].String()
	if small == large {
		return texts[0]
	}
	return strings.Join([]string{texts[1], "if", large, "≥", small + ", else", texts[0]}, " ")
}
