#include <stdint.h>

// Functions are passed as integers, which spares cgo its check of pointers.
typedef uintptr_t function;

enum routine { GEMM, TRSV, TRSM, TRMM, SYRK, SYMM, GETRF, POTRF, TRTRI, LAUUM, TRSYL, HORNER };
enum vectors { BASELINE, AVX2, AVX512 };

int run(enum routine routine, function f, int n, double *a, double *b, double *x, int length, int32_t *pivots);

function horner(enum vectors vectors);
double multiply_add(enum vectors vectors, long steps, double *sink);

function look_up(void *library, const char *name);
const char *call_for_text(function f, int argument);
void call(function f);
int call_for_int(function f);
void call_with_int(function f, int argument);
void call_with_long(function f, int64_t argument);
