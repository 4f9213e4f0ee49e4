package divide

import (
	"math"
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/driver/vector"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// An equation is 1 + Σ wⱼ/(pⱼ − λ) = 0, with positive weights w and distinct, ascending poles p.
// It has one root after each pole. For singular values, λ and p are the squares of what is stored.
type equation struct {
	squares        bool
	poles, weights []float64
	// A root is the pole nearest to it, and what must be added to that.
	origins, offsets []float64
}

// kernels returns the index of the kernels for q.
func (q *equation) kernels() int {
	if q.squares {
		return 1
	}
	return 0
}

// gap returns pᵢ₊₁ − pᵢ.
func (q *equation) gap(i int) float64 {
	if q.squares {
		return (q.poles[i+1] - q.poles[i]) * (q.poles[i+1] + q.poles[i])
	}
	return q.poles[i+1] - q.poles[i]
}

func (q *equation) root(i int) float64 {
	if q.squares {
		return math.Sqrt(q.origins[i]*q.origins[i] + q.offsets[i])
	}
	return q.origins[i] + q.offsets[i]
}

const together = threshold.SecularRoots

// A search is the state of one root that has not been found yet. All of it is measured from the origin.
type search struct {
	root      int
	far       float64 // the pole on the root's other side, or 0 for the last root
	low, high float64 // the root lies between these
}

// A batch is some roots that are sought together, one in each lane of the kernel.
type batch struct {
	searches                           [together]search
	origins, offsets                   [together]float64
	left, right, leftSlope, rightSlope [together]float64
}

// batches returns how many batches hold n roots.
func batches(n int) int { return (n + together - 1) / together }

// Run finds one batch of roots. The offset of one that does not converge is NaN.
//
// Each step fits the terms on either side with one pole and a constant, in value and slope, and takes the
// root of that model. This is the "middle way" of Li, "Solving secular equations stably and efficiently".
func (q equation) Run(task int) {
	var b batch
	lo := task * together
	open := min(together, len(q.poles)-lo)
	for j := range open {
		s := &b.searches[j]
		if s.root, b.origins[j] = lo+j, q.poles[lo+j]; s.root < len(q.poles)-1 {
			s.far = q.gap(s.root)
			s.high, b.offsets[j] = s.far, s.far/2
		} else {
			b.offsets[j] = vector.Asum(vector.Of(q.weights))
			s.high = 2 * b.offsets[j]
		}
	}
	const mostSteps = 200
	for step := 0; open > 0 && step < mostSteps; step++ {
		b.evaluate(&q, open)
		kept := 0
		for j := range open {
			var found bool
			if step == 0 && b.searches[j].far != 0 {
				b.leaveMidpoint(&q, j)
			} else {
				found = b.improve(j)
			}
			if root := b.searches[j].root; found {
				q.origins[root], q.offsets[root] = b.origins[j], b.offsets[j]
			} else {
				b.searches[kept], b.origins[kept], b.offsets[kept] = b.searches[j], b.origins[j], b.offsets[j]
				kept++
			}
		}
		open = kept
	}
	for _, s := range b.searches[:open] {
		q.offsets[s.root] = math.NaN()
	}
}

func (b *batch) evaluate(q *equation, open int) {
	var args kernel.Secular
	args.K, args.Roots = len(q.poles), workspace.Whole(open)
	for j := open; j < args.Roots; j++ {
		b.origins[j], b.offsets[j] = b.origins[0], b.offsets[0]
	}
	args.Poles, args.Weights = unsafe.Pointer(&q.poles[0]), unsafe.Pointer(&q.weights[0])
	args.Origins, args.Offsets = unsafe.Pointer(&b.origins), unsafe.Pointer(&b.offsets)
	args.Left, args.Right = unsafe.Pointer(&b.left), unsafe.Pointer(&b.right)
	args.LeftSlope, args.RightSlope = unsafe.Pointer(&b.leftSlope), unsafe.Pointer(&b.rightSlope)
	asm.Secular()[q.kernels()].Call(&args)
}

// leaveMidpoint chooses the origin by the sign halfway between two poles. Its first
// guess takes those two terms as they are, and the rest for a constant.
func (b *batch) leaveMidpoint(q *equation, j int) {
	s, half := &b.searches[j], b.offsets[j]
	value, near, far := 1+b.left[j]+b.right[j], q.weights[s.root], q.weights[s.root+1]
	constant := value + (near-far)/half
	if value < 0 {
		b.origins[j], near, far = q.poles[s.root+1], far, near
		s.far, s.low, s.high = -s.far, -s.far, 0
	}
	b.offsets[j] = s.within(modelRoot(constant, near, far, s.far))
}

// improve takes one step, and reports whether the offset is then accurate.
func (b *batch) improve(j int) (found bool) {
	s, x := &b.searches[j], b.offsets[j]
	value := 1 + b.left[j] + b.right[j]
	if math.Abs(value) <= 2*roundoff*(1+b.right[j]-b.left[j]) {
		return true
	}
	if value < 0 {
		s.low = x
	} else {
		s.high = x
	}
	nearSlope, farSlope := b.leftSlope[j], b.rightSlope[j]
	if x < 0 {
		nearSlope, farSlope = farSlope, nearSlope
	}
	toFar := s.far - x
	constant, near, far := value+nearSlope*x-farSlope*toFar, nearSlope*x*x, farSlope*toFar*toFar
	var next float64
	if s.far == 0 {
		next = near / constant
	} else {
		next = modelRoot(constant, near, far, s.far)
	}
	// No pole is nearer than the origin, so the relative error of a step is at most about its square.
	if math.Abs(next-x) <= 0x1p-28*math.Abs(x) {
		b.offsets[j] = next
		return true
	}
	b.offsets[j] = s.within(next)
	return s.high-s.low <= 4*roundoff*math.Abs(x)
}

// within returns the guess if the root may lie there, and otherwise bisects.
func (s *search) within(guess float64) float64 {
	if s.low < guess && guess < s.high {
		return guess
	}
	return (s.low + s.high) / 2
}

// modelRoot returns the x between 0 and gap at which constant − near/x + far/(gap − x) is zero.
func modelRoot(constant, near, far, gap float64) float64 {
	// For x = t·gap this is a·t² − b·t + near = 0.
	a := constant * gap
	b, skew := a+near+far, a-near+far
	radical := math.Sqrt(skew*skew + 4*near*far)
	if b > 0 {
		return gap * 2 * near / (b + radical)
	}
	return gap * (b - radical) / (2 * a)
}
