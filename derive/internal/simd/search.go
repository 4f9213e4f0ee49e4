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

// A RunSearch finds the first run of vectors that holds the largest magnitude, with less work
// for a vector than a [Search], and fewer registers. It treats NaNs and zeros in the same way.
type RunSearch struct {
	f                    *Func
	largest, where, sign Vec
	inRun                []Vec // several, so that no maximum waits for the one before
	runs                 Int
}

// NewRunSearch starts a search that takes 3 + chains vector registers.
func (f *Func) NewRunSearch(chains int) RunSearch {
	s := RunSearch{f, f.Constant(0), f.Constant(0), f.Constant(math.Copysign(0, -1)), nil, f.Int(Const(0))}
	for range chains {
		s.inRun = append(s.inRun, f.Constant(0))
	}
	return s
}

// Next takes the next vectors, which it overwrites.
func (s RunSearch) Next(vs []Vec) {
	for i, v := range vs {
		largest := s.inRun[i%len(s.inRun)]
		s.f.VecOp(Abs, v, v, s.sign)
		s.f.VecOp(Max, largest, v, largest)
	}
}

// EndRun ends a run and starts the next.
func (s RunSearch) EndRun() {
	f, size := s.f, s.inRun[0]
	f.Scope(func() {
		for _, v := range s.inRun[1:] {
			f.VecOp(Max, size, size, v)
		}
		number, larger := f.Vec(), f.Mask()
		f.Convert(number, s.runs)
		f.CompareLanes(larger, size, Greater, s.largest)
		f.VecOp(Max, s.largest, size, s.largest)
		f.Blend(s.where, number, larger)
	})
	for _, v := range s.inRun {
		f.Fill(v, 0)
	}
	f.IntOp(AddInt, s.runs, Const(1))
}

// Result ends the search and returns the number of the run in a new register.
func (s RunSearch) Result() Int {
	s.f.Convert(s.inRun[0], s.runs)
	return Search{f: s.f, largest: s.largest, where: s.where, position: s.inRun[0], step: s.sign}.Result()
}
