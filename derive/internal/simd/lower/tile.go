package lower

import "github.com/goflame/goflame/derive/internal/simd"

// inRegisters is the placement in which each row of the operand that is written
// is a row of registers, and the triangle that is read stays in memory.
type inRegisters struct {
	f       *simd.Func
	rows    [][]simd.Vec
	seek    func(cell) simd.Addr // in the triangle
	divides bool                 // and takes no reciprocals
	notUnit bool                 // or else the argument Unit says whether the diagonal is left out
	// If set, scaling gives the place of the number that a row is multiplied by, in place of its own scaling.
	scaling func(row int) simd.Addr
}

func (p inRegisters) run(ops []op) {
	f := p.f
	for _, o := range ops {
		dst := p.rows[o.dst.row.at]
		if o.x.operand == o.dst.operand || o.x.isRun() {
			refuse("%s is not updated by elements of another operand", o.dst.operand)
		}
		f.Scope(func() {
			factor := f.Vec()
			factor.Scalar = dst[0].Scalar
			switch {
			case o.scales() && p.scaling != nil:
				factor.Scalar = factor.Scalar || f.Target().ScalarFactors
				f.Broadcast(factor, p.scaling(o.dst.row.at))
				for _, v := range dst {
					f.VecOp(simd.Mul, v, factor, v)
				}
			case o.kind == mulAdd || o.kind == mulSub:
				factor.Scalar = factor.Scalar || f.Target().ScalarFactors
				f.Broadcast(factor, p.seek(o.x))
				for j, v := range dst {
					f.VecOp(o.kind.vecOp(), v, factor, p.rows[o.y.row.at][j])
				}
			case o.scales():
				at := p.seek(o.x)
				p.unlessUnit(func() {
					f.Broadcast(factor, at)
					apply := func(op simd.VecOp) {
						for _, v := range dst {
							f.VecOp(op, v, v, factor)
						}
					}
					switch {
					case o.kind == multiply:
						apply(simd.Mul)
					case p.divides:
						apply(simd.Div)
					default:
						quotients(f, factor, apply)
					}
				})
			default:
				refuse("%s is not updated by whole rows", o.dst.operand)
			}
		})
	}
}

func (p inRegisters) unlessUnit(do func()) {
	if p.notUnit {
		do()
	} else {
		p.f.If(simd.Compare{X: p.f.Int(simd.Arg("Unit")), Is: simd.Equal, Y: simd.Const(0)}, do)
	}
}

func (o op) scales() bool { return o.kind == multiply || o.kind == divide }

func (k opKind) vecOp() simd.VecOp {
	if k == mulSub {
		return simd.MulSub
	}
	return simd.MulAdd
}

// quotients has apply divide by d: by a multiplication, after d has been
// replaced with its reciprocal, unless that would overflow or lose digits.
func quotients(f *simd.Func, d simd.Vec, apply func(op simd.VecOp)) {
	f.IfElse(simd.Invertible{X: d}, func() {
		f.Scope(func() {
			one := f.Scalar()
			f.Fill(one, 1)
			f.VecOp(simd.Div, one, one, d.First())
			f.Splat(d, one)
		})
		apply(simd.Mul)
	}, func() { apply(simd.Div) })
}

// tileSizes gives the swept dimensions a size.
func tileSizes(loop Loop, size int) map[string]int {
	sizes := map[string]int{}
	for _, sweep := range loop.Variant.Sweeps {
		sizes[sweep.Dim] = size
	}
	return sizes
}
