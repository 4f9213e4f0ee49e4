package schur_test

import (
	"errors"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/goflame/goflame/flame"
	"github.com/goflame/goflame/lapack/schur"
)

// The steady-state covariance of a damped oscillator that is driven by white noise of intensity q,
//
//	x″ + 2ζω·x′ + ω²·x = noise.
//
// For the state (x, x′) it solves A·P + P·Aᵀ = −Q. The variances are q/(4ζω³) and q/(4ζω).
func ExampleLyapunov() {
	const omega, zeta, q = 2.0, 0.1, 1.0
	a := mat.NewDense(2, 2, []float64{0, 1, -omega * omega, -2 * zeta * omega})
	var p mat.SymDense
	if err := schur.Lyapunov(&p, a, mat.NewSymDense(2, []float64{0, 0, 0, -q})); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("position %.4f, velocity %.4f, between them %.4f\n", p.At(0, 0), p.At(1, 1), math.Abs(p.At(0, 1)))
	// Output: position 0.3125, velocity 1.2500, between them 0.0000
}

func ExampleSylvester() {
	a := mat.NewDense(2, 2, []float64{1, -2, 3, 1})
	b := mat.NewDense(3, 3, []float64{2, 1, 0, -1, 2, 0, 1, 0, 4})
	c := mat.NewDense(2, 3, []float64{-4, -3, 3, 16, 25, 39})
	var x mat.Dense
	if err := schur.Sylvester(&x, a, b, c); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", mat.Formatted(&x))

	// A and −A share their eigenvalues.
	var minusA, y mat.Dense
	minusA.Scale(-1, a)
	fmt.Println(errors.Is(schur.Sylvester(&y, a, &minusA, a), flame.ErrSingular))
	// Output:
	// ⎡1.000  2.000  3.000⎤
	// ⎣4.000  5.000  6.000⎦
	// true
}

// The stable invariant subspace of a Hamiltonian matrix solves a Riccati equation. Here
// it gives the optimal feedback for a unit mass, with unit weights on its state and on the force.
func ExampleForm_Reorder() {
	hamiltonian := mat.NewDense(4, 4, []float64{
		0, 1, 0, 0,
		0, 0, 0, -1,
		-1, 0, 0, 0,
		0, -1, -1, 0,
	})
	var form schur.Form
	if !form.Factorize(hamiltonian) {
		log.Fatal("no Schur form")
	}
	stable, err := form.Reorder(func(value complex128) bool { return real(value) < 0 })
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", form.Values(nil)[:stable])

	var z, cost mat.Dense
	form.ZTo(&z)
	if err := cost.Solve(z.Slice(0, 2, 0, stable).T(), z.Slice(2, 4, 0, stable).T()); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("force = −%.3f·position − %.3f·velocity\n", cost.At(1, 0), cost.At(1, 1))
	// Output:
	// [(-0.866+0.500i) (-0.866-0.500i)]
	// force = −1.000·position − 1.732·velocity
}
