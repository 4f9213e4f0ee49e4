//go:build peers && cgo && unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/goflame/goflame/bench/internal/operation"
)

// The run checks every library's answers, and with them the mapping to Fortran's layout.
func TestPeersAndPlots(t *testing.T) {
	s, out := quickly(t, "-n 3,17")
	s.plots = filepath.Join(t.TempDir(), "new")
	if err := s.run(); err != nil {
		t.Fatal(err)
	}
	_, summary, _ := strings.Cut(out.String(), "Means over all sizes")
	for _, op := range operation.All {
		_, row, _ := strings.Cut(summary, "  "+op.Name+" ")
		if cells := strings.Fields(row); len(cells) < 2 || !strings.HasSuffix(cells[1], "×") {
			t.Errorf("%s met no native code:%s", op.Name, summary)
		}
		for kind, want := range map[string]bool{"libraries": true, "variants": op.Variants != nil} {
			if _, err := os.Stat(filepath.Join(s.plots, strings.ToLower(op.Name)+"-"+kind+".svg")); (err == nil) != want {
				t.Errorf("the plot of %s's %s: %v", op.Name, kind, err)
			}
		}
	}
}
