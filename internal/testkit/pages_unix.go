//go:build unix

package testkit

import (
	"os"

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
	all, err := unix.Mmap(-1, 0, size+2*page, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	must(err)
	usable := all[page : page+size]
	must(unix.Mprotect(usable, unix.PROT_READ|unix.PROT_WRITE))
	return usable, func() { must(unix.Munmap(all)) }
}
