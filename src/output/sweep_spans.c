/* The interpolated points of a sweep in progress. Each finished span is a file FIRST.span, beside those of its anchors.
 */
#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for MAP_ANONYMOUS
#include "base/error.h"
#include "mode/options.h"
#include "output/span_file.h"
#include "output/sweep_store.h"
#include "sweep/stretch.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

void wg_sweep_prepare_spans(wgmode_sweep *sweep) {
    if (!wg_points_allow_spans(&sweep->points))
        return;
    void *shared = mmap(NULL, (size_t)sweep->points.count * sizeof *sweep->spans, PROT_READ | PROT_WRITE,
                        MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    sweep->pool.failed |= shared == MAP_FAILED;
    sweep->spans = shared == MAP_FAILED ? NULL : shared;
}

void wg_sweep_release_spans(wgmode_sweep *sweep) {
    if (sweep->spans)
        munmap(sweep->spans, (size_t)sweep->points.count * sizeof *sweep->spans);
}

/* Only checks, unless `marks` is given. Numbers in a file count through the whole sweep. */
static bool read_spans(const wg_points *points, const wg_hdf *file, int first, int *marks, wg_pool *pool) {
    int rows, count;
    const int *spans = wg_hdf_read_list(file, "/points/span", WG_HDF_INT, pool, &rows);
    if (!spans || rows > points->count - first)
        return false;
    for (int row = 0, last = -1; row < rows; row++) {
        if (spans[row] < 0)
            continue;
        if (spans[row] < points->first + first || spans[row] >= points->first + first + row)
            return false;
        if (marks)
            marks[first + row] = spans[row] - points->first + 1;
        if (spans[row] == last)
            continue;
        last = spans[row];
        const int *anchors = wg_hdf_read_list(file, wg_span_path(pool, last, "anchors"), WG_HDF_INT, pool, &count);
        if (!anchors)
            return false;
        for (const int *anchor = anchors; anchor < anchors + count; anchor++) {
            if (*anchor < last || *anchor >= points->first + first + rows)
                return false;
            if (marks)
                marks[*anchor - points->first] = WG_ANCHORS_A_SPAN;
        }
    }
    return true;
}

bool wg_sweep_adopt_spans(wgmode_sweep *sweep, const wg_hdf *file, int first) {
    if (!sweep->spans)
        return true;
    wg_pool pool = {0};
    const bool read = read_spans(&sweep->points, file, first, NULL, &pool) &&
                      read_spans(&sweep->points, file, first, sweep->spans, &pool);
    sweep->pool.failed |= pool.failed;
    wg_pool_release(&pool);
    return read;
}

/* The earlier output has its own spans, which may differ. */
static bool can_be_resumed(wgmode_sweep *sweep, const wg_hdf *file, int first) {
    const int offset = sweep->points.first;
    int count;
    const int *anchors =
        wg_hdf_read_list(file, wg_span_path(&sweep->pool, offset + first, "anchors"), WG_HDF_INT, &sweep->pool, &count);
    for (int k = 0; k < count; k++)
        if (anchors[k] < offset || !wgmode_sweep_is_solved(sweep, anchors[k] - offset) ||
            wg_sweep_is_in_output(sweep, anchors[k] - offset))
            return false;
    return anchors != NULL;
}

void wg_sweep_resume_spans(wgmode_sweep *sweep) {
    DIR *listing = sweep->spans ? opendir(sweep->folder) : NULL;
    for (const struct dirent *entry; listing && (entry = readdir(listing));) {
        char *ending;
        const long first = strtol(entry->d_name, &ending, 10) - sweep->points.first;
        if (strcmp(ending, ".span") != 0 || first < 0 || first >= sweep->points.count)
            continue;
        const char *path = wg_sweep_part_path(sweep, (int)first, "span", &sweep->pool);
        wg_hdf *file = path ? wg_hdf_open(path) : NULL;
        if (file && can_be_resumed(sweep, file, (int)first))
            wg_sweep_adopt_spans(sweep, file, (int)first);
        wg_hdf_close(file);
    }
    if (listing)
        closedir(listing);
}

static void add_stretches(wgmode_sweep *sweep, int first, int count) {
    for (int parts = (count - 1) / WG_LONGEST_STRETCH + 1; parts > 0; parts--) {
        int *stretch = sweep->stretches[sweep->stretch_count++];
        stretch[0] = first;
        stretch[1] = count / parts;
        first += stretch[1];
        count -= stretch[1];
    }
}

/* A stretch runs from one unsolved point to another, within a row, and over nothing that must stay as it is. */
void wg_sweep_find_stretches(wgmode_sweep *sweep, bool is_resumed) {
    const wg_points *points = &sweep->points;
    if (!sweep->spans || !WG_TAKE(&sweep->pool, sweep->stretches, points->count / WG_SHORTEST_STRETCH))
        return;
    for (int point = 0, first = 0, last = 0, unsolved = 0; point <= points->count; point++) {
        if (point == points->count || sweep->spans[point] != WG_IN_NO_SPAN || wg_sweep_is_in_output(sweep, point) ||
            wg_points_place(points, points->first + point, points->axis_count - 1) == 0) {
            if (unsolved >= WG_SHORTEST_STRETCH)
                add_stretches(sweep, first, last - first + 1);
            unsolved = 0;
        }
        if (point == points->count || (is_resumed && wgmode_sweep_is_solved(sweep, point)))
            continue;
        first = unsolved++ == 0 ? point : first;
        last = point;
    }
}

static int by_first_point(const void *point, const void *stretch) {
    return *(const int *)point - *(const int *)stretch;
}

int wgmode_sweep_stretch(const wgmode_sweep *sweep, int point) {
    if (!sweep || point < 0 || sweep->stretch_count == 0)
        return 0;
    const int *stretch =
        bsearch(&point, sweep->stretches, (size_t)sweep->stretch_count, sizeof *sweep->stretches, by_first_point);
    return stretch ? stretch[1] : 0;
}

typedef struct {
    wgmode_sweep *sweep;
    void (*finished)(int point, bool interpolated, void *context);
    void *context;
} keeper;

static wgmode_status keep_point(void *context, int number, const wgmode_result *result, wgmode_error *error) {
    const keeper *k = context;
    const int point = number - k->sweep->points.first;
    const bool is_new = !wgmode_sweep_is_solved(k->sweep, point);
    WG_TRY(wgmode_sweep_keep(k->sweep, point, result, NULL, error));
    if (is_new && k->finished)
        k->finished(point, false, k->context);
    return WGMODE_OK;
}

static wgmode_status keep_span(void *context, int number, const wg_span *span, const wgmode_result *example,
                               wgmode_error *error) {
    const keeper *k = context;
    wgmode_sweep *sweep = k->sweep;
    const int first = number - sweep->points.first;
    wg_pool pool = {0};
    const char *path = wg_sweep_part_path(sweep, first, "span", &pool);
    const wgmode_status status = path ? wg_span_file_save(number, span, example, path, error) : WG_NO_MEMORY(error);
    wg_pool_release(&pool);
    WG_TRY(status);
    for (int anchor = 0; anchor < span->nodes.count; anchor++)
        sweep->spans[first + span->places[anchor]] = WG_ANCHORS_A_SPAN;
    for (int point = first; point < first + span->count; point++) {
        if (span->solved[point - first])
            continue;
        const bool is_new = k->finished && !wgmode_sweep_is_solved(sweep, point);
        sweep->spans[point] = first + 1;
        if (is_new)
            k->finished(point, true, k->context);
    }
    return WGMODE_OK;
}

wgmode_status wgmode_sweep_interpolate(wgmode_sweep *sweep, int point, wgmode_model *model,
                                       const wgmode_options *options,
                                       void (*finished)(int point, bool interpolated, void *context), void *context,
                                       wgmode_error *error) {
    if (!sweep || !model || point < 0 || point >= sweep->points.count)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "wgmode_sweep_interpolate needs a point of the sweep and a model");
    wgmode_options whole;
    WG_TRY(wg_options_read(options, &whole, error));
    const int count = wgmode_sweep_stretch(sweep, point);
    bool is_due = count > 0 && whole.tolerance > 0;
    for (int k = 0; is_due && k < count; k++)
        is_due = sweep->spans[point + k] == WG_IN_NO_SPAN;
    if (!is_due)
        return WGMODE_OK;
    const wg_stretch stretch = {.points = &sweep->points,
                                .first = sweep->points.first + point,
                                .count = count,
                                .model = model,
                                .options = &whole,
                                .keep_point = keep_point,
                                .keep_span = keep_span,
                                .context = &(keeper){sweep, finished, context}};
    return wg_stretch_cover(&stretch, error);
}
