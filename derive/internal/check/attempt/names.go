package attempt

import (
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A name is a way to read some storage: as an operand, or as a value that comes to be there.
type name struct {
	program.Operand
	storage string
	// value says that an invariant can speak of it. A workspace that holds several values in turn is only storage.
	value bool
	// invented says that the derivation chose it, for a stage.
	invented bool
}

type names []name

func namesOf(f *family.Family) (list names) {
	op := f.Operation
	add := func(n name) {
		if n.invented = f.Spec.Operand(n.Name) == nil; list.find(n.Name) == nil {
			list = append(list, n)
		}
	}
	storages := slices.Concat(op.Operands, f.Workspace)
	for _, o := range storages {
		add(name{Operand: o, storage: o.Name, value: slices.ContainsFunc(slices.Concat(op.Operands, op.Intermediates), func(p program.Operand) bool { return p.Name == o.Name })})
		for _, r := range o.Results {
			add(name{Operand: program.Operand{Name: r.Name, Kind: o.Kind, Rows: o.Rows, Cols: o.Cols, Structure: r.Structure, Access: program.Out}, storage: o.Name, value: true})
		}
	}
	for _, o := range op.Intermediates {
		n := name{Operand: o, value: true}
		for _, stage := range f.Stages {
			for _, r := range stage.Results {
				if r.Holds == o.Name {
					n.storage = r.Operand
				}
			}
		}
		n.Access = program.Out
		add(n)
	}
	slices.SortStableFunc(list, func(a, b name) int { return len(b.Name) - len(a.Name) })
	return list
}

func (list names) find(text string) *name {
	if at := slices.IndexFunc(list, func(n name) bool { return n.Name == text }); at >= 0 {
		return &list[at]
	}
	return nil
}

// split returns the longest name that a word starts with, if all that follows it is a subscript of those letters.
func (list names) split(text, letters string) (n *name, subscript string) {
	for i, n := range list {
		rest, ok := strings.CutPrefix(text, n.Name)
		// A digit that follows a digit could as well be part of another name.
		joined := rest != "" && isDigit(rune(rest[0])) && isDigit(rune(n.Name[len(n.Name)-1]))
		if rest = strings.TrimPrefix(rest, "_"); ok && !joined && len(rest) <= 2 && strings.Trim(rest, letters) == "" {
			return &list[i], rest
		}
	}
	return nil, ""
}

// unusual returns the names that do not scan as one word, such as the slice a[1:] of a vector.
func (list names) unusual() (texts []string) {
	for _, n := range list {
		if strings.Contains(n.Name, "[") {
			texts = append(texts, n.Name)
		}
	}
	return texts
}

func (list names) String() string {
	var texts []string
	for _, n := range list {
		texts = append(texts, n.Name)
	}
	slices.Sort(texts)
	return strings.Join(texts, ", ")
}

// permuted returns the dimension whose rows some pivots reorder.
func (list names) permuted(f *family.Family, pivots string) string {
	dim := list.find(pivots).Rows
	for _, d := range f.Operation.Dims {
		if d.Name == dim && d.Min != nil {
			return d.Min[0]
		}
	}
	return dim
}
