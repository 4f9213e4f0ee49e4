package blas

import (
	"testing"

	"gonum.org/v1/gonum/blas/testblas"

	"github.com/goflame/goflame/internal/testkit"
)

// helper adapts one of gonum's tests, each of which asks for an interface of its own.
func helper[I any](test func(*testing.T, I)) func(*testing.T) {
	return func(t *testing.T) { test(t, any(Implementation{}).(I)) }
}

func TestGonumSuites(t *testing.T) {
	if testing.Short() {
		t.Skip("the tests against the definitions reach more in less time")
	}
	suites := map[string]func(*testing.T){
		"Drotg":  func(t *testing.T) { testblas.DrotgTest(t, Implementation{}, false) },
		"Dasum":  helper(testblas.DasumTest),
		"Daxpy":  helper(testblas.DaxpyTest),
		"Dcopy":  helper(testblas.DcopyTest),
		"Ddot":   helper(testblas.DdotTest),
		"Dgbmv":  helper(testblas.DgbmvTest),
		"Dgemv":  helper(testblas.DgemvTest),
		"Dger":   helper(testblas.DgerTest),
		"Dnrm2":  helper(testblas.Dnrm2Test),
		"Drot":   helper(testblas.DrotTest),
		"Drotm":  helper(testblas.DrotmTest),
		"Drotmg": helper(testblas.DrotmgTest),
		"Dsbmv":  helper(testblas.DsbmvTest),
		"Dscal":  helper(testblas.DscalTest),
		"Dspmv":  helper(testblas.DspmvTest),
		"Dspr2":  helper(testblas.Dspr2Test),
		"Dspr":   helper(testblas.DsprTest),
		"Dswap":  helper(testblas.DswapTest),
		"Dsymm":  helper(testblas.DsymmTest),
		"Dsymv":  helper(testblas.DsymvTest),
		"Dsyr2":  helper(testblas.Dsyr2Test),
		"Dsyr2k": helper(testblas.Dsyr2kTest),
		"Dsyr":   helper(testblas.DsyrTest),
		"Dsyrk":  helper(testblas.DsyrkTest),
		"Dtbmv":  helper(testblas.DtbmvTest),
		"Dtbsv":  helper(testblas.DtbsvTest),
		"Dtpmv":  helper(testblas.DtpmvTest),
		"Dtpsv":  helper(testblas.DtpsvTest),
		"Dtrmm":  helper(testblas.DtrmmTest),
		"Dtrmv":  helper(testblas.DtrmvTest),
		"Dtrsm":  helper(testblas.DtrsmTest),
		"Dtrsv":  helper(testblas.DtrsvTest),
		"Dtxmv":  helper(testblas.DtxmvTest),
		"Dzasum": helper(testblas.DzasumTest),
		"Dznrm2": helper(testblas.Dznrm2Test),
		"Idamax": helper(testblas.IdamaxTest),
		"Izamax": helper(testblas.IzamaxTest),
		"Dgemm":  helper(testblas.TestDgemm),
		"Zaxpy":  helper(testblas.ZaxpyTest),
		"Zcopy":  helper(testblas.ZcopyTest),
		"Zdotc":  helper(testblas.ZdotcTest),
		"Zdotu":  helper(testblas.ZdotuTest),
		"Zdscal": helper(testblas.ZdscalTest),
		"Zgbmv":  helper(testblas.ZgbmvTest),
		"Zgemm":  helper(testblas.ZgemmTest),
		"Zgemv":  helper(testblas.ZgemvTest),
		"Zgerc":  helper(testblas.ZgercTest),
		"Zgeru":  helper(testblas.ZgeruTest),
		"Zhbmv":  helper(testblas.ZhbmvTest),
		"Zhemm":  helper(testblas.ZhemmTest),
		"Zhemv":  helper(testblas.ZhemvTest),
		"Zher2":  helper(testblas.Zher2Test),
		"Zher2k": helper(testblas.Zher2kTest),
		"Zher":   helper(testblas.ZherTest),
		"Zherk":  helper(testblas.ZherkTest),
		"Zhpmv":  helper(testblas.ZhpmvTest),
		"Zhpr2":  helper(testblas.Zhpr2Test),
		"Zhpr":   helper(testblas.ZhprTest),
		"Zscal":  helper(testblas.ZscalTest),
		"Zswap":  helper(testblas.ZswapTest),
		"Zsymm":  helper(testblas.ZsymmTest),
		"Zsyr2k": helper(testblas.Zsyr2kTest),
		"Zsyrk":  helper(testblas.ZsyrkTest),
		"Ztbmv":  helper(testblas.ZtbmvTest),
		"Ztbsv":  helper(testblas.ZtbsvTest),
		"Ztpmv":  helper(testblas.ZtpmvTest),
		"Ztpsv":  helper(testblas.ZtpsvTest),
		"Ztrmm":  helper(testblas.ZtrmmTest),
		"Ztrmv":  helper(testblas.ZtrmvTest),
		"Ztrsm":  helper(testblas.ZtrsmTest),
		"Ztrsv":  helper(testblas.ZtrsvTest),
	}
	for name, suite := range suites {
		t.Run(name, func(t *testing.T) {
			if long {
				testkit.EachISA(t, suite)
			} else {
				suite(t)
			}
		})
	}
}
