package lapack

// Programs may recover and compare these, so they are gonum's to the letter.
const (
	badLdA     = "lapack: bad leading dimension of A"
	badLdB     = "lapack: bad leading dimension of B"
	badLenIpiv = "lapack: bad length of ipiv"
	badTrans   = "lapack: bad Trans"
	mLT0       = "lapack: m < 0"
	nLT0       = "lapack: n < 0"
	nrhsLT0    = "lapack: nrhs < 0"
	shortA     = "lapack: insufficient length of a"
	shortB     = "lapack: insufficient length of b"
)

// gonum meets a bad pivot as an index out of range, part of the way through.
const badIpiv = "lapack: pivot out of range"

func require(ok bool, complaint string) {
	if !ok {
		panic(complaint)
	}
}
