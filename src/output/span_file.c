#include "output/span_file.h"

#include "base/error.h"
#include "output/result_file.h"

#include <stdint.h>

typedef struct {
    int first;
    const wg_span *span;
    const wgmode_result *example;
} content;

const char *wg_span_path(wg_pool *pool, int first, const char *name) {
    return wg_pool_print(pool, "/spans/%d%s%s", first, name[0] ? "/" : "", name);
}

bool wg_read_span_of(const wg_hdf *file, int row, wg_pool *pool, int *first) {
    const int *stored = wg_hdf_read_items(file, "/points/span", row, WG_HDF_INT, 1, pool);
    *first = stored ? *stored : -1;
    return stored && *first >= -1;
}

static void write_points(wg_hdf *file, const content *c, wg_pool *pool) {
    const wg_span *span = c->span;
    const wg_anchor *anchor = span->solved[0];
    const size_t count = (size_t)span->count;
    int *triangles, *mode_counts, *flags, *firsts;
    int64_t *unknowns;
    const char **errors;
    if (!WG_TAKE(pool, triangles, count) || !WG_TAKE(pool, mode_counts, count) || !WG_TAKE(pool, flags, count) ||
        !WG_TAKE(pool, firsts, count) || !WG_TAKE(pool, unknowns, count) || !WG_TAKE(pool, errors, count))
        return;
    for (size_t point = 0; point < count; point++) {
        triangles[point] = anchor->triangles;
        unknowns[point] = anchor->unknowns;
        mode_counts[point] = anchor->mode_count;
        flags[point] = !span->solved[point];
        firsts[point] = flags[point] ? c->first : -1;
    }
    wg_hdf_dataset(file, "/points", "wavelength_um", "um",
                   (wg_hdf_array){WG_HDF_DOUBLE, span->wavelengths, 1, {count}});
    wg_hdf_dataset(file, "/points", "triangles", "1", (wg_hdf_array){WG_HDF_INT, triangles, 1, {count}});
    wg_hdf_dataset(file, "/points", "unknowns", "1", (wg_hdf_array){WG_HDF_INT64, unknowns, 1, {count}});
    wg_hdf_dataset(file, "/points", "mode_count", "1", (wg_hdf_array){WG_HDF_INT, mode_counts, 1, {count}});
    wg_hdf_dataset(file, "/points", "error", "", (wg_hdf_array){WG_HDF_TEXT, errors, 1, {count}});
    wg_hdf_dataset(file, "/points", "interpolated", "1", (wg_hdf_array){WG_HDF_INT, flags, 1, {count}});
    wg_hdf_dataset(file, "/points", "span", "1", (wg_hdf_array){WG_HDF_INT, firsts, 1, {count}});
}

static wgmode_status fill(wg_hdf *file, const void *opaque, wgmode_error *error) {
    const content *c = opaque;
    const wg_span *span = c->span;
    const size_t count = (size_t)span->nodes.count, width = (size_t)span->solved[0]->mode_count;
    WG_TRY(wg_write_modes(file, c->example, span->modes, span->count, (int)width, error));
    wg_pool pool = {0};
    write_points(file, c, &pool);
    int anchors[WG_MOST_NODES];
    for (size_t k = 0; k < count; k++)
        anchors[k] = c->first + span->places[k];
    const char *group = wg_span_path(&pool, c->first, "");
    if (group) {
        wg_hdf_dataset(file, group, "anchors", "1", (wg_hdf_array){WG_HDF_INT, anchors, 1, {count}});
        wg_hdf_dataset(file, group, "phases", "1", (wg_hdf_array){WG_HDF_COMPLEX, span->phases, 2, {count, width}});
    }
    const bool failed = pool.failed;
    wg_pool_release(&pool);
    return failed ? WG_NO_MEMORY(error) : WGMODE_OK;
}

wgmode_status wg_span_file_save(int first, const wg_span *span, const wgmode_result *example, const char *path,
                                wgmode_error *error) {
    return wg_hdf_save(path, fill, &(content){first, span, example}, error);
}
