package portable

import (
	"strings"
	"testing"
)

func assignments(lines ...string) (b block) {
	for _, line := range lines {
		words := strings.SplitN(line, " ", 3)
		b = append(b, statement{dst: words[0], op: words[1], text: words[2]})
	}
	return b
}

func TestFold(t *testing.T) {
	const load = "*(*T)(unsafe.Add(p, i0))"
	loop := func(before block, body ...string) block {
		return append(before, statement{text: "for i9 > 0", blocks: []block{assignments(body...)}, loops: true})
	}
	for name, c := range map[string]struct {
		code block
		want string
	}{
		"a chain of integers":  {assignments("i1 = i2", "i1 *= 8", "out += i1"), "out += i2 * 8"},
		"a load used once":     {assignments("v0 = "+load, "out -= v1 * v0"), "out -= v1 * " + load},
		"a load used later":    {assignments("v0 = "+load, "out = v0", "out += v0"), "v0 = " + load + ";out = v0;out += v0"},
		"a sum as a factor":    {assignments("i1 = i2 + 1", "out = i1 * 2"), "i1 = i2 + 1;out = i1 * 2"},
		"a rounded product":    {assignments("v0 = v1 * v2", "out += v0"), "v0 = v1 * v2;out += v0"},
		"a value never read":   {assignments("v0 = 1", "v0 = 2", "out = v0"), "v0 = 2;out = v0"},
		"a loop's bound":       {loop(assignments("i9 = i1"), "out = 1"), "i9 = i1;for i9 > 0 {;out = 1;}"},
		"the next iteration's": {loop(nil, "out = i1", "i1 = i2", "out += i1"), "for i9 > 0 {;out = i1;i1 = i2;out += i1;}"},
	} {
		if got := strings.ReplaceAll(strings.TrimSpace(c.code.shortest()), "\n", ";"); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
