package tune

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/plans"
)

// A choice is a rule without its range of sizes.
type choice struct {
	method         plans.Method
	variant, block int
}

func choiceOf(r plans.Rule) choice { return choice{r.Method, r.Plan.Variant, r.Plan.Block} }

func (c choice) upTo(size int) plans.Rule { return plans.NewRule(size, c.method, c.variant, c.block) }

func (s *subject) describe(c choice) string {
	name := c.method.String()
	if c.method == plans.Direct {
		return name
	}
	if i := slices.IndexFunc(s.variants, func(v flame.Variant) bool { return v.Number == c.variant }); i >= 0 && c.method == plans.Loop {
		name = s.variants[i].Name
	}
	if c.block == flame.Halve {
		return name + " in halves"
	}
	return fmt.Sprintf("%s by %d", name, c.block)
}

// A band is the sizes above lo, up to hi, that one race decides.
type band struct {
	lo, hi int
	last   bool // it also decides every larger size
}

// edges bound the bands. Up to the first, kernels do the work.
var edges = []int{8, 16, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024, 1536}

func (s *subject) bands() (all []band) {
	for i, hi := range edges[1:] {
		if hi > s.leafOrder && (s.largest == 0 || hi <= s.largest) {
			all = append(all, band{lo: edges[i], hi: hi})
		}
	}
	all[len(all)-1].last = true
	return all
}

func (b band) String() string {
	if b.last {
		return fmt.Sprintf("%d…", b.lo+1)
	}
	return fmt.Sprintf("%d…%d", b.lo+1, b.hi)
}

// sizes returns where to race: at an odd size, and at the round one that ends the band.
func (b band) sizes() []int { return []int{(b.lo + (b.hi-b.lo)/3) | 1, b.hi} }

// ruling returns what rules choose for a size.
func ruling(rules []plans.Rule, size int) choice {
	return choiceOf(rules[slices.IndexFunc(rules, func(r plans.Rule) bool { return r.UpTo >= size })])
}

// assign returns new rules in which c serves b. Neighbours that agree become one rule.
func (b band) assign(rules []plans.Rule, c choice) (merged []plans.Rule) {
	add := func(c choice, upTo int) {
		last := len(merged) - 1
		switch {
		case last >= 0 && merged[last].UpTo >= upTo:
		case last >= 0 && choiceOf(merged[last]) == c:
			merged[last].UpTo = upTo
		default:
			merged = append(merged, c.upTo(upTo))
		}
	}
	for _, r := range rules {
		add(choiceOf(r), min(r.UpTo, b.lo))
	}
	if b.last {
		add(c, plans.Unbounded)
	}
	add(c, b.hi)
	for _, r := range rules {
		add(choiceOf(r), r.UpTo)
	}
	return merged
}

// matrixBlocks are multiples of the sides of register tiles.
var matrixBlocks = []int{4, 8, 16, 24, 32, 48, 64, 96, 128, 192, 256}

// blockSizes returns those worth trying in b. Size 1 would select the unblocked loops, and is never one.
func (s *subject) blockSizes(b band) []int {
	blocks, least := matrixBlocks, b.hi/16
	if s.blocks != nil {
		blocks, least = s.blocks, 0
	}
	return slices.DeleteFunc(slices.Clone(blocks), func(size int) bool { return size < least || size > b.lo })
}
