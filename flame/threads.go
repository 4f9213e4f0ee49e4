package flame

import "github.com/goflame/goflame/internal/base/workers"

// SetMaxThreads caps the number of goroutines that work on one call, the
// caller's included, and returns the previous cap. With n = 0, the default,
// a large call uses GOMAXPROCS of them. The environment variable
// GOFLAME_THREADS sets the cap at start-up. No result depends on it.
//
// Calls that run at the same time share the n − 1 helpers.
//
// SetMaxThreads panics if n is negative.
func SetMaxThreads(n int) (previous int) {
	if n < 0 {
		panic("flame: negative number of threads")
	}
	return workers.SetLimit(n)
}
