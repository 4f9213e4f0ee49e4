package threshold

// The sizes at which symmetric eigenvalues and singular values change their method.
const (
	// ClassicalOrder is the largest order whose vectors come from the QR iteration alone,
	// which gives them gonum's signs.
	ClassicalOrder = 32
	// DivideLeaf is the largest order that divide and conquer leaves to the QR iteration.
	DivideLeaf = 12
	// Above these orders, values alone are found by divide and conquer.
	DivideEigenvalues, DivideSingularValues = 48, 28
	// SecularRoots is how many roots of a secular equation are sought together.
	SecularRoots = 32
	// ReflectInCache is the longest reflector that is applied in a bundle, not in a block.
	ReflectInCache = 200
	// FormStep is by how many rows and columns the orthogonal factor of a band grows at a time.
	FormStep = 3 * BandWidth
	// ReflectStrip is how many of its columns go through the bundles together, and CallBundles how many of those make a call.
	ReflectStrip, CallBundles = 64, 64
	// DivideDense is the largest order whose own vectors are found, when they are to multiply a full basis.
	DivideDense = 400
	// MultipoleRoots is the most roots whose rotation is applied as a dense matrix. MultipoleLeaf is the fewest in a box.
	MultipoleRoots, MultipoleLeaf = 256, 30
	// MultipoleStrip is the most columns that go through a rotation together.
	MultipoleStrip = 128
	// BandWidth is the number of diagonals above the main one in the band that a large matrix goes through.
	BandWidth = 32
	// The way to a band multiplies by a symmetric matrix in tiles of SlabRows×SlabCols.
	SlabRows, SlabCols = 24, 384
	// BandSweeps is how many bulges are chased one behind the other, so that they share what is in the cache.
	BandSweeps = 8
	// CallCondense is how many elements one call of a reduction's kernel takes.
	CallCondense = CallElements / 4
	// ThreadCondense is the fewest elements of a matrix for each thread that reduces it.
	ThreadCondense = 1 << 16
	// ThreadDivide is the least order whose halves, roots and vectors are shared among threads.
	// Each thread that is started needs as many rows.
	ThreadDivide = 128
	// TinySpectral is the largest order that is reduced by plain loops.
	TinySpectral = 10
	// So many steps of QR with pivots, and of Cholesky with pivots, share one update of the rest.
	PivotedBlock, SemidefiniteBlock = 16, 32
)

// A BandOrder is the order above which a reduction goes through a band, for values alone and with vectors.
type BandOrder struct{ Values, Vectors int }

// Band has those orders. They are later for a symmetric matrix, of which a single stage reads only half.
var Band = struct{ Symmetric, General BandOrder }{BandOrder{1400, 1600}, BandOrder{600, 1200}}

// TriangleFirst reports whether a rows×cols matrix is so tall that its singular values are
// best found from its triangular factor. The signs of the vectors depend on it, so it is gonum's rule.
func TriangleFirst(rows, cols int) bool { return rows >= int(1.6*float64(cols)) }

// PivotsByColumns reports whether QR with pivots is faster on a copy with contiguous columns.
func PivotsByColumns(rows, cols int) bool { return rows >= cols && rows > 64 }

// OneBlock reports whether a rows×cols matrix is so tall that its reflectors are best applied all at once.
func OneBlock(rows, cols int) bool { return rows/4 >= cols }

// CondenseParts returns into how many parts a pass over so many elements is cut.
// Each has sums of its own, so it must not depend on the number of threads.
func CondenseParts(elements int) int {
	parts := 1
	for parts < 16 && elements >= ThreadCondense*parts*parts {
		parts *= 2
	}
	return parts
}
