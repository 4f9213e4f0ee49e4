package engine_test

import (
	"fmt"
	"testing"
)

func TestSizeConditions(t *testing.T) {
	const (
		tall   = "operation Op\ninput X: matrix(n, p)\noutput R: matrix(p, p), upper\n"
		vector = "operation Op\ninput a: vector(n)\noutput s: scalar\n"
	)
	for src, want := range map[string]string{
		tall + "post R' * R = X' * X":                                      "[n ≥ p]",
		tall + "input Y: matrix(p, k)\npost X' * X + Y * Y' = R * R'":      "[n + k ≥ p]",
		tall + "post R' * R = X' * X + I":                                  "[]",
		vector + "post s = 1 / sum(i in 1..n-1: a[i])":                     "[n ≥ 2]",
		vector + "post s = inv(n * (2*n - 2)) * sum(i in 0..n-1: a[i])":    "[n ≠ 0 n ≠ 1]",
		vector + "post s = sum(i in 0..n-1: a[i] * inv(n) * inv(2*n - 1))": "[]",
	} {
		if got := fmt.Sprint(derive(t, src).SizeConditions); got != want {
			t.Errorf("%s\nrequires %s, not %s", src, got, want)
		}
	}
}
