package crosstest

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"unsafe"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/driver/gemm"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/testkit"
)

// The runtime cannot stop a goroutine in a kernel. At 1 ns for an operation on a
// vector, or 25 ns for a line from main memory, these bounds are under a millisecond.
const mostOperations, mostLines = 1 << 19, 1 << 15

// lines returns how many cache lines a matrix of float64 may span.
func lines(rows, cols, rowStride, colStride int) int {
	const line = 8
	rowStride, colStride = max(rowStride, -rowStride), max(colStride, -colStride)
	run := func(n, stride int) int { return (n-1)*min(stride, line)/line + 1 }
	if colStride > rowStride {
		rows, cols, rowStride, colStride = cols, rows, colStride, rowStride
	}
	if rowStride < line {
		return run(rows, rowStride) + 1
	}
	return rows * run(cols, colStride)
}

// count replaces the kernels whose work grows with their arguments by ones that only report it.
func count(t *testing.T, report func(kind string, operations, lines int)) {
	set, lanes := asm.SlotsOf[float64](), asm.Lanes[float64]()
	for _, slot := range reflect.ValueOf(set).Fields() {
		saved := reflect.ValueOf(slot.Elem().Interface())
		t.Cleanup(func() { slot.Elem().Set(saved) })
	}
	for i := range 2 * kernel.MaxVectors * kernel.MaxRows {
		partial, vectors, rows := i%2, i/2%kernel.MaxVectors+1, i/2/kernel.MaxVectors+1
		cols := vectors * lanes
		set.Product.ByShape[partial][vectors-1][rows-1] = func(a *kernel.Product) {
			m, n := rows, cols*a.Tiles
			report("Product", a.Tiles*a.K*rows*vectors, lines(m, a.K, a.ARow, 1)+lines(a.K, n, max(a.BRow, n), 1)+lines(m, n, a.CRow, 1))
		}
	}
	for i := range kernel.DotRows {
		set.Dots[i] = func(a *kernel.Dots) {
			m := (i + 1) * a.Tiles
			report("Dots", m*(a.K/lanes+4), lines(m, a.K, a.AStep, 1)+lines(m, 1, a.YStep, 1))
		}
		set.AddRows[i] = set.Dots[i]
	}
	*set.Solve = func(a *kernel.Solve) {
		report("Solve", a.Rows*a.Rows/2*((a.Cols-1)/lanes+1), lines(a.Rows, a.Rows, a.LRow/8, a.LCol/8)/2+2*lines(a.Rows, a.Cols, a.BRow/8, 1))
	}
	*set.Multiply = *set.Solve
	*set.CholBlocks = func(a *kernel.Triangle) {
		report("CholBlocks", (a.To-a.From)*a.To*(a.Order-a.From)/lanes, lines(a.Order, a.Order, a.ARow, a.ACol))
	}
	*set.Block = func(a *kernel.Block) {
		report("Block", a.Rows*a.K*((a.Cols-1)/lanes+1), lines(a.Rows, a.K, a.ARow, a.ACol)+lines(a.K, a.Cols, a.BRow, 1)+lines(a.Rows, a.Cols, a.CRow, 1))
	}
	*set.Pack = func(a *kernel.Copy) {
		report("Pack", a.Rows, lines(a.Rows, a.Cols, a.SrcRow, 1)+lines(a.Rows, a.Cols, max(a.DstRow, a.Cols), 1))
	}
	*set.Transpose = func(a *kernel.Copy) {
		report("Transpose", a.Rows, lines(a.Rows, a.Cols, a.SrcRow, 1)+lines(a.Cols, a.Rows, a.DstRow, 1))
	}
	*set.Interleave = func(a *kernel.Interleave) {
		report("Interleave", a.Rows, lines(a.Rows, a.Cols, a.Cols, 1)+lines(a.Cols, a.Rows, a.Stride, 1))
	}
	*set.Deinterleave = *set.Interleave
	*set.Pass = func(a *kernel.Pass) {
		report("Pass", a.Rows*(a.Block+1)*(a.Cols+1)/lanes, (a.Block+a.Cols)*a.Rows/8)
	}
	*set.Scal = func(a *kernel.Map) { report("Scal", a.N, lines(a.N, 1, a.IncX, 1)) }
	*set.Swap = func(a *kernel.Swap) { report("Swap", a.Count, 2*a.Count*lines(1, a.Cols, a.ARow, 1)) }
	*set.Panel = func(a *kernel.Panel) {
		clear(unsafe.Slice((*int)(a.Pivots), a.Cols)) // the caller goes on to use them
		report("Panel", a.Rows*a.Cols*(a.Cols+3)/2/lanes, lines(a.Cols, a.Rows, a.ACol, 1))
	}
	*set.Strips = func(a *kernel.Small) {
		clear(unsafe.Slice((*int)(a.Pivots), a.Cols))
		report("Strips", a.Rows*a.Cols*(a.Cols/lanes/3+5), lines(a.Rows, a.Cols, a.ARow, 1))
	}
	substitute := func(a *kernel.Substitute) {
		n := a.Blocks * kernel.SubstituteBlock
		report("Substitute", n*n/2, lines(n, n, a.LRow, a.LCol)/2+lines(n, 1, a.XRow, 1))
	}
	*set.SubstituteRows, *set.SubstituteColumns, *set.SubstituteStrided = substitute, substitute, substitute
	*set.Horner = func(a *kernel.Horner) { report("Horner", a.N*((a.Points-1)/lanes+1), (a.N+2*a.Points)/8) }
	*set.Compensated = func(a *kernel.Compensated) {
		report("Compensated", 11*a.N*((a.Points-1)/lanes+1), (a.N+3*a.Points)/8)
	}
	*set.HornerBlocks = func(a *kernel.HornerBlocks) { report("HornerBlocks", a.N/lanes, a.N/8) }
}

// eachCache runs f with the blocks for a small and for the largest second cache, whatever this processor has.
func eachCache(f func()) {
	defer func(size int) { gemm.SecondCache = size }(gemm.SecondCache)
	for _, gemm.SecondCache = range []int{256 << 10, 2 << 20} {
		f()
	}
}

// Package blas has the same test for levels 1 and 2.
func TestKernelCallsAreShort(t *testing.T) {
	testkit.SkipIfShort(t)
	defer flame.SetMaxThreads(flame.SetMaxThreads(1))
	w := newWorkbench(1 << 22)
	testkit.EachISA(t, func(t *testing.T) {
		if asm.Active.String() == "go" {
			t.Skip("the runtime can stop Go code anywhere")
		}
		var current string
		called := map[string]bool{}
		count(t, func(kind string, operations, lines int) {
			if called[kind] = true; (operations > mostOperations || lines > mostLines) && current != "" {
				t.Errorf("%s, strides from %d: one call of %s does %d operations on %d cache lines", current, w.leastStride, kind, operations, lines)
				current = ""
			}
		})
		eachCache(func() {
			for _, shape := range [][2]int{{1, 64}, {2, 64}, {8, 1}, {20, 64}, {40, 1}, {250, 1}} {
				w.leastStride = shape[1]
				w.extremes(shape[0], func(what string) { current = what })
			}
			current = "squares"
			w.squares()
		})
		for _, kind := range []string{"Product", "Solve", "CholBlocks", "Dots", "Pack", "Transpose", "Scal", "Swap", "Interleave", "Panel", "Pass", "Strips", "Substitute", "Horner", "Compensated", "HornerBlocks"} {
			if !called[kind] {
				t.Errorf("%s was never called", kind)
			}
		}
	})
}

// The runtime cannot stop its own clear and copy either, so a slice of any length goes through package move.
func TestNoUnboundedClearOrCopy(t *testing.T) {
	testkit.SkipIfShort(t)
	bounded := map[string]int{
		"internal/driver/move/slices.go":   2, // the pieces
		"blas/level1.go":                   1, // a few hundred elements
		"internal/routine/eigen/spread.go": 1, // the reflectors of one window
		"internal/routine/qr/leaf.go":      2, // arrays
	}
	t.Chdir(root)
	found := map[string]int{}
	err := filepath.WalkDir(".", func(name string, _ fs.DirEntry, err error) error {
		name = filepath.ToSlash(name)
		if err != nil || layer(path.Dir(name)) < 0 || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		for node := range ast.Preorder(file) {
			if call, ok := node.(*ast.CallExpr); ok {
				if f, ok := call.Fun.(*ast.Ident); ok && (f.Name == "clear" || f.Name == "copy") {
					found[name]++
				}
			}
		}
		return err
	})
	if err != nil || !maps.Equal(found, bounded) {
		t.Errorf("calls of clear and copy: %v, error %v; known to be short: %v", found, err, bounded)
	}
}
