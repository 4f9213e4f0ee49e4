package lower

import (
	"math"
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/simd"
)

// cache is the placement for any trace: cells live in memory, and registers
// keep those that are needed soonest.
type cache struct {
	f       *simd.Func
	wide    bool      // a register holds a vector of a run, or an element in every lane
	mask    simd.Mask // for runs
	cursors map[string]*cursor
	numbers map[string]string // the argument that points at each
	room    map[cell]int
	stages  [][]op
	// If set, place gives the address of every cell but a number, and kept tells those that outlast the trace.
	place func(cell) simd.Addr
	kept  func(cell) bool
	// spare, if set, gives the address of a cell of the operand with that name.
	spare func(cell) simd.Addr

	pivot  simd.Vec // the offset that the last search found
	chosen simd.Mask

	slots []slot
	now   int            // the operation being written
	reads map[cell][]int // the operations that read each cell
}

// spare names storage that the lowering adds. No operand has a space in its name.
const spare = " spare"

type slot struct {
	reg   simd.Vec
	holds cell // if its operand is not empty
	dirty bool
	busy  int // uses by the expression being written
}

func (c *cache) start(stages [][]op) {
	c.stages, c.slots, c.now, c.reads = stages, nil, 0, map[cell][]int{}
	for _, cursor := range c.cursors {
		cursor.row, cursor.col = 0, 0
	}
	for range c.f.Target().Vecs - 2 { // a mask may take one, and a side condition another
		reg := c.f.Vec()
		reg.Scalar = !c.wide
		c.slots = append(c.slots, slot{reg: reg})
	}
	ops := slices.Concat(stages...)
	if slices.ContainsFunc(ops, func(o op) bool { return o.kind == argMax }) {
		c.pivot, c.chosen = c.f.Scalar(), c.f.Mask()
	}
	for i, o := range ops {
		for _, x := range o.result().cells() {
			c.reads[x] = append(c.reads[x], i)
		}
	}
}

// run writes ops, and leaves memory up to date.
func (c *cache) run(ops []op) {
	for i, o := range ops {
		switch {
		case o.kind == require:
			c.require(o)
		case o.kind == argMax:
			c.search(o)
		case o.kind == compare:
			c.compare(o)
		case o.kind == exchange:
			c.exchange(o)
		case o.skipZero:
			c.divideUnlessZero(o)
		default:
			s := c.compute(o.result(), o.dst)
			if old := c.find(o.dst); old != nil {
				old.holds, old.dirty = cell{}, false
			}
			s.holds, s.dirty, s.busy = o.dst, true, 0
		}
		c.storeFinished(ops[i+1:])
		c.invertEarly(o)
		c.now++
	}
}

// storeFinished stores the elements of operands that no later operation writes.
func (c *cache) storeFinished(later []op) {
	for i := range c.slots {
		s := &c.slots[i]
		writes := func(o op) bool { return o.dst == s.holds || o.kind == exchange && o.x == s.holds }
		if s.dirty && !c.isLocal(s.holds) && !slices.ContainsFunc(later, writes) {
			c.clean(s)
		}
	}
}

func (c *cache) isLocal(x cell) bool {
	_, local := c.room[x]
	return local || c.kept != nil && !c.kept(x)
}

// invertEarly starts on the reciprocal of a root at once, because all that follows waits for it.
func (c *cache) invertEarly(o op) {
	inverse := o.dst
	inverse.inverse = true
	if _, ok := o.value.(root); ok && len(c.reads[inverse]) > 0 {
		c.read(inverse).busy--
	}
}

func (c *cache) require(o op) {
	f, s := c.f, c.read(o.value)
	for i := range c.slots {
		c.clean(&c.slots[i])
	}
	holds := map[program.Condition]simd.Cond{
		program.NonZero: simd.Nonzero{X: s.reg}, program.Normal: simd.Invertible{X: s.reg}, program.Positive: simd.Positive{X: s.reg},
	}[o.condition]
	f.IfElse(holds, func() {}, func() { fail(f) })
	s.busy--
}

// fail reports that a side condition does not hold, and stops.
func fail(f *simd.Func) {
	f.StoreInt(f.Ptr("Failed"), simd.Const(0), f.Int(simd.Const(1)))
	f.Return()
}

func (c *cache) find(x cell) *slot {
	if i := slices.IndexFunc(c.slots, func(s slot) bool { return s.holds == x }); i >= 0 {
		return &c.slots[i]
	}
	return nil
}

// access calls do with the address of a cell, and the lanes of it that exist.
func (c *cache) access(x cell, do func(a simd.Addr, m simd.Mask)) {
	c.f.Scope(func() {
		offset, local := c.room[x]
		switch cursor := c.cursors[x.operand]; {
		case c.place != nil && (x.isRun() || !c.wide):
			do(c.place(x), simd.All)
		case x.operand == spare:
			do(c.spare(x), simd.All)
		case local:
			do(simd.Addr{Ptr: c.f.Ptr("Room"), Offset: offset}, simd.All)
		case cursor == nil:
			do(simd.Addr{Ptr: c.f.Ptr(c.numbers[x.operand])}, simd.All)
		case x.isRun():
			do(cursor.seek(x), c.mask)
		default:
			do(cursor.seek(x), simd.All)
		}
	})
}

func (c *cache) clean(s *slot) {
	if s.dirty {
		c.access(s.holds, func(a simd.Addr, m simd.Mask) { c.f.Store(a, s.reg, m) })
		s.dirty = false
	}
}

// take frees the register whose cell is read latest, and marks it busy.
func (c *cache) take() *slot {
	var best *slot
	latest := -1
	for i := range c.slots {
		s, next := &c.slots[i], math.MaxInt
		if j, _ := slices.BinarySearch(c.reads[s.holds], c.now); j < len(c.reads[s.holds]) {
			next = c.reads[s.holds][j]
		}
		if s.busy == 0 && next > latest {
			best, latest = s, next
		}
	}
	if best == nil {
		panic("lower: an expression needs more registers than there are")
	}
	best.dirty = best.dirty && (latest < math.MaxInt || !c.isLocal(best.holds))
	c.clean(best)
	best.holds, best.busy = cell{}, 1
	return best
}

// read returns a busy register with the value of x, which must not be changed.
func (c *cache) read(x expr) *slot {
	at, isCell := x.(cell)
	if !isCell {
		return c.compute(x, cell{})
	}
	if s := c.find(at); s != nil {
		s.busy++
		return s
	}
	if stored := at; at.inverse {
		stored.inverse = false
		s := c.compute(arithmetic{simd.Div, constant(1), stored}, cell{})
		s.holds = at
		return s
	}
	s := c.take()
	c.access(at, func(a simd.Addr, m simd.Mask) {
		if at.isRun() {
			c.f.Load(s.reg, a, m)
		} else {
			c.f.Broadcast(s.reg, a)
		}
	})
	s.holds = at
	return s
}

// compute returns a busy register with the value of x, which may be changed.
// It may be the register of the cell dying, which the caller is about to replace.
func (c *cache) compute(x expr, dying cell) *slot {
	f := c.f
	switch x := x.(type) {
	case cell:
		from := c.read(x)
		if x == dying {
			return from
		}
		return c.apply(func(dst simd.Vec) { f.Move(dst, from.reg) }, from)
	case constant:
		return c.apply(func(dst simd.Vec) { f.Fill(dst, float64(x)) })
	case root:
		from := c.read(x.x)
		return c.apply(func(dst simd.Vec) { f.VecOp(simd.Sqrt, dst, from.reg, from.reg) }, from)
	}
	a := x.(arithmetic)
	fused, adds := map[simd.VecOp]simd.VecOp{simd.Add: simd.MulAdd, simd.Sub: simd.MulSub}[a.op]
	if term, ok := a.y.(arithmetic); ok && adds && term.op == simd.Mul {
		if slices.Contains(term.cells(), dying) {
			dying = cell{}
		}
		sum := c.compute(a.x, dying)
		left, right := c.read(term.x), c.read(term.y)
		f.VecOp(fused, sum.reg, left.reg, right.reg)
		left.busy--
		right.busy--
		return sum
	}
	left, right := c.read(a.x), c.read(a.y)
	return c.apply(func(dst simd.Vec) { f.VecOp(a.op, dst, left.reg, right.reg) }, left, right)
}

// apply has write fill a new register from the sources, which it releases.
func (c *cache) apply(write func(dst simd.Vec), sources ...*slot) *slot {
	s := c.take()
	write(s.reg)
	for _, source := range sources {
		source.busy--
	}
	return s
}
