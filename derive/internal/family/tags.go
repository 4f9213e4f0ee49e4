package family

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// The tags that stand alone.
const (
	Eager     = "eager"
	Lazy      = "lazy"
	Forward   = "forward"
	Backward  = "backward"
	Workspace = "workspace"
	Bounded   = "bounded"
)

// The prefixes of the other tags.
const (
	Mostly = "mostly:"
	Reads  = "reads:"
	Writes = "writes:"
)

// Tags returns the tags of v. They describe its blocked loop, except for Bounded.
func Tags(f *Family, v Variant) []string { return TagsIn(f.Program(), f, v) }

// TagsIn is [Tags] for a helper, whose calls only the whole program can resolve.
func TagsIn(p program.Program, f *Family, v Variant) []string {
	scope, tags := f.Scope(v), []string{Lazy}
	for _, c := range v.Invariant {
		if o := scope.Operand(c.Block.Name); o.Kind != program.Number && StateOf(o, c) == Partial {
			tags[0] = Eager
		}
	}
	if slices.ContainsFunc(v.Sweeps, func(s program.Sweep) bool { return !s.Backward }) {
		tags = append(tags, Forward)
	}
	if slices.ContainsFunc(v.Sweeps, func(s program.Sweep) bool { return s.Backward }) {
		tags = append(tags, Backward)
	}
	if slices.ContainsFunc(v.Locals, func(o program.Operand) bool { return o.Kind != program.Number }) {
		tags = append(tags, Workspace)
	}
	if f.Rounding(v, false).Unbounded == "" {
		tags = append(tags, Bounded)
	}
	return slices.Concat(tags, dominant(p, scope, v.Cost), accesses(p, scope))
}

// HasTag reports whether v has a tag. The name of an operand stands for any of its blocks.
func HasTag(f *Family, v Variant, tag string) bool {
	whole := *v.Variant
	whole.Sweeps = nil
	return slices.Contains(Tags(f, v), tag) || slices.Contains(accesses(f.Program(), program.Scope{Operation: f.Operation, Variant: &whole}), tag)
}

// CheckTag returns an error unless tag is of a form that a variant could have.
func CheckTag(tag string) error {
	if name, ok := strings.CutPrefix(tag, Mostly); ok && !slices.Contains(primitives, name) {
		return fmt.Errorf("unknown primitive %q (there are %s)", name, strings.Join(primitives, ", "))
	}
	prefix, name, _ := strings.Cut(tag, ":")
	if slices.Contains([]string{Eager, Lazy, Forward, Backward, Workspace, Bounded}, tag) || name != "" && slices.Contains([]string{Mostly, Reads, Writes}, prefix+":") {
		return nil
	}
	return fmt.Errorf("unknown tag %q (there are %s)", tag, TagForms)
}

// TagForms lists the tags for a user.
const TagForms = "eager, lazy, forward, backward, workspace, bounded, mostly:PRIMITIVE, reads:BLOCK, writes:BLOCK"

var primitives = strings.Fields("gemm symm syrk trmm trsm gemv symv trmv trsv ger dot axpy scal scalar swap recursion subproblem")

// primitive names the work of a statement as the BLAS would.
func primitive(p program.Program, scope program.Scope, stmt program.Stmt) string {
	level := func(dst program.Ref, two, three string) string {
		if rows, cols := scope.Shape(dst); rows.Dim == program.One || cols.Dim == program.One {
			return two
		}
		return three
	}
	switch s := stmt.(type) {
	case program.MulAdd:
		rows, cols := scope.Shape(s.Dst)
		switch _, inner := scope.Shape(s.A); {
		case rows.Dim == program.One && cols.Dim == program.One:
			return "dot"
		case inner.Dim == program.One:
			return "ger"
		case s.A.Structure.Triangular() || s.B.Structure.Triangular():
			return level(s.Dst, "trmv", "trmm")
		case s.A.Structure.Symmetric() || s.B.Structure.Symmetric():
			return level(s.Dst, "symv", "symm")
		case s.Dst.Structure != program.General:
			return "syrk"
		}
		return level(s.Dst, "gemv", "gemm")
	case program.Multiply:
		return level(s.Dst, "trmv", "trmm")
	case program.Solve:
		return level(s.Dst, "trsv", "trsm")
	case program.Add:
		return "axpy"
	case program.Scale:
		return "scal"
	case program.Swap, program.ArgMax:
		return "swap"
	case program.Call:
		return called(p, scope.Operation, p.Operation(s.Operation))
	}
	return "scalar"
}

// called names the work of a call, as a primitive if the callee comes down to one.
func called(p program.Program, caller, callee *program.Operation) string {
	switch direct := callee.Direct; {
	case len(direct) == 1:
		return primitive(p, program.Scope{Operation: callee, Variant: new(program.Variant)}, direct[0])
	case !slices.ContainsFunc(callee.Operands, func(o program.Operand) bool { return o.Access != program.In && o.Kind != program.Number }):
		return "scalar"
	case callee == caller:
		return "recursion"
	}
	return "subproblem"
}

// dominant returns the primitive that gets most of the flops when all sizes are
// equal and far larger than the block size, or those that tie for it.
func dominant(p program.Program, scope program.Scope, c *cost.Loop) (tags []string) {
	const size, blockSize, tie = 1 << 20, 64, 0.98
	flops := map[string]float64{}
	for i, stmt := range scope.Variant.Blocked {
		count, _ := c.Blocked[i].SumBelow(cost.Passed).Eval(func(variable string) int {
			if variable == cost.Block {
				return blockSize
			}
			return size
		}).Float64()
		flops[primitive(p, scope, stmt)] += count
	}
	most := slices.Max(append(slices.Collect(maps.Values(flops)), 0))
	for _, name := range primitives {
		if flops[name] > tie*most {
			tags = append(tags, Mostly+name)
		}
	}
	return tags
}

// accesses returns a tag for each block of a parameter that the loop body reads or writes.
func accesses(p program.Program, scope program.Scope) []string {
	var tags []string
	note := func(prefix string, r program.Ref) {
		if !slices.ContainsFunc(scope.Operation.Operands, func(o program.Operand) bool { return o.Name == r.Operand }) {
			return
		}
		o := scope.Operand(r.Operand)
		for _, rows := range parts(scope, o.Rows, r.Rows) {
			for _, cols := range parts(scope, o.Cols, r.Cols) {
				if o.Structure.Stores(int(rows), int(cols)) || rows == cols {
					tags = append(tags, prefix+scope.RefText(program.Ref{Operand: o.Name, Rows: rows, Cols: cols}))
				}
			}
		}
	}
	for _, stmt := range scope.Variant.Blocked {
		for i, r := range program.Refs(stmt) {
			access := program.AccessOf(stmt, i, p.Operation)
			if access != program.Out {
				note(Reads, r)
			}
			if access != program.In {
				note(Writes, r)
			}
		}
	}
	slices.Sort(tags)
	return slices.Compact(tags)
}

func parts(scope program.Scope, dim string, span program.Span) []program.Span {
	if _, swept := scope.Variant.Sweep(dim); !swept {
		return []program.Span{program.Whole}
	}
	from, to := span.Parts()
	return []program.Span{program.Part0, program.Part1, program.Part2}[from:to]
}
