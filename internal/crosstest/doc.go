// Package crosstest holds the tests that span packages: the layers, the table of
// routines, the size of a linked program, and life with the Go runtime.
package crosstest
