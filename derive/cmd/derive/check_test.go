package main

import (
	"flag"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/goflame/goflame/derive/internal/family"
)

func runCheck(stdin string, args ...string) (status int, stdout, stderr string) {
	var out, errs strings.Builder
	status = run(append([]string{"check"}, args...), strings.NewReader(stdin), &out, &errs)
	return status, out.String(), errs.String()
}

func TestCheckReportsEachVariant(t *testing.T) {
	const dot = "operation Dot\ninput x: vector(n)\ninput y: vector(n)\noutput d: scalar\npost d = x' * y\n"
	const tally = ` +\d+ runs, \d+ claims`
	for _, c := range []struct {
		args []string
		want string
	}{
		{[]string{"trsv"}, `ok  Trsv 1 \(lazy\)` + tally + `\nok  Trsv 2 \(eager\)` + tally},
		{[]string{"trsv", "-variant", "2"}, `ok  Trsv 2 \(eager\)` + tally},
		{[]string{"-variant", "falling-power", "poly"}, `ok  Poly 4 \(falling-power\)` + tally + `; a side condition refused \d+ more`},
		{[]string{"-rounding", "-"}, `ok  Dot 1  \d+ runs, the worst at \d+% of its bound\nok  Dot 2 .*`},
		{[]string{"-rounding", "-variant", "4", "trinv"}, `--  Trinv 4 \(undoing\)  no bound: .*`},
		{[]string{"-"}, `ok  Dot 1` + tally + `\nok  Dot 2` + tally},
	} {
		status, stdout, stderr := runCheck(dot, c.args...)
		if status != 0 || !regexp.MustCompile("^"+c.want+"\n$").MatchString(stdout) {
			t.Errorf("%v: status %d, output\n%s%s", c.args, status, stdout, stderr)
		}
	}
}

func TestCheckDependsOnTheSeedAlone(t *testing.T) {
	_, first, _ := runCheck("", "lu")
	_, again, _ := runCheck("", "lu")
	_, other, _ := runCheck("", "-seed", "7", "lu")
	if first != again || first == other {
		t.Errorf("the same seed gave\n%sand\n%sand another\n%s", first, again, other)
	}
}

func TestCheckRejectsAnUnknownVariant(t *testing.T) {
	status, stdout, stderr := runCheck("", "-variant", "3", "trsv")
	if status == 0 || stdout != "" || !strings.Contains(stderr, `no variant "3", only 1 (lazy), 2 (eager)`) {
		t.Errorf("status %d, output\n%s%s", status, stdout, stderr)
	}
}

func TestCheckFailsOnAWrongDerivation(t *testing.T) {
	spoilt := checkCommand
	spoilt.setUp = func(flags *flag.FlagSet) action {
		check := checkCommand.setUp(flags)
		return func(f *family.Family, out io.Writer) error {
			eager := f.Named("eager")
			eager.Blocked = eager.Blocked[:1]
			return check(f, out)
		}
	}
	original := commands
	commands = []command{spoilt}
	defer func() { commands = original }()

	status, stdout, stderr := runCheck("", "trsv")
	for _, want := range []string{"Trsv variant 2 (eager) fails", "after the update (step 7)", "block size 1, iteration 1", "n = 2", "L = ["} {
		if status != 1 || stdout != "" || !strings.Contains(stderr, want) {
			t.Fatalf("want status 1 and %q, got %d and\n%s%s", want, status, stdout, stderr)
		}
	}
}
