package threshold

// The runtime cannot stop a goroutine inside a kernel. This much work takes one
// about 100 µs at most, even from main memory.
const (
	CallElements = 1 << 15 // that are contiguous
	CallStrided  = 1 << 11 // elements that may each cost a page walk
	CallRows     = 1 << 10 // each may miss the caches, however short it is
	CallProducts = 1 << 20 // multiplications in a run of tiles
	CallStream   = 1 << 16 // elements that are read in order and not written
	CallLUPanel  = 1 << 17 // elements
	CallTriangle = 384     // rows of a panel that is solved for, or multiplied

	CallSubstitute = 384 // rows of a vector that is solved for
	CallCholesky   = 384 // order of a matrix of which a call factors some columns
	CallInverse    = 128 // order of a triangle that is inverted as one solve
	CallSmallLU    = 160 // rows of a matrix that is factored whole

	CallHornerSteps                             = 1 << 15 // in each lane
	CallCompensatedPoints, CallCompensatedSteps = 64, 256
)

// CallCholeskyCols returns how many columns that is.
func CallCholeskyCols[N int](order N) N {
	if order <= 256 {
		return 64
	}
	return 16
}
