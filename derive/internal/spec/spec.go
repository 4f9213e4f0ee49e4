// Package spec reads .flame files. docs/spec.md describes the language.
package spec

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// Limits on a spec, far above real use.
const (
	MaxBytes    = 1 << 16
	maxNesting  = 64
	maxOperands = 32
	maxPosts    = 8
	maxInteger  = 1_000_000
)

// A Spec is a checked specification: its names are declared and its sizes conform.
type Spec struct {
	Name     string
	Operands []Operand
	Posts    []Post
	Labels   []Label
}

// An Operand is an input or an output.
type Operand struct {
	Pos    Pos
	Name   string
	Output bool
	Kind   program.Kind // Pivots for a permutation
	// Rows and Cols are each a name, program.One, or "min(m,n)" of two names.
	Rows, Cols       string
	Structure        program.Structure
	SPD, Nonsingular bool
	Overwrites       string
}

// A Post is one equation of the postcondition.
type Post struct {
	Pos Pos
	formula.Equation
}

// A Label names the variant that has a number.
type Label struct {
	Pos    Pos
	Number int
	Name   string
}

// Operand returns the operand of that name, or nil.
func (s *Spec) Operand(name string) *Operand {
	if i := slices.IndexFunc(s.Operands, func(o Operand) bool { return o.Name == name }); i >= 0 {
		return &s.Operands[i]
	}
	return nil
}

// Equations returns the postcondition.
func (s *Spec) Equations() []formula.Equation {
	equations := make([]formula.Equation, len(s.Posts))
	for i, post := range s.Posts {
		equations[i] = post.Equation
	}
	return equations
}

// Storage returns the operand that owns the memory of the named one.
func (s *Spec) Storage(name string) string {
	if older := s.Operand(name).Overwrites; older != "" {
		return s.Storage(older)
	}
	return name
}

// Overwritten reports whether some output overwrites the named operand.
func (s *Spec) Overwritten(name string) bool {
	return slices.ContainsFunc(s.Operands, func(o Operand) bool { return o.Overwrites == name })
}

// A Pos is a place in a file. Columns count characters from 1.
type Pos struct {
	File         string
	Line, Column int
}

// Errorf returns an [*Error] at p.
func (p Pos) Errorf(format string, args ...any) error {
	return &Error{p, fmt.Sprintf(format, args...)}
}

// An Error is a fault in a spec, or the reason why it cannot be derived.
type Error struct {
	Pos   Pos
	Cause string
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s:%d:%d: %s", e.Pos.File, e.Pos.Line, e.Pos.Column, e.Cause)
}
