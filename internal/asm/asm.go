// Package asm holds the emitted kernels, and chooses an instruction set at start-up.
//
// Each kernel has a function that returns it for that set, such as [Dot]. Behind each
// is a table of its own, so the linker keeps only the kernels that a program can reach.
// Package kernel has their arguments and their contract.
package asm

import (
	"os"
	"slices"
	"strings"
)

// An ISA is an instruction set. A wider one has a smaller number.
type ISA uint8

func (isa ISA) String() string { return Names[isa] }

var (
	// Usable lists what this processor may run, widest first.
	Usable = detect()
	// Active is the instruction set in use. Tests and the tuner may change it while nothing runs.
	Active ISA
)

func init() {
	limit, known := os.Getenv("GOFLAME_ISA"), false
	if Active, known = choose(Usable, limit); !known {
		// Package fmt would make a small program much larger.
		os.Stderr.WriteString("goflame: ignoring GOFLAME_ISA=" + limit + ": it must be one of " + strings.Join(Names[:], ", ") + "\n")
	}
}

// choose returns the first of usable that is no wider than limit. If it does
// not know limit, it returns the first of all.
func choose(usable []ISA, limit string) (chosen ISA, known bool) {
	widest := slices.Index(Names[:], strings.ToLower(limit))
	if widest < 0 {
		return usable[0], limit == ""
	}
	return usable[slices.IndexFunc(usable, func(isa ISA) bool { return int(isa) >= widest })], true
}
