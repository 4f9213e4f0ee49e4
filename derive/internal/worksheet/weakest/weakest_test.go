package weakest

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/engine"
	"github.com/goflame/goflame/derive/internal/ir/formula"
)

// A state gives values to numbers by name. Vectors are fixed functions of the index.
type state map[string]*big.Rat

func (s state) integer(e formula.Expr) int64 { return s.eval(e).Num().Int64() }

func (s state) eval(e formula.Expr) *big.Rat {
	value := big.NewRat(0, 1)
	switch e := e.(type) {
	case formula.Int:
		value.SetInt64(int64(e))
	case formula.Symbol:
		value.Set(s[string(e)])
	case formula.Block:
		value.Set(s[e.Name])
	case formula.Element:
		if strings.HasPrefix(e.Vector.Name, Unknown) {
			return s.eval(e.Vector)
		}
		i := s.integer(e.Index)
		if i < 0 || i >= s.integer(formula.Symbol("n")) {
			panic(fmt.Sprintf("%s is out of range", formula.Text(e)))
		}
		value.SetInt64(i*i*i + 11*i + int64(e.Vector.Name[0]))
	case formula.Neg:
		value.Neg(s.eval(e.X))
	case formula.Inverse:
		value.Inv(s.eval(e.X))
	case formula.Add:
		for _, term := range e {
			value.Add(value, s.eval(term))
		}
	case formula.Mul:
		value.SetInt64(1)
		for _, factor := range e {
			value.Mul(value, s.eval(factor))
		}
	case formula.Power:
		return s.eval(formula.Mul(slices.Repeat([]formula.Expr{e.Base}, int(s.integer(e.Exponent)))))
	case formula.Sum:
		inner := maps.Clone(s)
		for i := s.integer(e.From); i <= s.integer(e.To); i++ {
			inner[string(e.Index)] = big.NewRat(i, 1)
			value.Add(value, inner.eval(e.Body))
		}
	default:
		panic(fmt.Sprintf("cannot evaluate a %T", e))
	}
	return value
}

func (s state) run(assignments ...Assignment) {
	for _, a := range assignments {
		s[formula.Text(a.Target)] = s.eval(a.Value)
	}
}

// solve gives each unknown the value that its target has in later.
func (s state) solve(sought []Assignment, later state) {
	for _, a := range sought {
		s[formula.Find[formula.Block](a.Value)[0].Name] = later[formula.Text(a.Target)]
	}
}

func (s state) holds(t *testing.T, name string, p Predicate) {
	t.Helper()
	if k := s.integer(p.Index); k < s.integer(p.Low) || k > s.integer(p.High) {
		t.Fatalf("the index of %s is out of bounds in %v", name, s)
	}
	for _, e := range p.Equations {
		if s.eval(e.Left).Cmp(s.eval(e.Right)) != 0 {
			t.Fatalf("%s, %v, fails in %v", name, e, s)
		}
	}
}

// execute runs l on n elements, and tests each predicate where the worksheet has it.
func execute(t *testing.T, l *Loop, atTop bool, n int64, post formula.Equation) {
	s := state{"n": big.NewRat(n, 1), "x": big.NewRat(-3, 2), "y": big.NewRat(5, 7)}
	s.run(l.Init...)
	s.solve(l.Guess, s)
	s.holds(t, "step 4a", l.Start)
	var splits []*big.Rat
	for range n {
		s.holds(t, "the invariant", l.Invariant)
		for _, e := range l.Split {
			splits = append(splits, s.eval(e.Right))
		}
		first, second := l.Update, []Assignment{l.Advance}
		if atTop {
			first, second = second, first
		}
		middle := maps.Clone(s)
		middle.run(first...)
		end := maps.Clone(middle)
		end.run(second...)
		s.solve(l.Sought, end)
		middle.solve(l.Sought, end)
		s.holds(t, "step 7", l.Top)
		middle.holds(t, "step 6", l.Middle)
		if atTop {
			s.holds(t, "the substitution", l.Substituted)
		} else {
			middle.holds(t, "the substitution", l.Substituted)
		}
		s = end
	}
	s.holds(t, "the invariant", l.Invariant)
	s.run(l.Final...)
	if want := s.eval(post.Right); s["s"].Cmp(want) != 0 || slices.ContainsFunc(splits, func(v *big.Rat) bool { return v.Cmp(want) != 0 }) {
		t.Fatalf("for n = %d the result is %v and the split sums are %v, want %v", n, s["s"], splits, want)
	}
}

func TestEveryPredicateHoldsWhenTheLoopRuns(t *testing.T) {
	for _, sum := range []string{
		"sum(i in 0..n-1: a[i] * x^i)",
		"sum(i in 0..n-1: a[i] * x^(n-1-i))",
		"sum(i in 0..n-1: a[i] * x^i * y^(n-1-i))",
		"sum(i in 0..n-1: a[i] * x^i * x^(n-i))",
		"sum(i in 0..n-1: -a[i] * (x*y)^i)",
		"sum(i in 0..n-1: (-1)^i * a[i] * inv(1+x)^i)",
		"x * sum(i in 0..n-1: a[i] * x^(2*i+1))",
		"n - y * sum(i in 0..n-1: (i+1) * a[i] * (x-1)^(i+2))",
		"sum(j in 1..n: (n-j) * j * a[j-1])",
		"sum(i in 0..n-1: (a[i] - x)^2 + inv(y - a[i]))",
	} {
		src := "operation S\ninput a: vector(n)\noutput s: scalar\n"
		for _, name := range []string{"x", "y"} {
			if strings.Contains(sum, name) {
				src += "input " + name + ": scalar\n"
			}
		}
		f, err := engine.Derive("test.flame", []byte(src+"post s = "+sum))
		if err != nil {
			t.Fatal(err)
		}
		for _, v := range f.Variants {
			for _, atTop := range []bool{false, true} {
				t.Run(fmt.Sprint(sum, "/", v.Number, "/", atTop), func(t *testing.T) {
					l, err := Derive(f, v, "k", atTop)
					if err != nil {
						t.Fatal(err)
					}
					for n := range int64(5) {
						execute(t, l, atTop, n, f.Post[0])
					}
				})
			}
		}
	}
}
