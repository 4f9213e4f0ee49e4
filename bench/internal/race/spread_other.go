//go:build !linux

package race

// Spread leaves the placing of threads to the system.
func Spread() {}
