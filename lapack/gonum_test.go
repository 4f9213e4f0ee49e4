package lapack

import (
	"os"
	"testing"

	"gonum.org/v1/gonum/lapack/testlapack"

	"github.com/goflame/goflame/internal/testkit"
)

var impl Implementation

// The suites run on goflame's BLAS, as a program does. The other tests use none to judge by.
func TestGonumSuites(t *testing.T) {
	testkit.SkipIfShort(t)
	useOurBLAS(t)
	for name, suite := range map[string]func(*testing.T){
		"Dgecon": func(t *testing.T) { testlapack.DgeconTest(t, impl) },
		"Dgeev":  func(t *testing.T) { testlapack.DgeevTest(t, impl) },
		"Dgelqf": func(t *testing.T) { testlapack.DgelqfTest(t, impl) },
		"Dgeqp3": func(t *testing.T) { testlapack.Dgeqp3Test(t, impl) },
		"Dgels":  func(t *testing.T) { testlapack.DgelsTest(t, impl) },
		"Dgeqrf": func(t *testing.T) { testlapack.DgeqrfTest(t, impl) },
		"Dgesv":  func(t *testing.T) { testlapack.DgesvTest(t, impl) },
		"Dgetrf": func(t *testing.T) { testlapack.DgetrfTest(t, impl) },
		"Dgetrs": func(t *testing.T) { testlapack.DgetrsTest(t, impl) },
		"Dgetri": func(t *testing.T) { testlapack.DgetriTest(t, impl) },
		"Dlauum": func(t *testing.T) { testlapack.DlauumTest(t, impl) },
		"Dpotrf": func(t *testing.T) { testlapack.DpotrfTest(t, impl) },
		"Dpotri": func(t *testing.T) { testlapack.DpotriTest(t, impl) },
		"Dpotrs": func(t *testing.T) { testlapack.DpotrsTest(t, impl) },
		"Dtrtri": func(t *testing.T) { testlapack.DtrtriTest(t, impl) },
		"Dtrtrs": func(t *testing.T) { testlapack.DtrtrsTest(t, impl) },
		"Dpbtrf": func(t *testing.T) { testlapack.DpbtrfTest(t, impl) },
		"Dpstrf": func(t *testing.T) { testlapack.DpstrfTest(t, impl) },
		"Dsyev":  func(t *testing.T) { testlapack.DsyevTest(t, impl) },
		"Dlange": func(t *testing.T) { testlapack.DlangeTest(t, impl) },
		"Dlansy": func(t *testing.T) { testlapack.DlansyTest(t, impl) },
		"Dlantr": func(t *testing.T) { testlapack.DlantrTest(t, impl) },
		"Dorglq": func(t *testing.T) { testlapack.DorglqTest(t, impl) },
		"Dorgqr": func(t *testing.T) { testlapack.DorgqrTest(t, impl) },
		"Dormlq": func(t *testing.T) { testlapack.DormlqTest(t, impl) },
		"Dormqr": func(t *testing.T) { testlapack.DormqrTest(t, impl) },
		"Dpocon": func(t *testing.T) { testlapack.DpoconTest(t, impl) },
		"Dtrcon": func(t *testing.T) { testlapack.DtrconTest(t, impl) },
	} {
		t.Run(name, suite)
	}
}

func TestGonumSuiteOfDgesvd(t *testing.T) {
	if os.Getenv("GOFLAME_LONG_TESTS") != "1" {
		t.Skip("it takes several seconds; set GOFLAME_LONG_TESTS=1")
	}
	useOurBLAS(t)
	const gonumsTolerance = 1e-13
	testlapack.DgesvdTest(t, impl, gonumsTolerance)
}
