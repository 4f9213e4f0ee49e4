package main

import (
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/goflame/goflame/bench/internal/program"
	flameblas "github.com/goflame/goflame/blas"
)

func TestProgramsAgreeWithGonum(t *testing.T) {
	s, out := quickly(t, "-programs")
	if err := s.run(); err != nil {
		t.Fatal(err)
	}
	if rows := strings.Count(out.String(), "× |\n"); rows != len(program.All)+1 {
		t.Errorf("want a gain for each program and their mean:\n%s", out)
	}
}

func TestProgramThatDisagreesIsNotTimed(t *testing.T) {
	s, _ := quickly(t, "-programs")
	_, _, err := s.timeProgram(program.Program{Prepare: func(*rand.Rand) func() (float64, error) {
		return func() (float64, error) {
			if _, ok := blas64.Implementation().(flameblas.Implementation); ok {
				return 1.001, nil
			}
			return 1, nil
		}
	}})
	if err == nil || !strings.Contains(err.Error(), "1.001 with goflame") {
		t.Errorf("got %v", err)
	}
}
