package main

import (
	"cmp"
	"errors"
	"flag"
	"io"

	"github.com/goflame/goflame/derive/internal/emit"
	"github.com/goflame/goflame/derive/internal/family"
)

var emitCommand = command{
	name:     "emit",
	summary:  "write the variants as a Go package, with tests and a benchmark",
	examples: []string{"-o ./chol chol", "-o . my.flame"},
	setUp: func(flags *flag.FlagSet) action {
		dir := flags.String("o", "", "the `directory` to write to (required)")
		name := flags.String("package", "", "the package's `name` (default: that of the Go files in the directory, or the directory's)")
		return func(f *family.Family, _ io.Writer) error {
			if *dir == "" {
				return usageError{errors.New("emit needs -o and a directory")}
			}
			if err := emit.CheckPackageName(*name); *name != "" && err != nil {
				return usageError{err}
			}
			files, err := emit.Package(f, cmp.Or(*name, emit.PackageName(*dir, f.Operation.Name)))
			if err != nil {
				return err
			}
			return emit.Write(*dir, files)
		}
	},
}
