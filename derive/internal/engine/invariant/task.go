package invariant

import (
	"errors"
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/engine/pme"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// A TaskSet has bit i set if it holds task i.
type TaskSet uint64

// Has reports whether s holds all of t.
func (s TaskSet) Has(t TaskSet) bool { return s&t == t }

// A Graph is the tasks of a PME, numbered by the position of the cell that they write.
type Graph struct {
	Needs  []TaskSet // for each task, those that must be done first
	Jobs   []Job
	swaps  []swap
	reads  [][]algebra.Atom
	coarse bool
}

// A Job is the tasks of one solution.
type Job struct {
	*pme.Solution
	Tasks  TaskSet
	builds []build
}

// A build is the tasks that make one equation's known side, and solve with it if that is explicit.
type build struct {
	host         algebra.Cell
	tasks        TaskSet
	inner, outer sides
	own          algebra.Sum // the terms with the host's original, less the inner factors
	ownTasks     TaskSet
	base         algebra.Sum
	products     []product
}

type product struct {
	task  TaskSet
	terms algebra.Sum
}

// sides is factors that apply on the left and on the right, innermost first.
type sides struct{ left, right []factor }

type factor struct {
	task TaskSet
	algebra.Atom
}

// ErrTooManyTasks reports that a PME has more tasks than a TaskSet can hold.
var ErrTooManyTasks = errors.New("the partitioned equation has more than 64 tasks")

// CutIntoTasks returns the tasks of m, a PME of p. If coarse is set, the products of a cell that are alike make one task.
func CutIntoTasks(p *algebra.Problem, m pme.PME, coarse bool) (*Graph, error) {
	g := &Graph{coarse: coarse}
	for _, s := range m.ByPosition() {
		job := Job{Solution: s}
		for _, e := range s.Equations {
			if e.Hosted() {
				b := g.build(s, e)
				job.builds, job.Tasks = append(job.builds, b), job.Tasks|b.tasks
			}
		}
		if !s.Explicit || job.Tasks == 0 {
			var reads []algebra.Atom
			for _, e := range s.Equations {
				reads = slices.Concat(reads, e.Core.Blocks(), e.Known.Blocks())
			}
			job.Tasks |= g.add(job.Tasks, reads...)
		}
		g.Jobs = append(g.Jobs, job)
	}
	if p.Swaps != nil {
		g.addSwaps(p)
	}
	if len(g.Needs) > 64 {
		return nil, ErrTooManyTasks
	}
	for i, reads := range g.reads {
		for _, job := range g.Jobs {
			if !job.Tasks.Has(1<<i) && slices.ContainsFunc(reads, func(a algebra.Atom) bool { return slices.Contains(job.Unknowns, a.Plain()) }) {
				g.Needs[i] |= job.Tasks
			}
		}
	}
	return g, nil
}

func (g *Graph) add(needs TaskSet, reads ...algebra.Atom) TaskSet {
	g.Needs, g.reads = append(g.Needs, needs), append(g.reads, reads)
	return 1 << (len(g.Needs) - 1)
}

// chain adds a task for each factor. Those of one side follow each other.
func (g *Graph) chain(left, right []algebra.Atom, leftNeeds, rightNeeds TaskSet, reads []algebra.Atom) (s sides, leftTasks, rightTasks TaskSet) {
	for _, a := range right {
		task := g.add(rightNeeds|rightTasks, append(slices.Clone(reads), a)...)
		s.right, rightTasks = append(s.right, factor{task, a}), rightTasks|task
	}
	for _, a := range slices.Backward(left) {
		task := g.add(leftNeeds|leftTasks, append(slices.Clone(reads), a)...)
		s.left, leftTasks = append(s.left, factor{task, a}), leftTasks|task
	}
	return s, leftTasks, rightTasks
}

func (g *Graph) build(s *pme.Solution, e pme.Equation) build {
	b, original := build{host: e.Host}, e.Host.Original()
	own, rest := e.Known.Split(original)
	var products algebra.Sum
	for _, t := range rest {
		if len(t.Factors) == 0 || len(t.Factors) == 1 && !t.Factors[0].Inv {
			b.base = append(b.base, t)
		} else {
			products = append(products, t)
		}
	}
	var left, right TaskSet
	b.own = own
	if at := positionOf(own, original, e.Structure); at >= 0 {
		word := own[0].Factors
		b.own = algebra.Sum{own[0].Scale()}.Mul(algebra.Of(original))
		b.inner, left, right = g.chain(word[:at], word[at+1:], 0, 0, nil)
	} else if len(own) > 0 {
		left = g.add(0, own.Blocks()...)
		right = left
	}
	b.ownTasks = left | right
	b.tasks = b.ownTasks
	for len(products) > 0 {
		terms := products[:1]
		if mirror := terms.T(); e.Structure.Symmetric() && !mirror.Equal(terms) && products.Has(mirror[0]) {
			terms = terms.Add(mirror)
		}
		if g.coarse {
			terms = slices.DeleteFunc(slices.Clone(products), func(t algebra.Term) bool { return reach(t) != reach(products[0]) })
		}
		task := g.add(b.ownTasks, terms.Add(b.base).Blocks()...)
		b.products, b.tasks = append(b.products, product{task, terms}), b.tasks|task
		products = products.Sub(terms)
	}
	if len(rest) > 0 {
		left, right = b.tasks, b.tasks
	}
	b.outer, left, right = g.chain(s.Left, s.Right, left, right, b.base.Blocks())
	b.tasks |= left | right
	return b
}

// reach has a bit for each part that t reads, so it tells when t vanishes.
func reach(t algebra.Term) (parts uint) {
	for _, f := range t.Factors {
		parts |= 1<<f.Rows | 1<<f.Cols
	}
	return parts | 1<<formula.Whole
}

// positionOf returns where original stands in own, if that is one term whose other factors can be applied in place.
func positionOf(own algebra.Sum, original algebra.Atom, structure program.Structure) int {
	if len(own) != 1 || own[0].Count(original) != 1 {
		return -1
	}
	word := own[0].Factors
	at := slices.Index(word, original)
	if at < 0 || len(word) > 1 && structure != program.General || !algebra.AllTriangular(word[:at]) || !algebra.AllTriangular(word[at+1:]) {
		return -1
	}
	return at
}

// State returns what storage holds when the given tasks are done.
func (g *Graph) State(done TaskSet) algebra.State {
	state := algebra.State{}
	for _, job := range g.Jobs {
		if done.Has(job.Tasks) {
			for _, c := range job.Cells() {
				state[c] = algebra.Content{Final: true}
			}
			continue
		}
		for _, b := range job.builds {
			if done&b.tasks != 0 {
				state[b.host] = algebra.Content{Value: b.value(done)}
			}
		}
	}
	for _, s := range g.swaps {
		if done.Has(s.tasks) {
			state[s.cell] = algebra.Content{Final: true}
		}
	}
	return state
}

func (b build) value(done TaskSet) algebra.Sum {
	value := b.inner.apply(b.own, done)
	if done.Has(b.ownTasks) {
		value = value.Add(b.base)
	}
	for _, p := range b.products {
		if done.Has(p.task) {
			value = value.Add(p.terms)
		}
	}
	return b.outer.apply(value, done)
}

func (s sides) apply(value algebra.Sum, done TaskSet) algebra.Sum {
	for _, f := range s.left {
		if done.Has(f.task) {
			value = algebra.Of(f.Atom).Mul(value)
		}
	}
	for _, f := range s.right {
		if done.Has(f.task) {
			value = value.Mul(algebra.Of(f.Atom))
		}
	}
	return value
}
