#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for MAP_ANONYMOUS
#include "base/blas.h"

#include "base/error.h"

#include <lapack.h>
#include <pthread.h>
#include <sys/mman.h>

/* OpenBLAS's buffer on x86-64 has 128 MiB and a page. It keeps it, and one serves callers that take turns. */
enum { BUFFER_BYTES = 129 << 20 };

/* Null under any other BLAS. */
char *openblas_get_config(void) __attribute__((weak));

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static _Thread_local int depth;
static bool prepared;

void wg_blas_enter(void) {
    if (depth++ == 0)
        pthread_mutex_lock(&lock);
}

void wg_blas_leave(void) {
    if (--depth == 0)
        pthread_mutex_unlock(&lock);
}

static bool map_buffer(void) {
    if (!openblas_get_config)
        return true;
    void *room = mmap(NULL, BUFFER_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED)
        return false;
    munmap(room, BUFFER_BYTES);
    /* Unlike a product, a solve takes the buffer at any size. */
    lapack_int one = 1, pivot, info;
    double a = 1, b = 1;
    LAPACK_dgesv(&one, &one, &a, &one, &pivot, &b, &one, &info);
    return true;
}

wgmode_status wg_blas_prepare(wgmode_error *error) {
    wg_blas_enter();
    bool ready = prepared = prepared || map_buffer();
    wg_blas_leave();
    if (!ready)
        return WG_FAIL(error, WGMODE_NO_MEMORY,
                       "out of memory: OpenBLAS needs 135 MB of address space; raise ulimit -v or -d");
    return WGMODE_OK;
}
