/* An export as HDF5. All is sampled first, so that other threads wait for HDF5 only while it writes. */
#include "base/error.h"
#include "output/export.h"
#include "output/hdf_read.h"

enum { EXPORT_VERSION = 1, COMPONENTS = 6 };

typedef struct {
    const wg_export *plan;
    double complex *fields[COMPONENTS]; /* [mode][point] */
    double complex *index;
    int *region;
    wgmode_complex *neff;
    const char **labels, **region_names;
    int *region_tags;
} tables;

static bool sample_all(tables *t, wg_pool *pool) {
    const wg_export *plan = t->plan;
    const size_t points = plan->point_count, modes = (size_t)plan->mode_count;
    wg_sample *samples;
    for (int k = 0; k < COMPONENTS; k++)
        if (!WG_TAKE(pool, t->fields[k], modes * points))
            return false;
    if (!WG_TAKE(pool, t->index, points) || !WG_TAKE(pool, t->region, points) || !WG_TAKE(pool, samples, modes))
        return false;
    for (size_t point = 0; point < points; point++) {
        t->region[point] = wg_export_sample(plan, point, 0, plan->mode_count, samples);
        t->index[point] = samples->index;
        for (size_t mode = 0; mode < modes; mode++)
            for (int k = 0; k < COMPONENTS; k++)
                t->fields[k][mode * points + point] = k < 3 ? samples[mode].E[k] : samples[mode].H[k - 3];
    }
    return true;
}

static bool list_names(tables *t, wg_pool *pool) {
    const wg_export *plan = t->plan;
    const int regions = wgmode_result_summary(plan->result)->region_count;
    if (!WG_TAKE(pool, t->neff, plan->mode_count) || !WG_TAKE(pool, t->labels, plan->mode_count) ||
        !WG_TAKE(pool, t->region_names, regions) || !WG_TAKE(pool, t->region_tags, regions))
        return false;
    for (int k = 0; k < plan->mode_count; k++) {
        t->neff[k] = wgmode_result_mode(plan->result, plan->modes[k])->neff;
        t->labels[k] = wgmode_result_mode(plan->result, plan->modes[k])->label;
    }
    for (int k = 0; k < regions; k++) {
        t->region_names[k] = wgmode_result_region(plan->result, k)->name;
        t->region_tags[k] = wgmode_result_region(plan->result, k)->tag;
    }
    return true;
}

static void write_list(wg_hdf *file, const char *name, const char *units, wg_hdf_type type, const void *items,
                       size_t count) {
    wg_hdf_dataset(file, "/", name, units, (wg_hdf_array){type, items, 1, {count}});
}

static void write_description(wg_hdf *file, const tables *t) {
    const wg_export *plan = t->plan;
    const wgmode_summary *summary = wgmode_result_summary(plan->result);
    wg_hdf_attribute(file, "/", ".", "export_version",
                     (wg_hdf_array){.type = WG_HDF_INT, .data = &(int){EXPORT_VERSION}});
    wg_hdf_text_attribute(file, "/", ".", "wgmode_version", wgmode_version());
    wg_hdf_text_attribute(file, "/", ".", "command", plan->command);
    wg_hdf_text_attribute(file, "/", ".", "input", summary->input);
    wg_hdf_text_attribute(file, "/", ".", "convention", "exp(i(k0 neff z - omega t)); peak amplitudes; 1 W per mode");
    wg_hdf_dataset(file, "/", "wavelength_um", "um",
                   (wg_hdf_array){.type = WG_HDF_DOUBLE, .data = &summary->wavelength_um});
    wg_hdf_dataset(file, "/", "bend_radius_um", "um",
                   (wg_hdf_array){.type = WG_HDF_DOUBLE, .data = &summary->bend_radius_um});
    write_list(file, "mode", "1", WG_HDF_INT, plan->modes, (size_t)plan->mode_count);
    write_list(file, "neff", "1", WG_HDF_COMPLEX, t->neff, (size_t)plan->mode_count);
    write_list(file, "label", "", WG_HDF_TEXT, t->labels, (size_t)plan->mode_count);
    write_list(file, "region_name", "", WG_HDF_TEXT, t->region_names, (size_t)summary->region_count);
    write_list(file, "region_tag", "1", WG_HDF_INT, t->region_tags, (size_t)summary->region_count);
}

static wgmode_status fill(wg_hdf *file, const void *content, wgmode_error *error) {
    (void)error;
    const tables *t = content;
    const wg_export *plan = t->plan;
    const size_t nx = plan->counts[0], ny = plan->counts[1];
    const int rank = plan->is_line ? 1 : 2;
    write_description(file, t);
    write_list(file, "x", "um", WG_HDF_DOUBLE, plan->lines[0], nx);
    write_list(file, "y", "um", WG_HDF_DOUBLE, plan->lines[1], ny);
    if (plan->is_line)
        write_list(file, "distance", "um", WG_HDF_DOUBLE, plan->length, nx);
    wg_hdf_dataset(file, "/", "index", "1", (wg_hdf_array){WG_HDF_COMPLEX, t->index, rank, {nx, ny}});
    wg_hdf_dataset(file, "/", "region", "1", (wg_hdf_array){WG_HDF_INT, t->region, rank, {nx, ny}});
    for (int k = 0; k < COMPONENTS; k++)
        wg_hdf_dataset(file, "/", (const char[]){"EH"[k / 3], "xyz"[k % 3], 0}, k < 3 ? "V/m" : "A/m",
                       (wg_hdf_array){WG_HDF_COMPLEX, t->fields[k], rank + 1, {(size_t)plan->mode_count, nx, ny}});
    return WGMODE_OK;
}

wgmode_status wg_export_hdf(const wg_export *plan, const char *path, wgmode_error *error) {
    wg_pool pool = {0};
    tables t = {.plan = plan};
    wg_hdf *reader = NULL;
    const wgmode_status status =
        list_names(&t, &pool) && sample_all(&t, &pool)
            ? wg_hdf_save_large(path, NULL, fill, &t, &reader, error)
            : WG_FAIL(error, WGMODE_NO_MEMORY, "out of memory: take fewer points or modes, or write CSV");
    wg_hdf_close(reader);
    wg_pool_release(&pool);
    return status;
}
