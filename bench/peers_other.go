//go:build peers && !(cgo && unix)

package main

import "errors"

func init() {
	withPeers = func(*suite) error {
		return errors.New("the tag peers needs cgo on a Unix system: install a C compiler, and set CGO_ENABLED=1")
	}
}
