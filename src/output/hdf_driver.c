/* A file driver that lets HDF5 work on a descriptor, and never tells it that a write has failed. HDF5 1.10 would hide
 * the reason, fail to close the file, and then crash at exit. */
#include "output/hdf_handle.h"

#include "base/shortage.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Metadata that did not reach the disk. HDF5 may read them again before the writer has stopped. */
typedef struct lost_write {
    struct lost_write *next;
    haddr_t address;
    size_t size;
    char bytes[];
} lost_write;

typedef struct {
    int descriptor;
    int *failure;
} settings;

typedef struct {
    H5FD_t common;
    settings given;
    haddr_t allocated, length;
    lost_write *first_lost, *last_lost;
} disk_file;

static hid_t driver = H5I_INVALID_HID; /* under the lock of wg_hdf_enter */

static herr_t forget_driver(void) {
    driver = H5I_INVALID_HID;
    return 0;
}

static H5FD_t *open_file(const char *name, unsigned flags, hid_t access, haddr_t largest) {
    (void)name, (void)flags, (void)largest;
    const settings *given = H5Pget_driver_info(access);
    struct stat found;
    disk_file *file = given && fstat(given->descriptor, &found) == 0 ? wg_noted(calloc(1, sizeof *file)) : NULL;
    if (!file)
        return NULL;
    file->given = (settings){fcntl(given->descriptor, F_DUPFD_CLOEXEC, 0), given->failure};
    file->length = (haddr_t)found.st_size;
    if (file->given.descriptor >= 0)
        return &file->common;
    free(file);
    return NULL;
}

static herr_t close_file(H5FD_t *common) {
    disk_file *file = (disk_file *)common;
    if (close(file->given.descriptor) != 0 && file->given.failure && !*file->given.failure)
        *file->given.failure = errno;
    for (lost_write *lost = file->first_lost, *next; lost; lost = next) {
        next = lost->next;
        free(lost);
    }
    free(file);
    return 0;
}

static herr_t list_features(const H5FD_t *common, unsigned long *features) {
    (void)common;
    *features = H5FD_FEAT_AGGREGATE_METADATA | H5FD_FEAT_ACCUMULATE_METADATA | H5FD_FEAT_DATA_SIEVE |
                H5FD_FEAT_AGGREGATE_SMALLDATA;
    return 0;
}

static haddr_t get_allocated(const H5FD_t *common, H5FD_mem_t kind) {
    (void)kind;
    return ((const disk_file *)common)->allocated;
}

static herr_t set_allocated(H5FD_t *common, H5FD_mem_t kind, haddr_t end) {
    (void)kind;
    ((disk_file *)common)->allocated = end;
    return 0;
}

static haddr_t get_length(const H5FD_t *common, H5FD_mem_t kind) {
    (void)kind;
    return ((const disk_file *)common)->length;
}

/* What lies past the end reads as zeros. */
static herr_t read_bytes(H5FD_t *common, H5FD_mem_t kind, hid_t transfer, haddr_t address, size_t size, void *buffer) {
    (void)kind, (void)transfer;
    const disk_file *file = (const disk_file *)common;
    char *bytes = buffer;
    size_t done = 0;
    for (ssize_t count = 1; done < size && count != 0; done += count > 0 ? (size_t)count : 0) {
        count = pread(file->given.descriptor, bytes + done, size - done, (off_t)(address + done));
        if (count < 0 && errno != EINTR)
            return -1;
    }
    memset(bytes + done, 0, size - done);
    for (const lost_write *lost = file->first_lost; lost; lost = lost->next) {
        const haddr_t from = lost->address > address ? lost->address : address;
        const haddr_t to = lost->address + lost->size < address + size ? lost->address + lost->size : address + size;
        if (from < to)
            memcpy(bytes + (from - address), lost->bytes + (from - lost->address), to - from);
    }
    return 0;
}

static void remember(disk_file *file, haddr_t address, size_t size, const void *bytes) {
    lost_write *lost = malloc(sizeof *lost + size);
    if (!lost)
        return;
    *lost = (lost_write){.address = address, .size = size};
    memcpy(lost->bytes, bytes, size);
    *(file->last_lost ? &file->last_lost->next : &file->first_lost) = lost;
    file->last_lost = lost;
}

static herr_t write_bytes(H5FD_t *common, H5FD_mem_t kind, hid_t transfer, haddr_t address, size_t size,
                          const void *bytes) {
    (void)transfer;
    disk_file *file = (disk_file *)common;
    int *failure = file->given.failure;
    for (size_t done = 0; done < size && !*failure;) {
        const ssize_t count =
            pwrite(file->given.descriptor, (const char *)bytes + done, size - done, (off_t)(address + done));
        if (count < 0 && errno != EINTR)
            *failure = errno;
        done += count > 0 ? (size_t)count : 0;
    }
    if (*failure && kind != H5FD_MEM_DRAW)
        remember(file, address, size, bytes);
    file->length = address + size > file->length ? address + size : file->length;
    return 0;
}

static herr_t fit_length(H5FD_t *common, hid_t transfer, hbool_t closing) {
    (void)transfer, (void)closing;
    disk_file *file = (disk_file *)common;
    int *failure = file->given.failure;
    if (failure && !*failure && file->length != file->allocated &&
        ftruncate(file->given.descriptor, (off_t)file->allocated) != 0)
        *failure = errno;
    file->length = file->allocated;
    return 0;
}

// NOLINTNEXTLINE(readability-non-const-parameter): the driver writes to `failure` later.
herr_t wg_hdf_use_descriptor(hid_t access, int descriptor, int *failure) {
    static const H5FD_class_t description = {
#ifdef H5FD_CLASS_VERSION /* from 1.14 */
        .version = H5FD_CLASS_VERSION,
        .value = 487, /* 256 to 511 need no registration with the HDF Group */
#endif
        .name = "wgmode",
        .maxaddr = INT64_MAX,
        .fc_degree = H5F_CLOSE_WEAK,
        .terminate = forget_driver,
        .fapl_size = sizeof(settings),
        .open = open_file,
        .close = close_file,
        .query = list_features,
        .get_eoa = get_allocated,
        .set_eoa = set_allocated,
        .get_eof = get_length,
        .read = read_bytes,
        .write = write_bytes,
        .truncate = fit_length,
        .fl_map = H5FD_FLMAP_DICHOTOMY};
    if (driver < 0)
        driver = H5FDregister(&description);
    return H5Pset_driver(access, driver, &(settings){descriptor, failure});
}
