package check

import (
	"fmt"

	"github.com/goflame/goflame/derive/internal/check/machine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// checkPMEs evaluates each PME at every cut.
func (t *trial) checkPMEs() *Failure {
	e := t.evaluator(t.solution)
	for i, pme := range t.PMEs {
		e.cut.Sweeps = nil
		for _, dim := range pme.Dims {
			e.cut.Sweeps = append(e.cut.Sweeps, program.Sweep{Dim: dim})
		}
		for e.cut.Passed = range e.cut.Shortest() + 1 {
			stop := machine.Try(func() {
				for _, s := range pme.Solutions {
					for _, eq := range s.Equations {
						eq = formula.Equation{Left: pme.InOrder(eq.Left), Right: pme.InOrder(eq.Right)}
						// An equation with the inverse of a singular block claims nothing.
						if left, right := e.sides(eq); left.Defined() && right.Defined() && !left.Equal(right) {
							e.requireEqual(eq)
						}
					}
				}
			})
			if stop != nil {
				return t.failure(fmt.Sprintf("PME %d, cut after %d", i+1, e.cut.Passed), stop.Cause)
			}
		}
	}
	return nil
}

// checkDirect runs the statements that stand in for the loops, if there are any.
func (t *trial) checkDirect() *Failure {
	if len(t.Operation.Direct) == 0 {
		return nil
	}
	r := t.start(family.Variant{Variant: &program.Variant{Init: t.Operation.Direct}}, nil)
	r.stop = machine.Try(func() {
		r.frame.RunInit()
		t.requirePost(r.collect())
	})
	if r.stop == nil || r.stop.Kind == machine.Refused {
		return nil
	}
	f := r.failure()
	f.Variant, f.Step = "", f.Step+" of the form without a loop"
	return f
}
