//go:build peers && cgo && unix

package native

import (
	"fmt"
	"strconv"
)

var blisKernels = kernelNames{
	avx2:   {"haswell", "zen", "zen2", "zen3"},
	avx512: {"skx", "knl", "zen4", "zen5"},
}

func openBLIS(path string, s setup) (*library, error) {
	o, err := load(path, "bli_init", "bli_info_get_version_str", "bli_info_get_blas_int_type_size",
		"bli_arch_string", "bli_arch_query_id", "bli_thread_set_num_threads")
	if err != nil {
		return nil, err
	}
	if bits := o.number("bli_info_get_blas_int_type_size"); bits != 32 {
		return nil, fmt.Errorf("%s takes %d-bit integers; use a build with 32-bit ones", path, bits)
	}
	if id, ok := blisID(o, blisKernels.override(blisChoice(o), s.width)); ok {
		if o, err = o.reload(path, "BLIS_ARCH_TYPE", strconv.Itoa(id)); err != nil {
			return nil, err
		}
	}
	version := fmt.Sprintf("BLIS %s, %s kernels", o.text("bli_info_get_version_str"), blisChoice(o))
	return &library{o, "BLIS", version, o.int64Setter("bli_thread_set_num_threads")}, nil
}

// blisChoice starts BLIS, and returns the kernels that it has chosen.
func blisChoice(o object) string {
	o.call("bli_init")
	return o.textOf("bli_arch_string", o.number("bli_arch_query_id"))
}

// blisID finds the number of some kernels, which changes between versions.
func blisID(o object, kernels string) (id int, ok bool) {
	for ; ; id++ {
		switch o.textOf("bli_arch_string", id) {
		case kernels:
			return id, true
		case "generic": // the last
			return 0, false
		}
	}
}
