#include "output/replace.h"

#include "base/error.h"
#include "output/stray.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40, MAX_DRAFT_NAMES = 10000 };

/* A file that will take the target's place. It has a hidden name for as short a time as the file system allows, and
 * signals are held meanwhile. */
typedef struct {
    char target[PATH_MAX], path[PATH_MAX];
    int descriptor;
    bool is_named, holds_signals;
    sigset_t usual_signals;
} draft;

wgmode_status wg_cannot_write(const char *path, int number, wgmode_error *error) {
    char reason[128] = "unknown error";
    strerror_r(number, reason, sizeof reason);
    const char *cure = "choose another output file";
    if (number == ENOENT)
        cure = "create its folder first";
    else if (number == ENOSPC || number == EDQUOT)
        cure = "free some space, or write to another disk";
    return WG_FAIL(error, WGMODE_CANNOT_WRITE, "cannot write %s: %s; %s", path, reason, cure);
}

/* Puts `name` in place of the path's last part, or of all of it if `name` is absolute. Returns 0 or an errno. */
static int change_name(char path[PATH_MAX], const char *name) {
    const char *slash = strrchr(path, '/');
    size_t kept = slash && name[0] != '/' ? (size_t)(slash + 1 - path) : 0, length = strlen(name);
    if (kept + length >= PATH_MAX)
        return ENAMETOOLONG;
    memcpy(path + kept, name, length + 1);
    return 0;
}

/* Unlike realpath, this also follows a link to a file that does not exist yet. Returns 0 or an errno. */
static int follow_links(const char *path, char target[PATH_MAX]) {
    target[0] = '\0';
    int failure = change_name(target, path);
    for (int links = 0; !failure && links < MAX_LINKS; links++) {
        char link[PATH_MAX];
        ssize_t length = readlink(target, link, sizeof link - 1);
        if (length < 0)
            return errno == EINVAL || errno == ENOENT ? 0 : errno;
        link[length] = '\0';
        failure = change_name(target, link);
    }
    return failure ? failure : ELOOP;
}

/* Creates the draft, or links the nameless one. Both fail if the name is taken, which keeps apart all who write in this
 * folder, be they threads or processes on other hosts. Returns 0 or an errno. */
static int name_draft(draft *file) {
    wg_signals_hold(&file->usual_signals);
    file->holds_signals = true;
    int failure = EEXIST;
    for (int attempt = 0; failure == EEXIST && attempt < MAX_DRAFT_NAMES; attempt++) {
        char name[64];
        snprintf(name, sizeof name, ".wgmode-%ld-%d.tmp", (long)getpid(), attempt);
        failure = change_name(file->path, name);
        if (failure)
            return failure;
        if (file->descriptor >= 0) {
            failure = wg_nameless_link(file->descriptor, file->path);
        } else {
            file->descriptor = open(file->path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
            failure = file->descriptor < 0 ? errno : 0;
        }
    }
    file->is_named = !failure;
    return failure;
}

static int create_draft(draft *file, const char *workshop) {
    if (!workshop || snprintf(file->path, PATH_MAX, "%s/", workshop) >= PATH_MAX)
        memcpy(file->path, file->target, strlen(file->target) + 1);
    if (change_name(file->path, ".") == 0)
        file->descriptor = wg_nameless_open(file->path);
    return file->descriptor >= 0 ? 0 : name_draft(file);
}

/* Removes whatever is left of it. */
static void close_draft(draft *file) {
    if (file->descriptor >= 0)
        close(file->descriptor);
    if (file->is_named)
        unlink(file->path);
    if (file->holds_signals)
        wg_signals_release(&file->usual_signals);
}

/* Close the draft also after a failure. */
static wgmode_status open_draft(const char *path, const char *workshop, draft *file, wgmode_error *error) {
    file->descriptor = -1;
    file->is_named = file->holds_signals = false;
    if (!path || !path[0])
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the output file's name is empty");
    struct stat earlier;
    bool exists = stat(path, &earlier) == 0;
    if (exists && !S_ISREG(earlier.st_mode))
        return WG_FAIL(error, WGMODE_CANNOT_WRITE, "cannot write %s: it is a %s; name an ordinary file", path,
                       S_ISDIR(earlier.st_mode) ? "folder" : "device or a pipe");
    if (exists && access(path, W_OK) != 0)
        return wg_cannot_write(path, errno, error);
    int failure = follow_links(path, file->target);
    if (!failure) /* A link may lead to another file system, which a rename cannot reach. */
        failure = create_draft(file, strcmp(path, file->target) == 0 ? workshop : NULL);
    if (failure)
        return wg_cannot_write(path, failure, error);
    if (exists) /* A file system without permissions refuses this, and loses nothing by it. */
        (void)fchmod(file->descriptor, earlier.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO));
    return WGMODE_OK;
}

/* The data reach the disk before the name does, so that a power cut cannot leave half a file. Returns 0 or an errno. */
static int write_to_disk(int descriptor, const char *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t count = write(descriptor, bytes + done, size - done);
        if (count < 0 && errno != EINTR)
            return errno;
        done += count > 0 ? (size_t)count : 0;
    }
    return fsync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
}

/* Appends the bytes, and puts the draft in its place. */
static wgmode_status complete(draft *file, const char *path, const void *bytes, size_t size, wgmode_error *error) {
    int failure = write_to_disk(file->descriptor, bytes, size);
    if (!failure && !file->is_named)
        failure = name_draft(file);
    if (close(file->descriptor) != 0 && !failure)
        failure = errno;
    file->descriptor = -1;
    if (!failure && rename(file->path, file->target) != 0)
        failure = errno;
    if (failure)
        return wg_cannot_write(path, failure, error);
    file->is_named = false;
    return WGMODE_OK;
}

wgmode_status wg_replace_file(const char *path, const void *bytes, size_t size, wgmode_error *error) {
    draft file;
    wgmode_status status = open_draft(path, NULL, &file, error);
    if (status == WGMODE_OK)
        status = complete(&file, path, bytes, size, error);
    close_draft(&file);
    return status;
}

wgmode_status wg_replace_through(const char *path, const char *workshop, wg_draft_writer *writer, void *context,
                                 wgmode_error *error) {
    draft file;
    wgmode_status status = open_draft(path, workshop, &file, error);
    if (status == WGMODE_OK)
        status = writer(file.descriptor, context, error);
    if (status == WGMODE_OK)
        status = complete(&file, path, NULL, 0, error);
    close_draft(&file);
    return status;
}

wgmode_status wgmode_check_writable(const char *path, wgmode_error *error) {
    draft file;
    const wgmode_status status = open_draft(path, NULL, &file, error);
    close_draft(&file);
    return status;
}
