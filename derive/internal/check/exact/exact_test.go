package exact

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestFractionsAgreeWithBigRat(t *testing.T) {
	var list []*big.Rat
	for _, num := range []int64{0, 1, -1, 6, -35, math.MaxInt32, math.MinInt32, -math.MaxInt32, math.MaxInt32 + 1, math.MaxInt64} {
		for _, den := range []int64{1, 4, math.MaxInt32 - 1, math.MaxInt32, math.MaxInt32 + 1} {
			list = append(list, big.NewRat(num, den))
		}
	}
	for _, a := range list {
		for _, b := range list {
			x, y := Rat(a), Rat(b)
			expect := func(op string, got Number, want *big.Rat) {
				if !got.Equal(Rat(want)) || got.String() != want.RatString() || got.Sign() != want.Sign() {
					t.Errorf("%v %s %v = %v, want %v", a, op, b, got, want)
				}
			}
			expect("+", x.Add(y), new(big.Rat).Add(a, b))
			expect("-", x.Sub(y), new(big.Rat).Sub(a, b))
			expect("*", x.Mul(y), new(big.Rat).Mul(a, b))
			if b.Sign() != 0 {
				expect("/", x.Div(y), new(big.Rat).Quo(a, b))
			}
			if x.Equal(y) != (a.Cmp(b) == 0) || x.Exceeds(y) != (new(big.Rat).Abs(a).Cmp(new(big.Rat).Abs(b)) > 0) {
				t.Errorf("%v and %v compare wrongly", a, b)
			}
		}
	}
}

func TestUndefinedSpreads(t *testing.T) {
	var f Field
	zero, u := Int(0), Int(1).Div(Int(0))
	for i, x := range []Number{u, zero.Div(zero), zero.Mul(u), u.Add(zero), u.Sub(u), zero.Div(u), f.Sqrt(u), f.Sqrt(Int(-4)), zero.Pow(-1)} {
		if x.Defined() || x.Equal(x) || x.Equal(zero) {
			t.Errorf("expression %d is %v", i, x)
		}
	}
	if !zero.Pow(0).Equal(Int(1)) {
		t.Error("0⁰ is not 1")
	}
}

func TestRootsAreTakenInOnlyWhenNew(t *testing.T) {
	var f Field
	two, three := f.Sqrt(Int(2)), f.Sqrt(Int(3))
	for _, c := range []struct{ square, want Number }{
		{Int(0), Int(0)},
		{Int(9).Div(Int(4)), Int(3).Div(Int(2))},
		{Int(8), two.Add(two)},
		{Int(6), two.Mul(three)},
		{Int(5).Sub(Int(2).Mul(two).Mul(three)), three.Sub(two)},
		{Int(3).Sub(two).Sub(two), two.Sub(Int(1))},
	} {
		if got := f.Sqrt(c.square); !got.Equal(c.want) || f.Roots() != 2 {
			t.Errorf("√%v = %v with %d roots, want %v with 2", c.square, got, f.Roots(), c.want)
		}
	}
	if got, want := f.Sqrt(Int(1).Add(two)).String(), "√((1 + √(2)))"; got != want || f.Roots() != 3 {
		t.Errorf("got %s with %d roots, want %s with 3", got, f.Roots(), want)
	}
}

// Signs decide pivots and side conditions, so they are held to floating point where that is sure.
func TestIrrationalsAgreeWithFloats(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		var f Field
		x, approximate := Int(1), 1.0
		for range 3 {
			a, b := random.Int64N(19)-9, 1+random.Int64N(9)
			root := f.Sqrt(x.Mul(x).Add(Int(b)))
			x, approximate = Int(a).Add(x).Div(root).Sub(Int(1)), (float64(a)+approximate)/math.Sqrt(approximate*approximate+float64(b))-1
			if math.Abs(approximate) > 1e-9 && float64(x.Sign())*approximate <= 0 {
				t.Fatalf("%v has the sign %d, and is about %g", x, x.Sign(), approximate)
			}
			if y := f.Sqrt(x.Mul(x)); !y.Equal(x.Mul(Int(int64(x.Sign())))) {
				t.Fatalf("the root of the square of %v is %v", x, y)
			}
		}
	}
}

func TestInverse(t *testing.T) {
	of := func(rows ...[3]int64) Matrix {
		return Build(3, 3, func(i, j int) Number { return Int(rows[i][j]) })
	}
	m := of([3]int64{0, 0, 2}, [3]int64{0, 3, 1}, [3]int64{5, -1, 4})
	if got := m.Mul(m.Inverse()); !got.Equal(Diagonal(3, 3, Int(1))) {
		t.Errorf("%v times its inverse is %v", m, got)
	}
	if m := of([3]int64{1, 2, 3}, [3]int64{4, 5, 6}, [3]int64{7, 8, 9}); m.Inverse().Defined() {
		t.Errorf("the singular %v has the inverse %v", m, m.Inverse())
	}
}
