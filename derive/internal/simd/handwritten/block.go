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
					downPanel(f, done, tileRows[vectors-1], vectors, last)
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

// downPanel runs the tiles of the panel that starts at column first.
func downPanel(f *simd.Func, first simd.Int, tallest, vectors int, last simd.Mask) {
	left, a, c := f.Int(simd.Arg("Rows")), f.Ptr("A"), f.Ptr("C")
	aRow, aCol, bRow := f.Bytes(simd.Arg("ARow")), f.Bytes(simd.Arg("ACol")), f.Bytes(simd.Arg("BRow"))
	f.Skip(c, first)
	f.Until(simd.Compare{X: left, Is: simd.Equal, Y: simd.Const(0)}, func() {
		var rows simd.Int // dead once a tile is chosen
		f.Scope(func() {
			rows = f.Int(left)
			nextPiece(f, rows, tallest, (tallest+1)/2, tallest/2-1)
		})
		f.Switch(rows, 1, tallest, func(rows int) {
			tile := f.Tile(rows, vectors, last)
			tile.Each(func(v simd.Vec) { f.Fill(v, 0) })
			f.Scope(func() {
				b := f.Ptr("B")
				f.Skip(b, first)
				Accumulate(f, simd.MulAdd, tile, f.Int(simd.Arg("K")), f.Rows(f.Clone(a), aRow, rows), aCol, b, bRow)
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
