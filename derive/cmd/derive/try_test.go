package main

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestTryExitsByItsVerdict(t *testing.T) {
	const eager = "try trsv -invariant 'b_T = x_T & b_B = hat(b)_B - L_BL*x_T' "
	for _, c := range []struct {
		line         string
		status       int
		want, hidden string
	}{
		{eager, 0, "an update that keeps the invariant exists", ":="},
		{eager + "-reveal", 0, "b2 := b2 − L21·b1", "wrong"},
		{eager + "-update 'b2 := b2 - L21*inv(L11)*b1; b1 := inv(L11)*b1'", 0, "for any block size", ":="},
		{eager + "-update 'b1 := inv(L11)*b1'", 1, "because b2 is", ":="},
		{eager + "-update ''", 1, "sizes   n = 1", ":="},
		{eager + `-update "b1 := inv(L11')*b1; b2 := b2 - L21*b1"`, 1, "but not for a block", ":="},
		{eager + `-unblocked -update "b1 := inv(L11')*b1; b2 := b2 - L21*b1"`, 0, "one row or column at a time", ":="},
		{eager + "-update 'b1 := b1 /'", 1, "-update:1:11: expected a block", "step"},
		{"try trsv -update 'b1 := 0'", 2, "needs an -invariant", "step"},
	} {
		status, stdout, stderr := invoke("", c.line)
		if got := stdout + stderr; status != c.status || !strings.Contains(got, c.want) || strings.Contains(got, c.hidden) {
			t.Errorf("%s: status %d, want %d and %q without %q in\n%s", c.line, status, c.status, c.want, c.hidden, got)
		}
	}
}

func TestTryReadsWhatListPrints(t *testing.T) {
	var l listing
	if err := json.Unmarshal([]byte(output(t, "list -json -tag bounded,eager lupiv")), &l); err != nil {
		t.Fatal(err)
	}
	v := l.Variants[0]
	if !strings.Contains(v.Error, "≤ γ_min(m,n)·|L|·|U|") {
		t.Errorf("the error is %q", v.Error)
	}
	output(t, "try lupiv -invariant '"+v.Invariant+"' -update '"+strings.Join(v.Updates, "; ")+"'")
}
