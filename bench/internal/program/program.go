// Package program holds small gonum programs of the kinds that users write. They
// know nothing of goflame, and allocate and copy as such programs do.
package program

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

// A Program is one piece of numerical work.
type Program struct {
	Name, Task string
	// Prepare makes the data. The work returns a number that depends on its results, but not on the signs of any vectors.
	Prepare func(rnd *rand.Rand) (work func() (float64, error))
}

// All goes from the programs with large matrices to those with small ones.
var All = []Program{
	{"Process", "Gaussian process on 800 points", gaussianProcess},
	{"Exponential", "Exponential of a 200×200 matrix", exponential},
	{"Clusters", "Spectral embedding of a graph with 400 nodes", spectralEmbedding},
	{"Topics", "Latent semantic indexing of 300 documents with 700 terms", latentTopics},
	{"Components", "Principal components of 3000 samples with 120 features", principalComponents},
	{"Stability", "Poles and modes of a linear system with 200 states", modes},
	{"Logistic", "Logistic regression on 4000 samples with 30 features", logisticRegression},
	{"Newton", "Newton's method on 50 equations", newton},
	{"Mixture", "Densities of 500 points under four normal distributions in 12 dimensions", mixture},
	{"Tracker", "200 steps of a Kalman filter with 9 states", tracker},
	{"Alignment", "Rotations between 100 pairs of point clouds", alignment},
}

func normal(rnd *rand.Rand, rows, cols int) *mat.Dense {
	data := make([]float64, rows*cols)
	for i := range data {
		data[i] = rnd.NormFloat64()
	}
	return mat.NewDense(rows, cols, data)
}

func normalVector(rnd *rand.Rand, n int) *mat.VecDense {
	return mat.NewVecDense(n, normal(rnd, 1, n).RawRowView(0))
}

// similarity returns a Gaussian kernel on random points of the plane, with ridge added to its diagonal.
func similarity(rnd *rand.Rand, n int, ridge float64) *mat.SymDense {
	points, k := normal(rnd, n, 2), mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i {
			distance := math.Hypot(points.At(i, 0)-points.At(j, 0), points.At(i, 1)-points.At(j, 1))
			k.SetSym(i, j, math.Exp(-distance*distance))
		}
		k.SetSym(i, i, 1+ridge)
	}
	return k
}
