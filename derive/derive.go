// Package derive turns the equation of an operation into its family of loop
// algorithms, by the FLAME method. It is derive list, show and emit as a library:
// [Parse] a spec, [Spec.Derive] its family, and then [Family.Render] the
// worksheets that prove the algorithms or [Family.Emit] them as Go.
//
// A spec declares operands and states what must hold in the end:
//
//	operation LU
//	input  A: matrix(n, n)
//	output L: matrix(n, n), lower, unit, overwrites A
//	output U: matrix(n, n), upper, overwrites A
//	post   L * U = A
//
// Package [github.com/goflame/goflame/derive/specs] has the built-in ones.
package derive

import (
	"io"
	"maps"

	"github.com/goflame/goflame/derive/internal/emit"
	"github.com/goflame/goflame/derive/internal/engine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/spec"
	"github.com/goflame/goflame/derive/internal/worksheet"
)

// A Spec describes an operation. Its names are declared and its sizes conform.
// Get one from [Parse].
type Spec struct{ parsed *spec.Spec }

// Parse reads the text of a .flame file. Errors, those of [Spec.Derive] too,
// start with "filename:line:column: ".
func Parse(filename string, src []byte) (*Spec, error) {
	parsed, err := spec.Parse(filename, src)
	if err != nil {
		return nil, err
	}
	return &Spec{parsed}, nil
}

// Derive finds the loop invariants of the operation, and an algorithm for each.
// If there is none, the error says what stands in the way.
func (s *Spec) Derive() (*Family, error) {
	derived, err := engine.DeriveSpec(s.parsed)
	if err != nil {
		return nil, err
	}
	return &Family{derived}, nil
}

// A Family is the algorithms for one operation. Get one from [Spec.Derive].
// It is safe for concurrent use.
type Family struct{ derived *family.Family }

// A Variant describes one algorithm as derive list does.
type Variant struct {
	Number    int    // counted from 1
	Name      string // the spec's label, or "variant1" and so on
	Invariant string
	Flops     string   // the exact count for the unblocked loop, such as "2n"
	Tags      []string // such as "eager", "mostly:gemm" and "writes:A22"
}

// Variants returns the algorithms in the order of their numbers.
func (f *Family) Variants() []Variant {
	variants := make([]Variant, len(f.derived.Variants))
	for i, v := range f.derived.Variants {
		variants[i] = Variant{v.Number, v.Name, v.Invariant.String(), f.derived.Flops(v), family.Tags(f.derived, v)}
	}
	return variants
}

// RenderOptions says what [Family.Render] writes. Each field is the flag of derive
// show that has its name. The zero value is every unblocked worksheet, in full, as text.
type RenderOptions struct {
	// Variant is the number or the name of the only variant to show. An HTML
	// page has every variant and form, and the options say how it opens.
	Variant string
	// Format is "text", "markdown", "latex" or "html".
	Format string
	// Notation is "flame" or, for a sum, "index".
	Notation string
	// Index is where the loop body updates the index: "bottom" or "top".
	Index string
	// Step is the last step to fill in, such as "3" or "5a".
	Step string
	// Blocked moves by blocks, not by single rows and columns.
	Blocked bool
	// Algorithm leaves out the assertions.
	Algorithm bool
	// Cost adds the column that counts flops, and proves the count.
	Cost bool
	// Error adds the column that bounds rounding errors, and proves the bound.
	Error bool
}

// Render writes worksheets to w. If the options are wrong it writes nothing.
func (f *Family) Render(w io.Writer, o RenderOptions) error {
	return worksheet.Render(w, f.derived, worksheet.Options(o))
}

// Emit returns the files that derive emit writes, by name: the variants as Go
// code in the named package, with tests and a benchmark.
func (f *Family) Emit(packageName string) (map[string][]byte, error) {
	return f.emit(packageName, false)
}

// EmitAssembly is [Family.Emit] with kernels for AVX-512, AVX2 and NEON, in which
// the default's recursion ends. If no variant of it or its sub-problems fits a register tile, the error says why.
func (f *Family) EmitAssembly(packageName string) (map[string][]byte, error) {
	return f.emit(packageName, true)
}

func (f *Family) emit(packageName string, withAssembly bool) (map[string][]byte, error) {
	if err := emit.CheckPackageName(packageName); err != nil {
		return nil, err
	}
	files, err := emit.Package(f.derived, emit.PackageOptions{Name: packageName, Assembly: withAssembly})
	maps.DeleteFunc(files, func(_ string, content []byte) bool { return content == nil })
	return files, err
}
