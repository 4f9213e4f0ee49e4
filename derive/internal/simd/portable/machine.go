// Package portable prints the vector IR as portable Go, for a machine with one
// lane. That makes the portable twin of every kernel.
package portable

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/simd"
)

// Machine collects the kernels of one Go file. A pointer register holds an
// offset from its base, since Go allows no pointer outside an object.
type Machine struct {
	elemSize int
	elem     string
	file     bytes.Buffer
	body     block // the innermost that is open
	bases    []string
}

// New returns a machine for elements of the given size.
func New(elemSize int) *Machine {
	return &Machine{elemSize: elemSize, elem: fmt.Sprint("float", 8*elemSize)}
}

// Source returns the functions. They use packages math and unsafe.
func (m *Machine) Source() []byte { return m.file.Bytes() }

// Target has more vector registers than amd64, the poorest 64-bit machine. In
// straight-line code the compiler's spills cost no more than a kernel's reloads.
func (m *Machine) Target() simd.Target {
	return simd.Target{ElemSize: m.elemSize, Lanes: 1, Ints: 12, Vecs: 26, Masks: 7}
}

func (m *Machine) add(s statement) { m.body = append(m.body, s) }

// collect returns what body prints.
func (m *Machine) collect(body func()) block {
	outer := m.body
	defer func() { m.body = outer }()
	m.body = nil
	body()
	return m.body
}

func (m *Machine) Begin(name, doc, argType string, _ []string) {
	fmt.Fprintf(&m.file, "\n// %s %s\nfunc %s(args *%s) {\n", name, doc, name, argType)
	m.body, m.bases = nil, nil
}

func (m *Machine) End() {
	body := m.body.shortest()
	names := register.FindAllString(body, -1)
	for _, class := range [][2]string{{"i", "int"}, {"v", m.elem}, {"m", "bool"}} {
		var declared []string
		for _, name := range names {
			if strings.HasPrefix(name, class[0]) && !slices.Contains(declared, name) {
				declared = append(declared, name)
			}
		}
		if declared != nil {
			fmt.Fprintf(&m.file, "var %s %s\n", strings.Join(declared, ", "), class[1])
		}
	}
	for _, base := range m.bases {
		if strings.Contains(body, "base"+base+",") {
			fmt.Fprintf(&m.file, "base%s := args.%[1]s\n", base)
		}
	}
	fmt.Fprintf(&m.file, "%s}\n", body)
}

func (m *Machine) Comment(text string) { m.add(statement{text: "// " + text}) }
func (m *Machine) Return()             { m.add(statement{text: "return"}) }

func (m *Machine) If(c simd.Cond, then, otherwise func()) { m.branch(m.condition(c), then, otherwise) }

func (m *Machine) branch(condition string, then, otherwise func()) {
	blocks := []block{m.collect(then)}
	if otherwise != nil {
		if b := m.collect(otherwise); len(b) > 0 {
			blocks = append(blocks, b)
		}
	}
	m.add(statement{text: "if " + condition, blocks: blocks})
}

func (m *Machine) condition(c simd.Cond) string {
	switch c := c.(type) {
	case simd.Compare:
		return fmt.Sprint(operand(c.X), c.Is, operand(c.Y))
	case simd.ArgIs:
		is := simd.Equal
		if c.Not {
			is = simd.NotEqual
		}
		return fmt.Sprint("args.", c.Name, is, c.Value)
	case simd.Positive:
		return vec(c.X) + " > 0"
	case simd.Nonzero:
		return vec(c.X) + " != 0"
	}
	exponent := map[int]int{4: 126, 8: 1022}[m.elemSize]
	return fmt.Sprintf("size := math.Abs(float64(%s)); 0x1p-%d <= size && size < 0x1p%[2]d", vec(c.(simd.Invertible).X), exponent)
}

func (m *Machine) Repeat(n simd.Int, step int, body func()) {
	head := fmt.Sprintf("for ; %s >= %d; %[1]s -= %[2]d", operand(n), step)
	m.add(statement{text: head, blocks: []block{m.collect(body)}, loops: true})
}

func (m *Machine) Until(c simd.Cond, body func()) {
	m.add(statement{text: "for", loops: true, blocks: []block{m.collect(func() {
		body()
		m.If(c, func() { m.add(statement{text: "break"}) }, nil)
	})}})
}

func operand(o simd.Operand) string {
	switch o := o.(type) {
	case simd.Int:
		return fmt.Sprint("i", int(o))
	case simd.Arg:
		return "args." + string(o)
	}
	return fmt.Sprint(o)
}

func vec(v simd.Vec) string { return fmt.Sprint("v", v.Reg) }

func (m *Machine) base(p simd.Ptr) string {
	if !slices.Contains(m.bases, p.Base) {
		m.bases = append(m.bases, p.Base)
	}
	return "base" + p.Base
}

func (m *Machine) element(a simd.Addr) string {
	offset := operand(a.Ptr.Reg)
	if a.Scale != 0 {
		offset += strings.TrimSuffix(fmt.Sprint("+", operand(a.Index), "*", a.Scale), "*1")
	}
	if a.Offset != 0 {
		offset += fmt.Sprintf("%+d", a.Offset)
	}
	return fmt.Sprintf("*(*%s)(unsafe.Add(%s, %s))", m.elem, m.base(a.Ptr), offset)
}

func (m *Machine) integer(p simd.Ptr, i simd.Operand) string {
	return fmt.Sprintf("*(*int)(unsafe.Add(%s, %s+%s*int(unsafe.Sizeof(0))))", m.base(p), operand(p.Reg), operand(i))
}

func (m *Machine) assign(dst, src string) {
	if dst != src {
		m.add(statement{dst: dst, op: "=", text: src})
	}
}

func (m *Machine) IntOp(op simd.IntOp, dst simd.Int, src simd.Operand) {
	m.add(statement{dst: operand(dst), op: string(op), text: operand(src)})
}

func (m *Machine) LoadPtr(p simd.Ptr) { m.assign(operand(p.Reg), "0") }

func (m *Machine) LoadInt(dst simd.Int, p simd.Ptr, i simd.Operand) {
	m.assign(operand(dst), m.integer(p, i))
}

func (m *Machine) StoreInt(p simd.Ptr, i simd.Operand, src simd.Int) {
	m.assign(m.integer(p, i), operand(src))
}

func (m *Machine) Load(dst simd.Vec, a simd.Addr, _ simd.Mask)  { m.Broadcast(dst, a) }
func (m *Machine) Store(a simd.Addr, src simd.Vec, _ simd.Mask) { m.assign(m.element(a), vec(src)) }
func (m *Machine) Broadcast(dst simd.Vec, a simd.Addr)          { m.assign(vec(dst), m.element(a)) }
func (m *Machine) Splat(dst, src simd.Vec)                      { m.Move(dst, src) }
func (m *Machine) Move(dst, src simd.Vec)                       { m.assign(vec(dst), vec(src)) }
func (m *Machine) Iota(dst simd.Vec)                            { m.Fill(dst, 0) }
func (m *Machine) Truncate(dst simd.Int, src simd.Vec)          { m.assign(operand(dst), "int("+vec(src)+")") }

func (m *Machine) Widen(dst simd.Vec, a simd.Addr) {
	m.assign(vec(dst), "float64("+strings.Replace(m.element(a), m.elem, "float32", 1)+")")
}

func (m *Machine) Convert(dst simd.Vec, src simd.Int) {
	m.assign(vec(dst), m.elem+"("+operand(src)+")")
}

func (m *Machine) BroadcastArg(dst simd.Vec, name string) {
	m.assign(vec(dst), m.elem+"(args."+name+")")
}

func (m *Machine) Fill(dst simd.Vec, value float64) {
	m.assign(vec(dst), fmt.Sprint(value)) // only Abs asks for −0, which Go lacks, and reads none here
}

func (m *Machine) VecOp(op simd.VecOp, dst, x, y simd.Vec) {
	if is, ok := map[simd.VecOp]string{simd.Max: " > ", simd.Min: " < "}[op]; ok {
		m.branch(vec(x)+is+vec(y), func() { m.Move(dst, x) }, func() { m.Move(dst, y) })
		return
	}
	template := map[simd.VecOp]string{
		simd.Add:      "= X + Y",
		simd.Sub:      "= X - Y",
		simd.Mul:      "= " + m.elem + "(X * Y)", // the conversion forbids fusing
		simd.Div:      "= X / Y",
		simd.Abs:      "= " + m.elem + "(math.Abs(float64(X)))",
		simd.Sqrt:     "= " + m.elem + "(math.Sqrt(float64(X)))",
		simd.MulAdd:   "+= X * Y",
		simd.MulSub:   "-= X * Y",
		simd.Residual: "= " + m.elem + "(math.FMA(-float64(X), float64(Y), float64(D)))",
		simd.ScaleAdd: "= D * X + Y",
	}[op]
	assignment, value, _ := strings.Cut(strings.NewReplacer("D", vec(dst), "X", vec(x), "Y", vec(y)).Replace(template), " ")
	m.add(statement{dst: vec(dst), op: assignment, text: value})
}

func (m *Machine) CompareLanes(k simd.Mask, x simd.Vec, is simd.Relation, y simd.Vec) {
	m.assign(fmt.Sprint("m", k.Reg), vec(x)+string(is)+vec(y))
}

// Blend joins the blend just before it, if that has the same mask.
func (m *Machine) Blend(dst, src simd.Vec, k simd.Mask) {
	condition, move := fmt.Sprint("m", k.Reg), func() { m.Move(dst, src) }
	if n := len(m.body); n > 0 && m.body[n-1].text == "if "+condition {
		blocks := m.body[n-1].blocks
		blocks[0] = append(blocks[0], m.collect(move)...)
	} else {
		m.branch(condition, move, nil)
	}
}

// With one lane there is nothing to prefetch, mask or shuffle, and no kernel asks.

func (m *Machine) Prefetch(simd.Addr)               { panic(oneLane) }
func (m *Machine) FirstLanes(simd.Mask, simd.Int)   { panic(oneLane) }
func (m *Machine) LastLanes(simd.Mask, simd.Int)    { panic(oneLane) }
func (m *Machine) Exchange(_, _ simd.Vec, _ int)    { panic(oneLane) }
func (m *Machine) Unzip(_, _, _, _ simd.Vec, _ int) { panic(oneLane) }

const oneLane = "portable: this operation needs more than one lane"
