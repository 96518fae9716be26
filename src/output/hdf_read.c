#include "output/hdf_read.h"

#include "base/shortage.h"
#include "output/hdf_handle.h"

#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

// NOLINTBEGIN(readability-non-const-parameter): HDF5 sets the signature.
static herr_t refuse_link(const char *file, const char *group, const char *target_file, const char *target,
                          unsigned *flags, hid_t access, void *context) {
    (void)file, (void)group, (void)target_file, (void)target, (void)flags, (void)access, (void)context;
    return -1;
}
// NOLINTEND(readability-non-const-parameter)

wg_hdf wg_hdf_prepare_reading(void) {
    wg_hdf file = {.id = H5I_INVALID_HID,
                   .group_access = H5Pcreate(H5P_GROUP_ACCESS),
                   .dataset_access = H5Pcreate(H5P_DATASET_ACCESS)};
    wg_hdf_checked(&file, H5Pset_elink_cb(file.group_access, refuse_link, NULL));
    wg_hdf_checked(&file, H5Pset_elink_cb(file.dataset_access, refuse_link, NULL));
    return file;
}

void wg_hdf_release_reading(wg_hdf *file) {
    for (wg_hdf_table *table = file->tables; table; table = table->next) {
        wg_hdf_checked(file, H5Dclose(table->id));
        wg_pool_release(&table->pool);
    }
    wg_hdf_checked(file, H5Fclose(file->id));
    H5Pclose(file->dataset_access);
    H5Pclose(file->group_access);
    wg_pool_release(&file->pool);
}

size_t wg_hdf_item_size(wg_hdf_type type) {
    static const size_t sizes[] = {[WG_HDF_UINT8] = 1,
                                   [WG_HDF_INT] = sizeof(int),
                                   [WG_HDF_INT64] = sizeof(int64_t),
                                   [WG_HDF_FLOAT] = sizeof(float),
                                   [WG_HDF_DOUBLE] = sizeof(double),
                                   [WG_HDF_COMPLEX] = sizeof(wgmode_complex),
                                   [WG_HDF_TEXT] = sizeof(char *),
                                   [WG_HDF_WORD] = 1};
    return sizes[type];
}

wg_hdf_table *wg_hdf_find_table(const wg_hdf *file, const char *path) {
    wg_hdf_table *table = file->tables;
    while (table && strcmp(table->path, path) != 0)
        table = table->next;
    return table;
}

wg_hdf_table *wg_hdf_add_table(wg_hdf *file, const char *path, hid_t dataset) {
    const wg_hdf_table entry = {.next = file->tables, .path = wg_pool_print(&file->pool, "%s", path), .id = dataset};
    wg_hdf_table *table;
    if (!entry.path || !WG_COPY(&file->pool, table, &entry, 1)) {
        H5Dclose(dataset);
        return NULL;
    }
    file->tables = table;
    return table;
}

wg_hdf *wg_hdf_open_through(const char *path, int descriptor) {
    wg_hdf *file = wg_noted(malloc(sizeof *file));
    if (!file)
        return NULL;
    wg_hdf_enter();
    *file = wg_hdf_prepare_reading();
    hid_t access = wg_hdf_disk_access();
    if (descriptor < 0 || wg_hdf_use_descriptor(access, descriptor, NULL) >= 0)
        file->id = H5Fopen(path, H5F_ACC_RDONLY, access);
    wg_hdf_checked(file, file->id);
    H5Pclose(access);
    wg_hdf_leave();
    if (!file->failed)
        return file;
    wg_hdf_close(file);
    return NULL;
}

wg_hdf *wg_hdf_open(const char *path) {
    return wg_hdf_open_through(path, -1);
}

void wg_hdf_close(wg_hdf *file) {
    if (!file)
        return;
    wg_hdf_enter();
    wg_hdf_release_reading(file);
    wg_hdf_leave();
    free(file);
}

/* H5Lexists fails alike for damage and for a missing group on the way, so each step is asked for. */
bool wg_hdf_has(const wg_hdf *file, const char *path) {
    if (!path)
        return false;
    char *steps = wg_noted(strdup(path));
    htri_t found = steps ? 1 : -1;
    wg_hdf_enter();
    for (char *end = steps; end && found > 0;) {
        end = strchr(end + 1, '/');
        if (end)
            *end = '\0';
        found = H5Lexists(file->id, steps, file->group_access);
        if (end)
            *end = '/';
    }
    wg_hdf_leave();
    free(steps);
    return found != 0;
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
    hid_t id = H5Gopen2(file->id, group, file->group_access);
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

static bool is_fixed_text(hid_t type) {
    return H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0;
}

/* An attribute of one item. */
static hid_t open_attribute(const wg_hdf *file, const char *path, const char *key) {
    hid_t attribute = H5Aopen_by_name(file->id, path, key, H5P_DEFAULT, file->group_access);
    hid_t space = H5Aget_space(attribute);
    const bool single = H5Sget_simple_extent_npoints(space) == 1;
    H5Sclose(space);
    if (single)
        return attribute;
    H5Aclose(attribute);
    return H5I_INVALID_HID;
}

const char *wg_hdf_read_text_attribute(const wg_hdf *file, const char *path, const char *key, wg_pool *pool) {
    wg_hdf_enter();
    hid_t attribute = open_attribute(file, path, key), type = H5Aget_type(attribute);
    char *text = is_fixed_text(type) ? wg_pool_take(pool, H5Tget_size(type) + 1, 1) : NULL;
    const bool read = text && H5Aread(attribute, type, text) >= 0;
    H5Tclose(type);
    H5Aclose(attribute);
    wg_hdf_leave();
    return read ? text : NULL;
}

bool wg_hdf_lacks_text(const wg_hdf *file, const char *path, const char *key) {
    wg_hdf_enter();
    hid_t dataset = H5Dopen2(file->id, path, file->dataset_access);
    hid_t attribute = H5Aopen(dataset, key, H5P_DEFAULT), type = H5Aget_type(attribute);
    const bool lacks = type >= 0 ? !is_fixed_text(type) : H5Aexists(dataset, key) == 0;
    H5Tclose(type);
    H5Aclose(attribute);
    H5Dclose(dataset);
    wg_hdf_leave();
    return lacks;
}

bool wg_hdf_read_int_attribute(const wg_hdf *file, const char *path, const char *key, int *value) {
    wg_hdf_enter();
    hid_t attribute = open_attribute(file, path, key);
    const bool read = H5Aread(attribute, H5T_NATIVE_INT, value) >= 0;
    H5Aclose(attribute);
    wg_hdf_leave();
    return read;
}

/* Anything unknown is taken for text, and then fails to be read as such. */
static wg_hdf_type kind_of(hid_t type) {
    H5T_class_t family = H5Tget_class(type);
    bool wide = H5Tget_size(type) > 4;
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

/* Everything, or a block that starts at the row. Gives the array its shape. */
static bool select_rows(hid_t space, int row, wg_hdf_array *array) {
    hsize_t shape[H5S_MAX_RANK], start[H5S_MAX_RANK] = {(hsize_t)row};
    const int rank = H5Sget_simple_extent_dims(space, shape, NULL), is_block = row != WG_HDF_ALL_ROWS;
    if (H5Sget_simple_extent_type(space) == H5S_NULL || rank < is_block || rank > WG_HDF_MAX_RANK ||
        (is_block && start[0] >= shape[0]))
        return false;
    array->rank = rank;
    for (int axis = 0; axis < rank; axis++)
        array->shape[axis] = shape[axis];
    if (!is_block)
        return true;
    array->shape[0] = 1;
    const size_t rows = wg_hdf_block_rows(item_count(array));
    array->shape[0] = shape[0] = rows < shape[0] - start[0] ? rows : shape[0] - start[0];
    return item_count(array) == 0 || H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, shape, NULL) >= 0;
}

/* HDF5 leaves a member that the file lacks unset, so both parts of a complex number must be there. */
static bool is_readable(hid_t type, wg_hdf_type kind) {
    if (kind == WG_HDF_COMPLEX)
        return H5Tget_nmembers(type) == 2 && H5Tget_member_index(type, "r") >= 0 && H5Tget_member_index(type, "i") >= 0;
    return kind != WG_HDF_TEXT || is_fixed_text(type);
}

static const char **split_texts(const char *padded, size_t count, size_t length, wg_pool *pool) {
    const char **texts;
    char *ended = wg_pool_take(pool, count, length + 1);
    if (!ended || !WG_TAKE(pool, texts, count))
        return NULL;
    for (size_t k = 0; k < count; k++)
        texts[k] = memcpy(ended + k * (length + 1), padded + k * length, length);
    return texts;
}

static bool read_selection(hid_t dataset, hid_t stored_type, hid_t space, wg_pool *pool, wg_hdf_array *array) {
    const hsize_t count = item_count(array);
    const bool is_text = array->type == WG_HDF_TEXT;
    hid_t type = is_text ? H5Tcopy(stored_type) : wg_hdf_create_type(&(wg_hdf){0}, array->type, 0);
    hid_t room = H5Screate_simple(1, &count, NULL);
    const size_t size = H5Tget_size(type);
    void *data = wg_pool_take(pool, count, size);
    bool read = data && size > 0 && (count == 0 || H5Dread(dataset, type, room, space, H5P_DEFAULT, data) >= 0);
    H5Sclose(room);
    H5Tclose(type);
    array->data = read && is_text ? (const void *)split_texts(data, count, size, pool) : data;
    return read && array->data;
}

static bool fits(const wg_hdf_array *found, const wg_hdf_array *wanted) {
    bool same = found->type == wanted->type && found->rank == wanted->rank;
    for (int axis = 0; same && axis < found->rank; axis++)
        same = wanted->shape[axis] == WG_HDF_ANY || wanted->shape[axis] == found->shape[axis];
    return same;
}

static hid_t open_dataset(const wg_hdf *file, const char *path) {
    hid_t dataset = H5Dopen2(file->id, path, file->dataset_access);
    if (dataset < 0 || wg_hdf_is_sound(file, dataset))
        return dataset;
    H5Dclose(dataset);
    return H5I_INVALID_HID;
}

static bool read_rows(hid_t dataset, int row, const wg_hdf_array *wanted, wg_pool *pool, wg_hdf_array *array) {
    hid_t space = H5Dget_space(dataset), type = H5Dget_type(dataset);
    *array = (wg_hdf_array){.type = kind_of(type)};
    const bool read = space >= 0 && is_readable(type, array->type) && select_rows(space, row, array) &&
                      (!wanted || fits(array, wanted)) && read_selection(dataset, type, space, pool, array);
    H5Tclose(type);
    H5Sclose(space);
    return read;
}

/* A table is checked once, not for each row. */
static wg_hdf_table *open_table(const wg_hdf *file, const char *path, wg_pool *pool) {
    wg_hdf_table *table = wg_hdf_find_table(file, path);
    const hid_t dataset = table ? H5I_INVALID_HID : open_dataset(file, path);
    if (dataset < 0)
        return table;
    table = wg_hdf_add_table((wg_hdf *)file, path, dataset);
    pool->failed |= !table;
    return table;
}

static bool copy_row(const wg_hdf_array *block, size_t row, wg_pool *pool, wg_hdf_array *array) {
    *array = (wg_hdf_array){.type = block->type, .rank = block->rank - 1};
    memcpy(array->shape, block->shape + 1, (size_t)array->rank * sizeof *array->shape);
    const size_t count = item_count(array), size = wg_hdf_item_size(array->type);
    void *items = wg_pool_copy(pool, (const char *)block->data + row * count * size, count, size);
    array->data = items;
    for (size_t k = 0; items && array->type == WG_HDF_TEXT && k < count; k++) {
        const char **text = (const char **)items + k;
        *text = wg_pool_copy(pool, *text, strlen(*text) + 1, 1);
        if (!*text)
            return false;
    }
    return items != NULL;
}

/* The lock guards the list of tables, and their blocks. */
static bool read_row(const wg_hdf *file, const char *path, int row, wg_pool *pool, wg_hdf_array *array) {
    wg_hdf_table *table = row >= 0 ? open_table(file, path, pool) : NULL;
    if (!table)
        return false;
    if ((size_t)row < table->first_row || (size_t)row >= table->first_row + table->block.shape[0]) {
        wg_pool_release(&table->pool);
        table->first_row = (size_t)row;
        if (!read_rows(table->id, row, NULL, &table->pool, &table->block)) {
            table->block.shape[0] = 0;
            pool->failed |= table->pool.failed;
            return false;
        }
    }
    return copy_row(&table->block, (size_t)row - table->first_row, pool, array);
}

static bool read_dataset(const wg_hdf *file, const char *path, int row, const wg_hdf_array *wanted, wg_pool *pool,
                         wg_hdf_array *array) {
    if (!path)
        return false;
    bool read;
    wg_hdf_enter();
    if (row == WG_HDF_ALL_ROWS) {
        hid_t dataset = open_dataset(file, path);
        read = read_rows(dataset, row, wanted, pool, array);
        H5Dclose(dataset);
    } else {
        read = read_row(file, path, row, pool, array);
    }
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
