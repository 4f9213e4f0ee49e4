package emit

import (
	"maps"
	"path"
	"slices"
	"strings"
)

// supportCode holds the small functions that emitted code may need. NAME stands for
// the function's name, and PREFIX followed by a kind for that of another.
var supportCode = map[string]string{
	"Power": `
// NAME returns x·baseⁿ, one factor at a time, so that it overflows only if the result does.
func NAME[T flame.Float](x, base T, n int) T {
	for ; n > 0 && x != 0; n-- {
		x *= base
	}
	return x
}`,
	"Normal": `
// NAME reports whether x is finite and far enough from zero to have all its digits.
func NAME[T flame.Float](x T) bool {
	return math.Abs(float64(x)) <= math.MaxFloat64 && math.Abs(float64(4/x)) <= math.MaxFloat64
}`,
	"Temporary": `
// NAME returns a matrix of undefined elements in room, which grows as needed.
func NAME[T flame.Float](room *PREFIXRoom[T], rows, cols int) flame.Matrix[T] {
	if room.data == nil || len(*room.data) < rows*cols {
		room.release()
		log := bits.Len(uint(max(rows*cols, 1) - 1))
		if room.data, _ = room.pool(log).Get().(*[]T); room.data == nil {
			data := make([]T, 1<<log)
			room.data = &data
		}
	}
	return flame.RowMajor(rows, cols, *room.data, cols)
}`,
	"Room": `
// NAME is borrowed memory. New memory would have to be cleared and collected, and would be in no cache.
type NAME[T flame.Float] struct{ data *[]T }

func (room *NAME[T]) release() {
	if room.data != nil {
		room.pool(bits.Len(uint(len(*room.data) - 1))).Put(room.data)
	}
}

func (*NAME[T]) pool(log int) *sync.Pool { return &PREFIXPools[unsafe.Sizeof(T(0))/8][log] }`,
	"Pools": `
// NAME holds idle memory, by its precision and the logarithm of its length.
var NAME [2][bits.UintSize]sync.Pool`,
	"Trace": `
// NAME returns the sum of the diagonal of m.
func NAME[T flame.Float](m flame.Matrix[T]) (sum T) {
	for i := range m.Rows() {
		sum += m.At(i, i)
	}
	return sum
}`,
	"Unpermute": `
// NAME undoes flame.Permute.
func NAME[T flame.Float](pivots []int, m flame.Matrix[T]) {
	for i := len(pivots) - 1; i >= 0; i-- {
		flame.Permute(pivots[i:i+1], m.Slice(i, m.Rows(), 0, m.Cols()))
	}
}`,
	"ZeroOnDiagonal": `
// NAME returns an error if the diagonal of m holds a zero.
func NAME[T flame.Float](name string, m flame.Matrix[T]) error {
	for i := range min(m.Rows(), m.Cols()) {
		if m.At(i, i) == 0 {
			return fmt.Errorf("diagonal element %d of %s is zero: %w", i, name, flame.ErrSingular)
		}
	}
	return nil
}`,
}

// support returns the name of a function of supportCode, which will be printed.
func (w *file) support(kind string) string {
	w.supports[kind] = w.Prefix + kind
	for other := range supportCode {
		if strings.Contains(supportCode[kind], "PREFIX"+other) {
			w.support(other)
		}
	}
	return w.supports[kind]
}

func (w *file) printSupport() {
	for _, kind := range slices.Sorted(maps.Keys(w.supports)) {
		code := supportCode[kind]
		for _, standard := range []string{"math", "math/bits", "fmt", "sync", "unsafe"} {
			if strings.Contains(code, path.Base(standard)+".") {
				w.imports[standard] = true
			}
		}
		w.line("%s", strings.NewReplacer("NAME", w.supports[kind], "PREFIX", w.Prefix).Replace(code))
	}
}
