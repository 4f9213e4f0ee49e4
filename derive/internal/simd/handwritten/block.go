package handwritten

import "github.com/goflame/goflame/derive/internal/simd"

// Block writes a whole product of matrices that are in cache. It goes down each panel of B
// in turn. The tallest tile of v vectors has tileRows[v−1] rows, and served gives the shape that stands in for another.
func Block(f *simd.Func, tileRows []int, served func(Shape) Shape) {
	done, widest := f.Int(simd.Const(0)), len(tileRows)
	f.Until(simd.Compare{X: done, Is: simd.NotLess, Y: simd.Arg("Cols")}, func() {
		var cols simd.Int // dead once a panel has its mask
		f.Scope(func() {
			cols = f.Int(simd.Arg("Cols"))
			f.IntOp(simd.SubInt, cols, done)
			// A last tile of one vector would wait for its loads.
			nextPiece(f, cols, widest*f.Lanes, max(widest-1, 2)*f.Lanes, f.Lanes)
		})
		f.Switch(cols, f.Lanes, widest, func(vectors int) {
			whole, partial := served(Shape{Vectors: vectors}), served(Shape{Vectors: vectors, Partial: true})
			panel := func(shape Shape) func() {
				return func() {
					last := simd.All
					if shape.Partial {
						last = f.Mask()
						f.IntOp(simd.SubInt, cols, simd.Const((vectors-1)*f.Lanes))
						f.FirstLanes(last, cols)
					}
					downPanel(f, done, tileRows[vectors-1], vectors, last, vectors == widest && !shape.Partial && f.Lanes > 1)
				}
			}
			if whole == partial {
				panel(whole)()
			} else {
				f.IfElse(simd.Compare{X: cols, Is: simd.Equal, Y: simd.Const(vectors * f.Lanes)}, panel(whole), panel(partial))
			}
			f.IntOp(simd.AddInt, done, simd.Const(vectors*f.Lanes))
		})
	})
}

// nextPiece cuts n down to most, or to fewer if that would leave no more than scrap.
func nextPiece(f *simd.Func, n simd.Int, most, fewer, scrap int) {
	f.If(simd.Above(n, most), func() {
		set := func(to int) func() { return func() { f.IntOp(simd.SetInt, n, simd.Const(to)) } }
		f.IfElse(simd.Above(n, most+scrap), set(most), set(fewer))
	})
}

// nextTile cuts n down to most, or to its larger half if it makes only two tiles.
func nextTile(f *simd.Func, n simd.Int, most int) {
	var from func(rows int)
	from = func(rows int) {
		set := func() { f.IntOp(simd.SetInt, n, simd.Const(rows)) }
		if 2*(rows-1) <= most {
			set()
		} else {
			f.IfElse(simd.Above(n, 2*(rows-1)), set, func() { from(rows - 1) })
		}
	}
	f.If(simd.Above(n, most), func() { from(most) })
}

// downPanel runs the tiles of the panel that starts at column first. Only the
// main kind of panel, which does most of the work, is worth more than one loop.
func downPanel(f *simd.Func, first simd.Int, tallest, vectors int, last simd.Mask, isMain bool) {
	left, a, c := f.Int(simd.Arg("Rows")), f.Ptr("A"), f.Ptr("C")
	aRow, aCol, bRow := f.Bytes(simd.Arg("ARow")), f.Bytes(simd.Arg("ACol")), f.Bytes(simd.Arg("BRow"))
	f.Skip(c, first)
	f.Until(simd.Compare{X: left, Is: simd.Equal, Y: simd.Const(0)}, func() {
		var rows simd.Int // dead once a tile is chosen
		f.Scope(func() {
			rows = f.Int(left)
			nextTile(f, rows, tallest)
		})
		f.Switch(rows, 1, tallest, func(rows int) {
			tile := f.Tile(rows, vectors, last)
			tile.Each(func(v simd.Vec) { f.Fill(v, 0) })
			f.Scope(func() {
				b := f.Ptr("B")
				f.Skip(b, first)
				k, lhs := f.Int(simd.Arg("K")), f.Rows(f.Clone(a), aRow, rows)
				if isMain {
					f.If(simd.Compare{X: aCol, Is: simd.Equal, Y: f.Elems(1)}, func() { mainRounds(f, tile, k, lhs, b, bRow) })
				}
				Accumulate(f, simd.MulAdd, tile, k, lhs, aCol, b, bRow)
			})
			update(f, tile, c, "CRow")
			f.IntOp(simd.SubInt, left, simd.Const(rows))
			f.If(simd.Above(left, 0), func() {
				f.Skip(a, simd.Arg("ARow"), simd.Const(rows))
				f.Skip(c, simd.Arg("CRow"), simd.Const(rows))
			})
		})
	})
}

// mainRounds is [inRounds], with or without the prefetches that the argument Ahead asks for.
func mainRounds(f *simd.Func, tile simd.Tile, k simd.Int, a simd.Rows, b simd.Ptr, bRow simd.Int) {
	f.IfElse(isPositive(f, "Ahead"), func() {
		ahead := f.Bytes(simd.Arg("Ahead"))
		inRounds(f, tile, k, a, b, bRow, func(int) {
			for offset := 0; offset < len(tile.Vecs[0])*f.Lanes*f.ElemSize; offset += cacheLine {
				f.Prefetch(simd.Addr{Ptr: b, Index: ahead, Scale: 1, Offset: offset})
			}
		})
	}, func() { inRounds(f, tile, k, a, b, bRow, func(int) {}) })
}
