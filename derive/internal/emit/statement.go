package emit

import (
	"fmt"
	"strings"

	"github.com/goflame/goflame/derive/internal/ir/program"
)

// statements prints each statement under its mathematics.
func (f *function) statements(body []program.Stmt) {
	for _, s := range body {
		f.line("// %s", f.Text(f.file.family.Program(), s))
		f.statement(s)
	}
}

func (f *function) primitive(name string, args ...string) {
	f.line("%s(%s)", f.flame(name), strings.Join(args, ", "))
}

func allGeneral(refs ...program.Ref) bool {
	for _, r := range refs {
		if r.Structure != program.General {
			return false
		}
	}
	return true
}

func beta(overwrite bool) string {
	if overwrite {
		return "0"
	}
	return "1"
}

func (f *function) statement(stmt program.Stmt) {
	switch s := stmt.(type) {
	case program.MulAdd:
		f.mulAdd(s)
	case program.Add:
		f.add(s)
	case program.Scale:
		f.scale(s)
	case program.Multiply:
		f.apply(s.Dst, s.T, s.Right, "ScaleRows", trmmPath)
	case program.Solve:
		f.apply(s.Dst, s.T, s.Right, "DivideRows", trsmPath)
	case program.Call:
		f.call(s)
	case program.ArgMax:
		f.line("%s[0] = %s(%s)", f.view(s.Dst), f.flame("ArgMax"), f.view(s.Column))
	case program.Swap:
		f.swap(s)
	case program.Assign:
		f.assign(s)
	case program.Require:
		f.require(s)
	default:
		panic(fmt.Sprintf("emit: unknown statement %T", stmt))
	}
}

// mulAdd prints the plainest primitive that fits.
func (f *function) mulAdd(s program.MulAdd) {
	name := "MulAdd"
	if allGeneral(s.A, s.B) {
		switch s.Dst.Structure {
		case program.General:
			name = "Gemm"
		case program.Lower, program.SymmetricLower:
			name, s.Dst.Structure = "Gemmt", program.Lower
		case program.Upper, program.SymmetricUpper:
			name, s.Dst.Structure = "Gemmt", program.Upper
		}
	}
	f.primitive(name, f.scalar(s.Alpha), f.view(s.A), f.view(s.B), beta(s.Overwrite), f.view(s.Dst))
}

func (f *function) add(s program.Add) {
	switch {
	case s.Alpha == program.Const(0) && allGeneral(s.Dst):
		f.primitive("Scale", "0", f.view(s.Dst))
	case s.Src == nil:
		f.primitive("AddIdentity", f.scalar(s.Alpha), beta(s.Overwrite), f.view(s.Dst))
	case s.Overwrite && s.Alpha == program.Const(1) && allGeneral(s.Dst, *s.Src):
		f.primitive("Copy", f.view(s.Dst), f.view(*s.Src))
	default:
		f.primitive("Add", f.scalar(s.Alpha), f.view(*s.Src), beta(s.Overwrite), f.view(s.Dst))
	}
}

func (f *function) scale(s program.Scale) {
	switch {
	case s.SkipZero:
		f.line("if pivot := %s; pivot != 0 {", f.scalar(s.By))
		f.primitive("Divide", f.view(s.Dst), "pivot")
		f.line("}")
	case s.Divide:
		f.primitive("Divide", f.view(s.Dst), f.scalar(s.By))
	case allGeneral(s.Dst):
		f.primitive("Scale", f.scalar(s.By), f.view(s.Dst))
	default:
		f.primitive("AddIdentity", "0", f.scalar(s.By), f.view(s.Dst))
	}
}

// apply prints a multiplication or a solve in place: by the primitive for a
// diagonal t, or else by the Left or Right of the package at path.
func (f *function) apply(dst, t program.Ref, right bool, diagonal, path string) {
	switch {
	case t.Structure == program.Diagonal:
		dst.Trans = right
		f.primitive(diagonal, f.view(t), f.view(dst))
	case right:
		f.line("%s(%s, %s)", f.use(path, "Right"), f.view(dst), f.view(t))
	default:
		f.line("%s(%s, %s)", f.use(path, "Left"), f.view(t), f.view(dst))
	}
}

func (f *function) swap(s program.Swap) {
	if s.Dst.Trans = s.Right; s.Right == s.Inverse {
		f.primitive("Permute", f.view(s.Pivots), f.view(s.Dst))
	} else {
		f.line("%s(%s, %s)", f.support("Unpermute"), f.view(s.Pivots), f.view(s.Dst))
	}
}

func (f *function) assign(s program.Assign) {
	switch name := s.Dst.Operand; {
	case !f.isScalar(f.Operand(name)):
		f.line("%s.Set(0, 0, %s)", f.matrix(s.Dst), f.scalar(s.Value))
	case f.declared[name]:
		f.line("%s = %s", f.variables[name], f.scalar(s.Value))
	default:
		f.declared[name] = true
		f.line("%s := %s", f.variables[name], f.typed(s.Value, additive))
	}
}

func (f *function) require(s program.Require) {
	if triangle, _ := s.Value.(program.Ref); s.Condition == program.Nonsingular {
		f.failIf(fmt.Sprintf("%s(%q, %s) != nil", f.support("ZeroOnDiagonal"), f.RefName(triangle), f.matrix(triangle)))
		return
	}
	switch value := f.typed(s.Value, additive); s.Condition {
	case program.NonZero:
		f.failIf(value + " == 0")
	case program.Positive:
		f.failIf("!(" + value + " > 0)")
	case program.Normal:
		f.failIf(fmt.Sprintf("!%s(%s)", f.support("Normal"), value))
	}
}

func (f *function) failIf(condition string) {
	f.line("if %s {\n%s\n}", condition, f.returning("0", "false"))
}

func (f *function) call(s program.Call) {
	callee := f.byName[s.Operation]
	var args []string
	result := ""
	for i, o := range callee.op.Operands {
		switch arg := s.Args[i]; {
		case callee.isResult(o):
			result, f.declared[arg.Operand] = f.variables[arg.Operand], true
		case callee.isScalar(o):
			args = append(args, f.element(arg))
		case isTriangular(o):
			args = append(args, f.view(arg))
		default:
			args = append(args, f.matrix(arg))
		}
	}
	plan := "nil"
	if callee == f.routine && f.planned {
		plan = "plan.Inner"
	}
	call := fmt.Sprintf("%s(%s, %s)", callee.name, strings.Join(args, ", "), plan)
	switch fails := callee.fails(); {
	case result != "" && fails:
		f.line("%s, ok := %s", result, call)
		f.failIf("!ok")
	case result != "":
		f.line("%s := %s", result, call)
	case fails:
		f.failIf("!" + call)
	default:
		f.line("%s", call)
	}
}
