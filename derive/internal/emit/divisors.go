package emit

import (
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
)

// divides reports whether the operation divides by the named number, or by the stored diagonal of the named matrix.
func (r *routine) divides(name string) bool {
	for _, v := range r.op.Variants {
		body := slices.Concat(v.Init, v.Unblocked)
		for _, final := range v.Final {
			body = append(body, final.Body...)
		}
		for _, s := range body {
			if slices.ContainsFunc(r.divisors(s), func(ref program.Ref) bool { return ref.Operand == name && !ref.Structure.Unit() }) {
				return true
			}
		}
	}
	return false
}

func (r *routine) divisors(stmt program.Stmt) []program.Ref {
	switch s := stmt.(type) {
	case program.Solve:
		return []program.Ref{s.T}
	case program.Scale:
		return denominators(s.By, s.Divide)
	case program.MulAdd:
		return denominators(s.Alpha, false)
	case program.Add:
		return denominators(s.Alpha, false)
	case program.Assign:
		if !r.sums {
			return denominators(s.Value, false)
		}
	case program.Call:
		var refs []program.Ref
		for i, o := range r.byName[s.Operation].op.Operands {
			if callee := r.byName[s.Operation]; callee != r && callee.divides(o.Name) {
				refs = append(refs, s.Args[i])
			}
		}
		return refs
	}
	return nil
}

// denominators returns the factors that x is divided by, and its other factors too if it is itself below the line.
func denominators(x program.Scalar, below bool) []program.Ref {
	switch x := x.(type) {
	case program.Ref:
		if below {
			return []program.Ref{x}
		}
	case program.Neg:
		return denominators(x.X, below)
	case program.Binary:
		below = below && (x.Op == '*' || x.Op == '/')
		return append(denominators(x.X, below), denominators(x.Y, below || x.Op == '/')...)
	}
	return nil
}
