package check

import (
	"maps"
	"slices"

	"github.com/goflame/goflame/derive/internal/check/exact"
	"github.com/goflame/goflame/derive/internal/check/machine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// plantFactors keeps square roots rational where it can, by making inputs fit the factors that were drawn.
func (t *trial) plantFactors(all values) {
	posts := slices.Clone(t.posts)
	for _, s := range t.Stages {
		posts = append(posts, s.Post...)
	}
	var uses []formula.Block
	for _, post := range posts {
		own := formula.Find[formula.Block](formula.Add{post.Left, post.Right})
		factored := slices.ContainsFunc(own, func(b formula.Block) bool { o := t.find(b.Name); return o.output && o.structure.Triangular() })
		if factored && t.evaluator(all).plantIn(post, slices.Concat(uses, own)) {
			uses = append(uses, own...)
		}
	}
}

// runStages does the stages one after another, holds each to its equations, and keeps the
// intermediates. It reports whether there are any: singular inputs, for one, have none.
func (t *trial) runStages() (solved bool, failure *Failure) {
	if len(t.Stages) == 0 {
		return true, nil
	}
	v := &program.Variant{Locals: t.Workspace}
	r, known := t.start(family.Variant{Variant: v}, nil), maps.Clone(t.inputs)
	r.stop = machine.Try(func() {
		for _, s := range t.Stages {
			v.Init = s.Body
			r.frame.RunInit()
			for _, result := range s.Results {
				if known[result.Holds] = r.frame.Read(result); !known[result.Holds].Defined() {
					return
				}
			}
			for _, post := range s.Post {
				if left, right := t.evaluator(known).sides(post); !left.Defined() || !right.Defined() {
					return
				}
				t.evaluator(known).requireEqual(post)
			}
		}
		solved = true
	})
	if r.stop != nil && r.stop.Kind == machine.Fault {
		failure = r.failure()
		failure.Variant, failure.Step = "", "a stage"
	}
	maps.DeleteFunc(known, func(name string, _ exact.Matrix) bool { return !t.find(name).intermediate })
	t.intermediates = known
	return solved, failure
}
