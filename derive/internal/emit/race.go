package emit

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// raceCode is the test that times the default with each rival in its place, but for the names in capitals.
//
//go:embed race.go.txt
var raceCode string

// raceStart opens the operation's test, given the name of the function that races.
const raceStart = `if order, err := strconv.Atoi(os.Getenv("GOFLAME_RACE")); err == nil && order > 0 {
%s(t, order)
}
`

// rivalFlops is how much more than the default a variant may cost, and still race it.
const rivalFlops = 1.5

// winnersFile returns the name of the file in which a race leaves its result.
func winnersFile(entry string) string { return fileBase(entry) + "_winners.go" }

func (r *routine) races() bool { return !r.staysUnblocked() && len(r.op.Direct) == 0 }

// rivals returns the variants that can take the place of a default, itself included.
func (r *routine) rivals(d int) []family.Variant {
	own := r.family.Variants[d]
	if !r.races() {
		return []family.Variant{own}
	}
	// A rival must halve the same dimensions, or the recursion would not end.
	return slices.DeleteFunc(slices.Clone(r.family.Variants), func(v family.Variant) bool {
		return !slices.EqualFunc(v.Sweeps, own.Sweeps, func(a, b program.Sweep) bool { return a.Dim == b.Dim }) || v.TypicalFlops() > rivalFlops*own.TypicalFlops()
	})
}

// race returns raceCode, whose placeholders the template fills in, for the operation.
// It returns nothing if the default has no variants to choose among.
func (p front) race(packageName string, template []string) string {
	r := p.main()
	if !r.races() {
		return ""
	}
	var rivals []string
	for _, d := range r.op.Defaults {
		var numbers []string
		for _, v := range r.rivals(d) {
			numbers = append(numbers, fmt.Sprint(v.Number))
		}
		rivals = append(rivals, "{"+strings.Join(numbers, ", ")+"}")
	}
	p.imports["os"], p.imports["strconv"], p.imports["time"] = true, true, true
	opening := fmt.Sprintf("%spackage %s\n\n// These variants won a race. Emitting the package again removes this file.\nfunc init() {\n", Header, packageName)
	return strings.NewReplacer(append(slices.Clip(template), "RIVALS", strings.Join(rivals, ", "), "PLANS", r.plans,
		"WINNERS", winnersFile(p.entry), "OPENING", fmt.Sprintf("%q", opening))...).Replace(raceCode)
}
