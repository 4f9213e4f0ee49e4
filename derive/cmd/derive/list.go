package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"io"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/program"
)

var listCommand = command{
	name:     "list",
	summary:  "print each variant's invariant, updates and flop count",
	examples: []string{"lu", "-json my.flame"},
	setUp: func(flags *flag.FlagSet) action {
		asJSON := flags.Bool("json", false, "print one JSON object")
		return func(f *family.Family, out io.Writer) error {
			l := newListing(f)
			if !*asJSON {
				return l.print(out)
			}
			encoder := json.NewEncoder(out)
			encoder.SetIndent("", "  ")
			encoder.SetEscapeHTML(false)
			return encoder.Encode(l)
		}
	},
}

// A listing is what list prints. Its JSON names are promised.
type listing struct {
	Operation     string          `json:"operation"`
	Postcondition string          `json:"postcondition"`
	Variants      []listedVariant `json:"variants"`
	Helpers       []listing       `json:"helpers,omitempty"`
}

type listedVariant struct {
	Number    int      `json:"number"`
	Name      string   `json:"name"`
	Sweep     string   `json:"sweep"`
	Invariant string   `json:"invariant"`
	Init      []string `json:"init,omitempty"`
	Updates   []string `json:"updates"`
	Unblocked []string `json:"unblocked"`
	Final     []string `json:"final,omitempty"`
	Flops     string   `json:"flops"`
}

func newListing(f *family.Family) listing { return listingIn(f.Program(), f) }

func listingIn(p program.Program, f *family.Family) listing {
	l := listing{Operation: f.Operation.Name, Postcondition: f.Postcondition()}
	for _, v := range f.Variants {
		texts := func(body []program.Stmt) []string { return f.Scope(v).Texts(p, body) }
		listed := listedVariant{Number: v.Number, Name: v.Name, Sweep: f.Route(v.Sweeps), Invariant: v.Invariant.String(),
			Init: texts(v.Init), Updates: texts(v.Blocked), Unblocked: texts(v.Unblocked), Flops: f.Flops(v)}
		for _, final := range v.Final {
			for _, text := range texts(final.Body) {
				if final.Leftover != "" {
					text = fmt.Sprintf("if %s is not used up: %s", final.Leftover, text)
				}
				listed.Final = append(listed.Final, text)
			}
		}
		l.Variants = append(l.Variants, listed)
	}
	for _, h := range f.Helpers {
		l.Helpers = append(l.Helpers, listingIn(p, h))
	}
	return l
}

func (l listing) print(out io.Writer) error {
	text := fmt.Sprintf("%s: %s\n", l.Operation, l.Postcondition)
	section := func(title string, lines ...string) {
		for _, line := range lines {
			text, title = text+fmt.Sprintf("   %-10s %s\n", title, line), ""
		}
	}
	for _, v := range l.Variants {
		text += fmt.Sprintf("\n%d  %s (%s)\n", v.Number, v.Name, v.Sweep)
		section("invariant", v.Invariant)
		section("start", v.Init...)
		section("updates", v.Updates...)
		section("finish", v.Final...)
		section("flops", v.Flops)
	}
	if len(l.Helpers) > 0 {
		text += "\nSub-problems, derived in turn:\n"
	}
	for _, h := range l.Helpers {
		text += fmt.Sprintf("   %s: %s\n", h.Operation, h.Postcondition)
	}
	_, err := io.WriteString(out, text)
	return err
}
