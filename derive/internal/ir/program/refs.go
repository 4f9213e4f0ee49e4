package program

// AccessOf returns how a statement uses the block at index i of its [Refs].
func AccessOf(stmt Stmt, i int, operation func(name string) *Operation) Access {
	overwrites := false
	switch s := stmt.(type) {
	case Call:
		return operation(s.Operation).Operands[i].Access
	case Require:
		return In
	case MulAdd:
		overwrites = s.Overwrite
	case Add:
		overwrites = s.Overwrite
	case Assign, ArgMax:
		overwrites = true
	}
	if i > 0 {
		return In
	} else if overwrites {
		return Out
	}
	return InOut
}

// MapRefs returns s with f applied to every block that it mentions.
func MapRefs(s Stmt, f func(Ref) Ref) Stmt {
	switch s := s.(type) {
	case MulAdd:
		s.Dst, s.A, s.B, s.Alpha = f(s.Dst), f(s.A), f(s.B), mapScalar(s.Alpha, f)
		return s
	case Add:
		if s.Dst, s.Alpha = f(s.Dst), mapScalar(s.Alpha, f); s.Src != nil {
			s.Src = new(f(*s.Src))
		}
		return s
	case Scale:
		s.Dst, s.By = f(s.Dst), mapScalar(s.By, f)
		return s
	case Multiply:
		return Multiply{f(s.Dst), f(s.T), s.Right}
	case Solve:
		return Solve{f(s.Dst), f(s.T), s.Right}
	case Call:
		args := make([]Ref, len(s.Args))
		for i, arg := range s.Args {
			args[i] = f(arg)
		}
		return Call{s.Operation, args}
	case ArgMax:
		return ArgMax{f(s.Dst), f(s.Column)}
	case Swap:
		s.Dst, s.Pivots = f(s.Dst), f(s.Pivots)
		return s
	case Assign:
		return Assign{f(s.Dst), mapScalar(s.Value, f)}
	case Require:
		return Require{mapScalar(s.Value, f), s.Condition}
	}
	return s
}

func mapScalar(x Scalar, f func(Ref) Ref) Scalar {
	switch x := x.(type) {
	case Ref:
		return f(x)
	case Neg:
		return Neg{mapScalar(x.X, f)}
	case Sqrt:
		return Sqrt{mapScalar(x.X, f)}
	case Trace:
		return Trace{f(x.Of)}
	case Binary:
		return Binary{x.Op, mapScalar(x.X, f), mapScalar(x.Y, f)}
	case Power:
		return Power{mapScalar(x.Base, f), x.Exponent}
	}
	return x
}

// MapExtents returns x with f applied to the span of every size in it.
func MapExtents(x Scalar, f func(Span) Span) Scalar {
	switch x := x.(type) {
	case Extent:
		return Extent{x.Dim, f(x.Span)}
	case Neg:
		return Neg{MapExtents(x.X, f)}
	case Binary:
		return Binary{x.Op, MapExtents(x.X, f), MapExtents(x.Y, f)}
	case Power:
		return Power{MapExtents(x.Base, f), Extent{x.Exponent.Dim, f(x.Exponent.Span)}}
	}
	return x
}
