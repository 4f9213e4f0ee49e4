package native

import (
	"slices"
	"testing"
)

func TestSourcesComeInTheOrderOfLoading(t *testing.T) {
	got, err := AppendSources([]Source{{"blis", "b"}}, "MKL=/A/m=1.so,openblas=o")
	if want := []Source{{"openblas", "o"}, {"blis", "b"}, {"mkl", "/A/m=1.so"}}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}
