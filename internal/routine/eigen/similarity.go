package eigen

import (
	"math"
	"unsafe"

	"github.com/goflame/goflame/internal/asm"
	"github.com/goflame/goflame/internal/kernel"
)

// A similarity is H = Zᵀ·A·Z on its way to the Schur form. Both matrices are from
// [borrowBordered], and Z is stored transposed, so that a reflector combines contiguous rows.
//
// If Z is empty, only the unreduced diagonal block in hand is kept up to date. That
// block gets the same arithmetic either way, and so the eigenvalues get the same bits.
type similarity struct {
	h, zt       matrix
	crew        *crew // nil on one thread
	isImpatient bool  // see [similarity.patience]
}

func (s *similarity) isWhole() bool { return !s.zt.Empty() }

func (s *similarity) at(i, j int) float64 { return *s.h.Ptr(i, j) }

// A band reads the three middle diagonals of H by their rows, with less arithmetic than a matrix.
type band struct {
	data unsafe.Pointer
	step int // bytes from one diagonal element to the next
}

const elementBytes = 8

func (s *similarity) band() band { return band{s.h.Data(), elementBytes * (s.h.RowStride() + 1)} }

func (b band) sub(k int) float64   { return *(*float64)(unsafe.Add(b.data, k*b.step-elementBytes)) }
func (b band) main(k int) float64  { return *(*float64)(unsafe.Add(b.data, k*b.step)) }
func (b band) super(k int) float64 { return *(*float64)(unsafe.Add(b.data, k*b.step+elementBytes)) }

// A span is the rows, or the columns, from lo up to end.
type span struct{ lo, end int }

func (s span) size() int { return s.end - s.lo }

func isSafeSquare(sum float64) bool { return kernel.LeastSquares < sum && sum < kernel.MostSquares }

// setReflector makes r take (x, y, z) to (β, 0, 0). With z = 0 it leaves its third row alone.
func setReflector(r *kernel.Reflector, x, y, z float64) (beta float64) {
	if y == 0 && z == 0 {
		*r = kernel.Reflector{}
		return x
	}
	squares := float64(y*y) + z*z
	length := math.Sqrt(squares)
	if !isSafeSquare(squares) {
		length = math.Hypot(y, z)
	}
	large, small := math.Abs(x), length
	if large < small {
		large, small = small, large
	}
	if large < 0x1p-900 {
		const scale = 0x1p600
		return setReflector(r, scale*x, scale*y, scale*z) / scale
	}
	small /= large
	// The sign of a zero may depend on elements that are not kept up to date, and adding 0 drops it.
	beta = float64(math.Copysign(large, -(x+0)) * math.Sqrt(1+small*small))
	tau, inverse := (beta-x)/beta, 1/(x-beta)
	v1, v2 := y*inverse, z*inverse
	r.V1, r.V2, r.T0, r.T1, r.T2 = v1, v2, tau, tau*v1, tau*v2
	return beta
}

// A window is the part of H near the diagonal that reflectors are applied to at once: the
// rows from top on and the columns up to end. The rest waits for [similarity.spread].
type window struct {
	h               matrix
	top, end, lanes int
}

func wholeVectors(n int) int {
	lanes := asm.Lanes[float64]()
	return (n + lanes - 1) & -lanes
}

func newWindow(h matrix, top, end int) window {
	return window{h, top, wholeVectors(end), asm.Lanes[float64]()}
}

// reflect applies r to the three rows from k on, and to those columns down to row last.
// It takes the rows from column first on, and from a little earlier, where they must be zero.
func (w *window) reflect(r *kernel.Reflector, k, first, last int) {
	first &= -w.lanes
	var args kernel.Bulge
	args.Left, args.Right, args.Reflector = w.h.Address(k, first), w.h.Address(last, k), unsafe.Pointer(r)
	args.ARow, args.Rows, args.Cols = w.h.RowStride(), last+1-w.top, w.end-first
	asm.Bulge().Call(&args)
}

// chase takes steps of the bulge in row k, for as many reflectors as the kernel can find, and returns their number.
func (w *window) chase(k int, reflectors []kernel.Reflector) (done int) {
	var args kernel.Chase
	args.A, args.Reflectors, args.Done = w.h.Data(), unsafe.Pointer(&reflectors[0]), unsafe.Pointer(&done)
	args.ARow, args.K, args.Top, args.End, args.Count = w.h.RowStride(), k, w.top, w.end, len(reflectors)
	asm.Chase().Call(&args)
	return done
}
