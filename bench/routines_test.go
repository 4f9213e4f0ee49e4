package main

import (
	"regexp"
	"testing"
)

func TestRoutinesPrintsARowForEachChoiceOfFlags(t *testing.T) {
	s, out := quickly(t, "-routines -only dsyrk,dlapmr -n 3,2")
	if err := s.run(); err != nil {
		t.Fatal(err)
	}
	rows := regexp.MustCompile(`(?m)^  (Dsyrk [UL] [NT]( scaled)?|Dlapmr \w+ward)( +\(\d+\) \S+){2}$`).FindAllString(out.String(), -1)
	if len(rows) != 8+2 {
		t.Errorf("got\n%s", out)
	}
}

func TestRoutinesPrintsARowForEachLongShape(t *testing.T) {
	s, out := quickly(t, "-routines -only dlapmr,dgemm,dlauum -n 2 -long 9")
	if err := s.run(); err != nil {
		t.Fatal(err)
	}
	rows := regexp.MustCompile(`(?m)^  D\w+( [mnk]=9){1,2} .*\(\d+\) \S+$`).FindAllString(out.String(), -1)
	if len(rows) != 6*8+2*2 {
		t.Errorf("got\n%s", out)
	}
}

func TestMarked(t *testing.T) {
	if behind, level := marked(0.987), marked(1); behind != "0.99*" || level != "1.00 " {
		t.Errorf("got %q and %q", behind, level)
	}
}
