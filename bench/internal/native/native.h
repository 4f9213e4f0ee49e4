#include <stdint.h>

// Functions are passed as integers, which spares cgo its check of pointers.
typedef uintptr_t function;

enum routine { GEMM, TRSV, TRSM, TRMM, SYRK, SYMM, GETRF, POTRF, TRTRI, LAUUM, TRSYL, HORNER };
enum vectors { BASELINE, AVX2, AVX512 };

// A batch is calls that differ only in x. Each x has length elements, and the next is stride further on.
struct batch {
	enum routine routine;
	function f;
	int n, calls, length, stride;
};

struct outcome {
	int64_t nanoseconds;
	int info; // LAPACK's, of the last call that failed
};

struct outcome run_batch(struct batch batch, double *a, double *b, double *x, int32_t *pivots);

function horner(enum vectors vectors);
double multiply_add(enum vectors vectors, long steps, double *sink);
