// Package machine runs programs in exact arithmetic, or in a short format. It counts their flops one
// by one, and stops at the first breach of a rule of package program.
package machine

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/check/exact"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// Limits on a run.
const (
	maxDepth = 64
	maxRoots = 4
	// The root of an irrational number is far more costly, and can be no later than this among them.
	maxNestedRoots = 2
)

// A Stop is why a run ended early.
type Stop struct {
	Kind  StopKind
	Cause string
}

// A StopKind says whether the program is to blame for a [Stop].
type StopKind uint8

const (
	// Fault is a mistake in the program, or in what is claimed of it.
	Fault StopKind = iota
	// Refused is a side condition that does not hold.
	Refused
	// TooIrrational is a run that needs more square roots than are affordable.
	TooIrrational
)

// Failf stops the enclosing [Try] with a fault.
func Failf(format string, args ...any) { panic(&Stop{Fault, fmt.Sprintf(format, args...)}) }

// Try calls f, and returns what stopped it or nil. Whatever runs statements or
// reads storage must be called under it.
func Try(f func()) (stop *Stop) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *Stop:
			stop = r
		default:
			panic(r)
		}
	}()
	f()
	return nil
}

// A Frame is one run of one variant.
type Frame struct {
	Cut
	Program program.Program
	Scope   program.Scope
	// Flops is the count so far.
	Flops int
	// Running is the statement under way, or nil.
	Running program.Stmt
	// Format, if not nil, rounds the result of each operation.
	Format *exact.Format

	field  *exact.Field
	stores []*store
	depth  int
	// statement numbers the statement under way, to tell which elements it has used.
	statement int
}

// NewFrame returns a frame whose operands have the given sizes, and hold nothing yet.
func NewFrame(p program.Program, scope program.Scope, sizes Sizes, field *exact.Field) *Frame {
	f := &Frame{Cut: Cut{Sizes: sizes, Sweeps: scope.Variant.Sweeps}, Program: p, Scope: scope, field: field}
	for _, o := range scope.Operation.Operands {
		f.stores = append(f.stores, newStore(o, sizes))
	}
	for _, o := range scope.Variant.Locals {
		s := newStore(o, sizes)
		s.Access, s.local = program.Out, true
		s.temporary = !o.Workspace && !slices.ContainsFunc(scope.Variant.Init, func(stmt program.Stmt) bool {
			return slices.ContainsFunc(program.Refs(stmt), func(r program.Ref) bool { return r.Operand == o.Name })
		})
		f.stores = append(f.stores, s)
	}
	return f
}

// A Blocking gives the block size for each iteration, over and over. The empty one runs the unblocked body.
type Blocking []int

// A Point is a place in a loop at which something is claimed.
type Point uint8

const (
	Boundary Point = iota // after Init, and after each iteration
	Before                // the loop body
	After
)

// A List is a list of statements: Init, Blocked, Unblocked, or Final + i for the final of index i.
type List int

const (
	Init List = iota
	Blocked
	Unblocked
	Final
)

// A Watcher follows a run.
type Watcher interface {
	Reached(Point)
	Executed(list List, index, flops int)
}

type unwatched struct{}

func (unwatched) Reached(Point)           {}
func (unwatched) Executed(List, int, int) {}

// Run runs the variant. The watcher may be nil.
func (f *Frame) Run(blocking Blocking, w Watcher) {
	v := f.Scope.Variant
	if w == nil {
		w = unwatched{}
	}
	if len(v.Sweeps) == 0 {
		Failf("the loop sweeps no dimension")
	}
	list, body := Blocked, v.Blocked
	if len(blocking) == 0 {
		list, body, blocking = Unblocked, v.Unblocked, Blocking{1}
	}
	f.runList(Init, v.Init, w)
	w.Reached(Boundary)
	for i := 0; f.Passed < f.Shortest(); i++ {
		f.Block = min(blocking[i%len(blocking)], f.Shortest()-f.Passed)
		w.Reached(Before)
		f.runList(list, body, w)
		w.Reached(After)
		f.Passed, f.Block = f.Passed+f.Block, 0
		w.Reached(Boundary)
	}
	for i, final := range v.Final {
		if final.Leftover == "" || f.Sizes.Of(final.Leftover) > f.Passed {
			f.runList(Final+List(i), final.Body, w)
		}
	}
}

// RunInit runs the statements before the loop, and no more.
func (f *Frame) RunInit() { f.runList(Init, f.Scope.Variant.Init, unwatched{}) }

func (f *Frame) runList(list List, body []program.Stmt, w Watcher) {
	for i, stmt := range body {
		before := f.Flops
		f.Running = stmt
		f.statement++
		if call, ok := stmt.(program.Call); ok && list == Unblocked && call.Operation == f.Scope.Operation.Name {
			Failf("the unblocked loop calls its own operation")
		}
		f.execute(stmt)
		w.Executed(list, i, f.Flops-before)
	}
	f.Running = nil
	for _, s := range f.stores {
		if s.temporary {
			clear(s.cells)
			s.seen = nil
		}
	}
}

// call copies the arguments in and out, which is no different from sharing them, as they may not overlap.
func (f *Frame) call(c program.Call) {
	op := f.Program.Operation(c.Operation)
	switch {
	case op == nil || len(op.Defaults) == 0 || len(op.Operands) != len(c.Args):
		Failf("there is no operation %s of %d operands", c.Operation, len(c.Args))
	case f.depth == maxDepth:
		Failf("the calls never end")
	}
	args, sizes := make([]block, len(c.Args)), Sizes{}
	for i, o := range op.Operands {
		// The callee sees bare storage, and reads it by its own structure.
		ref := c.Args[i]
		if ref.Structure = o.Structure; ref.Trans {
			ref.Structure = o.Structure.Transposed()
		}
		args[i] = f.block(ref)
		sizes[o.Rows], sizes[o.Cols] = args[i].rows, args[i].cols
	}
	sizes.Complete(op.Dims)
	callee := NewFrame(f.Program, program.Scope{Operation: op, Variant: &op.Variants[op.Defaults[0]]}, sizes, f.field)
	callee.depth, callee.Format = f.depth+1, f.Format
	for i, o := range op.Operands {
		arg, s := args[i], callee.stores[i]
		if arg.rows != s.rows || arg.cols != s.cols || (arg.Kind == program.Pivots) != (o.Kind == program.Pivots) {
			Failf("the argument for %s is %d×%d, and does not fit the others", o.Name, arg.rows, arg.cols)
		}
		if o.Access == program.In {
			callee.Load(o.Name, arg.source())
		} else if o.Access == program.InOut {
			callee.Load(o.Name, arg.read())
		}
	}
	if stop := Try(func() { callee.Run(nil, nil) }); stop != nil {
		if callee.depth < 3 {
			stop.Cause = "in " + op.Name + ", " + stop.Cause
		}
		panic(stop)
	}
	f.Flops += callee.Flops
	for i, o := range op.Operands {
		if o.Access != program.In {
			args[i].write(callee.Read(program.Ref{Operand: o.Name, Structure: o.Structure}))
		}
	}
}
