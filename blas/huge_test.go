//go:build linux && (amd64 || arm64)

package blas

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/routine/cmatrix"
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
			for _, test := range [][2]int{{size, 1<<30 - 1}, {size, 1<<31 - 1}, {size, 1<<32 + 1}, {1, 1<<32 + 1}} {
				n, huge := test[0], test[1]
				c := r.drawBusy(rnd, [3]int{n, n, max(n-1, 1)})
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
				if r.level() == 3 && n > 1 && huge > r.strideLimit() {
					c.verifyRefused(t, memories)
				} else {
					c.verifyOn(t, memories, func(string, int) {})
				}
				free()
			}
		}
	})
}

func (r routine) strideLimit() int {
	if r.isComplex() {
		return cmatrix.Limit
	}
	return strided.Limit
}

func (c *call) verifyRefused(t *testing.T, memories map[string]memory) {
	if _, complaint := c.run(Implementation{}, memories); complaint != strided.TooLarge {
		t.Fatalf("%v: said %q", c, complaint)
	}
	o := c.operands[c.output()]
	o.each(func(i, j, place int) {
		if got, old := memories[c.output()].get(place), o.values[i*o.cols+j]; fmt.Sprint(got) != fmt.Sprint(old) {
			t.Fatalf("%v: wrote %v over %v before it panicked", c, got, old)
		}
	})
}
