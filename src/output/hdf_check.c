/* Finds damage in a dataset before it is believed. HDF5 checks the headers, and the small datasets inside them. */
#include "output/hdf_handle.h"

#include "base/shortage.h"
#include "output/hdf_read.h"

#include <stdint.h>
#include <stdlib.h>
#include <zlib.h>

enum { BLOCK_BYTES = 256 << 10, DEFLATE_BEST_RATIO = 1032 };
static const char checksum_key[] = "crc32";

static void attach_checksum(wg_hdf *file, hid_t dataset, int64_t checksum) {
    wg_hdf_attach(file, dataset, checksum_key, (wg_hdf_array){.type = WG_HDF_INT64, .data = &checksum});
}

void wg_hdf_seal(wg_hdf *file, hid_t dataset, const void *data, size_t bytes) {
    attach_checksum(file, dataset, (int64_t)crc32_z(0, data, bytes));
}

/* Of the bytes as they are stored, a block of rows at a time. Negative on failure. */
static int64_t sum_rows(hid_t dataset, hid_t type, hid_t space) {
    hsize_t count[H5S_MAX_RANK] = {1}, start[H5S_MAX_RANK] = {0};
    const int rank = H5Sget_simple_extent_dims(space, count, NULL);
    const hssize_t items = H5Sget_simple_extent_npoints(space);
    const size_t size = H5Tget_size(type);
    if (rank < 0 || items <= 0 || size == 0)
        return items == 0 ? 0 : -1;
    const size_t rows = count[0], row_bytes = (size_t)items / rows * size, step = BLOCK_BYTES / row_bytes + 1;
    unsigned char *block = wg_noted(malloc((step < rows ? step : rows) * row_bytes));
    int64_t checksum = block ? 0 : -1;
    for (; checksum >= 0 && start[0] < rows; start[0] += step) {
        count[0] = step < rows - start[0] ? step : rows - start[0];
        hid_t room = H5Screate_simple(rank ? rank : 1, count, NULL);
        const bool read = (rank == 0 || H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, count, NULL) >= 0) &&
                          H5Dread(dataset, type, room, space, H5P_DEFAULT, block) >= 0;
        checksum = read ? (int64_t)crc32_z((uLong)checksum, block, count[0] * row_bytes) : -1;
        H5Sclose(room);
    }
    free(block);
    return checksum;
}

static int64_t compute_checksum(hid_t dataset) {
    hid_t type = H5Dget_type(dataset), space = H5Dget_space(dataset);
    const bool has_pointers = H5Tis_variable_str(type) != 0 || H5Tdetect_class(type, H5T_VLEN) != 0;
    const int64_t checksum = has_pointers ? -1 : sum_rows(dataset, type, space);
    H5Sclose(space);
    H5Tclose(type);
    return checksum;
}

void wg_hdf_seal_written(wg_hdf *file, hid_t dataset) {
    const int64_t checksum = compute_checksum(dataset);
    file->failed |= checksum < 0;
    attach_checksum(file, dataset, checksum);
}

/* The attribute lies in the header, so damage cannot remove it unseen. */
static bool matches_checksum(hid_t dataset) {
    const htri_t sealed = H5Aexists(dataset, checksum_key);
    if (sealed <= 0)
        return sealed == 0;
    int64_t expected = -1;
    hid_t attribute = H5Aopen(dataset, checksum_key, H5P_DEFAULT), space = H5Aget_space(attribute);
    const bool read = H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, H5T_NATIVE_INT64, &expected) >= 0;
    H5Sclose(space);
    H5Aclose(attribute);
    return read && expected >= 0 && compute_checksum(dataset) == expected;
}

/* For any other filter HDF5 would look for a plugin, and run it. */
static bool has_only_own_filters(hid_t options) {
    const int count = H5Pget_nfilters(options);
    for (int k = 0; k < count; k++) {
        const H5Z_filter_t filter = H5Pget_filter2(options, (unsigned)k, NULL, NULL, NULL, 0, NULL, NULL);
        if (filter != H5Z_FILTER_DEFLATE && filter != H5Z_FILTER_SHUFFLE && filter != H5Z_FILTER_FLETCHER32)
            return false;
    }
    return count >= 0;
}

/* A shape must not claim more than the file can hold: HDF5 would make up the rest, at any cost in memory. */
static bool fits_in_file(const wg_hdf *file, hid_t dataset, double packing) {
    hsize_t shape[H5S_MAX_RANK], size = 0;
    hid_t type = H5Dget_type(dataset), space = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_dims(space, shape, NULL);
    double bytes = (double)H5Tget_size(type);
    for (int axis = 0; axis < rank; axis++)
        bytes *= (double)shape[axis];
    H5Sclose(space);
    H5Tclose(type);
    return rank >= 0 && H5Fget_filesize(file->id, &size) >= 0 && bytes <= packing * (double)size;
}

/* The layout comes first: merely asking a virtual dataset for its shape opens other files. */
bool wg_hdf_is_sound(const wg_hdf *file, hid_t dataset) {
    hid_t options = H5Dget_create_plist(dataset);
    const H5D_layout_t layout = H5Pget_layout(options);
    const bool plain = (layout == H5D_COMPACT || layout == H5D_CONTIGUOUS || layout == H5D_CHUNKED) &&
                       H5Pget_external_count(options) == 0 && has_only_own_filters(options);
    H5Pclose(options);
    return plain && fits_in_file(file, dataset, layout == H5D_CHUNKED ? DEFLATE_BEST_RATIO : 1) &&
           matches_checksum(dataset);
}

static herr_t check_member(hid_t group, const char *name, const H5L_info_t *link, void *context) {
    if (link->type != H5L_TYPE_HARD)
        return 0;
    hid_t object = H5Oopen(group, name, H5P_DEFAULT);
    const bool sound = object >= 0 && (H5Iget_type(object) != H5I_DATASET || wg_hdf_is_sound(context, object));
    H5Oclose(object);
    return sound ? 0 : -1;
}

bool wg_hdf_is_whole(const wg_hdf *file, const char *group) {
    wg_hdf_enter();
    hid_t id = H5Gopen2(file->id, group, file->group_access);
    const bool whole = H5Lvisit(id, H5_INDEX_NAME, H5_ITER_NATIVE, check_member, (void *)file) >= 0;
    H5Gclose(id);
    wg_hdf_leave();
    return whole;
}
