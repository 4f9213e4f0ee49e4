package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"

	"github.com/goflame/goflame/derive/internal/emit"
	"github.com/goflame/goflame/derive/internal/family"
)

var emitCommand = command{
	name:     "emit",
	summary:  "write the variants as a Go package, with tests and a benchmark",
	examples: []string{"-o ./chol chol", "-asm -o . my.flame"},
	setUp: func(flags *flag.FlagSet) action {
		dir := flags.String("o", "", "the `directory` to write to (required)")
		name := flags.String("package", "", "the package's `name` (default: that of the Go files in the directory, or the directory's)")
		withAssembly := flags.Bool("asm", false, "add AVX-512, AVX2 and NEON kernels, chosen at run time")
		return func(f *family.Family, out io.Writer) error {
			if *dir == "" {
				return usageError{errors.New("emit needs -o and a directory")}
			}
			if err := emit.CheckPackageName(*name); *name != "" && err != nil {
				return usageError{err}
			}
			packageName := cmp.Or(*name, emit.PackageName(*dir, f.Operation.Name))
			if err := emit.CheckPackageName(packageName); err != nil {
				return usageError{fmt.Errorf("%w; choose another name with -package", err)}
			}
			options := emit.PackageOptions{Name: packageName, Assembly: *withAssembly, Foreign: emit.ForeignNames(*dir, packageName, f)}
			files, err := emit.Package(f, options)
			if errors.Is(err, emit.ErrNoLeaf) {
				fmt.Fprintln(out, "No assembly:", err)
				options.Assembly = false
				files, err = emit.Package(f, options)
			}
			if err != nil {
				return err
			}
			if err := emit.CheckDirectory(*dir, files); err != nil {
				return err
			}
			return emit.Write(*dir, files)
		}
	},
}
