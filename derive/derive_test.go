package derive_test

import (
	"errors"
	"io"
	"strings"
	"sync"
	"testing"

	"github.com/goflame/goflame/derive"
	"github.com/goflame/goflame/derive/specs"
)

func familyOf(t *testing.T, src string) *derive.Family {
	t.Helper()
	spec, err := derive.Parse("test.flame", []byte(src))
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
	family := familyOf(t, poly)
	for _, name := range []string{"", "_", "func", "my-poly"} {
		if files, err := family.Emit(name); err == nil || files != nil {
			t.Errorf("Emit(%q) gave %d files and the error %v", name, len(files), err)
		}
	}
	for _, o := range []derive.RenderOptions{{Variant: "6"}, {Format: "pdf"}, {Step: "0"}, {Index: "top"}} {
		var out strings.Builder
		if err := family.Render(&out, o); err == nil || out.Len() > 0 {
			t.Errorf("Render with %+v wrote %d bytes and gave the error %v", o, out.Len(), err)
		}
	}
	r, w := io.Pipe()
	r.Close()
	if err := family.Render(w, derive.RenderOptions{}); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("Render to a closed pipe gave the error %v", err)
	}
}

func TestEmitAssembly(t *testing.T) {
	src, _ := specs.Source("ttmm")
	family := familyOf(t, string(src))
	const kernel = "ttmm_gen_avx2_f64_amd64.s"
	if files, err := family.EmitAssembly("ttmm"); err != nil || !strings.Contains(string(files[kernel]), "TEXT") {
		t.Errorf("EmitAssembly gave no kernel in %s, and the error %v", kernel, err)
	}
	files, err := family.Emit("ttmm")
	if _, has := files[kernel]; err != nil || has {
		t.Errorf("Emit gave the file %s, or the error %v", kernel, err)
	}
	if files, err := familyOf(t, poly).EmitAssembly("poly"); err == nil || len(files) > 0 {
		t.Errorf("for a sum EmitAssembly gave %d files and the error %v", len(files), err)
	}
}

func TestConcurrentUse(t *testing.T) {
	family := familyOf(t, poly)
	var results [3]strings.Builder
	var group sync.WaitGroup
	for i := range results {
		group.Go(func() {
			files, err := family.Emit("poly")
			results[i].Write(files["poly_gen.go"])
			if err := errors.Join(err, family.Render(&results[i], derive.RenderOptions{Format: "html"})); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if results[0].String() != results[1].String() || results[0].String() != results[2].String() {
		t.Error("the same calls gave different results")
	}
}
