package lower

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
)

const (
	// WaveSize is the most that either dimension of a [Waves] may measure.
	WaveSize = 128
	// WaveTile is the block size of both its loops.
	WaveTile = 8
	waveOps  = 3 * leafOps
)

// Waves is two lazy variants, one inside the other, for an operation with a
// recurrence along both of its dimensions. No row or column of it can run along
// the lanes. But a tile needs only those before it in its row and in its column, so
// the tiles of an antidiagonal, a wave, are independent, and each takes a lane.
//
// Its arguments are those of a [Leaf], with the sizes of the two dimensions in Size and Length,
// and then SizeTiles and LengthTiles, the numbers of tiles that cover those.
type Waves struct {
	// Variants has the number of the variant along each dimension.
	Variants [2]int

	operands []program.Operand
	sweeps   [2]program.Sweep
	matrices []*packed
	updates  []tileUpdate
	// factors computes the updates' scalars, and solve is the unblocked loop on a tile in each lane.
	factors, solve []op
}

// A packed is the copy of an operand that the kernel works on.
type packed struct {
	program.Operand
	field      string
	dims       [2]int // of its rows and columns, as indices of sweeps
	transposed bool   // the copy is of the transpose
}

// A tileUpdate is dst += scale·a·b on one tile, where the sum is over what sweep has passed.
type tileUpdate struct {
	dst   *packed
	a, b  packedRef
	sweep int
	scale expr // ±1 or a cell
}

// A packedRef is an operand, perhaps read transposed.
type packedRef struct {
	*packed
	trans bool
}

// NewWaves finds a variant of operation for each dimension, or says why they do not make waves.
func NewWaves(operation *program.Operation, all program.Program) (*Waves, error) {
	w := &Waves{operands: operation.Operands}
	return w, attempt(func() {
		w.pack(operation)
		var loops [2]Loop
		for d, dim := range operation.Dims {
			i := slices.IndexFunc(operation.Variants, func(v program.Variant) bool {
				return isLazy(program.Scope{Operation: operation, Variant: &v}, dim.Name)
			})
			if i < 0 {
				refuse("no variant along %s is products and then the recursion", dim.Name)
			}
			v := &operation.Variants[i]
			loops[d] = Loop{program.Scope{Operation: operation, Variant: v}, all}
			w.Variants[d], w.sweeps[d] = v.Number, v.Sweeps[0]
		}
		tile := map[string]int{w.sweeps[0].Dim: WaveTile, w.sweeps[1].Dim: WaveTile}
		for d, loop := range loops {
			for _, s := range loop.Variant.Blocked[:len(loop.Variant.Blocked)-1] {
				w.addUpdate(enter(loop, tile), d, s.(program.MulAdd))
			}
		}
		w.orient()
		u := enter(loops[0], tile)
		if u.whole(); len(*u.trace) > waveOps {
			refuse("%s takes too many operations on one tile", operation.Name)
		}
		w.solve = w.inLanes(*u.trace)
	})
}

func (w *Waves) pack(operation *program.Operation) {
	if len(operation.Dims) != 2 || len(w.operands) > leafFields {
		refuse("%s is not on a few operands with two dimensions", operation.Name)
	}
	var recurs [2]bool
	for i, o := range w.operands {
		if isNumber(o) && o.Access == program.In {
			continue
		}
		m := &packed{Operand: o, field: field(i)}
		for axis, name := range []string{o.Rows, o.Cols} {
			m.dims[axis] = slices.IndexFunc(operation.Dims, func(d program.Dim) bool { return d.Name == name })
		}
		switch {
		case slices.Contains(m.dims[:], -1):
			refuse("%s is not a matrix", o.Name)
		case m.isSquare() && o.Access == program.In:
			recurs[m.dims[0]] = true
		case m.isSquare() || o.Access == program.Out || o.Structure != program.General:
			refuse("%s is not overwritten tile by tile", o.Name)
		}
		w.matrices = append(w.matrices, m)
	}
	if !recurs[0] || !recurs[1] {
		refuse("a dimension of %s can run along the lanes as it is", operation.Name)
	}
}

func (m *packed) isSquare() bool { return m.dims[0] == m.dims[1] }

// matrix returns nil for a number or a local.
func (w *Waves) matrix(name string) *packed {
	if i := slices.IndexFunc(w.matrices, func(m *packed) bool { return m.Name == name }); i >= 0 {
		return w.matrices[i]
	}
	return nil
}

// isLazy reports whether the blocked loop sweeps dim alone, adds to part 1 products
// that sum over what it has passed, and then recurses on part 1.
func isLazy(s program.Scope, dim string) bool {
	v := s.Variant
	if len(v.Sweeps) != 1 || v.Sweeps[0].Dim != dim || v.Single || len(v.Init)+len(v.Final) > 0 || len(v.Blocked) == 0 {
		return false
	}
	passed := program.Extent{Dim: dim, Span: program.Part0}
	if v.Sweeps[0].Backward {
		passed.Span = program.Part2
	}
	isCurrent := func(r program.Ref) bool {
		rows, cols := s.Shape(r)
		return (rows.Dim != dim || rows.Span == program.Part1) && (cols.Dim != dim || cols.Span == program.Part1)
	}
	for _, stmt := range v.Blocked[:len(v.Blocked)-1] {
		p, ok := stmt.(program.MulAdd)
		if !ok || p.Overwrite || !isCurrent(p.Dst) || p.A.Structure != program.General || p.B.Structure != program.General {
			return false
		}
		if _, inner := s.Shape(p.A); inner != passed {
			return false
		}
	}
	call, ok := v.Blocked[len(v.Blocked)-1].(program.Call)
	return ok && call.Operation == s.Operation.Name && slices.EqualFunc(call.Args, s.Operation.Operands, func(r program.Ref, o program.Operand) bool {
		return r.Operand == o.Name && !r.Trans && isCurrent(r)
	})
}

func (w *Waves) addUpdate(u *frame, sweep int, s program.MulAdd) {
	t := tileUpdate{w.matrix(s.Dst.Operand), packedRef{w.matrix(s.A.Operand), s.A.Trans}, packedRef{w.matrix(s.B.Operand), s.B.Trans}, sweep, u.scalar(s.Alpha)}
	if t.dst == nil || t.a.packed == nil || t.b.packed == nil || slices.ContainsFunc(t.scale.cells(), func(x cell) bool { return !w.isNumber(x) }) {
		refuse("the update of %s is not a product of operands", s.Dst.Operand)
	}
	if _, isSign := signs[t.scale]; !isSign {
		at := laneCell("factor ", len(w.factors))
		w.factors, t.scale = append(w.factors, op{kind: assign, dst: at, value: t.scale}), at
	}
	w.updates = append(w.updates, t)
}

func (w *Waves) isNumber(x cell) bool {
	return slices.ContainsFunc(w.operands, func(o program.Operand) bool { return o.Name == x.operand && isNumber(o) })
}

// orient transposes the copies that must be so for every right factor to have contiguous rows.
func (w *Waves) orient() {
	for _, t := range w.updates {
		t.b.transposed = t.b.trans
	}
	for _, t := range w.updates {
		if t.b.transposed != t.b.trans || t.dst.transposed {
			refuse("%s is read along both its rows and its columns", t.b.Name)
		}
	}
}

// Limit is the most that m·n·(m + n) may be for sizes m and n, which keeps a call from holding up the Go runtime.
func (w *Waves) Limit() int { return 4 * WaveSize * WaveSize * WaveSize / max(len(w.updates), 2) }

// Fields returns the names of the kernel's arguments.
func (w *Waves) Fields() []string {
	return append(leafArguments(w.operands), "SizeTiles", "LengthTiles")
}
