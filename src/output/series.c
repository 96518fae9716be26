/* A file for each point of a sweep, numbered so that ParaView takes them for the frames of an animation. */
#include "base/error.h"
#include "base/shortage.h"
#include "output/folder.h"
#include "output/replace.h"
#include "output/saved.h"
#include "output/span_file.h"
#include "output/stray.h"
#include "output/vtkhdf.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const wgmode_saved *saved;
    int point;
    wg_pool *pool;
    wgmode_result *result; /* of an interpolated point, which has no picture yet; else null */
} frame;

/* modeK_NAME becomes trackT_NAME, so that one array shows one physical mode throughout. */
static bool name_by_track(wg_hdf *file, const frame *shown) {
    static const char *const keys[] = {"track", NULL};
    static const char group[] = "/VTKHDF/PointData";
    wg_pool *pool = shown->pool;
    int mode_count, count;
    const wgmode_mode *modes =
        wg_read_modes(shown->saved->file, shown->point - shown->saved->points.first, keys, pool, &mode_count);
    const char **names = wg_hdf_list(file, group, pool, &count);
    for (int k = 0; modes && k < count; k++) {
        char *rest = NULL;
        long mode = strncmp(names[k], "mode", 4) == 0 ? strtol(names[k] + 4, &rest, 10) : -1;
        if (mode >= 0 && mode < mode_count)
            wg_hdf_move(file, wg_pool_print(pool, "%s/%s", group, names[k]),
                        wg_pool_print(pool, "%s/track%d%s", group, modes[mode].track, rest));
    }
    return modes && names;
}

static wgmode_status fill(wg_hdf *file, const void *content, wgmode_error *error) {
    const frame *shown = content;
    const char *picture = wg_solution_path(shown->pool, shown->point, "VTKHDF");
    if (shown->result) {
        WG_TRY(wg_vtkhdf_write(file, shown->result, error));
        wg_hdf_attribute(file, "/VTKHDF", ".", "point", (wg_hdf_array){.type = WG_HDF_INT, .data = &shown->point});
    }
    if ((!shown->result && !wg_hdf_copy(file, "/VTKHDF", shown->saved->file, picture)) || !name_by_track(file, shown))
        return wg_saved_damaged(shown->saved->path, shown->pool, error);
    return WGMODE_OK;
}

/* Under a hidden name, so that an earlier series stays until this one is whole. */
static wgmode_status write_frame(frame *shown, const char *folder, bool *begun, wgmode_error *error) {
    const wgmode_saved *saved = shown->saved;
    const char *path = wg_pool_print(shown->pool, "%s/.next_%d.hdf", folder, shown->point);
    const char *solution = wg_solution_path(shown->pool, shown->point, "");
    const char *picture = wg_solution_path(shown->pool, shown->point, "VTKHDF");
    if (shown->pool->failed)
        return WG_NO_MEMORY(error);
    int span;
    if (!wg_read_span_of(saved->file, shown->point - saved->points.first, shown->pool, &span))
        return wg_saved_damaged(saved->path, shown->pool, error);
    if (span >= 0)
        WG_TRY(wgmode_saved_result(saved, shown->point, &shown->result, error));
    else if (!wg_hdf_has(saved->file, solution))
        return WGMODE_OK;
    else if (!wg_hdf_has(saved->file, picture))
        return WG_FAIL(error, WGMODE_BAD_INPUT, "%s holds no pictures for a series; solve the sweep with --series",
                       saved->path);
    if (!*begun && mkdir(folder, 0777) != 0 && errno != EEXIST)
        return wg_cannot_write(folder, errno, error);
    if (!*begun)
        wg_folder_clear(folder, ".next_", ".hdf");
    *begun = true;
    return wg_hdf_save(path, fill, shown, error);
}

static wgmode_status reveal_frames(const wg_points *points, const char *folder, wgmode_error *error) {
    wgmode_status status = WGMODE_OK;
    wg_folder_clear(folder, "point_", ".hdf");
    for (int point = points->first; status == WGMODE_OK && point < points->first + points->count; point++) {
        char hidden[PATH_MAX], path[PATH_MAX];
        snprintf(hidden, sizeof hidden, "%s/.next_%d.hdf", folder, point);
        snprintf(path, sizeof path, "%s/point_%d.hdf", folder, point);
        if (rename(hidden, path) != 0 && errno != ENOENT) /* A point that failed has no frame. */
            status = wg_cannot_write(path, errno, error);
    }
    return status;
}

wgmode_status wgmode_saved_write_series(const wgmode_saved *saved, const char *folder, wgmode_error *error) {
    if (!saved || !folder)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "wgmode_saved_write_series needs a saved sweep and a folder");
    wgmode_status status = WGMODE_OK;
    bool begun = false;
    const unsigned long before = wg_shortages();
    const bool is_new = access(folder, F_OK) != 0;
    sigset_t usual_signals;
    wg_signals_hold(&usual_signals);
    for (int row = 0; status == WGMODE_OK && row < saved->points.count; row++) {
        wg_pool pool = {0};
        frame shown = {saved, saved->points.first + row, &pool, NULL};
        status = write_frame(&shown, folder, &begun, error);
        wgmode_result_free(shown.result);
        wg_pool_release(&pool);
        if (status == WGMODE_OK && wg_signals_will_end(&usual_signals))
            status = wg_cannot_write(folder, EINTR, error);
    }
    status = wg_unless_short(before, status, error);
    if (status == WGMODE_OK && begun)
        status = reveal_frames(&saved->points, folder, error);
    if (status != WGMODE_OK && begun)
        wg_folder_clear(folder, ".next_", ".hdf");
    if (status != WGMODE_OK && is_new)
        rmdir(folder);
    wg_signals_release(&usual_signals);
    return status;
}
