package condense

import (
	"math"
	"unsafe"

	"github.com/goflame/goflame/internal/base/strided"
	"github.com/goflame/goflame/internal/base/threshold"
	"github.com/goflame/goflame/internal/kernel"
	"github.com/goflame/goflame/internal/routine/workspace"
)

// Up to order threshold.TinySpectral, plain loops are done before the passes would have been set up.
// They take the same reflectors, and multiply them out, which the iteration can then rotate in place.
// They round as gonum does where they can, since that decides the signs of a singular matrix's null vectors.

const tinyStride = 2 * kernel.MaxGranule

// A Tiny is a square matrix in the first rows and columns of an array.
type Tiny [threshold.TinySpectral][tinyStride]float64

// TinySize is the room that TakeTiny takes.
const TinySize = threshold.TinySpectral * tinyStride

// TakeTiny returns a matrix with arbitrary elements.
func TakeTiny(room *workspace.Room) *Tiny { return (*Tiny)(unsafe.Pointer(&room.Vector(TinySize)[0])) }

// View returns the matrix of order n.
func (a *Tiny) View(n int) matrix { return strided.New(&a[0][0], n, n, tinyStride, 1) }

// tinyReflector is reflector in plain loops.
func tinyReflector(x []float64) (beta, tau float64) {
	alpha, tail, below := x[0], x[1:], 0.0
	for _, value := range tail {
		below += value * value
	}
	switch {
	case len(tail) == 0:
		return alpha, 0
	case below <= 0x1p-900:
		return reflector(x)
	}
	beta = -math.Copysign(math.Hypot(alpha, math.Sqrt(below)), alpha)
	x[0] = 1
	scale := 1 / (alpha - beta)
	for i := range tail {
		tail[i] *= scale
	}
	return beta, (beta - alpha) / beta
}

// reflectRows multiplies the rows from first up to n, in the last columns before n, by I − τ·v·vᵀ.
func (a *Tiny) reflectRows(first, n int, v []float64, tau float64) {
	for i := first; i < n && tau != 0; i++ {
		row, dot := a[i][n-len(v):][:len(v)], 0.0
		for j, x := range v {
			dot += x * row[j]
		}
		dot *= tau
		for j, x := range v {
			row[j] -= dot * x
		}
	}
}

// multiplyOut sets a to Qᵀ, padded with zeros, for the reflectors in the rows of v from column j + shift on.
func (a *Tiny) multiplyOut(v *Tiny, tau []float64, shift int) {
	n := len(tau) + shift
	for i := range n {
		a[i] = [tinyStride]float64{}
		a[i][i] = 1
	}
	for j := len(tau) - 1; j >= 0; j-- {
		a.reflectRows(j+shift, n, v[j][j+shift:n], tau[j])
	}
}

// Tridiagonal is the function of that name, for the upper triangle of a. Unless it is nil, q receives Qᵀ.
func (a *Tiny) Tridiagonal(d, e []float64, q *Tiny) {
	var tau, product [threshold.TinySpectral]float64
	n := len(d)
	for k := range e {
		x := a[k][k+1 : n]
		d[k] = a[k][k]
		if e[k], tau[k] = tinyReflector(x); tau[k] == 0 {
			continue
		}
		w, along := product[:len(x)], 0.0
		product = [len(product)]float64{}
		for i, xi := range x {
			row := a[k+1+i][k+1:][:len(x)]
			sum := w[i] + row[i]*xi
			for j := i + 1; j < len(row); j++ {
				sum, w[j] = sum+row[j]*x[j], w[j]+row[j]*xi
			}
			w[i] = tau[k] * sum
			along += w[i] * xi
		}
		along *= -0.5 * tau[k]
		for i := len(x) - 1; i >= 0; i-- {
			w[i] += along * x[i]
			row, xi, wi := a[k+1+i][k+1:][:len(x)], x[i], w[i]
			for j := i; j < len(row); j++ {
				row[j] -= xi*w[j] + wi*x[j]
			}
		}
	}
	if d[n-1] = a[n-1][n-1]; q != nil {
		q.multiplyOut(a, tau[:n-1], 1)
	}
}

// Bidiagonal is the function of that name. It needs room for the columns. Unless they are nil, q and p receive Qᵀ and Pᵀ.
func (a *Tiny) Bidiagonal(d, e []float64, columns, q, p *Tiny) {
	var left, right [threshold.TinySpectral]float64
	n := len(d)
	for k := range e {
		u := columns[k][k:n]
		for i := range u {
			u[i] = a[k+i][k]
		}
		d[k], left[k] = tinyReflector(u)
		for j := k + 1; j < n && left[k] != 0; j++ {
			rows, dot := a[k:][:len(u)], 0.0
			for i, x := range u {
				dot += x * rows[i][j]
			}
			for i, x := range u {
				rows[i][j] -= left[k] * x * dot
			}
		}
		v := a[k][k+1 : n]
		e[k], right[k] = tinyReflector(v)
		a.reflectRows(k+1, n, v, right[k])
	}
	if d[n-1] = a[n-1][n-1]; q != nil {
		q.multiplyOut(columns, left[:n], 0)
	}
	if p != nil {
		p.multiplyOut(a, right[:n-1], 1)
	}
}
