//go:build peers && cgo && unix

package native

import (
	"fmt"
	"os"
	"strconv"
	"strings"
)

var openBLASKernels = kernelNames{
	avx2:   {"Haswell", "Zen"},
	avx512: {"SkylakeX", "Cooperlake", "SapphireRapids"},
}

func openOpenBLAS(path string, s setup) (*library, error) {
	os.Setenv("OPENBLAS_NUM_THREADS", strconv.Itoa(s.threads))
	o, err := load(path, "openblas_get_config", "openblas_get_corename", "openblas_set_num_threads")
	if err != nil {
		return nil, err
	}
	if strings.Contains(o.text("openblas_get_config"), "USE64BITINT") {
		return nil, fmt.Errorf("%s takes 64-bit integers; use a build with 32-bit ones", path)
	}
	if kernels := openBLASKernels.override(o.text("openblas_get_corename"), s.width); kernels != "" {
		if s.width == avx2 {
			// On a Zen 4 or 5, version 0.3.34 otherwise chooses blocks that overrun the stack of its AVX2 kernel.
			os.Setenv("OPENBLAS_L2_SIZE", "512")
		}
		if o, err = o.reload(path, "OPENBLAS_CORETYPE", kernels); err != nil {
			return nil, err
		}
	}
	// The configuration has the version and the kernels.
	return &library{o, "OpenBLAS", o.text("openblas_get_config"), o.intSetter("openblas_set_num_threads")}, nil
}
