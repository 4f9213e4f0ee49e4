package main

import (
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/formula"
	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/spec"
	"github.com/goflame/goflame/derive/specs"
)

var listCommand = command{
	name:     "list",
	summary:  "print each variant's invariant, updates, flop count, error bound and tags",
	examples: []string{"lu", "-tag lazy,mostly:gemm lu", "-rejected trsm", "-json my.flame"},
	alone:    listBuiltIns,
	setUp: func(flags *flag.FlagSet) action {
		asJSON := flags.Bool("json", false, "print one JSON object")
		rejected := flags.Bool("rejected", false, "add the candidate invariants that were dropped, and why")
		var wanted []string
		flags.Func("tag", "list only the variants that have all these comma-separated `tags`:\n"+family.TagForms, func(list string) error {
			for tag := range strings.SplitSeq(list, ",") {
				if err := family.CheckTag(tag); err != nil {
					return err
				}
				wanted = append(wanted, tag)
			}
			return nil
		})
		return func(f *family.Family, out io.Writer) error {
			l := newListing(f)
			l.Variants = slices.DeleteFunc(l.Variants, func(v listedVariant) bool {
				return slices.ContainsFunc(wanted, func(tag string) bool { return !family.HasTag(f, f.Variants[v.Number-1], tag) })
			})
			if *rejected {
				l.Rejected = rejections(f)
			}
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
	Operands      []string        `json:"operands"`
	Variants      []listedVariant `json:"variants"`
	Rejected      []rejection     `json:"rejected,omitzero"`
	Helpers       []listing       `json:"helpers,omitempty"`
	stages        []family.Stage
	conditions    []family.SizeCondition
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
	Error     string   `json:"error"`
	Tags      []string `json:"tags"`
	bounds    []string
}

// A rejection without an invariant covers every candidate for its sweep.
type rejection struct {
	Sweep     string `json:"sweep"`
	Invariant string `json:"invariant,omitempty"`
	Reason    string `json:"reason"`
}

func rejections(f *family.Family) []rejection {
	list := []rejection{}
	for _, r := range f.Rejected {
		listed := rejection{Sweep: f.Route(r.Sweeps), Reason: r.Reason}
		if r.Invariant != nil {
			listed.Invariant = r.Invariant.String()
		}
		list = append(list, listed)
	}
	return list
}

// listBuiltIns prints the name and the equation of each built-in spec.
func listBuiltIns(out io.Writer) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, name := range specs.Names() {
		src, _ := specs.Source(name)
		s, err := spec.Parse(name, src)
		if err != nil {
			return err
		}
		title, _, _ := strings.Cut(strings.TrimPrefix(string(src), "# "), "\n")
		fmt.Fprintf(table, "%s\t%s\t%s\n", name, title, formula.Conjunction(s.Equations()))
	}
	return table.Flush()
}

func newListing(f *family.Family) listing { return listingIn(f.Program(), f) }

func listingIn(p program.Program, f *family.Family) listing {
	l := listing{Operation: f.Operation.Name, Postcondition: f.Postcondition(), conditions: f.SizeConditions, stages: f.Stages}
	for _, o := range f.Operation.Operands {
		l.Operands = append(l.Operands, fmt.Sprintf("%s %s×%s", o.Name, o.Rows, o.Cols))
	}
	for _, v := range f.Variants {
		texts := func(body []program.Stmt) []string { return f.Scope(v).Texts(p, body) }
		listed := listedVariant{Number: v.Number, Name: v.Name, Sweep: f.Route(v.Sweeps), Invariant: v.Invariant.String(),
			Init: texts(v.Init), Updates: texts(v.Blocked), Unblocked: texts(v.Unblocked), Flops: f.Flops(v), Tags: family.TagsIn(p, f, v)}
		listed.bounds = f.Bounds(f.Rounding(v, false))
		listed.Error = strings.Join(listed.bounds, "; ")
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
	var stages []string
	for _, s := range l.stages {
		stages = append(stages, formula.Conjunction(s.Post))
	}
	section("stages", stages...)
	for _, c := range l.conditions {
		section("requires", c.String())
	}
	for _, v := range l.Variants {
		text += fmt.Sprintf("\n%d  %s (%s)\n", v.Number, v.Name, v.Sweep)
		section("invariant", v.Invariant)
		section("start", v.Init...)
		section("updates", v.Updates...)
		section("finish", v.Final...)
		section("flops", v.Flops)
		section("error", v.bounds...)
		section("tags", strings.Join(slices.DeleteFunc(slices.Clone(v.Tags), func(tag string) bool {
			return strings.HasPrefix(tag, family.Reads) || strings.HasPrefix(tag, family.Writes)
		}), " "))
		section("reads", blocks(v.Tags, family.Reads)...)
		section("writes", blocks(v.Tags, family.Writes)...)
	}
	if len(l.Variants) == 0 {
		text += "\nNo variant has those tags.\n"
	}
	if len(l.Helpers) > 0 {
		text += "\nSub-problems, derived in turn:\n"
	}
	for _, h := range l.Helpers {
		text += fmt.Sprintf("   %s: %s, for %s\n", h.Operation, h.Postcondition, strings.Join(h.Operands, ", "))
	}
	if l.Rejected != nil {
		text += fmt.Sprintf("\nCandidates that were dropped: %d\n", len(l.Rejected))
	}
	for _, r := range l.Rejected {
		text += fmt.Sprintf("\n-  %s\n", r.Sweep)
		section("invariant", cmp.Or(r.Invariant, "any"))
		section("why not", r.Reason)
	}
	_, err := io.WriteString(out, text)
	return err
}

// blocks returns a line, if there is need of one, with what follows prefix in tags.
func blocks(tags []string, prefix string) []string {
	var names []string
	for _, tag := range tags {
		if name, ok := strings.CutPrefix(tag, prefix); ok {
			names = append(names, name)
		}
	}
	if names == nil {
		return nil
	}
	return []string{strings.Join(names, " ")}
}
