package vector

import "github.com/goflame/goflame/internal/base/threshold"

// AddZero turns each −0 of x into +0, and changes nothing else.
func AddZero(x []float64) {
	if len(x) >= 2*threshold.ShortVector {
		addZeros(x)
		return
	}
	for i := range x {
		x[i] += 0
	}
}

// zeros is never written.
var zeros [512]float64

func addZeros(x []float64) {
	for ; len(x) > len(zeros); x = x[len(zeros):] {
		Axpy(1, Of(zeros[:]), Of(x[:len(zeros)]))
	}
	Axpy(1, Of(zeros[:len(x)]), Of(x))
}
