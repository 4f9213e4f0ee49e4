package threshold

// The sizes of the Schur form, and of the eigenvectors of a general matrix.
const (
	// Up to FamiliarOrder the results are rounded as gonum's are, which keeps their order and signs.
	FamiliarOrder = 32
	// HessenbergPanel is how many columns are reduced before the rest of the matrix is updated.
	HessenbergPanel = 24
	// MultishiftOrder is the order from which early deflation and many shifts pay.
	MultishiftOrder = 150
	// A block of such a matrix that is smaller than LastWindow is taken as one deflation window.
	LastWindow = 100
	// MostDeflationWindow bounds [DeflationWindow].
	MostDeflationWindow = 256
	// Up to ChaseBulges bulges travel together, ChaseSteps rows at a time. Their window then fits the first cache.
	ChaseBulges, ChaseSteps = 8, 32
	// ChainCols is how many columns outside that window stay in the first cache while all its bulges pass.
	ChainCols = 32
	// ChainRows is the least number of rows above the window that pay for being transposed.
	ChainRows = 8
	// SchurRowsPerThread is how many rows of a matrix keep one thread busy.
	SchurRowsPerThread = 128
	// SwapReach is how far from two diagonal blocks their exchange is applied directly.
	SwapReach = 128
	// DeflationCols is how many rows or columns are multiplied by the Schur vectors of a window at a time.
	DeflationCols = 1024
	// Eigenvectors are found EigenvectorCols at a time, in blocks of EigenvectorRows rows.
	EigenvectorCols, EigenvectorRows = 64, 24
	// QuasiTriangularOrder is the order up to which a Sylvester equation with 2×2 blocks is solved a row of blocks at a time.
	QuasiTriangularOrder = 24
)

// DeflationWindow returns how many rows of a matrix of order n are searched for early deflations.
func DeflationWindow(n int) int { return min(4+n/20, MostDeflationWindow) }

// SkipsSweep reports whether so much of a window has deflated that another search is better than a sweep.
func SkipsSweep(deflated, window int) bool { return 2*deflated >= window }
