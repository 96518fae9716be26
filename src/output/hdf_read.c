#include "output/hdf_read.h"

#include "output/hdf_handle.h"

#include <limits.h>
#include <stdlib.h>

wg_hdf *wg_hdf_open(const char *path) {
    wg_hdf *file = calloc(1, sizeof *file);
    if (!file)
        return NULL;
    wg_hdf_enter();
    hid_t access = wg_hdf_disk_access();
    file->id = H5Fopen(path, H5F_ACC_RDONLY, access);
    H5Pclose(access);
    wg_hdf_leave();
    if (file->id >= 0)
        return file;
    free(file);
    return NULL;
}

void wg_hdf_close(wg_hdf *file) {
    if (!file)
        return;
    wg_hdf_enter();
    H5Fclose(file->id);
    wg_hdf_leave();
    free(file);
}

bool wg_hdf_has(const wg_hdf *file, const char *path) {
    wg_hdf_enter();
    bool found = H5Lexists(file->id, path, H5P_DEFAULT) > 0;
    wg_hdf_leave();
    return found;
}

typedef struct {
    wg_pool *pool;
    const char **names;
    int count, capacity;
} listing;

static herr_t add_name(hid_t group, const char *name, const H5L_info_t *link, void *context) {
    (void)group, (void)link;
    listing *list = context;
    if (list->count == list->capacity)
        return -1;
    list->names[list->count] = wg_pool_print(list->pool, "%s", name);
    return list->names[list->count++] ? 0 : -1;
}

const char **wg_hdf_list(const wg_hdf *file, const char *group, wg_pool *pool, int *count) {
    listing list = {.pool = pool};
    H5G_info_t info;
    wg_hdf_enter();
    hid_t id = H5Gopen2(file->id, group, H5P_DEFAULT);
    bool read =
        id >= 0 && H5Gget_info(id, &info) >= 0 && info.nlinks < INT_MAX && WG_TAKE(pool, list.names, info.nlinks);
    list.capacity = read ? (int)info.nlinks : 0;
    read = read && H5Literate(id, H5_INDEX_NAME, H5_ITER_INC, NULL, add_name, &list) >= 0;
    if (id >= 0)
        H5Gclose(id);
    wg_hdf_leave();
    *count = read ? list.count : 0;
    return read ? list.names : NULL;
}

/* Replaces HDF5's own strings by copies in the pool. */
static bool adopt_texts(char **texts, size_t count, wg_pool *pool) {
    for (size_t k = 0; k < count; k++) {
        char *own = texts[k];
        texts[k] = wg_pool_print(pool, "%s", own ? own : "");
        H5free_memory(own);
    }
    return !pool->failed;
}

static bool read_attribute(const wg_hdf *file, const char *path, const char *key, wg_hdf_type kind, void *value) {
    wg_hdf_enter();
    hid_t attribute = H5Aopen_by_name(file->id, path, key, H5P_DEFAULT, H5P_DEFAULT), space = H5Aget_space(attribute);
    hid_t type = wg_hdf_create_type(&(wg_hdf){0}, &(wg_hdf_array){.type = kind});
    bool read = H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0;
    H5Tclose(type);
    H5Sclose(space);
    H5Aclose(attribute);
    wg_hdf_leave();
    return read;
}

const char *wg_hdf_read_text_attribute(const wg_hdf *file, const char *path, const char *key, wg_pool *pool) {
    char *text = NULL;
    wg_hdf_enter();
    bool read = read_attribute(file, path, key, WG_HDF_TEXT, &text) && adopt_texts(&text, 1, pool);
    wg_hdf_leave();
    return read ? text : NULL;
}

bool wg_hdf_read_int_attribute(const wg_hdf *file, const char *path, const char *key, int *value) {
    return read_attribute(file, path, key, WG_HDF_INT, value);
}

/* Anything unknown is taken for text, and then fails to be read as such. */
static wg_hdf_type type_of(hid_t dataset) {
    hid_t type = H5Dget_type(dataset);
    H5T_class_t family = H5Tget_class(type);
    bool wide = H5Tget_size(type) > 4;
    H5Tclose(type);
    if (family == H5T_INTEGER)
        return wide ? WG_HDF_INT64 : WG_HDF_INT;
    if (family == H5T_FLOAT)
        return wide ? WG_HDF_DOUBLE : WG_HDF_FLOAT;
    return family == H5T_COMPOUND ? WG_HDF_COMPLEX : WG_HDF_TEXT;
}

static size_t item_count(const wg_hdf_array *array) {
    size_t count = 1;
    for (int axis = 0; axis < array->rank; axis++)
        count *= array->shape[axis];
    return count;
}

/* Gives the array its shape. */
static bool select_row(hid_t space, int row, wg_hdf_array *array) {
    hsize_t shape[H5S_MAX_RANK], start[H5S_MAX_RANK] = {(hsize_t)row};
    const int rank = H5Sget_simple_extent_dims(space, shape, NULL), dropped = row != WG_HDF_ALL_ROWS;
    if (rank < dropped || rank > WG_HDF_MAX_RANK || (dropped && start[0] >= shape[0]))
        return false;
    array->rank = rank - dropped;
    for (int axis = 0; axis < array->rank; axis++)
        array->shape[axis] = shape[axis + dropped];
    shape[0] = 1;
    return !dropped || item_count(array) == 0 ||
           H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, shape, NULL) >= 0;
}

static bool read_selection(hid_t dataset, hid_t space, wg_pool *pool, wg_hdf_array *array) {
    const hsize_t count = item_count(array);
    hid_t type = wg_hdf_create_type(&(wg_hdf){0}, array), room = H5Screate_simple(1, &count, NULL);
    void *data = wg_pool_take(pool, count, H5Tget_size(type));
    bool read = data && (count == 0 || H5Dread(dataset, type, room, space, H5P_DEFAULT, data) >= 0);
    H5Sclose(room);
    H5Tclose(type);
    array->data = data;
    return read && (array->type != WG_HDF_TEXT || adopt_texts(data, count, pool));
}

/* A damaged shape may claim more items than the file can hold: even deflate packs no more than 1032 bytes into one.
 * Data that lie in other files are not read either. */
static bool lies_in_file(const wg_hdf *file, hid_t dataset, const wg_hdf_array *array) {
    double count = 1;
    for (int axis = 0; axis < array->rank; axis++)
        count *= (double)array->shape[axis];
    hsize_t size = 0;
    hid_t options = H5Dget_create_plist(dataset);
    const H5D_layout_t layout = H5Pget_layout(options);
    const bool inside = layout != H5D_VIRTUAL && H5Pget_external_count(options) == 0;
    H5Pclose(options);
    return inside && H5Fget_filesize(file->id, &size) >= 0 &&
           count * sizeof(int) <= (double)size * (layout == H5D_CHUNKED ? 1032 : 4);
}

static bool fits(const wg_hdf_array *found, const wg_hdf_array *wanted) {
    bool same = found->type == wanted->type && found->rank == wanted->rank;
    for (int axis = 0; same && axis < found->rank; axis++)
        same = wanted->shape[axis] == WG_HDF_ANY || wanted->shape[axis] == found->shape[axis];
    return same;
}

static bool read_dataset(const wg_hdf *file, const char *path, int row, const wg_hdf_array *wanted, wg_pool *pool,
                         wg_hdf_array *array) {
    wg_hdf_enter();
    hid_t dataset = H5Dopen2(file->id, path, H5P_DEFAULT), space = H5Dget_space(dataset);
    *array = (wg_hdf_array){.type = type_of(dataset)};
    bool read = space >= 0 && select_row(space, row, array) && (!wanted || fits(array, wanted)) &&
                lies_in_file(file, dataset, array) && read_selection(dataset, space, pool, array);
    H5Sclose(space);
    H5Dclose(dataset);
    wg_hdf_leave();
    return read;
}

bool wg_hdf_read(const wg_hdf *file, const char *path, int row, wg_pool *pool, wg_hdf_array *array) {
    return read_dataset(file, path, row, NULL, pool, array);
}

bool wg_hdf_read_shaped(const wg_hdf *file, const char *path, wg_pool *pool, wg_hdf_array *array) {
    const wg_hdf_array wanted = *array;
    return read_dataset(file, path, WG_HDF_ALL_ROWS, &wanted, pool, array);
}

const void *wg_hdf_read_items(const wg_hdf *file, const char *path, int row, wg_hdf_type type, size_t least,
                              wg_pool *pool) {
    wg_hdf_array array;
    return wg_hdf_read(file, path, row, pool, &array) && array.type == type && item_count(&array) >= least ? array.data
                                                                                                           : NULL;
}

const void *wg_hdf_read_list(const wg_hdf *file, const char *path, wg_hdf_type type, wg_pool *pool, int *count) {
    wg_hdf_array array;
    bool read = wg_hdf_read(file, path, WG_HDF_ALL_ROWS, pool, &array) && array.type == type && array.rank == 1 &&
                array.shape[0] < INT_MAX;
    *count = read ? (int)array.shape[0] : 0;
    return read ? array.data : NULL;
}
