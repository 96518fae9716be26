/* Files that are written straight to disk. HDF5 1.10 cannot close a file once a write has failed, so all the room that
 * it may need is reserved before it starts. Closing gives back the rest. */
#include "output/hdf_handle.h"

#include "base/error.h"
#include "output/hdf_read.h"
#include "output/replace.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdint.h>
#include <unistd.h>

enum { CACHE_BYTES = 128 << 10, EMPTY_FILE_BYTES = 4096 };

hid_t wg_hdf_disk_access(void) {
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5AC_cache_config_t cache = {.version = H5AC__CURR_CACHE_CONFIG_VERSION};
    H5Pget_mdc_config(access, &cache);
    cache.set_initial_size = true;
    cache.initial_size = cache.min_size = cache.max_size = CACHE_BYTES;
    H5Pset_mdc_config(access, &cache);
#if H5_VERSION_GE(1, 10, 7)
    H5Pset_file_locking(access, false, true);
#endif
    return access;
}

static hid_t create_table(wg_hdf *file, const char *path, wg_hdf_type kind, hid_t type, int rank,
                          const hsize_t *shape) {
    static const int64_t all_bits = -1; /* -1 in an integer of any size */
    static const double nothing[2] = {NAN, NAN};
    hid_t space = H5Screate_simple(rank, shape, NULL), options = H5Pcopy(file->dataset_options);
    if (kind != WG_HDF_TEXT) {
        bool whole = kind == WG_HDF_INT || kind == WG_HDF_INT64;
        wg_hdf_checked(file, H5Pset_fill_value(options, type, whole ? (const void *)&all_bits : nothing));
    }
    hid_t table = H5Dcreate2(file->id, path, type, space, file->link_options, options, H5P_DEFAULT);
    H5Pclose(options);
    H5Sclose(space);
    return table;
}

void wg_hdf_put_row(wg_hdf *file, const char *path, const char *units, size_t rows, size_t width, size_t row,
                    wg_hdf_array values) {
    if (file->failed)
        return;
    const hsize_t shape[2] = {rows, width}, start[2] = {row, 0}, count[2] = {1, width ? values.shape[0] : 1};
    hid_t type = wg_hdf_create_type(file, &values), table = H5Dopen2(file->id, path, H5P_DEFAULT);
    if (table < 0) {
        table = create_table(file, path, values.type, type, width ? 2 : 1, shape);
        wg_hdf_text_attribute(file, "/", path, "units", units);
    }
    if (count[1] > 0) {
        hid_t given = H5Screate_simple(1, &count[1], NULL), place = H5Dget_space(table);
        wg_hdf_checked(file, H5Sselect_hyperslab(place, H5S_SELECT_SET, start, NULL, count, NULL));
        wg_hdf_checked(file, H5Dwrite(table, type, given, place, H5P_DEFAULT, values.data));
        H5Sclose(place);
        H5Sclose(given);
    }
    wg_hdf_checked(file, H5Dclose(table));
    H5Tclose(type);
}

void wg_hdf_copy(wg_hdf *file, const char *path, const wg_hdf *source, const char *source_path) {
    if (!file->failed)
        wg_hdf_checked(file, H5Ocopy(source->id, source_path, file->id, path, H5P_DEFAULT, file->link_options));
}

void wg_hdf_move(wg_hdf *file, const char *from, const char *to) {
    if (!file->failed)
        wg_hdf_checked(file, H5Lmove(file->id, from, file->id, to, file->link_options, H5P_DEFAULT));
}

typedef struct {
    const char *path;
    size_t most_bytes;
    wg_hdf_filler *fill;
    const void *content;
    wg_hdf **reader;
} job;

/* Returns 0 or an errno. */
static int reserve(const char *draft, size_t bytes) {
    int descriptor = open(draft, O_RDWR | O_CLOEXEC);
    if (descriptor < 0)
        return errno;
    int failure = posix_fallocate(descriptor, 0, (off_t)bytes);
    close(descriptor);
    return failure == EINVAL || failure == EOPNOTSUPP ? 0 : failure;
}

static wgmode_status write_draft(const char *draft, void *context, wgmode_error *error) {
    const job *work = context;
    wgmode_status status = WGMODE_OK;
    hid_t access = wg_hdf_disk_access();
    /* Creating the file empties it, so the room is reserved afterwards. */
    int failure = reserve(draft, EMPTY_FILE_BYTES);
    if (!failure && H5Fclose(H5Fcreate(draft, H5F_ACC_TRUNC, H5P_DEFAULT, access)) < 0)
        failure = EIO;
    if (!failure)
        failure = reserve(draft, work->most_bytes);
    if (!failure) {
        wg_hdf file = wg_hdf_prepare();
        file.id = wg_hdf_checked(&file, H5Fopen(draft, H5F_ACC_RDWR, access));
        status = work->fill(&file, work->content, error);
        wg_hdf_release(&file);
        failure = file.failed ? EIO : 0;
    }
    H5Pclose(access);
    if (!failure && status == WGMODE_OK) {
        *work->reader = wg_hdf_open(draft);
        failure = *work->reader ? 0 : EIO;
    }
    return failure && status == WGMODE_OK ? wg_cannot_write(work->path, failure, error) : status;
}

wgmode_status wg_hdf_save_large(const char *path, const char *workshop, size_t most_bytes, wg_hdf_filler *fill,
                                const void *content, wg_hdf **reader, wgmode_error *error) {
    wg_hdf_enter();
    wgmode_status status =
        wg_replace_through(path, workshop, write_draft, &(job){path, most_bytes, fill, content, reader}, error);
    wg_hdf_leave();
    return status;
}
