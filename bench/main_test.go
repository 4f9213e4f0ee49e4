package main

import (
	"errors"
	"flag"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/goflame/goflame/asm"
	"github.com/goflame/goflame/bench/internal/operation"
	"github.com/goflame/goflame/bench/internal/race"
)

// quickly returns a suite that takes as little time as it can.
func quickly(t *testing.T, commandLine string) (*suite, *strings.Builder) {
	t.Helper()
	o, err := parse(strings.Fields(commandLine))
	if err != nil {
		t.Fatal(err)
	}
	out := new(strings.Builder)
	return &suite{o, out, race.Schedule{Rounds: 1, Burst: time.Microsecond}}, out
}

func TestParse(t *testing.T) {
	for commandLine, want := range map[string]options{
		"":                             {},
		"-only lu,GEMM -n 100,7,100":   {only: []string{"LU", "Gemm"}, sizes: []int{7, 100}},
		"-tune -only trsm -only lupiv": {tune: true, only: []string{"trsm", "lupiv"}},
	} {
		if got, err := parse(strings.Fields(commandLine)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %+v, %v; want %+v", commandLine, got, err, want)
		}
	}
	if _, err := parse([]string{"-h"}); !errors.Is(err, flag.ErrHelp) {
		t.Errorf("-h gives %v", err)
	}
}

func TestBadCommandLines(t *testing.T) {
	bad := map[string]string{
		"-fast":                     "not defined: -fast",
		"LU":                        `unexpected argument "LU"`,
		"-only qr":                  `"qr" is not one of Poly,`,
		"-only lu,":                 `"" is not one of`,
		"-tune -only gemm":          `"gemm" is not one of trsv-rows,`,
		"-n 0":                      "from 1 to",
		"-n 1e3":                    "from 1 to",
		"-n 1000000":                "from 1 to",
		"-programs -n 5":            "takes only -only",
		"-routines -tune":           "takes only -only, -n and -long",
		"-long 9":                   "needs -routines",
		"-routines -only LU":        `"LU" is not one of Sgemm,`,
		"-tune -n 5":                "neither -n",
		"-tune -peers mkl=a":        "not take -peers",
		"-peers atlas=a":            `"atlas" is not one of openblas, blis, mkl`,
		"-peers blis":               "blis=PATH",
		"-peers blis=":              "blis=PATH",
		"-peers mkl=a -peers MKL=b": "mkl is named twice",
	}
	if withPeers == nil {
		bad["-plots here"] = "-tags peers"
		bad["-peers mkl=a"] = "-tags peers"
	}
	for commandLine, want := range bad {
		if _, err := parse(strings.Fields(commandLine)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want an error with %q", commandLine, err, want)
		}
	}
}

func TestReportHasEveryVariant(t *testing.T) {
	s, out := quickly(t, "-n 21")
	if err := s.report(); err != nil {
		t.Fatal(err)
	}
	sections := strings.Split(out.String(), "\n\n")
	if !strings.Contains(sections[0], asm.Active()+" kernels") || len(sections) != len(operation.All)+2 {
		t.Fatalf("want the kernels, a table for each operation, and the key:\n%s", out)
	}
	for i, op := range operation.All {
		lines, entrants := strings.Split(sections[i+1], "\n"), op.Entrants(21)
		if !strings.HasPrefix(lines[0], op.Name+": ") || len(lines) != 2+len(entrants) || len(entrants) <= len(op.Variants) {
			t.Fatalf("wrong table for %s:\n%s", op.Name, sections[i+1])
		}
		for j, e := range entrants {
			cells := regexp.MustCompile(`  +`).Split(strings.TrimSpace(lines[j+2]), -1)
			if cells[0] != e.Name || j < len(op.Variants) && !strings.HasPrefix(op.Variants[j].Flops, cells[1]) {
				t.Errorf("%s: the row of %s is %q", op.Name, e.Name, lines[j+2])
			}
			if speed, err := strconv.ParseFloat(cells[len(cells)-3], 64); err != nil || speed <= 0 || math.IsInf(speed, 0) {
				t.Errorf("%s: no speed in %q", op.Name, lines[j+2])
			}
		}
	}
}

func TestScalePrintsATableAndAPlot(t *testing.T) {
	dir := t.TempDir()
	s, out := quickly(t, "-scale -only lu,chol -n 450 -plots "+dir)
	if err := s.run(); err != nil {
		t.Fatal(err)
	}
	plot, err := os.ReadFile(filepath.Join(dir, "scale.svg"))
	if err != nil || !strings.Contains(string(plot), "simulation") || strings.Count(out.String(), "450×450") != 2 {
		t.Errorf("error %v, and the output is\n%s", err, out)
	}
}

func TestVariantTable(t *testing.T) {
	got := variantTable([]result{
		{operation.Entrant{Name: "crout", Flops: "2n³/3 − n²/2"}, 51.24, 1.26e-16},
		{operation.Entrant{Name: "a-name-that-is-long"}, 0.0123, 0},
		{operation.Entrant{Name: "gonum"}, 4, 3e-17},
	})
	const want = `  name                 flops                      GFLOP/s   residual   vs gonum
  crout                2n³/3 − n²/2                  51.2    1.3e-16      12.8×
  a-name-that-is-long                               0.012    0.0e+00    0.0031×
  gonum                                              4.00    3.0e-17      1.00×
`
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestWrongAnswerIsNotTimed(t *testing.T) {
	s, _ := quickly(t, "")
	calls := 0
	_, err := s.measure(operation.LU, 9, []operation.Entrant{{Name: "idler", Run: func(*operation.Operands) { calls++ }}})
	if err == nil || !strings.Contains(err.Error(), "LU by idler is wrong at n = 9") || calls != 1 {
		t.Errorf("got %v after %d calls", err, calls)
	}
}
