package tune

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/goflame/goflame/bench/internal/constant"
	"github.com/goflame/goflame/internal/asm"
)

func TestAConstantChangesOnlyForAClearWinWithTheSameAnswers(t *testing.T) {
	const text = "package threshold\n\nconst Rows, Terms = 32, 32\n"
	for _, test := range []struct {
		name           string
		seconds, noise float64 // of the value 64, where the others take 1
		answer         float64
		failure        error
		want, report   string
	}{
		{"faster", 0.8, 0, 1, nil, "32, 64", "takes 64, 25% faster than 32"},
		{"hardly faster", 0.99, 0, 1, nil, "32, 32", "keeps 32"},
		{"lost in the noise", 0.95, 1, 1, nil, "32, 32", "keeps 32"},
		{"wrong", 0.5, 0, 1.001, nil, "32, 32", "with 64 the answers are [1.001], not [1]"},
		{"broken", 0.5, 0, 1, errors.New("it crashed"), "32, 32", "it crashed"},
	} {
		root := t.TempDir()
		path := filepath.Join(root, "internal", "base", "threshold", "blocks.go")
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err != nil {
			t.Fatal(err)
		}
		source, err := constant.Find(root, "Terms")
		if err != nil {
			t.Fatal(err)
		}
		var report strings.Builder
		tuner, rnd := tuner{progress: &report}, rand.New(rand.NewPCG(1, 0))
		err = tuner.tuneConstant(&constant.Constant{Name: "Terms", Values: []int{16, 32, 64}}, source, asm.Usable[:1], func(value int) (entrant, error) {
			return func(asm.ISA) (constant.Measurement, error) {
				delay := 1 + test.noise*rnd.Float64()
				if value == 64 {
					return constant.Measurement{Seconds: test.seconds * delay, Answers: []float64{test.answer}}, test.failure
				}
				return constant.Measurement{Seconds: delay, Answers: []float64{1}}, nil
			}, nil
		})
		if err != nil {
			report.WriteString(err.Error())
		}
		if written, _ := os.ReadFile(path); string(written) != strings.Replace(text, "32, 32", test.want, 1) || !strings.Contains(report.String(), test.report) {
			t.Errorf("%s: reported %q, and left\n%s", test.name, &report, written)
		}
	}
}
