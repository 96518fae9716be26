#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for madvise
#include "base/pool.h"

#include "base/shortage.h"
#include "base/text.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20 };

union wg_pool_block {
    union wg_pool_block *next;
    max_align_t alignment;
};

struct wg_pool_guest {
    struct wg_pool_guest *next;
    void *thing;
    void (*release)(void *);
};

/* One fault then serves for 512. Only pages that lie wholly in the block are asked for; a refusal does no harm. */
static void ask_for_huge_pages(char *block, size_t bytes) {
    size_t skipped = -(uintptr_t)block % HUGE_PAGE;
    if (bytes >= skipped + HUGE_PAGE)
        madvise(block + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
}

void *wg_pool_take(wg_pool *pool, size_t count, size_t size) {
    union wg_pool_block *block = NULL;
    if (size == 0 || count <= (PTRDIFF_MAX - sizeof *block) / size)
        block = wg_noted(calloc(1, sizeof *block + count * size));
    if (!block) {
        pool->failed = true;
        return NULL;
    }
    ask_for_huge_pages((char *)block, count * size);
    block->next = pool->blocks;
    pool->blocks = block;
    return block + 1;
}

void *wg_pool_enlarge(wg_pool *pool, const void *items, size_t count, size_t room, size_t size) {
    void *copy = wg_pool_take(pool, room, size);
    if (copy && count > 0)
        memcpy(copy, items, count * size);
    return copy;
}

void *wg_pool_copy(wg_pool *pool, const void *items, size_t count, size_t size) {
    return wg_pool_enlarge(pool, items, count, count, size);
}

char *wg_pool_vprint(wg_pool *pool, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    size_t size = (size_t)wg_vformat(NULL, 0, format, again) + 1;
    va_end(again);
    char *text = size > 0 ? wg_pool_take(pool, size, 1) : NULL;
    pool->failed |= !text;
    if (text)
        wg_vformat(text, size, format, arguments);
    return text;
}

char *wg_pool_print(wg_pool *pool, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = wg_pool_vprint(pool, format, arguments);
    va_end(arguments);
    return text;
}

bool wg_pool_adopt(wg_pool *pool, void *thing, void (*release)(void *)) {
    struct wg_pool_guest *guest;
    if (!WG_TAKE(pool, guest, 1)) {
        release(thing);
        return false;
    }
    *guest = (struct wg_pool_guest){pool->guests, thing, release};
    pool->guests = guest;
    return true;
}

void wg_pool_release(wg_pool *pool) {
    for (struct wg_pool_guest *guest = pool->guests; guest; guest = guest->next)
        guest->release(guest->thing);
    union wg_pool_block *block = pool->blocks;
    *pool = (wg_pool){0};
    while (block) {
        union wg_pool_block *next = block->next;
        free(block);
        block = next;
    }
}
