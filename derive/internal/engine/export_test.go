package engine

import "github.com/goflame/goflame/derive/internal/spec"

// DeriveWhole returns why no single loop is found for the spec in src, or nil.
func DeriveWhole(src string) error {
	s, err := spec.Parse("", []byte(src))
	if err == nil {
		_, err = (&library{reserve: specBudget}).deriveWhole(s)
	}
	return err
}
