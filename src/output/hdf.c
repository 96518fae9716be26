/* Datasets, attributes and groups, and a file that is built in memory and then written in one piece. */
#include "output/hdf_handle.h"

#include "base/error.h"
#include "base/shortage.h"
#include "output/replace.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { MEMORY_STEP = 1 << 20, MOST_LINKS_IN_HEADER = 64, USUAL_LINKS = 16, USUAL_NAME_LENGTH = 16 };

/* HDF5 keeps global state, and not every build of it has a lock of its own. */
static pthread_mutex_t library_lock = PTHREAD_MUTEX_INITIALIZER;
static _Thread_local int lock_depth;
static H5E_auto2_t callers_printer;
static void *callers_stream;
static bool has_been_used;

/* HDF5 1.10 leaks a header that fails its checksum, and at exit would print "infinite loop closing library". */
static void silence_exit(void) {
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

void wg_hdf_enter(void) {
    if (lock_depth++ > 0)
        return;
    pthread_mutex_lock(&library_lock);
    H5Eget_auto2(H5E_DEFAULT, &callers_printer, &callers_stream);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    if (!has_been_used) /* HDF5 has registered its own handler by now, so this one runs first. */
        has_been_used = atexit(silence_exit) == 0;
}

void wg_hdf_leave(void) {
    if (--lock_depth > 0)
        return;
    H5Eset_auto2(H5E_DEFAULT, callers_printer, callers_stream);
    pthread_mutex_unlock(&library_lock);
}

hid_t wg_hdf_create_type(wg_hdf *file, wg_hdf_type kind, size_t text_bytes) {
    hid_t type = H5I_INVALID_HID;
    switch (kind) {
    case WG_HDF_UINT8:
        return H5Tcopy(H5T_NATIVE_UINT8);
    case WG_HDF_INT:
        return H5Tcopy(H5T_NATIVE_INT);
    case WG_HDF_INT64:
        return H5Tcopy(H5T_NATIVE_INT64);
    case WG_HDF_FLOAT:
        return H5Tcopy(H5T_NATIVE_FLOAT);
    case WG_HDF_DOUBLE:
        return H5Tcopy(H5T_NATIVE_DOUBLE);
    case WG_HDF_COMPLEX:
        type = H5Tcreate(H5T_COMPOUND, 2 * sizeof(double));
        wg_hdf_checked(file, H5Tinsert(type, "r", 0, H5T_NATIVE_DOUBLE));
        wg_hdf_checked(file, H5Tinsert(type, "i", sizeof(double), H5T_NATIVE_DOUBLE));
        break;
    case WG_HDF_TEXT: /* Text of variable length would lie in a heap without a checksum, on which HDF5 can crash. */
    case WG_HDF_WORD:
        type = H5Tcopy(H5T_C_S1);
        wg_hdf_checked(file, H5Tset_size(type, text_bytes ? text_bytes : 1));
        wg_hdf_checked(file, H5Tset_strpad(type, H5T_STR_NULLPAD));
        wg_hdf_checked(file, H5Tset_cset(type, kind == WG_HDF_TEXT ? H5T_CSET_UTF8 : H5T_CSET_ASCII));
        break;
    }
    return type;
}

static char *pad_texts(const char *const *texts, size_t count, size_t *length) {
    *length = 1;
    for (size_t k = 0; k < count; k++)
        if (texts[k] && strlen(texts[k]) > *length)
            *length = strlen(texts[k]);
    char *padded = wg_noted(calloc(count + 1, *length));
    for (size_t k = 0; padded && k < count; k++)
        if (texts[k])
            memcpy(padded + k * *length, texts[k], strlen(texts[k]));
    return padded;
}

/* An array as it is stored. Text is padded with zeros to the length of its longest item. */
typedef struct {
    hid_t type, space;
    const void *data;
    size_t bytes;
    char *padded;
} stored_array;

static stored_array store(wg_hdf *file, const wg_hdf_array *array) {
    stored_array stored = {.data = array->data};
    hsize_t shape[WG_HDF_MAX_RANK];
    size_t count = 1, length = array->type == WG_HDF_WORD ? strlen(array->data) : 0;
    for (int axis = 0; axis < array->rank; axis++) {
        shape[axis] = array->shape[axis];
        count *= array->shape[axis];
    }
    if (array->type == WG_HDF_TEXT) {
        stored.data = stored.padded = pad_texts(array->data, count, &length);
        file->failed |= !stored.padded;
    }
    stored.type = wg_hdf_create_type(file, array->type, length);
    stored.space = array->rank ? H5Screate_simple(array->rank, shape, NULL) : H5Screate(H5S_SCALAR);
    stored.bytes = count * H5Tget_size(stored.type);
    return stored;
}

static void discard(stored_array *stored) {
    H5Sclose(stored->space);
    H5Tclose(stored->type);
    free(stored->padded);
}

void wg_hdf_forget_group(wg_hdf *file) {
    if (file->group_path)
        wg_hdf_checked(file, H5Gclose(file->group));
    free(file->group_path);
    file->group_path = NULL;
}

/* Step by step, since the groups that HDF5 itself creates on the way carry time stamps. */
static hid_t open_group(const wg_hdf *file, char *path) {
    hid_t group = H5Gopen2(file->id, "/", H5P_DEFAULT);
    for (char *rest = NULL, *name = strtok_r(path, "/", &rest); name; name = strtok_r(NULL, "/", &rest)) {
        const hid_t parent = group;
        group = H5Lexists(parent, name, H5P_DEFAULT) > 0
                    ? H5Gopen2(parent, name, H5P_DEFAULT)
                    : H5Gcreate2(parent, name, file->link_options, file->group_options, H5P_DEFAULT);
        H5Gclose(parent);
    }
    return group;
}

hid_t wg_hdf_use_group(wg_hdf *file, const char *path, size_t length) {
    if (file->group_path && strlen(file->group_path) == length && memcmp(file->group_path, path, length) == 0)
        return file->group;
    wg_hdf_forget_group(file);
    file->group_path = wg_noted(strndup(path, length));
    file->group = wg_hdf_checked(file, file->group_path ? open_group(file, file->group_path) : H5I_INVALID_HID);
    if (file->group_path) /* It has been cut into its names. */
        memcpy(file->group_path, path, length);
    return file->group;
}

bool wg_hdf_has_failed(const wg_hdf *file) {
    return file->failed;
}

void wg_hdf_group(wg_hdf *file, const char *path) {
    if (!file->failed)
        wg_hdf_use_group(file, path, strlen(path));
}

void wg_hdf_attach(wg_hdf *file, hid_t object, const char *key, wg_hdf_array value) {
    stored_array stored = store(file, &value);
    hid_t attribute = H5Acreate2(object, key, stored.type, stored.space, H5P_DEFAULT, H5P_DEFAULT);
    wg_hdf_checked(file, H5Awrite(attribute, stored.type, stored.data));
    wg_hdf_checked(file, H5Aclose(attribute));
    discard(&stored);
}

void wg_hdf_attribute(wg_hdf *file, const char *group, const char *name, const char *key, wg_hdf_array value) {
    if (file->failed)
        return;
    hid_t object = H5Oopen(wg_hdf_use_group(file, group, strlen(group)), name, H5P_DEFAULT);
    wg_hdf_attach(file, object, key, value);
    wg_hdf_checked(file, H5Oclose(object));
}

void wg_hdf_text_attribute(wg_hdf *file, const char *group, const char *name, const char *key, const char *text) {
    wg_hdf_attribute(file, group, name, key, (wg_hdf_array){.type = WG_HDF_TEXT, .data = &text});
}

void wg_hdf_dataset(wg_hdf *file, const char *group, const char *name, const char *units, wg_hdf_array array) {
    if (file->failed)
        return;
    stored_array stored = store(file, &array);
    const hid_t options = wg_hdf_is_compact(stored.bytes) ? file->compact_options : file->contiguous_options;
    hid_t dataset = H5Dcreate2(wg_hdf_use_group(file, group, strlen(group)), name, stored.type, stored.space,
                               file->link_options, options, H5P_DEFAULT);
    wg_hdf_attach(file, dataset, "units", (wg_hdf_array){.type = WG_HDF_TEXT, .data = &units});
    if (stored.bytes > 0 && !file->failed) {
        wg_hdf_checked(file, H5Dwrite(dataset, stored.type, H5S_ALL, H5S_ALL, H5P_DEFAULT, stored.data));
        if (!wg_hdf_is_compact(stored.bytes))
            wg_hdf_seal(file, dataset, stored.data, stored.bytes);
    }
    wg_hdf_checked(file, H5Dclose(dataset));
    discard(&stored);
}

/* Without time stamps, the same result gives the same bytes. */
static hid_t timeless_options(hid_t family) {
    hid_t options = H5Pcreate(family);
    if (H5Pset_obj_track_times(options, false) >= 0)
        return options;
    H5Pclose(options);
    return H5I_INVALID_HID;
}

wg_hdf wg_hdf_prepare(void) {
    wg_hdf file = wg_hdf_prepare_reading();
    file.link_options = H5Pcreate(H5P_LINK_CREATE);
    file.group_options = timeless_options(H5P_GROUP_CREATE);
    file.compact_options = timeless_options(H5P_DATASET_CREATE);
    file.contiguous_options = timeless_options(H5P_DATASET_CREATE);
    wg_hdf_checked(&file, H5Pset_char_encoding(file.link_options, H5T_CSET_UTF8));
    wg_hdf_checked(&file, H5Pset_link_phase_change(file.group_options, MOST_LINKS_IN_HEADER, USUAL_LINKS));
    wg_hdf_checked(&file, H5Pset_est_link_info(file.group_options, USUAL_LINKS, USUAL_NAME_LENGTH));
    wg_hdf_checked(&file, H5Pset_layout(file.compact_options, H5D_COMPACT));
    return file;
}

void wg_hdf_release(wg_hdf *file) {
    wg_hdf_forget_group(file);
    wg_hdf_release_reading(file);
    H5Pclose(file->contiguous_options);
    H5Pclose(file->compact_options);
    H5Pclose(file->group_options);
    H5Pclose(file->link_options);
}

/* Both bounds are given, as the default moved with HDF5 2. Later layouts would shut out older readers. */
herr_t wg_hdf_choose_layout(hid_t access) {
    return H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
}

hid_t wg_hdf_create_file(const char *name, hid_t access) {
    hid_t options = timeless_options(H5P_FILE_CREATE);
    hid_t id = wg_hdf_choose_layout(access) < 0 ? H5I_INVALID_HID : H5Fcreate(name, H5F_ACC_TRUNC, options, access);
    H5Pclose(options);
    return id;
}

/* The memory that HDF5 builds the file in. It is taken over once the file is closed: H5Fget_file_image would copy it,
 * and in 1.10 gives a superblock with a wrong checksum. */
typedef struct {
    void *bytes;
    size_t capacity;
} image;

static void *resize_image(void *bytes, size_t size, H5FD_file_image_op_t occasion, void *context) {
    (void)occasion;
    void *resized = realloc(bytes, size ? size : 1);
    if (resized)
        *(image *)context = (image){resized, size};
    return resized;
}

static herr_t keep_image(void *bytes, H5FD_file_image_op_t occasion, void *context) {
    (void)bytes, (void)occasion, (void)context;
    return 0;
}

static void *share_context(void *context) {
    return context;
}

static herr_t keep_context(void *context) {
    (void)context;
    return 0;
}

static wg_hdf create_in_memory(image *memory) {
    H5FD_file_image_callbacks_t callbacks = {.image_realloc = resize_image,
                                             .image_free = keep_image,
                                             .udata_copy = share_context,
                                             .udata_free = keep_context,
                                             .udata = memory};
    wg_hdf file = wg_hdf_prepare();
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    wg_hdf_checked(&file, H5Pset_fapl_core(access, MEMORY_STEP, false));
    wg_hdf_checked(&file, H5Pset_file_image_callbacks(access, &callbacks));
    /* HDF5 would first read a file of this name, so it is one that no file can have. */
    file.id = file.failed ? H5I_INVALID_HID : wg_hdf_checked(&file, wg_hdf_create_file("/", access));
    H5Pclose(access);
    return file;
}

wgmode_status wg_hdf_save(const char *path, wg_hdf_filler *fill, const void *content, wgmode_error *error) {
    const unsigned long before = wg_shortages();
    image memory = {0};
    wg_hdf_enter();
    wg_hdf file = create_in_memory(&memory);
    wgmode_status status = file.failed ? WGMODE_OK : fill(&file, content, error);
    wg_hdf_checked(&file, H5Fflush(file.id, H5F_SCOPE_LOCAL));
    const ssize_t size = H5Fget_file_image(file.id, NULL, 0);
    wg_hdf_release(&file);
    wg_hdf_leave();

    if (status == WGMODE_OK && (file.failed || size <= 0 || (size_t)size > memory.capacity))
        status = WG_FAIL(error, WGMODE_NO_MEMORY,
                         "cannot write %s: HDF5 could not build it in memory; use a coarser mesh or fewer modes", path);
    status = wg_unless_short(before, status, error);
    if (status == WGMODE_OK)
        status = wg_replace_file(path, memory.bytes, (size_t)size, error);
    free(memory.bytes);
    return status;
}
