package emit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/simd"
	"github.com/goflame/goflame/derive/internal/simd/lower"
)

// ErrNoLeaf is wrapped by the error that says why a family gets no assembly.
var ErrNoLeaf = errors.New("no variant's unblocked loop fits a register tile")

// lengthUnit times unblockedSize is about the longest run that a leaf takes,
// which keeps it from holding up the Go runtime.
const lengthUnit = 256

// A leaf is the kernel that ends the default's recursion.
type leaf struct {
	lowered
	runs               string // the variants in it, in words
	name, args, kernel string
}

// lowered is a *[lower.Leaf] or a *[lower.Waves].
type lowered interface {
	Fields() []string
	Write(*simd.Func)
}

// long returns the dimension that runs along the lanes, if any.
func (l *leaf) long() string {
	if tile, ok := l.lowered.(*lower.Leaf); ok {
		return tile.Long
	}
	return ""
}

// chooseLeaves gives a leaf to the operation, and to each sub-problem that its default recurses
// into and no primitive does. It returns those that got one, or else why the operation itself did not.
func (w *file) chooseLeaves() (with []*routine, refusal error) {
	reached := []*routine{w.main()}
	for i := 0; i < len(reached); i++ {
		r := reached[i]
		l, err := chooseLeaf(r)
		if r.leaf, refusal = l, cmp.Or(refusal, err); err == nil {
			l.name, l.args, l.kernel = r.globals.take(r.name+"Leaf"), r.globals.take(r.name+"LeafArgs"), r.globals.take(r.name+"LeafKernel")
			with = append(with, r)
		}
		for _, d := range r.op.Defaults {
			v := r.op.Variants[d]
			v.Unblocked = nil // which a leaf takes the place of
			for _, s := range v.Statements() {
				if call, ok := s.(program.Call); ok && len(w.byName[call.Operation].op.Direct) == 0 && !slices.Contains(reached, w.byName[call.Operation]) {
					reached = append(reached, w.byName[call.Operation])
				}
			}
		}
	}
	if with == nil {
		return nil, refusal
	}
	return with, nil
}

// chooseLeaf prefers a leaf that fills the lanes, then one that takes every
// size up to a tile, and then the fewest operations.
func chooseLeaf(r *routine) (*leaf, error) {
	if r.sums {
		return nil, fmt.Errorf("%w: %s folds whole vectors into one number", ErrNoLeaf, r.op.Name)
	}
	if waves, err := lower.NewWaves(r.op, r.file.family.Program()); err == nil && len(r.op.Direct) == 0 {
		return &leaf{lowered: waves, runs: fmt.Sprintf("variants %d and %d", waves.Variants[0], waves.Variants[1])}, nil
	}
	var fitting []*lower.Leaf
	variants := map[*lower.Leaf]family.Variant{}
	loop := func(v family.Variant) lower.Loop {
		return lower.Loop{Scope: r.family.Scope(v), Program: r.file.family.Program()}
	}
	var refusal error
	for _, v := range r.family.Variants {
		if len(v.Stages) > 0 {
			refusal = cmp.Or(refusal, errors.New("the stages of a composed variant never come back to it"))
			continue
		}
		longs := []string{""}
		for _, d := range r.op.Dims {
			if _, swept := v.Sweep(d.Name); !swept && !slices.ContainsFunc(r.op.Operands, func(o program.Operand) bool { return o.Rows == d.Name && o.Cols == d.Name }) {
				longs = append(longs, d.Name)
			}
		}
		for _, long := range longs {
			l, err := lower.NewLeaf(loop(v), unblockedSize, long)
			if refusal = cmp.Or(refusal, err); err == nil {
				fitting, variants[l] = append(fitting, l), v
			}
		}
	}
	if fitting == nil {
		return nil, fmt.Errorf("%w: for one, %w", ErrNoLeaf, refusal)
	}
	best := slices.MinFunc(fitting, func(a, b *lower.Leaf) int {
		return cmp.Or(trueFirst(a.Long != "", b.Long != ""), trueFirst(a.AnySize, b.AnySize), a.Operations()-b.Operations())
	})
	v := variants[best]
	// The last level of a recursion costs more in calls than in arithmetic, so a tile that can do without it does.
	if best.Long == "" && best.AnySize {
		if larger, err := lower.NewLeaf(loop(v), 2*unblockedSize, ""); err == nil && larger.AnySize {
			best = larger
		}
	}
	if best.Long == "" {
		best.Reorder()
	}
	return &leaf{lowered: best, runs: fmt.Sprint("variant ", v.Number)}, nil
}

// trueFirst compares like [cmp.Compare], with true before false.
func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

// tryLeaf prints the start of the hook.
func (f *function) tryLeaf() {
	if f.failing {
		f.line("if done, ok := %s(%s); done {\nreturn ok, nil\n}", f.leaf.name, f.arguments())
	} else {
		f.line("if done, _ := %s(%s); done {\nreturn nil\n}", f.leaf.name, f.arguments())
	}
}

// printLeaf prints the kernel's arguments and the function that fills them in.
func (r *routine) printLeaf() {
	f, l := r.whole(), r.leaf
	pointer := r.use("unsafe", "Pointer")
	r.line("\n// %s is read by the kernels, which find a field by its position.\ntype %[1]s struct {", l.args)
	fields := l.Fields()
	for i := 0; i < 3*len(r.op.Operands); i += 3 {
		r.line("%s %s\n%s, %s int", fields[i], pointer, fields[i+1], fields[i+2])
	}
	r.line("Size, Length int\nFailed, Room %s", pointer)
	if more := fields[slices.Index(fields, "Room")+1:]; len(more) > 0 {
		r.line("%s int", strings.Join(more, ", "))
	}
	r.line("}")

	r.line("\n// %s runs %s on a kernel, if there is one and the operands suit it.\n// It also reports whether the side conditions held.", l.name, l.runs)
	r.line("func %s[T %s](%s) (bool, bool) {", l.name, r.flame("Float"), f.parameters())
	args, failed, first, room := f.scope.take("args"), f.scope.take("failed"), f.scope.take("first"), f.scope.take("room")
	r.line("if %s {\nreturn false, false\n}", f.unsuitedSizes())
	r.line("var %s int\nvar %s *T\nvar %s %s\n%[3]s.Failed = %[5]s(&%[1]s)", failed, first, args, l.args, pointer)
	var strided []string
	for i, o := range r.op.Operands {
		value, field := f.variables[o.Name], args+"."+fields[3*i]
		if f.isScalar(o) {
			r.line("%s = %s(&%s)", field, pointer, value)
			continue
		}
		if isTriangular(o) {
			value += ".Storage()"
		}
		r.line("%s, %sRow, %[2]sCol = %s.Layout()\n%[2]s = %[4]s(%[1]s)", first, field, value, pointer)
		switch l.long() {
		case o.Cols:
			strided = append(strided, field+"Col != 1")
		case o.Rows:
			strided = append(strided, field+"Row != 1")
		}
	}
	if l.long() != "" {
		r.line("if %s.Length = %s; %s {\nreturn false, false\n}", args, f.size(l.long()), strings.Join(strided, " || "))
	}
	switch kernel := l.lowered.(type) {
	case *lower.Waves:
		for i, name := range []string{"Size", "Length"} {
			r.line("%s.%s, %[1]s.%[2]sTiles = %s, (%[3]s+%d)/%d", args, name, f.size(r.op.Dims[i].Name), lower.WaveTile-1, lower.WaveTile)
		}
		f.borrow(room)
		r.line("%s, _, _ = %s(&%s, %d, 1).Layout()\n%s.Room = %s(%[1]s)", first, r.support("Temporary"), room, kernel.RoomElements(), args, pointer)
	case *lower.Leaf:
		if r.line("%s.Size = size", args); kernel.RoomBytes > 0 {
			r.line("var %s [%d]float64\n%s.Room = %s(&%[1]s)", room, kernel.RoomBytes/8, args, pointer)
		}
	}
	done := f.scope.take("done")
	r.line("%s := %s(&%s, %s(*%s))\nreturn %[1]s, %[6]s == 0\n}", done, l.kernel, args, r.use("unsafe", "Sizeof"), first, failed)
}

// unsuitedSizes returns the condition on which the leaf cannot take the operands. For a tile it first declares size.
func (f *function) unsuitedSizes() string {
	if waves, ok := f.leaf.lowered.(*lower.Waves); ok {
		m, n := f.size(f.op.Dims[0].Name), f.size(f.op.Dims[1].Name)
		return fmt.Sprintf("m, n := %s, %s; min(m, n) < 1 || max(m, n) > %d || m*n*(m+n) > %d", m, n, lower.WaveSize, waves.Limit())
	}
	var unsuited []string
	l := f.leaf.lowered.(*lower.Leaf)
	for _, d := range f.op.Dims {
		switch {
		case d.Name == l.Long:
			unsuited = append(unsuited, fmt.Sprintf("%s/%d > %d", f.size(d.Name), lengthUnit, l.Order))
		case d.Min == nil && !slices.ContainsFunc(unsuited, func(s string) bool { return strings.HasPrefix(s, "size") }):
			f.line("size := %s", f.size(d.Name))
			if l.AnySize {
				unsuited = append(unsuited, fmt.Sprintf("size < 1 || size > %d", l.Order))
			} else {
				unsuited = append(unsuited, fmt.Sprintf("size != %d", l.Order))
			}
		case d.Min == nil:
			unsuited = append(unsuited, f.size(d.Name)+" != size")
		}
	}
	return strings.Join(unsuited, " || ")
}
