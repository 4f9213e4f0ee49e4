package derive_test

import (
	"errors"
	"io"
	"strings"
	"sync"
	"testing"

	"github.com/goflame/goflame/derive"
)

func polyFamily(t *testing.T) *derive.Family {
	t.Helper()
	spec, err := derive.Parse("poly.flame", []byte(poly))
	if err != nil {
		t.Fatal(err)
	}
	family, err := spec.Derive()
	if err != nil {
		t.Fatal(err)
	}
	return family
}

func TestErrors(t *testing.T) {
	family := polyFamily(t)
	for _, name := range []string{"", "_", "func", "my-poly"} {
		if files, err := family.Emit(name); err == nil || files != nil {
			t.Errorf("Emit(%q) gave %d files and the error %v", name, len(files), err)
		}
	}
	for _, o := range []derive.Options{{Variant: "6"}, {Format: "pdf"}, {Step: "0"}, {Index: "top"}} {
		var out strings.Builder
		if err := family.Render(&out, o); err == nil || out.Len() > 0 {
			t.Errorf("Render with %+v wrote %d bytes and gave the error %v", o, out.Len(), err)
		}
	}
	r, w := io.Pipe()
	r.Close()
	if err := family.Render(w, derive.Options{}); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("Render to a closed pipe gave the error %v", err)
	}
}

func TestConcurrentUse(t *testing.T) {
	family := polyFamily(t)
	var results [3]strings.Builder
	var group sync.WaitGroup
	for i := range results {
		group.Go(func() {
			files, err := family.Emit("poly")
			results[i].Write(files["poly_gen.go"])
			if err := errors.Join(err, family.Render(&results[i], derive.Options{Format: "html"})); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if results[0].String() != results[1].String() || results[0].String() != results[2].String() {
		t.Error("the same calls gave different results")
	}
}
