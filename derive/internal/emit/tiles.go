package emit

import (
	"fmt"
	"path"
	"strings"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/ir/program"
)

// InTiles returns a file with the blocked loop of v, whose statements go to a
// schedule of the package at tilesPath in place of running at once:
//
//	const pTilesVariant = number
//	func pInTiles(s tiles.Schedule, operands…, plan *flame.Plan)
//
// The package supplies pTile(s, operands…), which schedules a smaller instance of
// the operation. If the operation can fail, both return a bool.
func InTiles(f *family.Family, v family.Variant, o Options, tilesPath string) ([]byte, error) {
	if len(v.Init)+len(v.Final)+len(v.Locals) > 0 {
		return nil, fmt.Errorf("emit: %s has temporaries, or work outside its loop", v.Name)
	}
	w := newLibraryFile(f, o)
	fn := w.main().function(v)
	fn.failing, _ = fn.canFail()
	schedule, sweep := fn.scope.take("s"), "Forward"
	if fn.backward() {
		sweep = "Backward"
	}
	w.line("\n// %sTilesVariant is the variant that this file has for a schedule.", w.Prefix)
	w.line("const %sTilesVariant = %s", w.Prefix, w.main().number(v))
	fn.document(fmt.Sprintf("%sInTiles is variant %d, with its statements run as their dependences allow.", w.Prefix, v.Number), true)
	w.line("func %sInTiles[T %s](%s %s[T], %s, plan *%s) (%s) {", w.Prefix, w.flame("Float"), schedule, fn.use(tilesPath, "Schedule"),
		fn.parameters(), w.flame("Plan"), strings.Join(fn.results("T", "bool"), ", "))
	w.line("for step := range %s(%s, plan) {", w.flame(sweep), fn.length())
	fn.split(v.Blocked)
	fn.bindPanels(refs(v.Blocked))
	for i, stmt := range v.Blocked {
		w.line("// %s", fn.Text(f.Program(), stmt))
		if !fn.scheduled(schedule, stmt) {
			return nil, fmt.Errorf("emit: a schedule cannot take update %d of %s", i+1, v.Name)
		}
	}
	w.line("}")
	fn.close()
	return w.finish(path.Base(o.Path), "")
}

// scheduled prints a statement as a call of the schedule, and reports whether that has such a method.
func (f *function) scheduled(schedule string, stmt program.Stmt) bool {
	method := func(name string, args ...string) { f.line("%s.%s(%s)", schedule, name, strings.Join(args, ", ")) }
	triangular := func(name string, dst, t program.Ref, right bool) bool {
		if right {
			method(name+"Right", f.view(dst), f.view(t))
		} else {
			method(name+"Left", f.view(t), f.view(dst))
		}
		return t.Structure != program.Diagonal
	}
	switch s := stmt.(type) {
	case program.MulAdd:
		name := "Gemm"
		if s.Dst.Structure == program.Lower || s.Dst.Structure == program.SymmetricLower {
			name, s.Dst.Structure = "Gemmt", program.Lower
		}
		method(name, f.scalar(s.Alpha), f.view(s.A), f.view(s.B), beta(s.Overwrite), f.view(s.Dst))
		return allGeneral(s.A, s.B) && (name == "Gemmt" || allGeneral(s.Dst))
	case program.Solve:
		return triangular("Solve", s.Dst, s.T, s.Right)
	case program.Multiply:
		return triangular("Multiply", s.Dst, s.T, s.Right)
	case program.Scale:
		method("Scale", f.scalar(s.By), f.view(s.Dst))
		return allGeneral(s.Dst) && !s.Divide && !s.SkipZero
	case program.Swap:
		method("Permute", f.view(s.Pivots), f.view(s.Dst))
		return true
	case program.Call:
		return f.scheduledCall(schedule, s)
	}
	return false
}

func (f *function) scheduledCall(schedule string, s program.Call) bool {
	args := []string{schedule}
	for i, o := range f.op.Operands {
		if isTriangular(o) {
			args = append(args, f.view(s.Args[i]))
		} else {
			args = append(args, f.matrix(s.Args[i]))
		}
	}
	if call := fmt.Sprintf("%sTile(%s)", f.file.Prefix, strings.Join(args, ", ")); f.failing {
		f.failIf("!" + call)
	} else {
		f.line("%s", call)
	}
	return f.byName[s.Operation] == f.routine
}
