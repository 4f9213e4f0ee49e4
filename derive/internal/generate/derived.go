package main

import (
	"github.com/goflame/goflame/derive/internal/engine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/simd/lower"
	"github.com/goflame/goflame/derive/specs"
)

var families = map[string]*family.Family{}

// derive returns the family of a built-in spec. It panics if that fails, as the specs are part of this program.
func derive(spec string) *family.Family {
	if families[spec] == nil {
		source, _ := specs.Source(spec)
		f, err := engine.Derive(spec, source)
		if err != nil {
			panic(err)
		}
		families[spec] = f
	}
	return families[spec]
}

// derived returns a variant of a built-in spec.
func derived(spec string, number int) lower.Loop {
	f := derive(spec)
	return lower.Loop{Scope: f.Scope(f.Variants[number-1]), Program: f.Program()}
}
