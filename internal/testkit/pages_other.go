//go:build !unix

package testkit

// guardedPages has no guards to offer on this system.
func guardedPages(size int) ([]byte, func()) { return make([]byte, (size+63)&^63), func() {} }
