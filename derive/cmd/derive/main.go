// Derive turns the equation of an operation into its family of loop algorithms.
//
// Usage:
//
//	derive COMMAND [flags] SPEC
//
// SPEC is a .flame file, the name of a built-in spec, or - for standard input.
// Run derive -h for the commands and the built-ins.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/goflame/goflame/derive/internal/engine"
	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/spec"
	"github.com/goflame/goflame/derive/specs"
)

// A command is a subcommand, which works on the family of one spec.
type command struct {
	name, summary string
	examples      []string
	// setUp declares the flags, and returns the action to run once they are parsed.
	setUp func(flags *flag.FlagSet) action
	// alone, if not nil, is what the command does when it is given no arguments at all.
	alone func(out io.Writer) error
}

type action func(f *family.Family, out io.Writer) error

var commands = []command{listCommand, showCommand, tryCommand, emitCommand, checkCommand}

// A usageError is a mistake on the command line.
type usageError struct{ error }

func main() { os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

// run returns the exit status: 1 if the work failed, 2 if the command line is wrong.
func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		usage(stderr)
		return 2
	}
	if name := strings.TrimLeft(args[0], "-"); name == "h" || name == "help" {
		usage(stdout)
		return 0
	}
	err := error(usageError{fmt.Errorf("unknown command %q", args[0])})
	for _, c := range commands {
		if c.name == args[0] {
			err = c.run(args[1:], stdin, stdout)
		}
	}
	if err == nil {
		return 0
	} else if errors.Is(err, errWrong) {
		return 1
	}
	if _, placed := errors.AsType[*spec.Error](err); !placed {
		fmt.Fprint(stderr, "derive: ")
	}
	fmt.Fprintln(stderr, err)
	if _, ok := errors.AsType[usageError](err); ok {
		fmt.Fprintln(stderr, "Run derive -h for usage.")
		return 2
	}
	return 1
}

func usage(w io.Writer) {
	fmt.Fprint(w, "Derive turns the equation of an operation into its family of loop algorithms.\n\nUsage: derive COMMAND [flags] SPEC\n\nCommands:\n")
	for _, c := range commands {
		fmt.Fprintf(w, "  %-6s %s\n", c.name, c.summary)
	}
	fmt.Fprintf(w, "\nSPEC is a .flame file, - for standard input, or a built-in:\n  %s\n\nExamples:\n", strings.Join(specs.Names(), " "))
	for _, c := range commands {
		fmt.Fprintf(w, "  derive %s %s\n", c.name, c.examples[0])
	}
	fmt.Fprintln(w, "\nRun derive COMMAND -h for its flags, and derive list alone for what the built-ins compute.")
}

func (c command) usage(flags *flag.FlagSet, w io.Writer) {
	fmt.Fprintf(w, "Usage: derive %s [flags] SPEC\n\nIt will %s.\n\nFlags:\n", c.name, c.summary)
	flags.SetOutput(w)
	flags.PrintDefaults()
	fmt.Fprintln(w, "\nExamples:")
	for _, example := range c.examples {
		fmt.Fprintf(w, "  derive %s %s\n", c.name, example)
	}
}

func (c command) run(args []string, stdin io.Reader, stdout io.Writer) error {
	if len(args) == 0 && c.alone != nil {
		return c.alone(stdout)
	}
	flags := flag.NewFlagSet(c.name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	act := c.setUp(flags)
	var names []string
	for { // flags may follow the spec
		if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
			c.usage(flags, stdout)
			return nil
		} else if err != nil {
			return usageError{err}
		}
		if flags.NArg() == 0 {
			break
		}
		names, args = append(names, flags.Arg(0)), flags.Args()[1:]
	}
	if len(names) != 1 {
		return usageError{fmt.Errorf("%s takes one spec, not %d", c.name, len(names))}
	}
	file, src, err := readSpec(names[0], stdin)
	if err != nil {
		return err
	}
	f, err := engine.Derive(file, src)
	if err != nil {
		return err
	}
	return act(f, stdout)
}

// readSpec prefers a built-in to a file of the same name, which ./name reaches.
func readSpec(name string, stdin io.Reader) (file string, src []byte, err error) {
	if src, ok := specs.Source(name); ok {
		return name + ".flame", src, nil
	}
	if file = "<stdin>"; name != "-" {
		opened, err := os.Open(name)
		if errors.Is(err, fs.ErrNotExist) {
			return "", nil, fmt.Errorf("%s is neither a file nor a built-in spec (%s)", name, strings.Join(specs.Names(), ", "))
		} else if err != nil {
			return "", nil, err
		}
		defer opened.Close()
		file, stdin = name, opened
	}
	src, err = io.ReadAll(io.LimitReader(stdin, spec.MaxBytes+1))
	return file, src, err
}
