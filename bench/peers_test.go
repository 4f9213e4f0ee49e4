//go:build peers && cgo && unix

package main

import (
	"errors"
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/goflame/goflame/bench/internal/native"
	"github.com/goflame/goflame/bench/internal/operation"
)

var peerList = flag.String("peers", "", "the native libraries to test with, as for the program")

// The run checks every library's answers, and with them the mapping to Fortran's layout.
func TestPeersAndPlots(t *testing.T) {
	commandLine := "-n 3,17"
	if *peerList != "" {
		commandLine += " -peers " + *peerList
	}
	s, out := quickly(t, commandLine)
	folder := t.TempDir()
	s.plots = filepath.Join(folder, "new")
	if err := s.run(); errors.Is(err, native.ErrNoLibrary) {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	_, summary, _ := strings.Cut(out.String(), "## Speed over the fastest native code")
	for _, op := range operation.All {
		_, row, _ := strings.Cut(summary, "\n| "+matchCaption(op)+" | ")
		row, _, _ = strings.Cut(row, "\n")
		mean, _, _ := strings.Cut(row, " ")
		lacked := regexp.MustCompile("; lacks .*" + op.Routine).MatchString(out.String())
		if !strings.HasSuffix(mean, "×") && !lacked {
			t.Errorf("%s met no native code: %q", op.Name, row)
		}
		links := regexp.MustCompile(`\((.*?)\)`).FindAllStringSubmatch(row, -1)
		if len(links) == 0 {
			t.Errorf("%s has no plots: %q", op.Name, row)
		}
		for _, link := range links {
			if _, err := os.Stat(filepath.Join(folder, link[1])); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestVariantsStopShortOfTheLargestMatrices(t *testing.T) {
	for op, want := range map[*operation.Operation]int{operation.Sylv: 1024, operation.Chol: 1024, operation.Trsv: 2000, operation.Poly: 10000} {
		if got := slices.Max(variantSizes(op)); got != want {
			t.Errorf("%s goes up to %d, want %d", op.Name, got, want)
		}
	}
}
