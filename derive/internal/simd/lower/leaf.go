package lower

import (
	"maps"
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/simd"
)

// Bounds on a [Leaf]. The operands that it walks and their strides must fit the
// integer registers, and the code the processor's cache of decoded instructions.
const (
	leafOperands = 3
	leafFields   = 26 // operands of any kind, which each have a letter
	leafOps      = 1200
)

// A Leaf is a whole variant unrolled on a small tile, for operands with any strides.
//
// Its arguments are, for each operand in turn, a pointer and the strides of its
// rows and columns, named A, ARow, ACol, B and so on. Then come Size, Length, Failed and Room.
type Leaf struct {
	// Order is the size of every dimension but Long.
	Order int
	// Long, if not empty, is a dimension that the loop does not sweep. It has
	// the size Length, runs along the lanes, and must be contiguous in every operand.
	Long string
	// AnySize says that the kernel takes a Size from 1 to Order. That is so when
	// the operations at each size are the first of those at the next.
	AnySize bool
	// Fails says that the kernel stores 1 in the int at Failed if a side condition does not hold.
	Fails bool
	// RoomBytes is how much scratch memory the kernel needs at Room.
	RoomBytes int

	operands []program.Operand
	room     map[cell]int      // the offset of each cell of a local, or of a copy
	copies   map[string][]cell // what is read of the inputs that are copied there
	stages   [][]op            // with AnySize, what each size adds
}

// NewLeaf unrolls loop at the given order, or says why it does not fit.
func NewLeaf(loop Loop, order int, long string) (*Leaf, error) {
	l := &Leaf{Order: order, Long: long, AnySize: true, operands: loop.Operation.Operands}
	return l, attempt(func() {
		var trace []op
		for size := 1; size <= order; size++ {
			sizes := map[string]int{}
			for _, d := range loop.Operation.Dims {
				sizes[d.Name] = size
			}
			delete(sizes, long)
			u := enter(loop, sizes)
			u.whole()
			invertRoots(*u.trace)
			shared := min(len(trace), len(*u.trace))
			l.AnySize = l.AnySize && slices.Equal(trace, (*u.trace)[:shared])
			trace, l.stages = *u.trace, append(l.stages, (*u.trace)[shared:])
		}
		if l.copyInputs(trace); !l.AnySize {
			l.stages = [][]op{trace}
		}
		l.check(loop.Variant.Name, trace)
		l.placeLocals(trace)
	})
}

// invertRoots turns a division by a finished square root into a multiplication.
// A root has half the exponent of any number, so its reciprocal is always in range.
func invertRoots(trace []op) {
	lastWrite := map[cell]int{}
	for i, o := range trace {
		lastWrite[o.dst] = i
	}
	for i, o := range trace {
		if at, written := lastWrite[o.x]; o.kind == divide && written && at < i {
			if _, ok := trace[at].value.(root); ok {
				trace[i].kind, trace[i].x.inverse = multiply, true
			}
		}
	}
}

func (l *Leaf) check(name string, trace []op) {
	if len(trace) > leafOps {
		refuse("%s takes too many operations on one tile", name)
	}
	if len(slices.DeleteFunc(slices.Clone(l.operands), isNumber))-len(l.copies) > leafOperands || len(l.operands) > leafFields {
		refuse("%s has more operands than there are registers to address", name)
	}
	for _, o := range trace {
		switch {
		case o.kind == argMax || o.kind == swap || o.skipZero:
			refuse("%s chooses pivots", name)
		case l.Long != "" && (o.kind == require || !o.dst.isRun()):
			refuse("not all the work of %s runs along the lanes", name)
		case o.kind == require:
			l.Fails = true
		}
	}
}

func (l *Leaf) placeLocals(trace []op) {
	const element, widestVector = 8, 64
	l.room = map[cell]int{}
	for _, o := range l.operands {
		for _, x := range l.copies[o.Name] {
			l.room[x], l.RoomBytes = l.RoomBytes, l.RoomBytes+element
		}
	}
	for _, o := range trace {
		_, placed := l.room[o.dst]
		if placed || o.kind == require || slices.ContainsFunc(l.operands, func(p program.Operand) bool { return p.Name == o.dst.operand }) {
			continue
		}
		if l.room[o.dst] = l.RoomBytes; o.dst.isRun() {
			l.RoomBytes += widestVector - element
		}
		l.RoomBytes += element
	}
}

// Trust leaves out the tests that a divisor is not zero, for a caller that has made them.
func (l *Leaf) Trust() {
	for i, stage := range l.stages {
		l.stages[i] = slices.DeleteFunc(slices.Clone(stage), func(o op) bool { return o.kind == require && o.condition == program.NonZero })
	}
}

// Reorder lets chains of dependent operations overlap. It changes the order of sums, and so their bits.
func (l *Leaf) Reorder() {
	for i, stage := range l.stages {
		l.stages[i] = byLevels(stage, func(cell) bool { return true })
	}
}

// Operations returns the length of the unrolled loop.
func (l *Leaf) Operations() int { return len(slices.Concat(l.stages...)) }

func isNumber(o program.Operand) bool { return o.Kind == program.Number }

// Fields returns the names of the kernel's arguments.
func (l *Leaf) Fields() []string { return leafArguments(l.operands) }

func leafArguments(operands []program.Operand) (fields []string) {
	for i := range operands {
		fields = append(fields, field(i), field(i)+"Row", field(i)+"Col")
	}
	return append(fields, "Size", "Length", "Failed", "Room")
}

func field(operand int) string { return string(rune('A' + operand)) }

// Write writes the kernel.
func (l *Leaf) Write(f *simd.Func) {
	l.writeCopies(f)
	c := cache{f: f, wide: l.Long != "", room: l.room, numbers: map[string]string{}, cursors: map[string]*cursor{}}
	var along []simd.Ptr
	for i, o := range l.operands {
		if isNumber(o) {
			c.numbers[o.Name] = field(i)
			continue
		} else if _, copied := l.copies[o.Name]; copied {
			continue
		}
		c.cursors[o.Name] = newCursor(f, field(i))
		if o.Rows == l.Long || o.Cols == l.Long {
			along = append(along, c.cursors[o.Name].at)
		}
	}
	if !c.wide {
		c.start(l.stages)
		c.from(0)
		return
	}
	f.Stream(f.Int(simd.Arg("Length")), along, func(m simd.Mask) {
		c.mask = m
		c.start(l.stages)
		c.from(0)
	})
}

// from runs the stages from stage on, as far as the argument Size, and takes the cursors back.
func (c *cache) from(stage int) {
	f := c.f
	c.run(c.stages[stage])
	rewind := func(cursors map[string]*cursor) {
		for _, name := range slices.Sorted(maps.Keys(cursors)) {
			if back := *cursors[name]; c.wide {
				back.moveTo(0, 0)
			}
		}
	}
	if stage+1 == len(c.stages) {
		rewind(c.cursors)
		return
	}
	var size simd.Int
	f.Scope(func() { size = f.Int(simd.Arg("Size")) }) // dead once it has been compared
	before := maps.Clone(c.cursors)
	for name, cursor := range before {
		saved := *cursor
		before[name] = &saved
	}
	f.IfElse(simd.Above(size, stage+1), func() { c.from(stage + 1) }, func() { rewind(before) })
}
