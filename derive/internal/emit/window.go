package emit

import "fmt"

// asWritten returns r with the operands and postcondition that its spec wrote,
// if those were restated over windows.
func (r *routine) asWritten() *routine {
	c := r.family.Cropping
	if c == nil {
		return r
	}
	written, f, op := *r, *r.family, *r.op
	op.Operands, op.Dims = c.Signature.Operands, c.Signature.Dims
	f.Spec, f.Post, f.Operation = c.Spec, c.Spec.Equations(), &op
	written.family, written.op = &f, &op
	return &written
}

// window returns Go for an operand of the dispatcher, in terms of those that the spec wrote.
func (p front) window(operand string) string {
	c := p.routine.family.Cropping
	if c == nil || c.Windows[operand].Of == "" {
		return p.variables[operand]
	}
	w := c.Windows[operand]
	return fmt.Sprintf("%s[min(%d, len(%[1]s)):][:max(len(%[1]s)-%[3]d, 0)]", p.variables[w.Of], w.Head, w.Head+w.Tail)
}
