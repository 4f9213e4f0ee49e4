package threshold

// The least work that pays for another thread.
const (
	ThreadProducts        = 1 << 18 // multiplications in level 3
	ThreadComplexProducts = 1 << 16
	ThreadElements        = 1 << 16 // elements of a matrix that are each read once
	ThreadSwaps           = 1 << 15 // elements that change places
	ThreadHornerSteps     = 1 << 19
)
