//go:build peers && cgo && unix

package native

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/goflame/goflame/bench/internal/operation"
)

// mock compiles testdata/mock.c, and returns the library's path.
func mock(t *testing.T, flags ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "mock.so")
	command := append(strings.Fields(cmp.Or(os.Getenv("CC"), "cc")), "-shared", "-fPIC", "-o", path, "testdata/mock.c")
	if output, err := exec.Command(command[0], append(command[1:], flags...)...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return path
}

func openMocks(t *testing.T, w width) *Libraries {
	t.Helper()
	l, err := open([]Source{{"openblas", mock(t)}, {"blis", mock(t)}, {"mkl", mock(t)}}, setup{w, 2})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(l.Close)
	return l
}

func TestLibrariesRunKernelsOfTheRightWidth(t *testing.T) {
	for w, want := range map[width][]string{
		baseline: {"OpenBLAS mock Zen", "BLIS mock, zen3 kernels", "MKL mock uncapped"},
		avx2:     {"OpenBLAS mock Zen", "BLIS mock, zen3 kernels", "MKL mock AVX2"},
		avx512:   {"OpenBLAS mock SkylakeX", "BLIS mock, skx kernels", "MKL mock uncapped"},
	} {
		t.Setenv("OPENBLAS_CORETYPE", "Prescott")
		t.Setenv("MKL_ENABLE_INSTRUCTIONS", "SSE4_2")
		var got []string
		for _, line := range openMocks(t, w).Versions() {
			version, _, _ := strings.Cut(line, ";")
			got = append(got, version)
		}
		if !slices.Equal(got, want) {
			t.Errorf("width %d gives %q, want %q", w, got, want)
		}
	}
}

func TestAVX2CapsWiderKernels(t *testing.T) {
	if got := openBLASKernels.override("COOPERLAKE", avx2) + " " + blisKernels.override("skx", avx2); got != "Haswell haswell" {
		t.Errorf("got %q", got)
	}
}

func TestUnusableLibraries(t *testing.T) {
	absent, nameless, wide := filepath.Join(t.TempDir(), "absent.so"), mock(t, "-DNAMELESS"), mock(t, "-DBITS=64")
	for source, want := range map[Source]string{
		{"mkl", absent}:        absent,
		{"mkl", nameless}:      "has no MKL_Get_Version_String",
		{"blis", nameless}:     "has no bli_init",
		{"openblas", nameless}: "has no openblas_get_config",
		{"blis", wide}:         "64-bit integers",
		{"openblas", wide}:     "64-bit integers",
	} {
		_, err := Open([]Source{source}, 1)
		if err == nil || !strings.HasPrefix(err.Error(), "cannot use "+source.Name) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v, want an error with %q", source, err, want)
		}
	}
}

func TestSearchTakesWhatItFinds(t *testing.T) {
	defer func(saved []Source) { usual = saved }(usual)
	usual = []Source{{"openblas", filepath.Join(t.TempDir(), "absent.so")}}
	if _, err := Open(nil, 1); err == nil || !strings.Contains(err.Error(), "-peers") {
		t.Errorf("finding nothing gives %v", err)
	}
	usual = append(usual, Source{"mkl", mock(t)})
	l, err := Open(nil, 1)
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close()
	if got := l.Versions(); len(got) != 2 || !strings.HasPrefix(got[0], "MKL mock") || !strings.HasPrefix(got[1], "openblas is left out") {
		t.Errorf("got %q", got)
	}
}

func TestMissingRoutineIsSkippedAndNamed(t *testing.T) {
	l := openMocks(t, baseline)
	if entrants := l.Entrants(operation.LU, 1); len(entrants) != 0 {
		t.Errorf("%d libraries run dgetrf", len(entrants))
	}
	if line := l.Versions()[0]; !strings.Contains(line, "; lacks dgetrf, dlauum, dsymm") || strings.Contains(line, "dgemm") {
		t.Errorf("got %q", line)
	}
}

func TestFailureIsReported(t *testing.T) {
	e := openMocks(t, baseline).Entrants(operation.Chol, 2)[0]
	if _, err := operation.Chol.Check(e, operation.Chol.Workload(5)); err == nil || !strings.Contains(err.Error(), "info is 3") {
		t.Errorf("got %v", err)
	}
}

func TestEachEntrantKeepsItsThreads(t *testing.T) {
	l := openMocks(t, baseline)
	entrants := map[int][]operation.Entrant{1: l.Entrants(operation.Gemm, 1), 2: l.Entrants(operation.Gemm, 2)}
	for _, threads := range []int{2, 1, 2} {
		for i, lib := range l.loaded {
			got := 0
			entrants[threads][i].Host(func() { got = lib.number("mock_threads") })
			if got != threads {
				t.Errorf("%s has %d threads, want %d", lib.name, got, threads)
			}
		}
	}
}

func TestBatchDoesWhatCheckedCallsDo(t *testing.T) {
	l := openMocks(t, allowedWidth())
	for _, op := range []*operation.Operation{operation.Gemm, operation.Poly, operation.PolyMany} {
		native, work := l.Entrants(op, 1)[0], op.Workload(3)
		if _, err := op.Check(native, work); err != nil {
			t.Fatal(err)
		}
		largest := 0
		work.Turn(operation.Entrant{Time: func(b operation.Batch) time.Duration {
			before := slices.Clone(b.X)
			for i := range b.Calls {
				native.Run(&b.Calls[i])
			}
			want := slices.Clone(b.X)
			copy(b.X, before)
			native.Time(b)
			if !slices.Equal(b.X, want) {
				t.Fatalf("%s: a batch of %d differs from single calls", op.Name, len(b.Calls))
			}
			largest = max(largest, len(b.Calls))
			return time.Second
		}}, time.Minute, func() {})
		if largest < 2 {
			t.Errorf("%s met no batch of several calls", op.Name)
		}
	}
}
