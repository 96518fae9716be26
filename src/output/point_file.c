#include "output/point_file.h"

#include "base/error.h"
#include "output/result_file.h"
#include "output/vtkhdf.h"
#include "sweep/signature.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>

static void write_failure(wg_hdf *file, const char *failure) {
    wg_hdf_dataset(file, "/points", "wavelength_um", "um", (wg_hdf_array){WG_HDF_DOUBLE, &(double){NAN}, 1, {1}});
    wg_hdf_dataset(file, "/points", "triangles", "1", (wg_hdf_array){WG_HDF_INT, &(int){0}, 1, {1}});
    wg_hdf_dataset(file, "/points", "unknowns", "1", (wg_hdf_array){WG_HDF_INT64, &(int64_t){0}, 1, {1}});
    wg_hdf_dataset(file, "/points", "mode_count", "1", (wg_hdf_array){WG_HDF_INT, &(int){0}, 1, {1}});
    wg_hdf_dataset(file, "/points", "error", "", (wg_hdf_array){WG_HDF_TEXT, &failure, 1, {1}});
    wg_hdf_dataset(file, "/points", "interpolated", "1", (wg_hdf_array){WG_HDF_INT, &(int){0}, 1, {1}});
    wg_hdf_dataset(file, "/points", "span", "1", (wg_hdf_array){WG_HDF_INT, &(int){-1}, 1, {1}});
}

static bool write_signature(wg_hdf *file, const wgmode_result *result, const char *solution) {
    wg_pool pool = {0};
    wg_signature signature;
    bool taken = wg_signature_take(result, &pool, &signature);
    if (taken) {
        const size_t modes = (size_t)signature.mode_count, boxes = (size_t)signature.boxes;
        wg_hdf_dataset(file, solution, "signature_lines", "um",
                       (wg_hdf_array){WG_HDF_DOUBLE, signature.lines, 3, {modes, 2, boxes + 1}});
        wg_hdf_dataset(file, solution, "signature", "1/um",
                       (wg_hdf_array){WG_HDF_FLOAT, signature.field, 4, {modes, boxes, boxes, WG_BOX_VALUES}});
    }
    wg_pool_release(&pool);
    return taken;
}

static wgmode_status fill(wg_hdf *file, const void *opaque, wgmode_error *error) {
    const wg_point_file *content = opaque;
    if (!content->result) {
        write_failure(file, content->failure);
        return WGMODE_OK;
    }
    char solution[32], picture[48];
    snprintf(solution, sizeof solution, "/solutions/%d", content->point);
    WG_TRY(wg_write_result(file, content->result, solution, solution, content->with_fields, error));
    if (!write_signature(file, content->result, solution))
        return WG_NO_MEMORY(error);
    if (content->picture == WG_NO_PICTURE)
        return WGMODE_OK;
    WG_TRY(wg_vtkhdf_write(file, content->result, error));
    wg_hdf_attribute(file, "/VTKHDF", ".", "point", (wg_hdf_array){.type = WG_HDF_INT, .data = &content->point});
    snprintf(picture, sizeof picture, "%s/VTKHDF", solution);
    if (content->picture == WG_PICTURE_IN_SOLUTION)
        wg_hdf_move(file, "/VTKHDF", picture);
    return WGMODE_OK;
}

wgmode_status wg_point_file_save(const wg_point_file *content, const char *path, wgmode_error *error) {
    return wg_hdf_save(path, fill, content, error);
}
