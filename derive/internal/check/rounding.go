package check

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/goflame/goflame/derive/internal/check/exact"
	"github.com/goflame/goflame/derive/internal/check/machine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

const (
	// shortBits leaves γ_k close to k·u at the sizes that are tried.
	shortBits = 12
	// roundedDraws is how many sets of operands are spread over the smallest shapes, where a bound is closest to being reached.
	roundedDraws = 48
)

// A direction is a way to round.
type direction struct {
	name string
	up   func(sign int, random *rand.Rand) bool
}

// One-sided rounding lets errors pile up, where random ones mostly cancel.
var directions = []direction{
	{"away from zero", func(sign int, _ *rand.Rand) bool { return sign > 0 }},
	{"toward zero", func(sign int, _ *rand.Rand) bool { return sign < 0 }},
	{"up", func(int, *rand.Rand) bool { return true }},
	{"down", func(int, *rand.Rand) bool { return false }},
	{"at random", func(_ int, random *rand.Rand) bool { return random.IntN(2) == 0 }},
}

// A Margin is the evidence for the error bounds of one variant.
type Margin struct {
	Operation string
	Variant   string // its label
	// Runs counts those that were held against a bound.
	Runs int
	// Closest is the largest share of its final bound that any residual took.
	Closest float64
	// Unbounded says why some equation has no bound in the unblocked loop.
	Unbounded string
}

// Rounding runs the variants of f in a short floating-point format. It holds their exact residuals against
// the error invariants and the final bounds, and returns a [*Failure] for one that is exceeded.
func Rounding(f *family.Family, o Options) (margins []Margin, err error) {
	variants, err := f.Select(o.Variant)
	if err != nil {
		return nil, err
	}
	p := newProblem(f.Program(), f)
	for _, v := range variants {
		m := Margin{Operation: f.Operation.Name, Variant: v.Label(), Unbounded: f.Rounding(v, false).Unbounded}
		try := func(s shape) *Failure { return p.tryRounded(v, s, o.Seed, &m) }
		if failure := smallestFailure(shapes(len(free(f.Operation.Dims)), o.Seed), try); failure != nil {
			return nil, failure
		}
		if m.Runs == 0 && len(f.Rounding(v, false).Post) > 0 {
			return nil, fmt.Errorf("%s variant %s cannot be checked: it refuses all the operands that were drawn", m.Operation, m.Variant)
		}
		margins = append(margins, m)
	}
	return margins, nil
}

func (p *problem) tryRounded(v family.Variant, s shape, seed uint64, m *Margin) *Failure {
	sizes, random := s.sizes(p.Operation.Dims), s.random(seed)
	ways := []machine.Blocking{nil}
	if length := (machine.Cut{Sizes: sizes, Sweeps: v.Sweeps}).Shortest(); !v.Single {
		ways = append(ways, blockings(length)[1:]...)
	}
	draws := 1
	if slices.Min(s) > 0 && slices.Max(s) <= degenerateSize {
		draws = max(roundedDraws/(s.total()*len(s)*len(s)), 1)
	}
	for range draws {
		t := p.short(sizes, random)
		for i, blocking := range ways {
			// The unblocked loop is rounded in every way, and the blocked ones in one each.
			turns := directions
			if i > 0 {
				turns = directions[random.IntN(len(directions)):][:1]
			}
			for _, d := range turns {
				if failure := t.runRounded(v, blocking, d, random.Uint64(), m); failure != nil {
					return failure
				}
			}
		}
	}
	return nil
}

// short draws operands in the short format. A rounding is worst just above a power of two, so most
// are drawn there. Some draws have one sign, so that nothing cancels, and some have unlike sizes.
func (p *problem) short(sizes machine.Sizes, random *rand.Rand) *trial {
	const one = 1 << (shortBits - 1)
	spread, signs, scales := [...]int64{8, 64, 64, one}[random.IntN(4)], 1+random.Int64N(2), [...]int{1, 4, 8}[random.IntN(3)]
	t := &trial{problem: p, sizes: sizes}
	t.keepInputs(t.draw(func(o operand, i, j int) int64 {
		x := one + random.Int64N(spread)
		if i == j && o.spd {
			return x << (scales + 3 + random.IntN(2))
		}
		return x << random.IntN(scales) * (1 - 2*random.Int64N(signs))
	}))
	for name, m := range t.inputs {
		t.inputs[name] = m.Scale(exact.Int(one << (scales / 2)).Pow(-1))
	}
	for _, o := range p.operands {
		if m, ok := t.inputs[o.name]; ok {
			t.inputs[o.name] = machine.Expand(m.Rows, m.Cols, o.structure, m.At) // which restores a unit diagonal
		}
	}
	return t
}

// A roundedRun keeps what each boundary of a run held, since the error invariant speaks of outputs that are known only at the end.
type roundedRun struct {
	*run
	bounds     *family.Rounding
	boundaries []boundary
}

type boundary struct {
	cut     machine.Cut
	partial []exact.Matrix
}

func (r *roundedRun) Executed(machine.List, int, int) {}

func (r *roundedRun) Reached(p machine.Point) {
	if p != machine.Boundary {
		return
	}
	b := boundary{cut: r.frame.Cut}
	for _, d := range r.bounds.Partial {
		b.partial = append(b.partial, r.frame.Read(program.Ref{Operand: d.Block.Name, Rows: span(d.Block.Rows), Cols: span(d.Block.Cols), Structure: d.Structure}))
	}
	r.boundaries = append(r.boundaries, b)
}

func (t *trial) runRounded(v family.Variant, blocking machine.Blocking, d direction, seed uint64, m *Margin) *Failure {
	r := &roundedRun{run: t.start(v, blocking), bounds: t.Family.Rounding(v, blocking != nil)}
	if len(r.bounds.Post) == 0 {
		return nil
	}
	random := rand.New(rand.NewPCG(seed, 0))
	r.frame.Format = &exact.Format{Bits: shortBits, Up: func(sign int) bool { return d.up(sign, random) }}
	r.stop = machine.Try(func() {
		r.frame.Run(blocking, r)
		if results := r.collect(); t.defined(results) {
			m.Closest = max(m.Closest, r.hold(results))
			m.Runs++
		}
	})
	if r.stop == nil || r.stop.Kind != machine.Fault {
		return nil
	}
	r.step += fmt.Sprintf(", with %d bits rounded %s", shortBits, d.name)
	return r.failure()
}

// hold fails unless every bound holds, and returns the largest share of a final one that is taken.
func (r *roundedRun) hold(results values) (closest float64) {
	e := evaluator{problem: r.problem, values: results, cut: machine.Cut{Sizes: r.sizes}}
	r.step = "the error bound (step 1b)"
	for _, b := range r.bounds.Post {
		closest = max(closest, r.within(e, e.eval(b.Residual), b, program.General))
	}
	r.step = "the error invariant (step 2)"
	for i, at := range r.boundaries {
		e.cut, r.iteration = at.cut, i
		for _, b := range r.bounds.Finished {
			r.within(e, e.eval(b.Residual), b, program.General)
		}
		for k, d := range r.bounds.Partial {
			r.within(e, matrix(at.partial[k]).add(e.eval(formula.Neg{X: d.Expr})), d.Bound(), d.Structure)
		}
	}
	return closest
}

// within fails unless the stored elements of a residual obey b, and returns the largest share of it that one takes.
func (r *roundedRun) within(e evaluator, residual value, b family.Bound, structure program.Structure) (closest float64) {
	index := newPolynomial(b.Index()).at(e.cut)
	// Any product of index roundings is within γ of one, unless there are so many that nothing is claimed.
	ku := index.Mul(r.frame.Format.Unit())
	if exact.Int(1).Sub(ku).Sign() <= 0 {
		return 0
	}
	gamma := ku.Div(exact.Int(1).Sub(ku))
	off, size := alike(residual, e.eval(formula.Magnitude(b.Perturbed)))
	for i := range off.Rows {
		for j := range off.Cols {
			got, allowed := off.At(i, j).Abs(), gamma.Mul(size.At(i, j))
			if !structure.Stores(i, j) || got.IsZero() || !got.Defined() || !allowed.Defined() {
				continue
			}
			if got.Sub(allowed).Sign() > 0 {
				machine.Failf("element [%d,%d] of %s is %.4g, and γ_%v allows %.4g", i, j, formula.Text(b.Residual), off.At(i, j).Float(), index, allowed.Float())
			}
			closest = max(closest, got.Float()/allowed.Float())
		}
	}
	return closest
}
