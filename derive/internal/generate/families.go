package main

import (
	"github.com/goflame/goflame/derive/internal/emit"
)

// library lists the families that the library runs: the package below flame
// that each goes to, and the prefix of its names there.
var library = []struct {
	spec, pkg, prefix string
	qualifier         string   // starts the exported names of a package's second family
	hooked            []string // helpers that the package routes itself
	tiled             string   // a variant to print for a schedule of tiles too
	unrolled          string   // one to print for each short length too
}{
	{spec: "poly", pkg: "poly", prefix: "eval", unrolled: "horner"},
	{spec: "trsv", pkg: "trsm", prefix: "solveVec", qualifier: "Vec"},
	{spec: "trsm", pkg: "trsm", prefix: "solve"},
	{spec: "lu", pkg: "lu", prefix: "factorUnpivoted", qualifier: "Unpivoted", tiled: "right-looking"},
	{spec: "lupiv", pkg: "lu", prefix: "factor", tiled: "right-looking"},
	{spec: "trmm", pkg: "trmm", prefix: "multiply"},
	{spec: "chol", pkg: "chol", prefix: "factor", tiled: "right-looking"},
	{spec: "trinv", pkg: "trinv", prefix: "invert", tiled: "by-rows"},
	{spec: "ttmm", pkg: "ttmm", prefix: "multiply", tiled: "eager"},
	{spec: "syrk", pkg: "syrk", prefix: "update"},
	{spec: "symm", pkg: "symm", prefix: "multiply"},
	{spec: "sylv", pkg: "sylv", prefix: "solve"},
	{spec: "lyap", pkg: "sylv", prefix: "lyapunov", qualifier: "Lyapunov", hooked: []string{"LyapPart1"}},
}

// unrolledLimit is the length at which the blocked kernel overtakes straight-line code.
const unrolledLimit = 28

// familyFiles adds the generated files of the family packages.
func familyFiles(out files) (err error) {
	for _, entry := range library {
		f, dir := derive(entry.spec), "flame/"+entry.pkg
		options := emit.Options{Path: module + "/" + dir, Prefix: entry.prefix, Qualifier: entry.qualifier, Hooked: entry.hooked}
		if out[dir+"/"+entry.spec+"_gen.go"], err = emit.Library(f, options); err != nil {
			return err
		}
		if entry.tiled != "" {
			out[dir+"/"+entry.spec+"_tiles_gen.go"], err = emit.InTiles(f, f.Named(entry.tiled), options, module+"/internal/tiles")
		}
		if entry.unrolled != "" {
			out[dir+"/unrolled_gen.go"], err = emit.Unrolled(f, f.Named(entry.unrolled), unrolledLimit, options)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
