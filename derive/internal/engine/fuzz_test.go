package engine_test

import (
	"errors"
	"testing"

	"github.com/goflame/goflame/derive/internal/emit"
	"github.com/goflame/goflame/derive/internal/engine"
	"github.com/goflame/goflame/derive/internal/spec"
	"github.com/goflame/goflame/derive/specs"
)

// FuzzDerive checks that whatever parses is either refused with a position or emitted as well-formed Go.
func FuzzDerive(f *testing.F) {
	for _, name := range []string{"poly", "trsv", "lupiv", "ttmm", "syrk"} {
		src, _ := specs.Source(name)
		f.Add(src)
	}
	f.Fuzz(func(t *testing.T, src []byte) {
		derived, err := engine.Derive("f", src)
		if _, placed := errors.AsType[*spec.Error](err); placed {
			return
		}
		if err == nil {
			_, err = emit.Package(derived, emit.PackageOptions{Name: "p"})
		}
		if err != nil {
			t.Fatal(err)
		}
	})
}
