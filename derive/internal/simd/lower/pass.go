package lower

import (
	"fmt"
	"slices"

	"github.com/goflame/goflame/derive/internal/simd"
)

// inChunks is the placement for what lies between two searches, on a matrix whose long
// columns are cut into chunks. Its single elements lie apart, in the matrix Top.
type inChunks struct {
	f     *simd.Func
	block int // columns
	unit  int // divides the rows of every chunk
}

// Pass lowers the end of a blocked iteration, for each block of up to width columns: the last division
// in the block, the update of the columns beyond it, and the search that starts the next iteration.
// It goes down the rows once, and leaves the swaps to its caller. Its arguments are a kernel.Pass.
func Pass(f *simd.Func, loop Loop, width, unit int) {
	steps := unroll(loop, columnSizes(loop, width+1), width+1)
	var block simd.Int
	f.Scope(func() { block = f.Sum(simd.Arg("Block"), 1) }) // dead once it has been compared
	f.Switch(block, 1, width+1, func(n int) {
		p := inChunks{f, n - 1, unit}
		f.Comment(fmt.Sprint("A block of ", p.block))
		newStripStep(steps[p.block], p.block, width+1) // or it does not start with a search
		if p.block == 0 {
			p.update(nil, simd.Vec{})
			return
		}
		ops := opsBeyond(loop, p.block)
		long := slices.IndexFunc(ops, func(o op) bool { return o.dst.isRun() })
		if long < 0 || slices.ContainsFunc(ops[long:], func(o op) bool { return !o.dst.isRun() }) {
			refuse("%s does not update the rows below its block last", loop.Variant.Name)
		}
		factor := p.startDivision(newStripStep(steps[p.block-1], p.block-1, width+1).skipZero)
		var cols simd.Int
		f.Scope(func() { cols = f.Int(simd.Arg("Cols")) }) // dead once it has been compared
		f.IfElse(simd.Above(cols, 0), func() {
			p.updateTop(ops[:long])
			p.update(ops[long:], factor)
		}, func() { p.scale(simd.Mul, factor) })
	})
}

// startDivision returns what the block's last column has yet to be multiplied by.
func (p inChunks) startDivision(skipZero bool) simd.Vec {
	f, factor := p.f, p.f.Vec()
	f.Scope(func() { f.Broadcast(factor, f.At(p.column("Top", "TopCol", p.block-1), p.block-1)) })
	toFactor(f, factor, skipZero, func() { p.scale(simd.Div, factor) })
	return factor
}

// column returns a new register that points at column j of a matrix.
func (p inChunks) column(base string, stride simd.Arg, j int) simd.Ptr {
	column := p.f.Ptr(base)
	if j > 0 {
		p.f.Skip(column, stride, simd.Const(j))
	}
	return column
}

// scale applies op to the block's last column.
func (p inChunks) scale(op simd.VecOp, factor simd.Vec) {
	f := p.f
	f.Scope(func() {
		column, ahead, vs := p.column("A", "ACol", p.block-1), f.Bytes(simd.Arg("Ahead")), f.Vecs(min(p.unit/f.Lanes, 4))
		p.eachChunk(column, len(vs), func() {
			p.load(vs, column, ahead)
			p.scaleAt(op, vs, factor, column)
		}, func() {})
	})
}

func (p inChunks) scaleAt(op simd.VecOp, vs []simd.Vec, factor simd.Vec, column simd.Ptr) {
	for _, v := range vs {
		p.f.VecOp(op, v, v, factor)
	}
	p.store(column, vs)
}

func (p inChunks) load(vs []simd.Vec, column simd.Ptr, ahead simd.Int) {
	for i, v := range vs {
		at := p.f.At(column, i*p.f.Lanes)
		if p.f.Load(v, at, simd.All); p.f.Lanes > 1 && at.Offset%64 == 0 {
			at.Index, at.Scale = ahead, 1
			p.f.Prefetch(at)
		}
	}
}

func (p inChunks) store(column simd.Ptr, vs []simd.Vec) {
	for i, v := range vs {
		p.f.Store(p.f.At(column, i*p.f.Lanes), v, simd.All)
	}
}

// eachChunk walks row down the matrix. It calls body for so many vectors at a time, and then after each chunk.
func (p inChunks) eachChunk(row simd.Ptr, vectors int, body, then func()) {
	f, left := p.f, p.f.Int(simd.Arg("Rows"))
	f.Until(simd.Compare{X: left, Is: simd.Less, Y: simd.Const(1)}, func() {
		f.Scope(func() {
			f.Repeat(p.chunkRows(left), vectors*f.Lanes, func() {
				body()
				f.Advance(row, f.Elems(vectors*f.Lanes))
			})
		})
		f.Scope(then)
		f.Skip(row, simd.Arg("Gap"))
		f.IntOp(simd.SubInt, left, simd.Arg("ChunkRows"))
	})
}

// chunkRows returns a new register with the rows of a chunk, given how many are left from its start.
func (p inChunks) chunkRows(left simd.Int) simd.Int {
	rows := p.f.Int(simd.Arg("ChunkRows"))
	p.f.If(simd.Compare{X: left, Is: simd.Less, Y: rows}, func() { p.f.IntOp(simd.SetInt, rows, left) })
	return rows
}

// updateTop applies ops, which are for the block's rows of one column, to each column beyond it.
func (p inChunks) updateTop(ops []op) {
	if len(ops) == 0 {
		return
	}
	f := p.f
	f.Scope(func() {
		f.If(simd.Above(f.Int(simd.Arg("Leads")), 0), func() {
			stride, column := f.Bytes(simd.Arg("TopCol")), p.column("Top", "TopCol", p.block)
			block := inMemory{f: f, columns: f.Rows(f.Ptr("Top"), stride, p.block)}
			f.Repeat(f.Int(simd.Arg("Cols")), 1, func() {
				block.arithmetic(ops, nil, func(c cell) simd.Addr {
					if c.col.at == p.block {
						return f.At(column, c.row.at)
					}
					return block.at(c)
				}, simd.All, nil)
				f.Advance(column, stride)
			})
		})
	})
}

// update holds a few rows of the block in registers while it applies products to each column beyond.
// Of the first it keeps only the largest magnitude in each chunk, and then searches the chunk that wins.
func (p inChunks) update(products []op, factor simd.Vec) {
	f := p.f
	const otherVecs = 6                        // two factors, and the search
	vectors := min(p.unit/f.Lanes, f.Lanes, 4) // more would spill the registers of portable Go
	for (p.block+1)*vectors+otherVecs > f.Target().Vecs {
		vectors /= 2
	}
	chunk := f.NewInt()
	f.Scope(func() {
		search := f.NewRunSearch(min(f.Target().Vecs-(p.block+1)*vectors-otherVecs+1, vectors))
		row, stride, ahead := f.Ptr("A"), f.Bytes(simd.Arg("ACol")), f.Bytes(simd.Arg("Ahead"))
		top, topStride := p.column("Top", "TopCol", p.block), f.Bytes(simd.Arg("TopCol"))
		p.eachChunk(row, vectors, func() {
			column, block, vs := f.Clone(row), f.Tile(p.block, vectors, simd.All).Vecs, f.Vecs(vectors)
			for j, multipliers := range block {
				if p.load(multipliers, column, ahead); j == p.block-1 {
					p.scaleAt(simd.Mul, multipliers, factor, column)
				}
				f.Advance(column, stride)
			}
			p.load(vs, column, ahead)
			if p.block == 0 {
				search.Next(vs)
				return
			}
			element := f.Factor()
			apply := func(elements simd.Ptr) {
				for _, o := range products {
					f.Broadcast(element, f.At(elements, o.y.row.at))
					for i, v := range vs {
						f.VecOp(o.kind.vecOp(), v, element, block[o.x.col.at][i])
					}
				}
				p.store(column, vs)
			}
			apply(top)
			search.Next(vs)
			elements := f.Clone(top)
			f.Repeat(f.Sum(simd.Arg("Cols"), -1), 1, func() {
				f.Advance(column, stride)
				f.Advance(elements, topStride)
				p.load(vs, column, ahead)
				apply(elements)
			})
		}, search.EndRun)
		f.IntOp(simd.SetInt, chunk, search.Result())
	})
	f.StoreInt(f.Ptr("Found"), simd.Const(0), chunk)
	p.searchChunk(chunk)
}

func (p inChunks) searchChunk(chunk simd.Int) {
	f := p.f
	column, left, search := p.column("A", "ACol", p.block), f.Int(simd.Arg("Rows")), f.NewSearch()
	f.Skip(column, chunk, simd.Arg("Gap"))
	f.IntOp(simd.MulInt, chunk, simd.Arg("ChunkRows"))
	f.Skip(column, chunk)
	f.IntOp(simd.SubInt, left, chunk)
	f.Repeat(p.chunkRows(left), f.Lanes, func() {
		v := f.Vec()
		f.Load(v, f.At(column, 0), simd.All)
		search.Next(v)
		f.Advance(column, f.Elems(f.Lanes))
	})
	f.StoreInt(f.Ptr("Found"), simd.Const(1), search.Result())
}
