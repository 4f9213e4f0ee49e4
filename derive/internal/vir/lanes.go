package vir

// A Permuter is a [Machine] that can address lanes by a number that is known
// only at run time. Kernels that need one are left out on other machines.
//
// Lanes are numbered through a run of vectors, of at most 64 bytes on a target
// without mask registers.
type Permuter interface {
	// FirstSelected finds the first lane that the masks select. There must be one.
	FirstSelected(dst Int, masks []Mask)
	// OneLane selects the lane if it lies in the given vector of the run, and otherwise none.
	OneLane(m Mask, lane Int, vector int)
	// LaneIndex prepares the index with which Pick fills dst from one lane of src.
	LaneIndex(index Vec, lane Int)
	Pick(dst, src, index Vec)
}
