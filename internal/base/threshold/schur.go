package threshold

// The sizes of the Schur form and of the eigenvectors of a general matrix.
var (
	// HessenbergPanel is how many columns are reduced before the rest of the matrix is updated.
	HessenbergPanel = 24
	// MultishiftOrder is the order from which early deflation and many shifts pay.
	MultishiftOrder = 75
	// EnoughDeflated is the percentage of a window whose deflation makes another try better than a sweep.
	EnoughDeflated = 25
	WindowScale    = 20
	ShiftShare     = 66
	Misses         = 1000
	Steps          = 32
)

const (
	// FamiliarOrder is the order up to which the Hessenberg reduction keeps gonum's order of operations.
	FamiliarOrder = 32
	// Up to ChaseBulges bulges travel together, ChaseSteps rows at a time. Their window then fits the first cache.
	ChaseBulges, ChaseSteps = 8, 64
	// ChainCols is how many columns outside that window stay in the first cache while all its bulges pass.
	ChainCols = 32
	// SwapReach is how far from two diagonal blocks their exchange is applied directly.
	SwapReach = 128
	// DeflationCols is how many rows or columns are multiplied by the Schur vectors of a window at a time.
	DeflationCols = 1024
	// Eigenvectors are found EigenvectorCols at a time, in blocks of EigenvectorRows rows.
	EigenvectorCols, EigenvectorRows = 64, 24
	// QuasiTriangularOrder is the order up to which a Sylvester equation with 2×2 blocks is solved without products.
	QuasiTriangularOrder = 13
)

// MostDeflationWindow bounds [DeflationWindow].
const MostDeflationWindow = 256

// DeflationWindow returns the order of the window in which a matrix of order n is searched for early deflations.
func DeflationWindow(n int) int { return min(12+n/WindowScale, MostDeflationWindow) }

// Shifts returns how many eigenvalues of such a window serve as shifts.
func Shifts(window int) int { return window * ShiftShare / 100 }
