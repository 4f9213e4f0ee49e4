package vector

import "github.com/goflame/goflame/internal/base/strided"

// The loops here are for vectors below threshold.ShortVector. They are small enough to
// inline, so that a caller to whom a nanosecond matters can skip even the call.

// ShortDot is [Dot] for few elements.
func ShortDot[T strided.Float](x, y View[T]) (sum T) {
	for i, j, n := 0, 0, x.N; n > 0; i, j, n = i+x.Inc, j+y.Inc, n-1 {
		sum += *at(x.Data, i) * *at(y.Data, j)
	}
	return sum
}

// ShortAsum is [Asum] for few elements.
func ShortAsum[T strided.Float](x View[T]) (sum T) {
	for i, n := 0, x.N; n > 0; i, n = i+x.Inc, n-1 {
		sum += abs(*at(x.Data, i))
	}
	return sum
}

// ShortAxpy is [Axpy] for few elements and α ≠ 0.
func ShortAxpy[T strided.Float](alpha T, x, y View[T]) {
	for i, j, n := 0, 0, x.N; n > 0; i, j, n = i+x.Inc, j+y.Inc, n-1 {
		*at(y.Data, j) += alpha * *at(x.Data, i)
	}
}

// ShortScal is [Scal] for few elements and α ≠ 0.
func ShortScal[T strided.Float](alpha T, x View[T]) {
	for i, n := 0, x.N; n > 0; i, n = i+x.Inc, n-1 {
		*at(x.Data, i) *= alpha
	}
}

// ShortCopy is [Copy] for few elements that do not overlap.
func ShortCopy[T Number](dst, src View[T]) {
	for i, j, n := 0, 0, src.N; n > 0; i, j, n = i+src.Inc, j+dst.Inc, n-1 {
		*at(dst.Data, j) = *at(src.Data, i)
	}
}

// ShortSwap is [Swap] for few elements.
func ShortSwap[T Number](x, y View[T]) {
	for i := range x.N {
		u, v := at(x.Data, i*x.Inc), at(y.Data, i*y.Inc)
		*u, *v = *v, *u
	}
}

// ShortRotate is [Rotate] for few elements.
func ShortRotate[T strided.Float](x, y View[T], a, b, c, d T) {
	for i := range x.N {
		u, v := at(x.Data, i*x.Inc), at(y.Data, i*y.Inc)
		*u, *v = a**u+b**v, c**u+d**v
	}
}
