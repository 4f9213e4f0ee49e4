//go:build peers && cgo && unix

#include "native.h"

#define EACH(i, count) _Pragma("GCC unroll 32") for (int i = 0; i < count; i++)

// DEFINE makes the loops for one width of vector. CHAINS independent sums keep every FMA unit busy.
#define DEFINE(NAME, LANES, CHAINS, TARGET)                                                           \
	typedef double NAME##_vector __attribute__((vector_size(8 * LANES), aligned(8)));             \
                                                                                                      \
	TARGET static double NAME##_multiply_add(long steps, double *sink) {                          \
		NAME##_vector zero = {0}, x = zero + *sink, sums[CHAINS];                             \
		EACH(i, CHAINS) sums[i] = x * (double)i;                                              \
		for (long step = 0; step < steps; step++) EACH(i, CHAINS) sums[i] = x + x * sums[i];  \
		EACH(i, CHAINS) zero += sums[i];                                                      \
		EACH(lane, LANES) *sink += zero[lane];                                                \
		return 2.0 * LANES * CHAINS * steps;                                                  \
	}                                                                                             \
                                                                                                      \
	TARGET static void NAME##_horner(int n, const double *a, int points, const double *x, double *y) { \
		for (; points >= 8 * LANES; points -= 8 * LANES, x += 8 * LANES, y += 8 * LANES) {    \
			const NAME##_vector zero = {0}, *at = (const NAME##_vector *)x;               \
			NAME##_vector values[8];                                                      \
			EACH(i, 8) values[i] = a[n - 1] - zero;                                       \
			for (int k = n - 2; k >= 0; k--) EACH(i, 8) values[i] = a[k] + at[i] * values[i]; \
			EACH(i, 8) ((NAME##_vector *)y)[i] = values[i];                               \
		}                                                                                     \
		for (int i = 0; i < points; i++) {                                                    \
			double value = a[n - 1];                                                      \
			for (int k = n - 2; k >= 0; k--) value = a[k] + x[i] * value;                 \
			y[i] = value;                                                                 \
		}                                                                                     \
	}

#ifdef __x86_64__
DEFINE(baseline, 2, 12, )
DEFINE(avx2, 4, 12, __attribute__((target("avx2,fma"))))
DEFINE(avx512, 8, 16, __attribute__((target("avx512f,fma"))))
#define CHOOSE(vectors, f) (vectors == AVX512 ? avx512_##f : vectors == AVX2 ? avx2_##f : baseline_##f)
#else
DEFINE(baseline, 2, 24, )
#define CHOOSE(vectors, f) baseline_##f
#endif

function horner(enum vectors vectors) { return (function)CHOOSE(vectors, horner); }

// multiply_add does nothing but arithmetic in registers, and returns how many flops that was.
double multiply_add(enum vectors vectors, long steps, double *sink) { return CHOOSE(vectors, multiply_add)(steps, sink); }
