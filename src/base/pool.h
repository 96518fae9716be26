/* Memory that is released all at once, so that a function has one thing to free however it ends. */
#ifndef WG_BASE_POOL_H
#define WG_BASE_POOL_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

/* Zero-initialise it. `failed` stays set once any request has failed, so several can be checked together. */
typedef struct {
    union wg_pool_block *blocks;
    struct wg_pool_guest *guests;
    bool failed;
} wg_pool;

/* Zeroed room for `count` items, or null. */
void *wg_pool_take(wg_pool *pool, size_t count, size_t size);
void *wg_pool_copy(wg_pool *pool, const void *items, size_t count, size_t size);
/* A copy of `count` items, followed by zeroed ones up to `room` in all. */
void *wg_pool_enlarge(wg_pool *pool, const void *items, size_t count, size_t room, size_t size);
/* The formatted text, or null. */
char *wg_pool_print(wg_pool *pool, const char *format, ...) __attribute__((format(printf, 2, 3)));
char *wg_pool_vprint(wg_pool *pool, const char *format, va_list arguments) __attribute__((format(printf, 2, 0)));
/* Has the pool call release(thing) before it frees its memory. If that cannot be noted, it calls it at once. */
bool wg_pool_adopt(wg_pool *pool, void *thing, void (*release)(void *));
/* Leaves the pool empty and usable. */
void wg_pool_release(wg_pool *pool);

/* Points `pointer` at `count` zeroed items of its own type; true on success. */
#define WG_TAKE(pool, pointer, count) (((pointer) = wg_pool_take(pool, (size_t)(count), sizeof *(pointer))) != NULL)
#define WG_COPY(pool, pointer, items, count)                                                                           \
    (((pointer) = wg_pool_copy(pool, items, (size_t)(count), sizeof *(pointer))) != NULL)

#endif
