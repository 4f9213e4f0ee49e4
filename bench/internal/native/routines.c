//go:build peers && cgo && unix

#include <stddef.h>
#include <time.h>

#include "native.h"

// Fortran takes every argument by address, and then the length of each string.
#define P const void *
#define L size_t
#define ONE ((size_t)1)

// run carries out an operation on row-major operands. Fortran sees their
// transposes, so sides and triangles are the opposite of ours.
static inline int run(enum routine routine, function f, int n, double *a, double *b, double *x, int length, int32_t *pivots) {
	static const double one = 1;
	static const int unit = 1;
	int info = 0;
	switch (routine) {
	case GEMM:
		((void (*)(P, P, P, P, P, P, P, P, P, P, P, P, P, L, L))f)("N", "N", &n, &n, &n, &one, b, &n, a, &n, &one, x, &n, ONE, ONE);
		break;
	case TRSV:
		((void (*)(P, P, P, P, P, P, P, P, L, L, L))f)("U", "T", "N", &n, a, &n, x, &unit, ONE, ONE, ONE);
		break;
	case TRSM:
	case TRMM:
		((void (*)(P, P, P, P, P, P, P, P, P, P, P, L, L, L, L))f)("R", "U", "N", "N", &n, &n, &one, a, &n, x, &n, ONE, ONE, ONE, ONE);
		break;
	case SYRK:
		((void (*)(P, P, P, P, P, P, P, P, P, P, L, L))f)("L", "T", &n, &n, &one, a, &n, &one, x, &n, ONE, ONE);
		break;
	case SYMM:
		((void (*)(P, P, P, P, P, P, P, P, P, P, P, P, L, L))f)("R", "L", &n, &n, &one, a, &n, b, &n, &one, x, &n, ONE, ONE);
		break;
	case GETRF:
		((void (*)(P, P, P, P, P, P))f)(&n, &n, x, &n, pivots, &info);
		break;
	case POTRF:
	case LAUUM:
		((void (*)(P, P, P, P, P, L))f)("L", &n, x, &n, &info, ONE);
		break;
	case TRTRI:
		((void (*)(P, P, P, P, P, P, L, L))f)("L", "N", &n, x, &n, &info, ONE, ONE);
		break;
	case TRSYL: {
		double scale;
		const char *first = b ? "N" : "T"; // without B it is the Lyapunov equation
		((void (*)(P, P, P, P, P, P, P, P, P, P, P, P, P, L, L))f)(first, "N", &unit, &n, &n, b ? b : a, &n, a, &n, x, &n, &scale, &info, ONE, ONE);
		break;
	}
	case HORNER:
		((void (*)(int, P, int, P, P))f)(n, a, length, b, x);
		break;
	}
	return info;
}

static int64_t nanoseconds(void) {
	struct timespec now;
	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * INT64_C(1000000000) + now.tv_nsec;
}

// run_batch reads the clock itself, so that the way from Go and back is not timed.
struct outcome run_batch(struct batch batch, double *a, double *b, double *x, int32_t *pivots) {
	struct outcome outcome = {0};
	int64_t start = nanoseconds();
	for (int i = 0; i < batch.calls; i++, x += batch.stride) {
		int info = run(batch.routine, batch.f, batch.n, a, b, x, batch.length, pivots);
		if (info != 0) outcome.info = info;
	}
	outcome.nanoseconds = nanoseconds() - start;
	return outcome;
}
