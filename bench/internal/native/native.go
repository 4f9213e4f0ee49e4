//go:build peers && cgo && unix

package native

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
)

// Libraries is the native code that goflame is compared with.
type Libraries struct {
	width   width
	loaded  []*library
	missing []string // why libraries that were looked for are not there
	leader  leader
}

// A library is ready to run, on the kernels that it should.
type library struct {
	object
	name, version string
	// setThreads may hold for the calling thread only.
	setThreads func(threads int)
}

// A setup is what each library is loaded for.
type setup struct {
	width   width
	threads int
}

var openers = map[string]func(path string, s setup) (*library, error){
	"openblas": openOpenBLAS, "blis": openBLIS, "mkl": openMKL,
}

// ErrNoLibrary means that Open was given no sources, and the system has none either.
var ErrNoLibrary = errors.New("found no native library")

const remedy = "Give their paths with -peers, or on Debian or Ubuntu: apt-get install libopenblas0-pthread libblis4-pthread"

// Open loads libraries for up to the given number of threads. Without sources,
// it takes those that the system has.
func Open(sources []Source, threads int) (*Libraries, error) {
	return open(sources, setup{allowedWidth(), threads})
}

func open(sources []Source, s setup) (*Libraries, error) {
	resetEnvironment()
	l := &Libraries{width: s.width}
	searching := len(sources) == 0
	if searching {
		sources = usual
	}
	for _, source := range sources {
		lib, err := openers[source.Name](source.Path, s)
		switch {
		case err == nil:
			l.loaded = append(l.loaded, lib)
		case searching:
			l.missing = append(l.missing, fmt.Sprintf("%s is left out: %v", source.Name, err))
		default:
			return nil, fmt.Errorf("cannot use %s: %w", source.Name, err)
		}
	}
	if len(l.loaded) == 0 {
		return nil, fmt.Errorf("%w\n%s\n%s", ErrNoLibrary, strings.Join(l.missing, "\n"), remedy)
	}
	l.leader = startLeader()
	return l, nil
}

// Close ends the thread that Open started. The libraries stay loaded.
func (l *Libraries) Close() { close(l.leader) }

// resetEnvironment keeps the user's settings from holding a library back.
func resetEnvironment() {
	for _, setting := range os.Environ() {
		name, _, _ := strings.Cut(setting, "=")
		family, _, _ := strings.Cut(name, "_")
		if slices.Contains([]string{"OPENBLAS", "GOTO", "BLIS", "MKL", "OMP", "GOMP", "KMP"}, family) {
			os.Unsetenv(name)
		}
	}
	// Idle threads spin for some milliseconds. That bridges the gaps between a
	// library's own calls, and is short enough to wait out before another's turn.
	os.Setenv("OPENBLAS_THREAD_TIMEOUT", "24") // 2²⁴ cycles
	os.Setenv("KMP_BLOCKTIME", "5")
}

// Versions returns what each library says of itself and of its kernels, and what is not measured.
func (l *Libraries) Versions() (lines []string) {
	for _, lib := range l.loaded {
		line := lib.version
		if lacks := lib.lacks(slices.Sorted(maps.Keys(routines))); lacks != nil {
			line += "; lacks " + strings.Join(lacks, ", ")
		}
		lines = append(lines, line)
	}
	return append(lines, l.missing...)
}

func (lib *library) lacks(routines []string) (lacking []string) {
	for _, routine := range routines {
		if lib.routine(routine) == 0 {
			lacking = append(lacking, routine)
		}
	}
	return lacking
}
