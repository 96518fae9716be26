/* The file is built in memory and then written in one piece. HDF5 1.10 cannot close a file once a write to a full disk
 * has failed, and it hides the reason; this way it never meets the disk. */
#include "output/hdf_handle.h"

#include "base/error.h"
#include "output/replace.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { MEMORY_STEP = 1 << 20 };

/* HDF5 keeps global state, and not every build of it has a lock of its own. */
static pthread_mutex_t library_lock = PTHREAD_MUTEX_INITIALIZER;
static _Thread_local int lock_depth;
static H5E_auto2_t callers_printer;
static void *callers_stream;

void wg_hdf_enter(void) {
    if (lock_depth++ > 0)
        return;
    pthread_mutex_lock(&library_lock);
    H5Eget_auto2(H5E_DEFAULT, &callers_printer, &callers_stream);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

void wg_hdf_leave(void) {
    if (--lock_depth > 0)
        return;
    H5Eset_auto2(H5E_DEFAULT, callers_printer, callers_stream);
    pthread_mutex_unlock(&library_lock);
}

hid_t wg_hdf_create_type(wg_hdf *file, const wg_hdf_array *array) {
    hid_t type = H5I_INVALID_HID;
    switch (array->type) {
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
    case WG_HDF_TEXT:
        type = H5Tcopy(H5T_C_S1);
        wg_hdf_checked(file, H5Tset_size(type, H5T_VARIABLE));
        wg_hdf_checked(file, H5Tset_cset(type, H5T_CSET_UTF8));
        break;
    case WG_HDF_WORD:
        type = H5Tcopy(H5T_C_S1);
        wg_hdf_checked(file, H5Tset_size(type, strlen(array->data)));
        wg_hdf_checked(file, H5Tset_strpad(type, H5T_STR_NULLPAD));
        break;
    }
    return type;
}

static hid_t create_space(const wg_hdf_array *array) {
    hsize_t shape[WG_HDF_MAX_RANK];
    for (int axis = 0; axis < array->rank; axis++)
        shape[axis] = array->shape[axis];
    return array->rank ? H5Screate_simple(array->rank, shape, NULL) : H5Screate(H5S_SCALAR);
}

static hid_t open_group(wg_hdf *file, const char *path) {
    hid_t group = H5Gopen2(file->id, path, H5P_DEFAULT);
    return group >= 0 ? group : H5Gcreate2(file->id, path, file->link_options, H5P_DEFAULT, H5P_DEFAULT);
}

void wg_hdf_group(wg_hdf *file, const char *path) {
    if (!file->failed)
        wg_hdf_checked(file, H5Gclose(open_group(file, path)));
}

void wg_hdf_attribute(wg_hdf *file, const char *group, const char *name, const char *key, wg_hdf_array value) {
    if (file->failed)
        return;
    hid_t parent = open_group(file, group), type = wg_hdf_create_type(file, &value), space = create_space(&value);
    hid_t attribute = H5Acreate_by_name(parent, name, key, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    wg_hdf_checked(file, H5Awrite(attribute, type, value.data));
    wg_hdf_checked(file, H5Aclose(attribute));
    H5Sclose(space);
    H5Tclose(type);
    H5Gclose(parent);
}

void wg_hdf_text_attribute(wg_hdf *file, const char *group, const char *name, const char *key, const char *text) {
    wg_hdf_attribute(file, group, name, key, (wg_hdf_array){.type = WG_HDF_TEXT, .data = &text});
}

void wg_hdf_dataset(wg_hdf *file, const char *group, const char *name, const char *units, wg_hdf_array array) {
    if (file->failed)
        return;
    hid_t parent = open_group(file, group), type = wg_hdf_create_type(file, &array), space = create_space(&array);
    hid_t dataset = H5Dcreate2(parent, name, type, space, file->link_options, file->dataset_options, H5P_DEFAULT);
    if (H5Sget_simple_extent_npoints(space) != 0)
        wg_hdf_checked(file, H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, array.data));
    wg_hdf_checked(file, H5Dclose(dataset));
    H5Sclose(space);
    H5Tclose(type);
    H5Gclose(parent);
    wg_hdf_text_attribute(file, group, name, "units", units);
}

wg_hdf wg_hdf_prepare(void) {
    wg_hdf file = {.link_options = H5Pcreate(H5P_LINK_CREATE), .dataset_options = H5Pcreate(H5P_DATASET_CREATE)};
    wg_hdf_checked(&file, H5Pset_create_intermediate_group(file.link_options, 1));
    wg_hdf_checked(&file, H5Pset_char_encoding(file.link_options, H5T_CSET_UTF8));
    /* Without time stamps, the same result gives the same bytes. */
    wg_hdf_checked(&file, H5Pset_obj_track_times(file.dataset_options, false));
    return file;
}

void wg_hdf_release(wg_hdf *file) {
    wg_hdf_checked(file, H5Fclose(file->id));
    H5Pclose(file->dataset_options);
    H5Pclose(file->link_options);
}

static wg_hdf create_in_memory(void) {
    wg_hdf file = wg_hdf_prepare();
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    wg_hdf_checked(&file, H5Pset_fapl_core(access, MEMORY_STEP, false));
    /* HDF5 would first read a file of this name, so it is one that no file can have. */
    file.id = file.failed ? H5I_INVALID_HID : wg_hdf_checked(&file, H5Fcreate("/", H5F_ACC_TRUNC, H5P_DEFAULT, access));
    H5Pclose(access);
    return file;
}

/* The file's bytes, to be freed; null after any failure. */
static void *copy_image(wg_hdf *file, size_t *size) {
    if (file->failed || H5Fflush(file->id, H5F_SCOPE_LOCAL) < 0)
        return NULL;
    ssize_t needed = H5Fget_file_image(file->id, NULL, 0);
    void *image = needed > 0 ? malloc((size_t)needed) : NULL;
    if (!image || H5Fget_file_image(file->id, image, (size_t)needed) < 0) {
        free(image);
        return NULL;
    }
    *size = (size_t)needed;
    return image;
}

wgmode_status wg_hdf_save(const char *path, wg_hdf_filler *fill, const void *content, wgmode_error *error) {
    wgmode_status status = WGMODE_OK;
    void *image = NULL;
    size_t size = 0;
    wg_hdf_enter();
    wg_hdf file = create_in_memory();
    status = fill(&file, content, error);
    if (status == WGMODE_OK)
        image = copy_image(&file, &size);
    wg_hdf_release(&file);
    wg_hdf_leave();

    if (image)
        status = wg_replace_file(path, image, size, error);
    else if (status == WGMODE_OK)
        status = WG_FAIL(error, WGMODE_NO_MEMORY,
                         "cannot write %s: HDF5 could not build it in memory; use a coarser mesh or fewer modes", path);
    free(image);
    return status;
}
