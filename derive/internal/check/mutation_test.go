package check

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/cost"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/specs"
)

// A mutation makes a mistake at statement i of body, if it can.
type mutation func(p program.Program, body []program.Stmt, i int) ([]program.Stmt, bool)

// drop leaves side conditions alone: they are no updates.
func drop(_ program.Program, body []program.Stmt, i int) ([]program.Stmt, bool) {
	_, sideCondition := body[i].(program.Require)
	return slices.Delete(body, i, i+1), !sideCondition
}

// reorder moves a statement ahead of the last one that it depends on.
func reorder(p program.Program, body []program.Stmt, i int) ([]program.Stmt, bool) {
	for k, earlier := range slices.Backward(body[:i]) {
		if stmt := body[i]; dependent(p, earlier, stmt) {
			return slices.Insert(slices.Delete(body, i, i+1), k, stmt), true
		}
	}
	return nil, false
}

func flip(p program.Program, body []program.Stmt, i int) ([]program.Stmt, bool) {
	switch s := body[i].(type) {
	case program.MulAdd:
		s.Alpha = program.Neg{X: s.Alpha}
		body[i] = s
	case program.Add:
		body[i] = program.Add{Dst: s.Dst, Alpha: program.Neg{X: s.Alpha}, Src: s.Src, Overwrite: s.Overwrite}
		return body, s.Alpha != program.Const(0)
	case program.Assign:
		body[i] = program.Assign{Dst: s.Dst, Value: program.Neg{X: s.Value}}
		_, root := s.Value.(program.Sqrt) // of which either sign meets the postcondition
		return body, s.Value != program.Const(0) && !root
	case program.Scale, program.Solve, program.Multiply, program.Call:
		writes, _ := accesses(p, s)
		return slices.Insert(body, i+1, program.Stmt(program.Scale{Dst: writes[0], By: program.Const(-1)})), true
	default:
		return nil, false
	}
	return body, true
}

// An effect is what a statement does to its destination.
type effect int

const (
	replaces effect = iota
	addsTo
	scales
	appliesLeft
	appliesRight
)

func effectOf(p program.Program, stmt program.Stmt) effect {
	side := func(right bool) effect {
		if right {
			return appliesRight
		}
		return appliesLeft
	}
	switch s := stmt.(type) {
	case program.MulAdd:
		if !s.Overwrite {
			return addsTo
		}
	case program.Add:
		if !s.Overwrite {
			return addsTo
		}
	case program.Call:
		if direct := p.Operation(s.Operation).Direct; len(direct) == 1 {
			return effectOf(p, direct[0])
		}
	case program.Scale:
		return scales
	case program.Multiply:
		return side(s.Right)
	case program.Solve:
		return side(s.Right)
	}
	return replaces
}

func overlap(a, b program.Ref) bool {
	meet := func(s, t program.Span) bool {
		from, to := s.Parts()
		otherFrom, otherTo := t.Parts()
		return max(from, otherFrom) < min(to, otherTo)
	}
	return a.Operand == b.Operand && meet(a.Rows, b.Rows) && meet(a.Cols, b.Cols)
}

// dependent reports whether one statement reads what the other writes, or they write one block in ways that do not commute.
func dependent(p program.Program, a, b program.Stmt) bool {
	aWrites, aReads := accesses(p, a)
	bWrites, bReads := accesses(p, b)
	clash := func(x, y []program.Ref) bool {
		return slices.ContainsFunc(x, func(r program.Ref) bool {
			return slices.ContainsFunc(y, func(s program.Ref) bool { return overlap(r, s) })
		})
	}
	x, y := min(effectOf(p, a), effectOf(p, b)), max(effectOf(p, a), effectOf(p, b))
	commute := x == addsTo && y == addsTo || x == scales || x == appliesLeft && y == appliesRight
	return clash(aWrites, bReads) || clash(aReads, bWrites) || clash(aWrites, bWrites) && !commute
}

func accesses(p program.Program, stmt program.Stmt) (writes, reads []program.Ref) {
	for i, ref := range program.Refs(stmt) {
		written := i == 0
		if call, ok := stmt.(program.Call); ok {
			written = p.Operation(call.Operation).Operands[i].Access != program.In
		} else if _, ok := stmt.(program.Require); ok {
			return nil, nil
		}
		if written {
			writes = append(writes, ref)
		} else {
			reads = append(reads, ref)
		}
	}
	return writes, reads
}

// A target is a variant of a built-in or of one of its helpers.
type target struct {
	family.Variant
	owner, builtIn *family.Family
}

// eachTarget visits them all. A visit must undo what it changes.
func eachTarget(t *testing.T, visit func(t *testing.T, v target)) {
	for _, name := range specs.Names() {
		t.Run(name, func(t *testing.T) {
			f := derived(t, name)
			for _, owner := range append([]*family.Family{f}, f.Helpers...) {
				for _, v := range owner.Variants {
					visit(t, target{v, owner, f})
				}
			}
		})
	}
}

// requireBlame fails unless the check blames v, and blames its flops exactly if it should.
func (v target) requireBlame(t *testing.T, mistake string, flops bool) {
	t.Helper()
	_, f := operation(v.builtIn.Program(), v.owner, []family.Variant{v.Variant}, 0)
	if f == nil || f.Variant != v.Label() || strings.Contains(f.Cause, "flops") != flops {
		t.Errorf("%s variant %d, %s: got %v", v.owner.Operation.Name, v.Number, mistake, f)
	}
}

// recount gives v the flop counts that its statements now have, so that only values can give a mistake away.
func (v target) recount() {
	all := append([]*family.Family{v.builtIn}, v.builtIn.Helpers...)
	library := func(name string) (*program.Operation, *cost.Loop) {
		return all[slices.IndexFunc(all, func(f *family.Family) bool { return f.Operation.Name == name })].Default()
	}
	*v.Cost = *cost.Count(v.owner.Scope(v.Variant), library)
	v.Cost.Blocked = cost.CountBlocked(v.owner.Scope(v.Variant), library)
}

func TestEveryWrongUpdateIsCaught(t *testing.T) {
	for what, mutate := range map[string]mutation{"dropped": drop, "reordered": reorder, "flipped": flip} {
		t.Run(what, func(t *testing.T) {
			tried := 0
			eachTarget(t, func(t *testing.T, v target) {
				if what == "flipped" && len(v.builtIn.Stages) > 0 {
					return // the sign of an intermediate can cancel, as that of R does in Rᵀ·R
				}
				p, right := v.builtIn.Program(), *v.Cost
				bodies := []*[]program.Stmt{&v.Init, &v.Blocked, &v.Unblocked}
				for i := range v.Final {
					bodies = append(bodies, &v.Final[i].Body)
				}
				for k, body := range bodies {
					original := *body
					for i, stmt := range original {
						if mutant, ok := mutate(p, slices.Clone(original), i); ok {
							tried++
							*body = mutant
							v.recount()
							v.requireBlame(t, fmt.Sprintf("%s in list %d", v.owner.Scope(v.Variant).Text(p, stmt), k), false)
							*body, *v.Cost = original, right
						}
					}
				}
			})
			if t.Log(tried, "mutants"); tried == 0 {
				t.Error("nothing was tried")
			}
		})
	}
}

func TestEveryCostOffByOneIsCaught(t *testing.T) {
	tried := 0
	eachTarget(t, func(t *testing.T, v target) {
		claims := []*cost.Polynomial{&v.Cost.Invariant}
		for i := range v.Cost.Cases {
			claims = append(claims, &v.Cost.Cases[i].Total)
		}
		for _, list := range append([][]cost.Polynomial{v.Cost.Init, v.Cost.Blocked, v.Cost.Unblocked}, v.Cost.Final...) {
			for i := range list {
				claims = append(claims, &list[i])
			}
		}
		for _, claim := range claims {
			right := *claim
			for _, off := range []int64{1, -1} {
				tried++
				*claim = right.Add(cost.Int(off))
				v.requireBlame(t, fmt.Sprintf("%v off by %d", right, off), true)
			}
			*claim = right
		}
	})
	t.Log(tried, "mutants")
}
