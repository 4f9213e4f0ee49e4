package simd

import "slices"

// Stream walks the pointers over n contiguous elements and uses n up. It calls
// body for each whole vector, and once more with a mask for the rest.
func (f *Func) Stream(n Int, ptrs []Ptr, body func(m Mask)) {
	f.Repeat(n, f.Lanes, func() {
		body(All)
		for _, p := range ptrs {
			f.Advance(p, f.Elems(f.Lanes))
		}
	})
	if f.Lanes > 1 {
		f.If(Above(n, 0), func() { body(f.MaskFirst(n)) })
	}
}

// UpTo calls do for each lane of m, which has all lanes or the first n < Lanes.
func (f *Func) UpTo(n Int, m Mask, do func(i int)) {
	var from func(i int)
	from = func(i int) {
		do(i)
		switch {
		case !m.Partial && i+1 < f.Lanes:
			from(i + 1)
		case m.Partial && i+2 < f.Lanes:
			f.If(Above(n, i+1), func() { from(i + 1) })
		}
	}
	from(0)
}

// Reduce combines the lanes of v by op, and leaves the result in all of them.
func (f *Func) Reduce(op VecOp, v Vec) {
	f.Scope(func() {
		other := f.Vec()
		for distance := f.Lanes / 2; distance > 0; distance /= 2 {
			f.Exchange(other, v, distance)
			f.VecOp(op, v, v, other)
		}
	})
}

// Transpose transposes the square block whose rows are given. It renames
// registers instead of moving them, so it updates the slice.
func (f *Func) Transpose(rows []Vec) { f.TransposeCorner(rows, f.Lanes, f.Lanes) }

// TransposeCorner is [Func.Transpose] for a block of which only the first height rows and width columns matter.
func (f *Func) TransposeCorner(rows []Vec, height, width int) {
	spare := f.Vec()
	for distance := 1; distance < f.Lanes; distance *= 2 {
		for i := range rows {
			if j := i | distance; j != i && i&-distance < height && i%distance < width {
				f.Unzip(spare, rows[j], rows[i], rows[j], distance)
				rows[i], spare = spare, rows[i]
			}
		}
	}
}

// TransposeInPlace is [Func.Transpose] with row i left in the register that it started in.
func (f *Func) TransposeInPlace(rows []Vec) {
	f.Scope(func() {
		now := slices.Clone(rows)
		f.Transpose(now)
		spare := f.Vec()
		for i, home := range rows {
			if j := slices.Index(now, home); j != i {
				if j >= 0 {
					f.Move(spare, home)
					f.Move(home, now[i])
					f.Move(now[i], spare)
					now[j] = now[i]
				} else {
					f.Move(home, now[i])
				}
				now[i] = home
			}
		}
	})
}

// Rows addresses equally spaced rows with one pointer for every three.
type Rows struct {
	f      *Func
	Ptrs   []Ptr
	stride Int
}

// Rows addresses n rows that start at first, which it takes over, and lie stride bytes apart.
func (f *Func) Rows(first Ptr, stride Int, n int) Rows {
	ptrs := []Ptr{first}
	for len(ptrs)*3 < n {
		next := Ptr{f.Int(stride), first.Base}
		f.IntOp(MulInt, next.Reg, Const(3))
		f.Advance(next, ptrs[len(ptrs)-1].Reg)
		ptrs = append(ptrs, next)
	}
	return Rows{f, ptrs, stride}
}

// At addresses element j of row i.
func (r Rows) At(i, j int) Addr { return Addr{r.Ptrs[i/3], r.stride, i % 3, j * r.f.ElemSize} }

// Advance moves every row by a number of bytes.
func (r Rows) Advance(bytes Operand) {
	for _, p := range r.Ptrs {
		r.f.Advance(p, bytes)
	}
}

// Tile is a block of a matrix in registers: Vecs[i][j] is vector j of row i.
type Tile struct {
	f    *Func
	Vecs [][]Vec
	last Mask
}

// Tile returns a new tile. In memory, the last vector of each row has only the lanes in last.
func (f *Func) Tile(rows, vectors int, last Mask) Tile {
	t := Tile{f: f, last: last}
	for range rows {
		t.Vecs = append(t.Vecs, f.Vecs(vectors))
	}
	return t
}

func (t Tile) mask(j int) Mask {
	if j == len(t.Vecs[0])-1 {
		return t.last
	}
	return All
}

// Each calls do for every register.
func (t Tile) Each(do func(v Vec)) {
	for _, row := range t.Vecs {
		for _, v := range row {
			do(v)
		}
	}
}

// Over calls do for every register with its place in the matrix that starts at p.
func (t Tile) Over(p Ptr, rowStride Arg, do func(v Vec, a Addr, m Mask)) {
	t.f.Scope(func() {
		p, stride := t.f.Clone(p), t.f.Bytes(rowStride)
		for i, row := range t.Vecs {
			if i > 0 {
				t.f.Advance(p, stride)
			}
			for j, v := range row {
				do(v, t.f.At(p, j*t.f.Lanes), t.mask(j))
			}
		}
	})
}

// In is [Tile.Over] for rows that are already addressed.
func (t Tile) In(rows Rows, do func(v Vec, a Addr, m Mask)) {
	for i, row := range t.Vecs {
		for j, v := range row {
			do(v, rows.At(i, j*t.f.Lanes), t.mask(j))
		}
	}
}

// Load fills the tile from the matrix that starts at p.
func (t Tile) Load(p Ptr, rowStride Arg) { t.Over(p, rowStride, t.f.Load) }

// Store writes the tile to the matrix that starts at p.
func (t Tile) Store(p Ptr, rowStride Arg) {
	t.Over(p, rowStride, func(v Vec, a Addr, m Mask) { t.f.Store(a, v, m) })
}

// RankOne applies op, MulAdd or MulSub, with the product of the current column
// of a and the row at b.
func (t Tile) RankOne(op VecOp, a Rows, b Ptr) { t.RankOneAt(op, a, 0, b) }

// RankOneAt is [Tile.RankOne] for a later column of an a with contiguous rows.
func (t Tile) RankOneAt(op VecOp, a Rows, column int, b Ptr) {
	f := t.f
	f.Scope(func() {
		row, element := f.Vecs(len(t.Vecs[0])), f.Factor()
		for j, v := range row {
			f.Load(v, f.At(b, j*f.Lanes), t.mask(j))
		}
		for i, sums := range t.Vecs {
			f.Broadcast(element, a.At(i, column))
			for j, sum := range sums {
				f.VecOp(op, sum, element, row[j])
			}
		}
	})
}
