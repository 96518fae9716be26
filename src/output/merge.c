/* Joins the shards of a sweep. */
#include "base/error.h"
#include "base/text.h"
#include "output/gather.h"
#include "output/saved.h"

#include <string.h>

typedef struct {
    wgmode_saved *first;
    const char **paths; /* [shard - 1] */
} shards;

static wgmode_status admit(shards *all, const wgmode_saved *saved, const char *path, wgmode_error *error) {
    const wg_points *points = &saved->points;
    if (!saved->identity)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "%s is a single solve, not a shard of a sweep; leave it out", path);
    if (strcmp(saved->identity, all->first->identity) != 0)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "%s is from another sweep than %s: the input, an option or the version of wgmode differs. The "
                       "attribute 'command' of each file tells how it was made",
                       path, all->first->path);
    if (points->shard_count != all->first->points.shard_count)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "%s is shard %d/%d, but %s is one of %d; give the shards of one division", path, points->shard,
                       points->shard_count, all->first->path, all->first->points.shard_count);
    const char **place = &all->paths[points->shard - 1];
    if (*place)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "%s and %s are both shard %d/%d; keep one", *place, path, points->shard,
                       points->shard_count);
    *place = path;
    return WGMODE_OK;
}

static wgmode_status check_complete(const shards *all, wgmode_error *error) {
    enum { MOST_NAMED = 50 };
    const int count = all->first->points.shard_count;
    wg_text names = {0};
    int missing = 0;
    for (int k = 0; k < count; k++)
        if (!all->paths[k] && missing++ < MOST_NAMED)
            wg_text_print(&names, "%s%d/%d", missing > 1 ? ", " : "", k + 1, count);
    if (missing > MOST_NAMED)
        wg_text_print(&names, " and %d more", missing - MOST_NAMED);
    if (missing > 0)
        wg_explain(error, WGMODE_BAD_INPUT, "%s %s %s missing; run %s with --shard, and merge again",
                   missing > 1 ? "shards" : "shard", wg_text_string(&names), missing > 1 ? "are" : "is",
                   missing > 1 ? "each" : "it");
    wg_text_release(&names);
    return missing > 0 ? WGMODE_BAD_INPUT : WGMODE_OK;
}

/* Shard k, from 0, starts at floor(total k / count). */
static wg_point_place locate(const void *context, int point, wg_pool *pool) {
    (void)pool;
    const shards *all = context;
    const long long total = all->first->points.total, count = all->first->points.shard_count;
    const long long shard = ((point + 1) * count - 1) / total;
    return (wg_point_place){all->paths[shard], point - (int)(total * shard / count)};
}

static wgmode_status merge(shards *all, const char *const *paths, int count, const char *output, const char *command,
                           wgmode_saved **merged, wgmode_error *error) {
    WG_TRY(wgmode_saved_open(paths[0], &all->first, error));
    if (!WG_TAKE(&all->first->pool, all->paths, all->first->points.shard_count))
        return WG_NO_MEMORY(error);
    WG_TRY(admit(all, all->first, paths[0], error));
    for (int k = 1; k < count; k++) {
        wgmode_saved *saved;
        WG_TRY(wgmode_saved_open(paths[k], &saved, error));
        wgmode_status status = admit(all, saved, paths[k], error);
        wgmode_saved_free(saved);
        WG_TRY(status);
    }
    WG_TRY(check_complete(all, error));
    wg_points whole = all->first->points;
    whole.shard = whole.shard_count = 1;
    whole.first = 0;
    whole.count = whole.total;
    return wg_gather(&(wg_gathering){&whole, all->first->identity, all->first->input, command, locate, all, NULL},
                     output, merged, error);
}

wgmode_status wgmode_sweep_merge(const char *const *paths, int count, const char *output, const char *command,
                                 wgmode_saved **saved, wgmode_error *error) {
    if (!paths || count < 1 || !saved)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "wgmode_sweep_merge needs shards and a place for the handle");
    *saved = NULL;
    WG_TRY(wgmode_check_writable(output, error));
    shards all = {0};
    wgmode_status status = merge(&all, paths, count, output, command, saved, error);
    wgmode_saved_free(all.first);
    return status;
}
