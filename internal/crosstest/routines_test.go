package crosstest

import (
	"fmt"
	"maps"
	"os"
	"path"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"

	"github.com/goflame/goflame"
	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/testkit"
)

// validFlags has a valid value for each type of flag.
var validFlags = [...]reflect.Value{
	reflect.ValueOf(blas.NoTrans), reflect.ValueOf(blas.Upper), reflect.ValueOf(blas.NonUnit), reflect.ValueOf(blas.Left),
	reflect.ValueOf(lapack.MaxColumnSum), reflect.ValueOf(lapack.EVCompute), reflect.ValueOf(lapack.SVDAll),
	reflect.ValueOf(lapack.LeftEVCompute), reflect.ValueOf(lapack.RightEVCompute), reflect.ValueOf(lapack.GSVDNone),
}

// arguments returns a valid call of any routine, with every size n. An int after a
// slice is its stride or its length. The matrices are definite, in band storage too.
func arguments(routine reflect.Type, isBLAS bool, n int) (args []reflect.Value) {
	stride, in := 8*n, slices.Collect(routine.Ins())
	isKind := func(i int, kind reflect.Kind) bool { return 0 <= i && i < len(in) && in[i].Kind() == kind }
	for i, t := range in {
		v := reflect.New(t).Elem()
		switch flag := slices.IndexFunc(validFlags[:], func(f reflect.Value) bool { return f.Type() == t }); {
		case flag >= 0:
			v = validFlags[flag]
		case t.Kind() == reflect.Int && isKind(i-1, reflect.Slice):
			v.SetInt(int64(stride))
		case t.Kind() == reflect.Int:
			v.SetInt(int64(n))
		case t == reflect.TypeFor[[]int]():
			for row := range n {
				v = reflect.Append(v, reflect.ValueOf((row+1)%n))
			}
		case t.Kind() != reflect.Slice:
			setNumber(v, 1)
		case isKind(i+1, reflect.Int) || isBLAS:
			v = numbers(t, n*stride)
			for row := range n {
				setNumber(v.Index(row*stride+row), float64(n))
				setNumber(v.Index(row*stride), float64(n*n))
			}
		case i+1 == len(in) || in[i+1] == reflect.TypeFor[[]int]():
			v = numbers(t, stride) // a workspace
		default:
			v = numbers(t, n)
		}
		args = append(args, v)
	}
	return args
}

func numbers(slice reflect.Type, n int) reflect.Value {
	v := reflect.MakeSlice(slice, n, n)
	for i := range n {
		setNumber(v.Index(i), float64(i%13+1)/16)
	}
	return v
}

func setNumber(v reflect.Value, x float64) {
	if v.CanFloat() {
		v.SetFloat(x)
	} else if v.CanComplex() {
		v.SetComplex(complex(x, 0))
	}
}

// A witness notes who asked for the arithmetic that kernels did.
type witness struct {
	families      map[string]bool
	byHand, gonum bool
}

// note looks at the stack of a kernel call. The call is derived work if the kernel
// was lowered from a derived loop, or if an emitted loop is running.
func (w *witness) note() {
	var stack [128]uintptr
	frames := runtime.CallersFrames(stack[:runtime.Callers(1, stack[:])])
	derived, family, callee := false, "", ""
	for frame, more := frames.Next(); more; frame, more = frames.Next() {
		switch {
		case strings.Contains(frame.Function, "/driver/move."):
			return // it is no arithmetic
		case strings.Contains(frame.Function, "/driver/basecase."):
			derived = true
		case strings.HasSuffix(frame.File, "_gen.go"):
			family = "flame/" + path.Base(path.Dir(frame.File))
			derived = derived || !strings.Contains(callee, "Default") // a dispatcher that asks its hook runs no loop
		case strings.HasPrefix(frame.Function, "gonum.org/v1/gonum/lapack/gonum."):
			w.gonum = true
		}
		callee = frame.Function
	}
	if derived {
		w.families[family] = true
	} else {
		w.byHand = true
	}
}

// origin runs a routine at order n, and returns its origin as the table words it.
func (w *witness) origin(name string, routine reflect.Value, n int) string {
	*w = witness{families: map[string]bool{}}
	_, isBLAS := reflect.TypeOf(ourBLAS).MethodByName(name)
	routine.Call(arguments(routine.Type(), isBLAS, n))
	switch {
	case w.gonum:
		return "gonum's"
	case w.byHand || len(w.families) == 0:
		return "by hand"
	}
	return "derived: `" + strings.Join(slices.Sorted(maps.Keys(w.families)), "`, `") + "`"
}

// registeredRoutines returns all that Use registers, by name.
func registeredRoutines() map[string]reflect.Value {
	all := map[string]reflect.Value{}
	for method := range reflect.TypeFor[lapack.Float64]().Methods() {
		all[method.Name] = reflect.ValueOf(ourLAPACK).MethodByName(method.Name)
	}
	for method, routine := range reflect.ValueOf(ourBLAS).Methods() {
		all[method.Name] = routine
	}
	return all
}

// listedOrigins reads the table of routines, in which [SD]gemm stands for Sgemm and Dgemm.
func listedOrigins(t *testing.T) map[string]string {
	_, table, _ := strings.Cut(read(t, "docs/routines.md"), "| Routines | Origin |")
	table, _, _ = strings.Cut(table, "\n\n")
	origins := map[string]string{}
	for _, row := range strings.Split(table, "\n")[2:] {
		cells := strings.Split(row, "|")
		for _, match := range regexp.MustCompile("`(\\w*)(?:\\[(\\w+)\\])?(\\w*)`").FindAllStringSubmatch(cells[1], -1) {
			for i := range max(1, len(match[2])) {
				name := match[1] + match[2][i:min(i+1, len(match[2]))] + match[3]
				if origins[name] != "" {
					t.Errorf("%s is listed twice", name)
				}
				origins[name] = strings.TrimSpace(cells[2])
			}
		}
	}
	return origins
}

func read(t *testing.T, name string) string {
	text, err := os.ReadFile(path.Join(root, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestTableOfRoutines(t *testing.T) {
	testkit.SkipIfShort(t)
	defer flame.SetMaxThreads(flame.SetMaxThreads(1))
	goflame.Use()
	listed, routines := listedOrigins(t), registeredRoutines()
	// These two are methods of ours, but gonum's interface lacks them.
	routines["Dgesv"], routines["Dlauum"] = reflect.ValueOf(ourLAPACK.Dgesv), reflect.ValueOf(ourLAPACK.Dlauum)
	if want, got := slices.Sorted(maps.Keys(routines)), slices.Sorted(maps.Keys(listed)); !slices.Equal(got, want) {
		t.Fatalf("the table lists %v, want %v", got, want)
	}
	testkit.EachISA(t, func(t *testing.T) {
		var w witness
		for _, slots := range []asm.Slots{asm.SlotsOf[float32](), asm.SlotsOf[float64]()} {
			aroundKernels(t, reflect.ValueOf(slots), func() func() {
				w.note()
				return func() {}
			})
		}
		for name, stated := range listed {
			byOrder := map[int]string{40: strings.TrimPrefix(stated, "partly ")}
			if match := regexp.MustCompile(`^derived above order (\d+)(.*)`).FindStringSubmatch(stated); match != nil {
				order, _ := strconv.Atoi(match[1])
				byOrder = map[int]string{order: "by hand", order + 1: "derived" + match[2]}
			}
			for n, want := range byOrder {
				if got := w.origin(name, routines[name], n); got != want {
					t.Errorf("%s is listed as %q, but at order %d it is %q", name, stated, n, got)
				}
			}
		}
	})

	derived := 0
	for _, stated := range listed {
		if strings.HasPrefix(stated, "derived") {
			derived++
		}
	}
	if claim := fmt.Sprintf("%d of the %d routines", derived, len(listed)); !strings.Contains(read(t, "README.md"), claim) {
		t.Errorf("the README does not say %q", claim)
	}
}
