package program

import (
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

var errFactorization = errors.New("a factorization failed")

func gaussianProcess(rnd *rand.Rand) func() (float64, error) {
	const known, wanted = 800, 100
	k, y := similarity(rnd, known+wanted, 0.1), normalVector(rnd, known)
	cross := mat.DenseCopyOf(k).Slice(0, known, known, known+wanted)
	return func() (float64, error) {
		var factor mat.Cholesky
		var weights, explained mat.Dense
		var mean mat.VecDense
		if !factor.Factorize(k.SliceSym(0, known)) {
			return 0, errFactorization
		}
		err := factor.SolveTo(&weights, cross)
		mean.MulVec(weights.T(), y)
		explained.Mul(cross.T(), &weights)
		return mean.Norm(2) + explained.Trace(), err
	}
}

func exponential(rnd *rand.Rand) func() (float64, error) {
	a := normal(rnd, 200, 200)
	a.Scale(0.1, a)
	return func() (float64, error) {
		var e mat.Dense
		e.Exp(a)
		return e.Norm(2), nil
	}
}

func spectralEmbedding(rnd *rand.Rand) func() (float64, error) {
	const nodes, dimensions = 400, 4
	weights := similarity(rnd, nodes, 0)
	return func() (float64, error) {
		laplacian := mat.NewSymDense(nodes, nil)
		laplacian.ScaleSym(-1, weights)
		for i := range nodes {
			laplacian.SetSym(i, i, floats.Sum(mat.Row(nil, i, weights))-weights.At(i, i))
		}
		var eigen mat.EigenSym
		var vectors mat.Dense
		if !eigen.Factorize(laplacian, true) {
			return 0, errFactorization
		}
		eigen.VectorsTo(&vectors)
		return mat.Norm(vectors.Slice(0, nodes/2, 0, dimensions), 2), nil
	}
}

func latentTopics(rnd *rand.Rand) func() (float64, error) {
	const terms, documents, topics = 700, 300, 20
	counts := mat.NewDense(terms, documents, nil)
	counts.Apply(func(term, _ int, _ float64) float64 { return math.Floor(20 * rnd.ExpFloat64() / float64(10+term/4)) }, counts)
	return func() (float64, error) {
		var svd mat.SVD
		var u, coordinates mat.Dense
		if !svd.Factorize(counts, mat.SVDThin) {
			return 0, errFactorization
		}
		svd.UTo(&u)
		coordinates.Mul(u.Slice(0, terms, 0, topics).T(), counts)
		return coordinates.Norm(2), nil
	}
}

func principalComponents(rnd *rand.Rand) func() (float64, error) {
	const samples, features, kept = 3000, 120, 8
	var x mat.Dense
	x.Mul(normal(rnd, samples, features), similarity(rnd, features, 0.01))
	return func() (float64, error) {
		var pc stat.PC
		var directions, projected mat.Dense
		if !pc.PrincipalComponents(&x, nil) {
			return 0, errFactorization
		}
		pc.VectorsTo(&directions)
		projected.Mul(&x, directions.Slice(0, features, 0, kept))
		return projected.Norm(2), nil
	}
}

// modes returns the spectral radius plus how much all the modes move the first state.
func modes(rnd *rand.Rand) func() (float64, error) {
	a := normal(rnd, 200, 200)
	return func() (float64, error) {
		var eigen mat.Eigen
		var shapes mat.CDense
		if !eigen.Factorize(a, mat.EigenRight) {
			return 0, errFactorization
		}
		eigen.VectorsTo(&shapes)
		var radius, share float64
		for j, pole := range eigen.Values(nil) {
			radius, share = max(radius, cmplx.Abs(pole)), share+cmplx.Abs(shapes.At(0, j))
		}
		return radius + share, nil
	}
}

// logisticRegression takes five steps of iteratively reweighted least squares.
func logisticRegression(rnd *rand.Rand) func() (float64, error) {
	const samples, features = 4000, 30
	x, labels := normal(rnd, samples, features), make([]float64, samples)
	for i := range labels {
		if x.At(i, 0)+rnd.NormFloat64() > 0 {
			labels[i] = 1
		}
	}
	return func() (float64, error) {
		beta, weighted := mat.NewVecDense(features, nil), mat.NewDense(samples, features, nil)
		var residual, step mat.VecDense
		for range 5 {
			residual.MulVec(x, beta)
			for i, label := range labels {
				p := 1 / (1 + math.Exp(-residual.AtVec(i)))
				weight := math.Sqrt(p * (1 - p))
				floats.ScaleTo(weighted.RawRowView(i), weight, x.RawRowView(i))
				residual.SetVec(i, (label-p)/weight)
			}
			if err := step.SolveVec(weighted, &residual); err != nil {
				return 0, err
			}
			beta.AddVec(beta, &step)
		}
		return beta.Norm(2), nil
	}
}
