package lower

import (
	"cmp"
	"slices"

	"github.com/goflame/goflame/derive/internal/ir/program"
	"github.com/goflame/goflame/derive/internal/simd"
)

// copyInputs chooses the inputs that the kernel first copies to its room, where
// they need no registers, until the other operands fit. The tile must then be whole.
func (l *Leaf) copyInputs(trace []op) {
	l.copies = map[string][]cell{}
	matrices := slices.DeleteFunc(slices.Clone(l.operands), isNumber)
	for _, o := range matrices {
		if o.Access != program.In || l.Long != "" || len(matrices)-len(l.copies) <= leafOperands {
			continue
		}
		var read []cell
		for _, step := range trace {
			if value := step.result(); value != nil {
				read = append(read, slices.DeleteFunc(value.cells(), func(x cell) bool { return x.operand != o.Name })...)
			}
		}
		slices.SortFunc(read, func(x, y cell) int { return cmp.Or(x.row.at-y.row.at, x.col.at-y.col.at) })
		l.copies[o.Name], l.AnySize = slices.Compact(read), false
	}
}

func (l *Leaf) writeCopies(f *simd.Func) {
	for i, o := range l.operands {
		if len(l.copies[o.Name]) == 0 {
			continue
		}
		f.Scope(func() {
			from, room, element := newCursor(f, field(i)), f.Ptr("Room"), f.Vec()
			element.Scalar = true
			for _, x := range l.copies[o.Name] {
				f.Broadcast(element, from.seek(x))
				f.Store(simd.Addr{Ptr: room, Offset: l.room[x]}, element, simd.All)
			}
		})
	}
}
