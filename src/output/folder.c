#include "output/folder.h"

#include "output/replace.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_still_named(int descriptor, const char *path) {
    struct stat held, named;
    return fstat(descriptor, &held) == 0 && stat(path, &named) == 0 && held.st_ino == named.st_ino;
}

/* Returns 0 or an errno. A file system without locks is used without them. */
static int lock(int descriptor, void (*waiting)(void)) {
    if (flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
        return 0;
    if (waiting)
        waiting();
    return flock(descriptor, LOCK_EX) == 0 ? 0 : errno;
}

wgmode_status wg_folder_claim(const char *path, void (*waiting)(void), int *descriptor, wgmode_error *error) {
    char name[PATH_MAX];
    int failure = snprintf(name, sizeof name, "%s/lock", path) < PATH_MAX ? ENOENT : ENAMETOOLONG;
    /* A run that finishes removes the folder under those who wait for it. */
    for (int attempt = 0; failure == ENOENT && attempt < 1000; attempt++) {
        if (mkdir(path, 0777) != 0 && errno != EEXIST)
            return wg_cannot_write(path, errno, error);
        int opened = open(name, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        failure = opened < 0 ? errno : lock(opened, waiting);
        if (!failure && is_still_named(opened, name)) {
            *descriptor = opened;
            return WGMODE_OK;
        }
        failure = failure ? failure : ENOENT;
        if (opened >= 0)
            close(opened);
    }
    return wg_cannot_write(path, failure, error);
}

static bool fits(const char *name, const char *start, const char *end) {
    size_t length = strlen(name);
    return length >= strlen(end) && strncmp(name, start, strlen(start)) == 0 &&
           strcmp(name + length - strlen(end), end) == 0;
}

void wg_folder_clear(const char *path, const char *start, const char *end) {
    DIR *folder = opendir(path);
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (fits(entry->d_name, start, end) && strcmp(entry->d_name, "lock") != 0)
            unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
}

bool wg_folder_holds(const char *path, const char *end) {
    DIR *folder = opendir(path);
    if (!folder)
        return false;
    const struct dirent *entry = readdir(folder);
    while (entry && !fits(entry->d_name, "", end))
        entry = readdir(folder);
    bool found = entry != NULL;
    closedir(folder);
    return found;
}

/* The lock goes last, so that no other run starts here meanwhile. */
void wg_folder_remove(const char *path) {
    char name[PATH_MAX];
    wg_folder_clear(path, "", "");
    if (snprintf(name, sizeof name, "%s/lock", path) < PATH_MAX)
        unlink(name);
    rmdir(path);
}
