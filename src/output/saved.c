#include "output/saved.h"

#include "base/error.h"
#include "base/shortage.h"
#include "output/quantities.h"
#include "output/result_file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

wgmode_status wg_saved_damaged(const char *path, const wg_pool *pool, wgmode_error *error) {
    if (pool->failed)
        return WG_NO_MEMORY(error);
    return WG_FAIL(error, WGMODE_BAD_INPUT, "%s is damaged: a part of it is missing or cannot be read. Solve it again",
                   path);
}

const char *wg_solution_path(wg_pool *pool, int point, const char *name) {
    return wg_pool_print(pool, "/solutions/%d%s%s", point, name[0] ? "/" : "", name);
}

static void set_quantity(const wg_quantity *quantity, const void *row, int index, wgmode_mode *mode) {
    void *member = (char *)mode + quantity->offset;
    if (quantity->source == WG_FROM_KIND) {
        while (mode->kind < WGMODE_KIND_EVANESCENT &&
               strcmp(wg_kind_name(mode->kind), ((const char *const *)row)[index]) != 0)
            mode->kind++;
    } else if (quantity->type == WG_QUANTITY_TEXT) {
        snprintf(mode->label, sizeof mode->label, "%s", ((const char *const *)row)[index]);
    } else if (quantity->type == WG_QUANTITY_FLAG) {
        *(bool *)member = ((const int *)row)[index] > 0;
    } else if (quantity->type == WG_QUANTITY_INTEGER) {
        *(int *)member = ((const int *)row)[index];
    } else if (wg_stored_type(quantity) == WG_HDF_COMPLEX) {
        mode->neff = ((const wgmode_complex *)row)[index];
    } else {
        *(double *)member = ((const double *)row)[index];
    }
}

static bool is_wanted(const wg_quantity *quantity, const char *const *only) {
    while (only && *only && strcmp(*only, quantity->key) != 0)
        only++;
    return (!only || *only) && (quantity->source == WG_FROM_MEMBER || quantity->source == WG_FROM_KIND);
}

wgmode_mode *wg_read_modes(const wg_hdf *file, int row, const char *const *only, wg_pool *pool, int *count) {
    const int *stored_count = wg_hdf_read_items(file, "/points/mode_count", row, WG_HDF_INT, 1, pool);
    wgmode_mode *modes;
    if (!stored_count || *stored_count < 0 ||
        (*stored_count > 0 &&
         !wg_hdf_read_items(file, "/modes/neff", row, WG_HDF_COMPLEX, (size_t)*stored_count, pool)) ||
        !WG_TAKE(pool, modes, *stored_count))
        return NULL;
    *count = *stored_count;
    for (const wg_quantity *quantity = wg_quantities; *count && quantity < wg_quantities + wg_quantity_count;
         quantity++) {
        if (!is_wanted(quantity, only))
            continue;
        const void *values = wg_hdf_read_items(file, wg_pool_print(pool, "/modes/%s", quantity->key), row,
                                               wg_stored_type(quantity), (size_t)*count, pool);
        if (!values)
            return NULL;
        for (int index = 0; index < *count; index++)
            set_quantity(quantity, values, index, &modes[index]);
    }
    return modes;
}

static bool read_points(wgmode_saved *saved) {
    wg_pool *pool = &saved->pool;
    saved->points = (wg_points){.shard = 1, .shard_count = 1, .total = 1, .count = 1};
    if (!wg_hdf_has(saved->file, "/sweep"))
        return true;
    int axis_count, shard, shard_count;
    wgmode_axis axes[WGMODE_MAX_AXES];
    const char *const *names = wg_hdf_read_list(saved->file, "/sweep/names", WG_HDF_TEXT, pool, &axis_count);
    saved->identity = wg_hdf_read_text_attribute(saved->file, "/sweep", "identity", pool);
    if (!names || axis_count > WGMODE_MAX_AXES || !saved->identity ||
        !wg_hdf_read_int_attribute(saved->file, "/sweep", "shard", &shard) ||
        !wg_hdf_read_int_attribute(saved->file, "/sweep", "shard_count", &shard_count))
        return false;
    for (int k = 0; k < axis_count; k++) {
        axes[k].name = names[k];
        axes[k].values = wg_hdf_read_list(saved->file, wg_pool_print(pool, "/sweep/values/%d", k), WG_HDF_DOUBLE, pool,
                                          &axes[k].count);
    }
    return wg_points_create(axes, axis_count, shard, shard_count, pool, &saved->points, NULL) == WGMODE_OK;
}

static bool count_incomplete(wgmode_saved *saved) {
    wgmode_saved_summary *summary = &saved->summary;
    bool read = true;
    for (int row = 0; read && row < saved->points.count; row++) {
        wg_pool pool = {0};
        const char *const *why = wg_hdf_read_items(saved->file, "/points/error", row, WG_HDF_TEXT, 1, &pool);
        read = why != NULL;
        if (read && **why && summary->incomplete_count++ == 0) {
            const char *where = wg_points_describe(&saved->points, saved->points.first + row, &saved->pool);
            summary->shortfall = where && where[0] ? wg_pool_print(&saved->pool, "at %s: %s", where, *why)
                                                   : wg_pool_print(&saved->pool, "%s", *why);
        }
        wg_pool_release(&pool);
    }
    return read;
}

static wgmode_status read_outline(const char *path, wgmode_saved *saved, wgmode_error *error) {
    int version;
    if (!saved->file || !wg_hdf_read_int_attribute(saved->file, "/", "format_version", &version))
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "%s is not a result of wgmode, or is damaged or cut short; name a file such as strip.modes.hdf",
                       path);
    if (version != WG_FORMAT_VERSION)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "%s has format version %d, and this wgmode reads only %d; update it",
                       path, version, WG_FORMAT_VERSION);
    wg_pool *pool = &saved->pool;
    wgmode_saved_summary *summary = &saved->summary;
    saved->path = wg_pool_print(pool, "%s", path);
    saved->input = wg_hdf_read_text_attribute(saved->file, "/", "input", pool);
    summary->warnings = wg_hdf_read_list(saved->file, "/warnings", WG_HDF_TEXT, pool, &summary->warning_count);
    summary->notes = wg_hdf_read_list(saved->file, "/notes", WG_HDF_TEXT, pool, &summary->note_count);
    if (!saved->input || !summary->warnings || !summary->notes || !read_points(saved) || !count_incomplete(saved) ||
        pool->failed)
        return wg_saved_damaged(path, pool, error);
    summary->point_count = saved->points.count;
    summary->first_point = saved->points.first;
    return WGMODE_OK;
}

wgmode_status wg_saved_adopt(wg_hdf *file, const char *path, wgmode_saved **saved, wgmode_error *error) {
    *saved = calloc(1, sizeof **saved);
    if (!*saved) {
        wg_hdf_close(file);
        return WG_NO_MEMORY(error);
    }
    (*saved)->file = file;
    const unsigned long before = wg_shortages();
    wgmode_status status = wg_unless_short(before, read_outline(path, *saved, error), error);
    if (status != WGMODE_OK) {
        wgmode_saved_free(*saved);
        *saved = NULL;
    }
    return status;
}

wgmode_status wgmode_saved_open(const char *path, wgmode_saved **saved, wgmode_error *error) {
    if (!path || !saved)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "wgmode_saved_open needs a path and a place for the handle");
    *saved = NULL;
    struct stat found;
    if (stat(path, &found) != 0 || access(path, R_OK) != 0) {
        char reason[128] = "unknown error";
        strerror_r(errno, reason, sizeof reason);
        return WG_FAIL(error, WGMODE_BAD_INPUT, "cannot read %s: %s", path, reason);
    }
    const unsigned long before = wg_shortages();
    wg_hdf *file = S_ISREG(found.st_mode) ? wg_hdf_open(path) : NULL;
    if (!file)
        WG_TRY(wg_unless_short(before, WGMODE_OK, error));
    return wg_saved_adopt(file, path, saved, error);
}

void wgmode_saved_free(wgmode_saved *saved) {
    if (!saved)
        return;
    wg_hdf_close(saved->file);
    wg_pool_release(&saved->pool);
    free(saved);
}

const wgmode_saved_summary *wgmode_saved_summarise(const wgmode_saved *saved) {
    return &saved->summary;
}
