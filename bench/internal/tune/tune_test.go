package tune

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/goflame/goflame/bench/internal/operation"
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/plans"
)

func subjectOf(t *testing.T, c plans.Case) *subject {
	i := slices.IndexFunc(subjects, func(s subject) bool { return s.Case == c })
	if i < 0 {
		t.Fatalf("the tuner does not know case %v", c)
	}
	return &subjects[i]
}

func TestAssign(t *testing.T) {
	variant := func(v int) choice { return choice{plans.Loop, v, flame.Halve} }
	rules := []plans.Rule{variant(1).upTo(20), variant(2).upTo(100), variant(3).upTo(plans.Unbounded)}
	for _, c := range []struct {
		band
		variant int
		want    string
	}{
		{band{lo: 32, hi: 64}, 4, "1≤20 2≤32 4≤64 2≤100 3"},
		{band{lo: 32, hi: 64}, 2, "1≤20 2≤100 3"},
		{band{lo: 16, hi: 128}, 4, "1≤16 4≤128 3"},
		{band{lo: 20, hi: 100}, 1, "1≤100 3"},
		{band{lo: 20, hi: 100}, 3, "1≤20 3"},
		{band{lo: 48, hi: 64, last: true}, 4, "1≤20 2≤48 4"},
	} {
		var words []string
		for _, r := range c.assign(rules, variant(c.variant)) {
			words = append(words, strings.TrimSuffix(fmt.Sprint(r.Plan.Variant, "≤", r.UpTo), fmt.Sprint("≤", plans.Unbounded)))
		}
		if got := strings.Join(words, " "); got != c.want {
			t.Errorf("variant %d in %v gives %s, want %s", c.variant, c.band, got, c.want)
		}
	}
}

// simulated is a judge whose times are the given ones, each made longer by up to a fraction noise.
func simulated(seed uint64, noise float64, seconds func(choice) float64) judge[choice] {
	rnd := rand.New(rand.NewPCG(seed, 0))
	return func(choices []choice, rounds int) [][]float64 {
		times := make([][]float64, len(choices))
		for i, c := range choices {
			for range rounds {
				times[i] = append(times[i], seconds(c)*(1+noise*rnd.Float64()))
			}
		}
		return times
	}
}

func TestSearch(t *testing.T) {
	s, b, incumbent := subjectOf(t, plans.FactorTall), band{lo: 128, hi: 192}, choice{plans.Loop, 4, flame.Halve}
	rules := []plans.Rule{incumbent.upTo(plans.Unbounded)}
	for _, best := range []choice{{plans.Loop, 3, 24}, {plans.Direct, 4, flame.Halve}, {plans.Tiles, 4, 96}, incumbent} {
		got, _ := s.search(b, rules, simulated(1, 0.03, func(c choice) float64 {
			switch {
			case c == best:
				return 1
			case c.variant == best.variant:
				return 1.2
			}
			return 1.4
		}))
		if got != best {
			t.Errorf("found %v, want %v", got, best)
		}
	}

	slightly := func(c choice) float64 {
		if c == incumbent {
			return 1.01
		}
		return 1
	}
	if got, _ := s.search(b, rules, simulated(1, 0, slightly)); got != incumbent {
		t.Errorf("a gain of 1%% brings in %v", got)
	}
	neighbour := choice{plans.Loop, 2, 16}
	got, _ := s.search(b, append([]plans.Rule{neighbour.upTo(b.lo)}, rules...), simulated(1, 0, func(c choice) float64 {
		return cmp.Or(map[choice]float64{incumbent: 2, neighbour: 1.01}[c], 1)
	}))
	if got != neighbour {
		t.Errorf("a gain of 1%% over the sizes below brings in %v", got)
	}
	flukes := 0
	for seed := range uint64(200) {
		if got, _ := s.search(b, rules, simulated(seed, 0.3, func(choice) float64 { return 1 })); got != incumbent {
			flukes++
		}
	}
	if flukes > 20 {
		t.Errorf("noise alone changes the table %d times in 200", flukes)
	}
}

func TestBands(t *testing.T) {
	for c := range plans.Cases {
		s := subjectOf(t, c)
		for _, b := range s.bands() {
			if sizes := b.sizes(); sizes[0]%2 != 1 || sizes[0] <= b.lo || sizes[1] != b.hi {
				t.Errorf("%v in %v races at %v", c, b, sizes)
			}
			if blocks := s.blockSizes(b); len(blocks) == 0 || blocks[0] <= 1 {
				t.Errorf("%v in %v tries blocks of %v", c, b, blocks)
			}
		}
	}
}

// Whatever wins, the defaults must end, and with the same answer but for rounding.
func TestEveryChoiceComputesTheSame(t *testing.T) {
	b := band{lo: 32, hi: 48}
	for _, s := range subjects {
		rules := &plans.Active().Rules[s.Case]
		before := *rules
		for _, call := range s.calls {
			want := answer(call, b.hi)
			s.search(b, before, simulated(1, 1, func(c choice) float64 {
				*rules = b.assign(before, c)
				if got := answer(call, b.hi); !slices.EqualFunc(got, want, near) {
					t.Fatalf("%v by %s gives another answer", s.Case, s.describe(c))
				}
				return 1
			}))
			*rules = before
		}
	}
}

func TestRunRewritesOnlyWhatItTunes(t *testing.T) {
	checkedIn, err := findTable()
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(checkedIn)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "plans.txt")
	if err := os.WriteFile(path, text, 0o666); err != nil {
		t.Fatal(err)
	}
	defer func(tables []plans.Table) { copy(plans.Tables, tables) }(slices.Clone(plans.Tables))
	untouched := func(text string) []string {
		return slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool {
			return strings.HasPrefix(strings.Join(strings.Fields(line), " "), asm.Active.String()+" lupiv ")
		})
	}
	want := untouched(plans.Format(plans.Tables))

	var progress strings.Builder
	tuner := tuner{progress: &progress, path: path, only: []string{"lupiv"}, burst: time.Microsecond, slowest: -1}
	if err := tuner.run([]asm.ISA{asm.Active}); err != nil {
		t.Fatal(err)
	}
	written, _ := os.ReadFile(path)
	if string(written) != plans.Format(plans.Tables) || !slices.Equal(untouched(string(written)), want) {
		t.Errorf("wrote\n%s", written)
	}
	for _, part := range []string{"lupiv         9…16", "17…        too slow", "Wrote " + path} {
		if !strings.Contains(progress.String(), part) {
			t.Errorf("no %q in\n%s", part, &progress)
		}
	}

	if err := os.WriteFile(path, append(text, "# edited\n"...), 0o666); err != nil {
		t.Fatal(err)
	}
	if err := tuner.run(asm.Usable); err == nil || !strings.Contains(err.Error(), "build it again") {
		t.Errorf("with a newer file: %v", err)
	}
}

func TestRewriteOutsideACheckout(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := Rewrite(io.Discard, nil); err == nil || !strings.Contains(err.Error(), "in a checkout") {
		t.Errorf("got %v", err)
	}
}

func answer(c call, n int) (x []float64) {
	c.Workload(n).Time(func(operands *operation.Operands) { c.run(operands); x = operands.X.Data }, 1)
	return x
}

// near tells rounding from a wrong result. The families' own tests hold them to error bounds.
func near(x, y float64) bool { return math.Abs(x-y) <= 0x1p-26*max(1, math.Abs(y)) }
