package simd

import "math"

// A Search finds the first element of largest magnitude in a stream of vectors.
// It ignores NaNs, and gives 0 if nothing exceeds zero. Positions are counted
// in floating point, so in single precision a stream must be shorter than 2²⁴.
type Search struct {
	f                    *Func
	largest, where       Vec // for each lane
	position, step, sign Vec
}

// NewSearch starts a search.
func (f *Func) NewSearch() Search {
	s := Search{f, f.Constant(0), f.Constant(0), f.Vec(), f.Constant(float64(f.Lanes)), f.Constant(math.Copysign(0, -1))}
	f.Iota(s.position)
	return s
}

// NewLaneSearch starts a search of its own in each lane. [Search.ResultIn] ends it.
func (f *Func) NewLaneSearch() Search {
	return Search{f, f.Constant(0), f.Constant(0), f.Constant(0), f.Constant(1), f.Constant(math.Copysign(0, -1))}
}

// ResultIn ends the search and sets dst to the position that one lane found.
func (s Search) ResultIn(dst Int, lane int) {
	for distance := 1; distance <= lane; distance *= 2 {
		if lane&distance != 0 {
			s.f.Exchange(s.where, s.where, distance)
		}
	}
	s.f.Truncate(dst, s.where)
}

// Back says that the first vector starts n lanes before the elements. Those lanes must hold zeros.
func (s Search) Back(n Int) {
	s.f.Scope(func() {
		back := s.f.Vec()
		s.f.Convert(back, n)
		s.f.VecOp(Sub, s.position, s.position, back)
	})
}

// Next takes the next vector.
func (s Search) Next(v Vec) {
	f := s.f
	f.Scope(func() {
		size, larger := f.Vec(), f.Mask()
		f.VecOp(Abs, size, v, s.sign)
		f.CompareLanes(larger, size, Greater, s.largest)
		if f.Lanes == 1 {
			f.Blend(s.largest, size, larger) // shares the branch below
		} else {
			f.VecOp(Max, s.largest, size, s.largest)
		}
		f.Blend(s.where, s.position, larger)
		f.VecOp(Add, s.position, s.position, s.step)
	})
}

// Result ends the search and returns the position in a new register.
func (s Search) Result() Int {
	f, first := s.f, s.where
	if f.Lanes > 1 {
		// The position has passed every element, so it loses in the lanes that do not win.
		overall, wins := s.step, f.Mask()
		first = s.position
		f.Move(overall, s.largest)
		f.Reduce(Max, overall)
		f.CompareLanes(wins, s.largest, Equal, overall)
		f.Blend(first, s.where, wins)
		f.Reduce(Min, first)
	}
	result := f.NewInt()
	f.Truncate(result, first)
	return result
}
