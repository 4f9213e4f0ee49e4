//go:build peers && cgo && unix

package native

/*
// MKL needs libm, but leaves it to the program to load.
#cgo linux LDFLAGS: -Wl,--no-as-needed -lm
*/
import "C"

import (
	"os"

	"github.com/klauspost/cpuid/v2"
)

// openMKL leaves the choice of kernels to MKL, which has its own for AMD's Zen
// and no supported way to run those for Intel's processors there.
func openMKL(path string, s setup) (*library, error) {
	if s.width == avx2 {
		os.Setenv("MKL_ENABLE_INSTRUCTIONS", "AVX2")
	}
	o, err := load(path, "MKL_Get_Version_String", "MKL_Set_Num_Threads")
	if err != nil {
		return nil, err
	}
	version := o.filledText("MKL_Get_Version_String")
	if s.width == avx2 && cpuid.CPU.VendorID != cpuid.Intel && cpuid.CPU.Has(cpuid.AVX512F) {
		version += "; may exceed AVX2, since it heeds a cap only on Intel's processors"
	}
	return &library{o, "MKL", version, o.intSetter("MKL_Set_Num_Threads")}, nil
}
