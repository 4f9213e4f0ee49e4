package program

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
)

// newton solves A·x + x³ = b, with the cube taken by elements.
func newton(rnd *rand.Rand) func() (float64, error) {
	const n = 50
	a, b := mat.DenseCopyOf(similarity(rnd, n, 1)), normalVector(rnd, n)
	return func() (float64, error) {
		x, jacobian := mat.NewVecDense(n, nil), mat.NewDense(n, n, nil)
		var miss, step mat.VecDense
		for range 8 {
			miss.MulVec(a, x)
			jacobian.Copy(a)
			for i, v := range x.RawVector().Data {
				miss.SetVec(i, miss.AtVec(i)+v*v*v-b.AtVec(i))
				jacobian.Set(i, i, a.At(i, i)+3*v*v)
			}
			if err := step.SolveVec(jacobian, &miss); err != nil {
				return 0, err
			}
			x.SubVec(x, &step)
		}
		return x.Norm(2), nil
	}
}

func mixture(rnd *rand.Rand) func() (float64, error) {
	const components, dimensions, count = 4, 12, 500
	points, means := normal(rnd, count, dimensions), normal(rnd, components, dimensions)
	var covariances []*mat.SymDense
	for range components {
		covariances = append(covariances, similarity(rnd, dimensions, 1))
	}
	return func() (logLikelihood float64, _ error) {
		densities := make([]float64, count)
		for c, covariance := range covariances {
			component, ok := distmv.NewNormal(means.RawRowView(c), covariance, nil)
			if !ok {
				return 0, errFactorization
			}
			for i := range densities {
				densities[i] += component.Prob(points.RawRowView(i)) / components
			}
		}
		for _, density := range densities {
			logLikelihood += math.Log(density)
		}
		return logLikelihood, nil
	}
}

// tracker estimates a position, a velocity and an acceleration in space, from positions.
func tracker(rnd *rand.Rand) func() (float64, error) {
	const axes, states, steps, interval = 3, 9, 200, 0.1
	motion, sensor := mat.NewDense(states, states, nil), mat.NewDense(axes, states, nil)
	for i := range states {
		for j, factor := i, 1.0; j < states; j, factor = j+axes, factor*interval {
			motion.Set(i, j, factor)
		}
	}
	sensor.Copy(motion.Slice(0, axes, 0, axes))
	drift, noise := mat.DenseCopyOf(similarity(rnd, states, 0.1)), mat.DenseCopyOf(similarity(rnd, axes, 0.5))
	readings := normal(rnd, steps, axes)
	return func() (float64, error) {
		state, covariance := mat.NewVecDense(states, nil), mat.DenseCopyOf(drift)
		var moved, cross, innovation, inverse, gain, certainty mat.Dense
		var predicted, surprise mat.VecDense
		for step := range steps {
			predicted.MulVec(motion, state)
			moved.Mul(motion, covariance)
			covariance.Mul(&moved, motion.T())
			covariance.Add(covariance, drift)

			cross.Mul(covariance, sensor.T())
			innovation.Mul(sensor, &cross)
			innovation.Add(&innovation, noise)
			if err := inverse.Inverse(&innovation); err != nil {
				return 0, err
			}
			gain.Mul(&cross, &inverse)
			surprise.MulVec(sensor, &predicted)
			surprise.SubVec(readings.RowView(step), &surprise)
			state.MulVec(&gain, &surprise)
			state.AddVec(state, &predicted)
			certainty.Mul(&gain, sensor)
			moved.Mul(&certainty, covariance)
			covariance.Sub(covariance, &moved)
		}
		return state.Norm(2) + covariance.Trace(), nil
	}
}

// alignment finds the orthogonal matrix that best turns each cloud into the next.
func alignment(rnd *rand.Rand) func() (float64, error) {
	const pairs, points = 100, 20
	clouds := normal(rnd, (pairs+1)*points, 3)
	cloud := func(i int) mat.Matrix { return clouds.Slice(i*points, (i+1)*points, 0, 3) }
	return func() (total float64, _ error) {
		var svd mat.SVD
		var moments, u, v, rotation mat.Dense
		for i := range pairs {
			moments.Mul(cloud(i).T(), cloud(i+1))
			if !svd.Factorize(&moments, mat.SVDFull) {
				return 0, errFactorization
			}
			svd.UTo(&u)
			svd.VTo(&v)
			rotation.Mul(&u, v.T())
			total += math.Abs(rotation.Trace())
		}
		return total, nil
	}
}
