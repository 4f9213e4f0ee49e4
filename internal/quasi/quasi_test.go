package quasi

import (
	"reflect"
	"testing"

	"github.com/goflame/goflame/flame"
)

func TestFieldsAreThoseOfTriangular(t *testing.T) {
	ours, theirs := reflect.TypeFor[triangular[float64]](), reflect.TypeFor[flame.Triangular[float64]]()
	if ours.NumField() != theirs.NumField() {
		t.Fatalf("%d fields, want %d", ours.NumField(), theirs.NumField())
	}
	for i := range ours.NumField() {
		if got, want := ours.Field(i), theirs.Field(i); got.Name != want.Name || got.Type != want.Type || got.Offset != want.Offset {
			t.Errorf("field %d is %v, want %v", i, got, want)
		}
	}
}

func TestViewsKeepTheMark(t *testing.T) {
	plain := flame.RowMajor(3, 3, make([]float64, 9), 3).Upper()
	grid := Of(plain).T().Split(flame.Step{Lo: 1, Hi: 2})
	if Is(plain) || !Is(grid.B11()) {
		t.Errorf("marked: the plain triangle %v, a block of the other %v", Is(plain), Is(grid.B11()))
	}
}
