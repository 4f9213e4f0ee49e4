//go:build linux && (amd64 || arm64)

package blas

import (
	"math/cmplx"
	"math/rand/v2"
	"strings"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/goflame/goflame/internal/testkit"
)

// Each stride in turn is made so large that offsets pass 2³². Only the pages that hold elements are touched.
func TestHugeStrides(t *testing.T) {
	testkit.SkipIfShort(t)
	const size, room = 6, 1 << 39
	space, err := unix.Mmap(-1, 0, room, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE|unix.MAP_NORESERVE)
	if err != nil {
		t.Skip("no address space:", err)
	}
	defer unix.Munmap(space)
	words := unsafe.Slice((*float32)(unsafe.Pointer(&space[0])), room/4)
	eachRoutine(t, func(t *testing.T, r routine, rnd *rand.Rand) {
		for _, param := range r.params {
			if !strings.HasPrefix(param, "ld") && !strings.HasPrefix(param, "inc") {
				continue
			}
			name := strings.ToLower(param[len(param)-1:])
			for _, huge := range []int{1<<30 - 1, 1<<31 - 1, 1<<32 + 1} {
				c := r.drawBusy(rnd, [3]int{size, size, size - 1})
				if r.level() == 3 {
					// These calls go to gonum, which reads some of what it should not.
					for _, o := range c.operands {
						o.fill(func(i, j int) complex128 {
							if z := o.values[i*o.cols+j]; !cmplx.IsNaN(z) {
								return z
							}
							return 1
						})
					}
				}
				memories, free := c.store(placement{})
				o, old := c.operands[name], max(c.ints[param], -c.ints[param])
				place := o.place
				o.place = func(i, j int) int {
					if p := place(i, j); p >= 0 {
						return p/old*huge + p%old
					}
					return -1
				}
				c.ints[param] = c.ints[param] / old * huge
				m := memory{r.number, words, memories[name].size}
				o.each(func(i, j, place int) { m.set(place, o.values[i*o.cols+j]) })
				memories[name] = m
				c.verifyOn(t, memories, func(string, int) {})
				free()
			}
		}
	})
}
