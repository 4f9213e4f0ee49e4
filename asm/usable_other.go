//go:build !(amd64 || arm64) || purego

package asm

import "github.com/goflame/goflame/internal/kernel"

func usableAssembly() []kernel.ISA { return nil }
