//go:build peers && cgo && unix

package main

import (
	"github.com/goflame/goflame/bench/internal/native"
	"github.com/goflame/goflame/internal/base/workers"
)

func init() {
	withPeers = func(s *suite) error {
		libraries, err := native.Open(s.peers, workers.Threads())
		if err != nil {
			return err
		}
		defer libraries.Close()
		return s.compareAndPlot(libraries)
	}
}
