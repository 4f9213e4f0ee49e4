//go:build unix

package testkit

import (
	"os"

	"github.com/klauspost/cpuid/v2"
	"golang.org/x/sys/unix"
)

// guardedPages returns whole pages for size bytes, between two inaccessible ones.
func guardedPages(size int) ([]byte, func()) {
	must := func(err error) {
		if err != nil {
			panic(err)
		}
	}
	page := os.Getpagesize()
	size = (size + page - 1) / page * page
	guard := unix.PROT_NONE
	if cpuid.CPU.HypervisorVendorID == cpuid.QEMU && cpuid.CPU.Has(cpuid.AVX2) {
		// Unlike a processor, this emulator reads the lanes that VMASKMOV leaves out.
		guard = unix.PROT_READ
	}
	all, err := unix.Mmap(-1, 0, size+2*page, guard, unix.MAP_ANON|unix.MAP_PRIVATE)
	must(err)
	usable := all[page : page+size]
	must(unix.Mprotect(usable, unix.PROT_READ|unix.PROT_WRITE))
	return usable, func() { must(unix.Munmap(all)) }
}
