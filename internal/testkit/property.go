package testkit

import (
	"flag"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

// Check is [rapid.Check] with a seed that follows from the test's name, unless
// -rapid.seed gives one. A stray access fails the property, so that it is shrunk.
func Check(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	setDefault(t, "rapid.seed", strconv.Itoa(int(crc32.ChecksumIEEE([]byte(t.Name()))>>1|1)))
	if os.Getenv("GOFLAME_LONG_TESTS") == "1" {
		setDefault(t, "rapid.checks", "3000")
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	rapid.Check(t, property)
}

// setDefault gives a flag that the user has left alone another value until the test ends.
func setDefault(t *testing.T, name, value string) {
	if f := flag.Lookup(name); f.Value.String() == f.DefValue {
		if err := f.Value.Set(value); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = f.Value.Set(f.DefValue) })
	}
}

// DrawRand returns a source of elements, layouts and flags.
func DrawRand(t *rapid.T) *rand.Rand { return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1)) }
