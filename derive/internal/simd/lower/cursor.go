package lower

import "github.com/goflame/goflame/derive/internal/simd"

// A cursor walks a matrix with any strides, in straight-line code.
type cursor struct {
	f                *simd.Func
	at               simd.Ptr
	rowStep, colStep simd.Int // in bytes
	row, col         int
}

// newCursor starts at the first element of the operand that an argument points at.
func newCursor(f *simd.Func, field string) *cursor {
	return &cursor{f: f, at: f.Ptr(field), rowStep: f.Bytes(simd.Arg(field + "Row")), colStep: f.Bytes(simd.Arg(field + "Col"))}
}

// seek returns the address of a cell, and moves only if no scaled index reaches it.
func (c *cursor) seek(to cell) simd.Addr {
	scale := func(n int) bool { return n == 1 || n == 2 || n == 4 }
	switch down, right := to.row.at-c.row, to.col.at-c.col; {
	case scale(right):
		c.moveTo(to.row.at, c.col)
		return simd.Addr{Ptr: c.at, Index: c.colStep, Scale: right}
	case scale(down):
		c.moveTo(c.row, to.col.at)
		return simd.Addr{Ptr: c.at, Index: c.rowStep, Scale: down}
	}
	c.moveTo(to.row.at, to.col.at)
	return simd.Addr{Ptr: c.at}
}

func (c *cursor) moveTo(row, col int) {
	c.move(c.rowStep, row-c.row)
	c.move(c.colStep, col-c.col)
	c.row, c.col = row, col
}

func (c *cursor) move(step simd.Int, times int) {
	f, op := c.f, simd.AddInt
	if times < 0 {
		op, times = simd.SubInt, -times
	}
	f.Scope(func() {
		if times > 2 {
			step = f.Int(step)
			f.IntOp(simd.MulInt, step, simd.Const(times))
			times = 1
		}
		for range times {
			f.IntOp(op, c.at.Reg, step)
		}
	})
}
