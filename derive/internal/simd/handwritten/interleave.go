package handwritten

import "github.com/goflame/goflame/derive/internal/simd"

// Interleave writes the transposing copy of a tall matrix, from its columns to rows with no
// gaps between them, or with back set the other way. It takes a band of Lanes rows at a time.
func Interleave(f *simd.Func, back bool) {
	unrolledCols := max(f.Lanes, 8)
	w := interleaver{f, back, f.Ptr("ByRows"), f.Ptr("ByColumns"), f.Ptr("ByRows"), f.Bytes(simd.Arg("Stride"))}
	f.Skip(w.ahead, simd.Arg("Ahead"))
	var cols simd.Int
	f.Scope(func() { cols = f.Int(simd.Arg("Cols")) }) // dead once it has been compared
	f.IfElse(simd.Above(cols, unrolledCols), w.wide, func() { f.Switch(cols, 1, unrolledCols, w.narrow) })
}

type interleaver struct {
	f                    *simd.Func
	back                 bool
	rows, columns, ahead simd.Ptr
	stride               simd.Int // of the columns
}

// narrow has the number of columns as a constant, and so no address to compute.
func (w interleaver) narrow(cols int) {
	f, whole := w.f, (cols-1)&-w.f.Lanes
	columns := f.Rows(w.columns, w.stride, cols)
	if permuter, ok := f.Machine.(simd.Permuter); ok && f.Target().Masks > 0 && 2 <= cols && cols <= 5 {
		w.byBlends(permuter, columns, cols)
		return
	}
	w.eachBand(cols-whole, columns.Ptrs, func(m simd.Mask) {
		square := func(first, n int, m simd.Mask) {
			w.square(n, m, func(i int) simd.Addr { return f.At(w.rows, i*cols+first) }, func(j int) simd.Addr { return columns.At(first+j, 0) })
		}
		square(whole, cols-whole, m)
		for first := 0; first < whole; first += f.Lanes {
			square(first, f.Lanes, simd.All)
		}
		w.prefetch(cols)
		f.Advance(w.rows, f.Elems(cols*f.Lanes))
	})
}

// byBlends is for rows so short that a square would be mostly waste. It takes a band as whole vectors. In those the
// elements of a column lie in different lanes, so blends gather them in one, and a permutation puts them in order.
// If the columns are a power of two, that is so once each lane has changed places with lane xor the vector's number.
func (w interleaver) byBlends(p simd.Permuter, columns simd.Rows, cols int) {
	f := w.f
	indices, masks := f.Vecs(cols), map[int]simd.Mask{}
	twist := func(v int) int { return v * (1 - cols%2) }
	lanes := make([][]int, cols) // the bits of those that each column has in each vector
	for j, index := range indices {
		lanes[j] = make([]int, cols)
		from := make([]byte, f.Lanes)
		for i := range from {
			v, lane := (i*cols+j)/f.Lanes, (i*cols+j)%f.Lanes
			lane ^= twist(v)
			if lanes[j][v] |= 1 << lane; w.back {
				from[i] = byte(lane)
			} else {
				from[lane] = byte(i)
			}
		}
		p.LaneIndices(index, from)
		for _, bits := range lanes[j] {
			if _, ok := masks[bits]; !ok {
				masks[bits] = f.Mask()
				p.SomeLanes(masks[bits], bits)
			}
		}
	}
	w.eachBand(f.Lanes, columns.Ptrs, func(simd.Mask) {
		in, out := f.Vecs(cols), f.Vec()
		blend := func(bits func(k int) int) {
			f.Move(out, in[0])
			for k := 1; k < cols; k++ {
				f.Blend(out, in[k], masks[bits(k)])
			}
		}
		exchange := func(x simd.Vec, v int) {
			for bits := twist(v); bits > 0; bits &= bits - 1 {
				f.Exchange(x, x, bits&-bits)
			}
		}
		for k, x := range in {
			if w.back {
				f.Load(x, f.At(w.rows, k*f.Lanes), simd.All)
				exchange(x, k)
			} else {
				f.Load(x, columns.At(k, 0), simd.All)
				p.Pick(x, x, indices[k])
			}
		}
		for k := range cols {
			if w.back {
				blend(func(v int) int { return lanes[k][v] })
				p.Pick(out, out, indices[k])
				f.Store(columns.At(k, 0), out, simd.All)
			} else {
				blend(func(j int) int { return lanes[j][k] })
				exchange(out, k)
				f.Store(f.At(w.rows, k*f.Lanes), out, simd.All)
			}
		}
		w.prefetch(cols)
		f.Advance(w.rows, f.Elems(cols*f.Lanes))
	})
}

func (w interleaver) wide() {
	f, cols := w.f, w.f.Int(simd.Arg("Cols"))
	rowStride, whole := f.Bytes(cols), f.Sum(cols, -1)
	f.IntOp(simd.AndInt, whole, simd.Const(-f.Lanes))
	f.IntOp(simd.SubInt, cols, whole)
	f.Switch(cols, 1, f.Lanes, func(edge int) {
		walk := func(p simd.Ptr, stride simd.Int) func(int) simd.Addr {
			return func(i int) simd.Addr {
				if i > 0 {
					f.Advance(p, stride)
				}
				return f.At(p, 0)
			}
		}
		edgeColumn := cols
		f.IntOp(simd.SetInt, edgeColumn, whole)
		f.IntOp(simd.MulInt, edgeColumn, w.stride)
		w.eachBand(edge, []simd.Ptr{w.columns}, func(m simd.Mask) {
			row, column := f.Clone(w.rows), f.Clone(w.columns)
			f.Skip(row, whole)
			f.Advance(column, edgeColumn)
			w.square(edge, m, walk(row, rowStride), walk(column, w.stride))
			w.prefetch(edge)
			f.IntOp(simd.SetInt, column.Reg, w.columns.Reg)
			f.Repeat(f.Int(whole), f.Lanes, func() {
				f.IntOp(simd.SetInt, row.Reg, w.rows.Reg)
				w.square(f.Lanes, simd.All, walk(row, rowStride), walk(column, w.stride))
				w.prefetch(f.Lanes)
				f.Advance(column, w.stride)
				f.Advance(w.rows, f.Elems(f.Lanes))
			})
			f.IntOp(simd.SetInt, w.rows.Reg, row.Reg) // the last whole vector of the last row
			f.Advance(w.rows, f.Elems(f.Lanes+edge))
		})
	})
}

// eachBand calls band, which moves on in the rows, with a mask for the edge: the last columns, which fill no
// more than a vector. It must take those first, so that what it stores past the end of a row is overwritten.
func (w interleaver) eachBand(edge int, columns []simd.Ptr, band func(m simd.Mask)) {
	f, left, m := w.f, w.f.Int(simd.Arg("Rows")), simd.All
	next := func(m simd.Mask) {
		f.Scope(func() { band(m) })
		for _, p := range columns {
			f.Advance(p, f.Elems(f.Lanes))
		}
	}
	if edge < f.Lanes {
		m = f.MaskFirst(simd.Const(edge))
	}
	if m.Partial && f.Target().Masks == 0 {
		// Masks are slow, and the edge may run on into the next rows while a band of them is left.
		f.IntOp(simd.SubInt, left, simd.Const(f.Lanes))
		f.Repeat(left, f.Lanes, func() { next(simd.All) })
		f.IntOp(simd.AddInt, left, simd.Const(f.Lanes))
	}
	f.Until(simd.Compare{X: left, Is: simd.Less, Y: simd.Const(1)}, func() {
		if f.IntOp(simd.SubInt, left, simd.Const(f.Lanes)); f.Lanes > 1 {
			f.If(simd.Compare{X: left, Is: simd.Less, Y: simd.Const(0)}, func() { // the last band overlaps the one before
				f.Skip(w.rows, left, simd.Arg("Cols"))
				for _, p := range columns {
					f.Skip(p, left)
				}
			})
		}
		next(m)
	})
}

// square copies a vector of each of so many columns. It asks for the addresses in order.
func (w interleaver) square(cols int, m simd.Mask, row, column func(int) simd.Addr) {
	f := w.f
	from, fromMask, height, to, toMask, width := column, simd.All, cols, row, m, f.Lanes
	if w.back {
		from, fromMask, height, to, toMask, width = to, toMask, width, from, fromMask, height
	}
	f.Scope(func() {
		block := f.Vecs(f.Lanes)
		for i := range height {
			f.Load(block[i], from(i), fromMask)
		}
		f.TransposeCorner(block, height, width)
		for j := range width {
			f.Store(to(j), block[j], toMask)
		}
	})
}

// prefetch keeps pace with so many vectors.
func (w interleaver) prefetch(vectors int) {
	if f := w.f; f.Lanes > 1 {
		for i := 0; i < vectors*f.Lanes; i += 64 / f.ElemSize {
			f.Prefetch(f.At(w.ahead, i))
		}
		f.Advance(w.ahead, f.Elems(vectors*f.Lanes))
	}
}
