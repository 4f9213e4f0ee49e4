package simd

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

	// The rest are only for a target with mask registers.

	// LaneIndices prepares the index with which Pick fills each lane i from lane from[i].
	LaneIndices(index Vec, from []byte)
	// SomeLanes selects the lanes whose bits are set.
	SomeLanes(m Mask, bits int)
	// Key gives each live lane of the given vector
	// of a run its magnitude, with the lane's number in place of the last bits, and the others 0.
	// So the LargerKey of all names a lane that is nearly the largest, and is an index for Pick.
	Key(dst, src, spare Vec, vector int, live Mask)
	LargerKey(dst, x, y Vec)
}
