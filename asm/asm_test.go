package asm

import (
	"flag"
	"testing"
)

var wantKernels = flag.String("kernels", "", "the kernels that this processor must get")

func TestActive(t *testing.T) {
	if *wantKernels == "" {
		t.Skip("-kernels does not say what to expect")
	}
	if Active() != *wantKernels {
		t.Errorf("got %s, want %s", Active(), *wantKernels)
	}
}
