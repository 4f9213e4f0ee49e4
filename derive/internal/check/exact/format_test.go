package exact

import "testing"

func TestFormatRoundsToANeighbour(t *testing.T) {
	for _, c := range []struct {
		x        Number
		root     bool
		down, up string
	}{
		{Int(9), false, "8", "10"},
		{Int(-9), false, "-10", "-8"},
		{Int(10), false, "10", "10"},
		{Int(1).Div(Int(3)), false, "5/16", "3/8"},
		{Int(2), true, "5/4", "3/2"},
		{Int(4), true, "2", "2"},
	} {
		for up, want := range map[bool]string{false: c.down, true: c.up} {
			f := &Format{Bits: 3, Up: func(int) bool { return up }}
			round := f.Round
			if c.root {
				round = f.Sqrt
			}
			if got := round(c.x).String(); got != want {
				t.Errorf("%+v, up %t: got %s", c, up, got)
			}
		}
	}
}
