package plans

import (
	_ "embed"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/asm"
)

//go:embed plans.txt
var checkedIn string

const heading = "# Default plans, written by `go run ./bench -tune`.\n# isa  case          up to  method      variant  block\n"

// Format returns tables as the text of plans.txt.
func Format(tables []Table) string {
	var text strings.Builder
	text.WriteString(heading)
	for isa, t := range tables {
		text.WriteString("\n")
		for c, rules := range t.Rules {
			for _, r := range rules {
				fmt.Fprintf(&text, "%-6s %-13s %5s  %-11s %7d  %5s\n", asm.ISA(isa), Case(c),
					spell(r.UpTo, Unbounded, "any"), r.Method, r.Plan.Variant, spell(r.Plan.Block, flame.Halve, "halve"))
			}
		}
	}
	return text.String()
}

func spell(n, special int, word string) string {
	if n == special {
		return word
	}
	return strconv.Itoa(n)
}

// mustParse panics on a bad line, since the text is part of the program.
func mustParse(text string) (tables []Table) {
	tables = make([]Table, len(asm.Names))
	for line := range strings.Lines(text) {
		words := strings.Fields(line)
		if len(words) == 0 || words[0] == "#" {
			continue
		}
		need := func(ok bool) {
			if !ok {
				panic("goflame: bad line in plans.txt: " + line)
			}
		}
		number := func(word string, special int, spelt string) int {
			if word == spelt {
				return special
			}
			n, err := strconv.Atoi(word)
			need(err == nil && n > 0)
			return n
		}
		need(len(words) == 6)
		isa := slices.Index(asm.Names[:], words[0])
		c, method := slices.Index(caseNames[:], words[1]), slices.Index(methodNames[:], words[3])
		need(isa >= 0 && c >= 0 && method >= 0)
		upTo, variant, block := number(words[2], Unbounded, "any"), number(words[4], 0, ""), number(words[5], flame.Halve, "halve")
		rules := &tables[isa].Rules[c]
		*rules = append(*rules, NewRule(upTo, Method(method), variant, block))
	}
	return tables
}
