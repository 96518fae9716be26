#include "edits.h"

#include "harness.h"

#include "output/hdf_handle.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_EDITS = 8, MAX_RANK = 6, MAX_BYTES = 1 << 17 };

typedef struct {
    char verb[8], path[FUZZ_PATH_BYTES];
    const char *key; /* of an attribute; else null */
    size_t number;
    char value[256];
} edit;

/* A dataset or an attribute. Its bytes are zero beyond its items. */
typedef struct {
    hid_t type;
    int rank;
    hsize_t shape[H5S_MAX_RANK];
    char *bytes;
} array;

static bool is(const edit *change, const char *verb) {
    return strcmp(change->verb, verb) == 0;
}

static size_t item_count(const array *items) {
    size_t count = 1;
    for (int axis = 0; axis < items->rank; axis++)
        count *= items->shape[axis];
    return count;
}

static bool fits(const array *items) {
    return item_count(items) * H5Tget_size(items->type) <= MAX_BYTES;
}

/* Text is read wide enough for the new value. */
static bool read_array(hid_t file, const edit *change, array *items) {
    const bool attached = change->key;
    hid_t id = attached ? H5Aopen_by_name(file, change->path, change->key, H5P_DEFAULT, H5P_DEFAULT)
                        : H5Dopen2(file, change->path, H5P_DEFAULT);
    if (id < 0)
        return false;
    hid_t space = attached ? H5Aget_space(id) : H5Dget_space(id);
    items->type = attached ? H5Aget_type(id) : H5Dget_type(id);
    items->rank = H5Sget_simple_extent_dims(space, items->shape, NULL);
    if (H5Tget_class(items->type) == H5T_STRING && H5Tget_size(items->type) < strlen(change->value))
        H5Tset_size(items->type, strlen(change->value));
    const bool read = fits(items) && (attached ? H5Aread(id, items->type, items->bytes)
                                               : H5Dread(id, items->type, H5S_ALL, H5S_ALL, 0, items->bytes)) >= 0;
    H5Sclose(space);
    H5Idec_ref(id);
    return read;
}

static void delete_part(hid_t file, const edit *change) {
    if (change->key)
        H5Adelete_by_name(file, change->path, change->key, H5P_DEFAULT);
    else
        H5Ldelete(file, change->path, H5P_DEFAULT);
}

static void write_array(hid_t file, const edit *change, const array *items) {
    delete_part(file, change);
    hid_t space = H5Screate_simple(items->rank, items->shape, NULL);
    hid_t id = change->key ? H5Acreate_by_name(file, change->path, change->key, items->type, space, 0, 0, 0)
                           : H5Dcreate2(file, change->path, items->type, space, 0, 0, 0);
    if (change->key)
        H5Awrite(id, items->type, items->bytes);
    else
        H5Dwrite(id, items->type, H5S_ALL, H5S_ALL, H5P_DEFAULT, items->bytes);
    H5Idec_ref(id);
    H5Sclose(space);
}

/* The two parts of a complex number count as two items. */
static void set_items(const edit *change, array *items) {
    const H5T_class_t family = H5Tget_class(items->type);
    const size_t parts = family == H5T_COMPOUND ? 2 : 1;
    const size_t size = H5Tget_size(items->type) / parts, count = item_count(items) * parts;
    double number = strtod(change->value, NULL);
    if (family == H5T_INTEGER || family == H5T_FLOAT)
        H5Tconvert(H5T_NATIVE_DOUBLE, items->type, 1, &number, NULL, H5P_DEFAULT);
    for (size_t k = 0; k < count; k++) {
        if (is(change, "set") && k != change->number % count)
            continue;
        if (family == H5T_STRING)
            strncpy(items->bytes + k * size, change->value, size);
        else
            memcpy(items->bytes + k * size, &number, size);
    }
}

/* Where HDF5 has no conversion, the bytes stay as they are. */
static void set_type(size_t number, array *items) {
    const hid_t types[] = {H5T_NATIVE_UINT8, H5T_NATIVE_INT, H5T_STD_I32BE,     H5T_NATIVE_UINT, H5T_NATIVE_INT64,
                           H5T_NATIVE_FLOAT, H5T_IEEE_F64BE, H5T_NATIVE_DOUBLE, H5T_C_S1};
    hid_t type = H5Tcopy(types[number % (sizeof types / sizeof *types)]);
    if (item_count(items) * sizeof(double) <= MAX_BYTES)
        H5Tconvert(items->type, type, item_count(items), items->bytes, NULL, H5P_DEFAULT);
    H5Tclose(items->type);
    items->type = type;
}

static void change_array(const edit *change, array *items) {
    if (is(change, "set") || is(change, "fill"))
        set_items(change, items);
    if (is(change, "type"))
        set_type(change->number, items);
    if (is(change, "resize") && items->rank > 0)
        items->shape[change->number % (size_t)items->rank] = strtoul(change->value, NULL, 10) % 256;
    if (is(change, "rank")) {
        for (int axis = items->rank; axis < MAX_RANK; axis++)
            items->shape[axis] = 1;
        items->rank = (int)(change->number % (MAX_RANK + 1));
    }
}

static void edit_structure(hid_t file, const edit *change) {
    if (is(change, "delete")) {
        delete_part(file, change);
        return;
    }
    array items = {.type = H5I_INVALID_HID, .bytes = calloc(MAX_BYTES, 1)};
    FUZZ_REQUIRE(items.bytes);
    if (read_array(file, change, &items)) {
        change_array(change, &items);
        if (fits(&items))
            write_array(file, change, &items);
    }
    H5Tclose(items.type);
    free(items.bytes);
}

static void edit_bytes(const char *name, size_t size, const edit *change) {
    const int file = open(name, O_WRONLY);
    const off_t offset = (off_t)(change->number % size);
    const unsigned char byte = (unsigned char)strtol(change->value, NULL, 10);
    FUZZ_REQUIRE(file >= 0 && (is(change, "cut") ? ftruncate(file, offset) == 0 : pwrite(file, &byte, 1, offset) == 1));
    close(file);
}

static bool read_edit(const char *line, edit *change) {
    char number[24];
    *change = (edit){0};
    if (sscanf(line, "%7[a-z] %95[^ \n] %23[0-9]%*1[ ]%255[^\n]", change->verb, change->path, number, change->value) <
        3)
        return false;
    change->number = strtoul(number, NULL, 10);
    char *at = strchr(change->path, '@');
    if (at) {
        *at = '\0';
        change->key = at + 1;
    }
    return true;
}

static bool is_raw(const edit *change) {
    return is(change, "byte") || is(change, "cut");
}

void fuzz_write_edited(const char *name, const fuzz_original *original, const char *text) {
    edit changes[MAX_EDITS];
    int count = 0;
    for (const char *end = strchr(text, '\n'); end && count < MAX_EDITS; end = strchr(end + 1, '\n'))
        count += read_edit(end + 1, &changes[count]);
    fuzz_write_file(name, original->bytes, original->size);
    wg_hdf_enter();
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    wg_hdf_choose_layout(access);
    hid_t file = H5Fopen(name, H5F_ACC_RDWR, access);
    for (int k = 0; k < count; k++)
        if (!is_raw(&changes[k]))
            edit_structure(file, &changes[k]);
    FUZZ_REQUIRE(H5Fclose(file) >= 0);
    H5Pclose(access);
    wg_hdf_leave();
    for (int k = 0; k < count; k++)
        if (is_raw(&changes[k]))
            edit_bytes(name, original->size, &changes[k]);
}
