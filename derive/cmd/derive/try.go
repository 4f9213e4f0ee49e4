package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"strings"

	"github.com/goflame/goflame/derive/internal/check/attempt"
	"github.com/goflame/goflame/derive/internal/family"
)

// errWrong is a verdict that is printed already.
var errWrong = errors.New("the attempt is wrong")

var tryCommand = command{
	name:    "try",
	summary: "judge an invariant and an update of your own, step by step",
	examples: []string{
		"-invariant 'b_T = x_T' trsv",
		"-invariant 'b_T = x_T & b_B = hat(b)_B - L_BL*x_T' -update 'b1 := inv(L11)*b1; b2 := b2 - L21*b1' trsv",
		"-invariant 'A_TL = L_TL & A_BL = L_BL' -reveal chol",
	},
	setUp: func(flags *flag.FlagSet) action {
		var a attempt.Attempt
		flags.StringVar(&a.Invariant, "invariant", "", "the `claims` of the loop invariant, as derive list prints them or in ASCII (required)")
		flags.Func("update", "the `statements` of the loop body, with semicolons between them", func(text string) error {
			a.Update = &text
			return nil
		})
		flags.BoolVar(&a.Unblocked, "unblocked", false, "accept an update that is right only for one row or column at a time")
		reveal := flags.Bool("reveal", false, "print the update that derive finds for the invariant")
		return func(f *family.Family, out io.Writer) error {
			if strings.TrimSpace(a.Invariant) == "" {
				return usageError{errors.New("try needs an -invariant")}
			}
			verdict, err := attempt.NewJudge(f).Try(a)
			if err != nil {
				return err
			}
			text := describe(f, verdict)
			if v := verdict.Variant; *reveal && v != nil {
				body := v.Blocked
				if a.Unblocked {
					body = v.Unblocked
				}
				text += fmt.Sprintf("\nThe update of variant %s is\n   %s\n", v.Label(), strings.Join(f.Scope(*v).Texts(f.Program(), body), "\n   "))
			}
			if _, err := io.WriteString(out, text); err != nil || verdict.Right() {
				return err
			}
			return errWrong
		}
	},
}

func describe(f *family.Family, verdict attempt.Verdict) string {
	text := fmt.Sprintf("%s: %s, with %s\n", f.Operation.Name, f.Postcondition(), f.Route(verdict.Sweeps))
	section := func(title string, lines ...string) {
		for _, line := range lines {
			text, title = text+fmt.Sprintf("       %-7s %s\n", title, line), ""
		}
	}
	for _, s := range verdict.Steps {
		outcome := "ok"
		if s.Open {
			outcome = "open"
		} else if s.Failed {
			outcome = "wrong"
		}
		text += fmt.Sprintf("%-6s step %s  %s\n", outcome, s.Label, s.Remark)
		if s.Example != nil {
			section("because", s.Example.Cause)
			section("sizes", strings.Join(s.Example.Sizes, ", "))
			section("inputs", s.Example.Inputs...)
		}
	}
	return text
}
