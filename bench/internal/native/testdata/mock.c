// A library that passes for OpenBLAS, BLIS or MKL. It has a right dgemm and a dpotrf that fails.
// Left to itself it chooses AVX2 kernels, and like the real ones it reads its environment once.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#ifndef BITS
#define BITS 32
#endif

static char core[32], cap[32], config[64];
static int arch;
static _Thread_local int threads;

static const char *setting(const char *name, const char *otherwise) { return getenv(name) ? getenv(name) : otherwise; }

__attribute__((constructor)) static void start(void) {
	snprintf(core, sizeof core, "%s", setting("OPENBLAS_CORETYPE", "Zen"));
	snprintf(config, sizeof config, "OpenBLAS mock %s%s", core, BITS == 64 ? " USE64BITINT" : "");
	snprintf(cap, sizeof cap, "%s", setting("MKL_ENABLE_INSTRUCTIONS", "uncapped"));
	arch = atoi(setting("BLIS_ARCH_TYPE", "2"));
}

#ifndef NAMELESS
const char *openblas_get_config(void) { return config; }
const char *openblas_get_corename(void) { return core; }
void openblas_set_num_threads(int n) { threads = n; }

void bli_init(void) {}
const char *bli_info_get_version_str(void) { return "mock"; }
int64_t bli_info_get_blas_int_type_size(void) { return BITS; }
int bli_arch_query_id(void) { return arch; }
const char *bli_arch_string(int id) { return (const char *[]){"haswell", "skx", "zen3", "generic"}[id]; }
void bli_thread_set_num_threads(int64_t n) { threads = n; }

void MKL_Get_Version_String(char *text, int size) { snprintf(text, size, "MKL mock %s  ", cap); }
void MKL_Set_Num_Threads(int n) { threads = n; }
#endif

int mock_threads(void) { return threads; }

void dgemm_(char *ta, char *tb, int *m, int *n, int *k, double *alpha, double *a, int *lda, double *b, int *ldb, double *beta, double *c, int *ldc) {
	for (int j = 0; j < *n; j++)
		for (int p = 0; p < *k; p++)
			for (int i = 0; i < *m; i++) c[i + j * *ldc] += a[i + p * *lda] * b[p + j * *ldb];
}

void dpotrf_(char *uplo, int *n, double *a, int *lda, int *info) { *info = 3; }
