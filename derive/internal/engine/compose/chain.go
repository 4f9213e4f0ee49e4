package compose

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/engine/algebra"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// typicalSize is where the costs of products are compared.
const typicalSize = 1000

// A chain is the cheapest way to multiply a run of factors.
type chain struct {
	flops float64
	first int // the left one of the first two neighbours to be multiplied
}

// firstPair returns where the cheapest association of factors, a term of value, starts.
func (p *Plan) firstPair(factors []algebra.Atom, value algebra.Sum) int {
	var cheapest func(from, to int) chain
	cheapest = func(from, to int) (best chain) {
		for split := from + 1; split < to; split++ {
			left, right := cheapest(from, split), cheapest(split, to)
			c := chain{left.flops + right.flops + flops(factors[from:split], factors[split:to]), from}
			switch a, b := factors[from], factors[to-1]; {
			case to-split > 1:
				c.first = right.first
			case split-from > 1:
				c.first = left.first
			default:
				if _, ok := p.formed(a, b); ok {
					c.flops = 0
				}
				c.flops /= float64(p.occurrences(a, b, value))
			}
			if split == from+1 || c.flops < best.flops {
				best = c
			}
		}
		return best
	}
	return cheapest(0, len(factors)).first
}

// flops estimates the cost of multiplying two runs of factors. A run of several has been multiplied into a general matrix.
func flops(left, right []algebra.Atom) float64 {
	size := func(dim string) float64 {
		if dim == program.One {
			return 1
		}
		return typicalSize
	}
	rows, _ := left[0].Dims()
	inner, _ := right[0].Dims()
	_, cols := right[len(right)-1].Dims()
	count, applied := 2*size(rows)*size(inner)*size(cols), 0
	for _, run := range [][]algebra.Atom{left, right} {
		if len(run) > 1 {
			continue
		}
		if a := run[0]; isPermutation(a) || a.Structure() == program.Diagonal {
			count /= 2 * size(inner)
		} else if a.Triangular() {
			count /= 2
		}
		if isApplied(run[0]) {
			applied++
		}
	}
	if applied == 2 {
		count += typicalSize * typicalSize * typicalSize // one of the two must become a matrix first
	}
	return count
}

// occurrences counts a·b and its transpose in value and in the equations to come. One term counts once.
func (p *Plan) occurrences(a, b algebra.Atom, value algebra.Sum) (count int) {
	terms := slices.Clone(value)
	for _, e := range p.open {
		terms = append(terms, e.zero...)
	}
	for _, t := range terms {
		for i := 1; i < len(t.Factors); i++ {
			if pair := [2]algebra.Atom(t.Factors[i-1:]); pair == [2]algebra.Atom{a, b} || pair == [2]algebra.Atom{b.T(), a.T()} {
				count++
				break
			}
		}
	}
	return count
}
