#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for sbrk and madvise
#include "heap.h"

#include <malloc.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#ifdef __GLIBC__
enum { LARGEST_BLOCK = 16 << 20, MOST_KEPT = 128 << 20, HUGE_HEAP = 48 << 20, USUAL_STEP = 128 << 10 };

static bool is_unlimited(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur == RLIM_INFINITY;
}

/* The reserve counts against ulimit, and the library's checks take it for memory that a solve has freed. */
static bool has_room_to_spare(void) {
    struct sysinfo machine;
    return is_unlimited(RLIMIT_AS) && is_unlimited(RLIMIT_DATA) && sysinfo(&machine) == 0 &&
           (double)machine.totalram * machine.mem_unit > 20.0 * HUGE_HEAP;
}

/* Has malloc extend the heap in one step, and asks for huge pages there. They take memory only once they are used. */
static void reserve_huge_pages(void) {
    char *start = sbrk(0);
    mallopt(M_TOP_PAD, HUGE_HEAP);
    void *volatile block = malloc(LARGEST_BLOCK / 2);
    char *end = sbrk(0);
    if (end > start)
        madvise(start, (size_t)(end - start), MADV_HUGEPAGE);
    mallopt(M_TOP_PAD, USUAL_STEP);
    free(block);
}
#endif

void cli_prepare_heap(void) {
#ifdef __GLIBC__
    /* Each step of a solve frees arrays that the next wants again. Handing them back costs a tenth of a short run. */
    mallopt(M_MMAP_THRESHOLD, LARGEST_BLOCK);
    mallopt(M_TRIM_THRESHOLD, MOST_KEPT);
    if (has_room_to_spare())
        reserve_huge_pages();
#endif
}
