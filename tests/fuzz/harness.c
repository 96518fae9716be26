#include "harness.h"

#include "base/text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char folder[PATH_MAX];
static int outer_folder;
static bool confined;
static const char *findings; /* how the paths start under which libFuzzer saves an input that fails; or null */

void fuzz_fail(const char *file, int line, const char *claim) {
    dprintf(STDERR_FILENO, "%s:%d: false: %s\n", file, line, claim);
    abort();
}

static void remove_folder(void) {
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    for (struct dirent *entry; (entry = readdir(listing));)
        unlinkat(dirfd(listing), entry->d_name, 0);
    closedir(listing);
    rmdir(folder);
}

int LLVMFuzzerInitialize(int *argc, char ***argv) { // NOLINT(readability-non-const-parameter): libFuzzer's prototype
    for (int k = 1; k < *argc && !findings; k++)
        findings = wg_after_prefix((*argv)[k], "-artifact_prefix=");
    const char *parent = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/wgmode-fuzz-XXXXXX", parent && *parent == '/' ? parent : "/tmp");
    outer_folder = open(".", O_RDONLY | O_DIRECTORY);
    FUZZ_REQUIRE(outer_folder >= 0 && mkdtemp(folder) && atexit(remove_folder) == 0);
    return 0;
}

void fuzz_enter_folder(void) {
    FUZZ_REQUIRE(chdir(folder) == 0);
    confined = true;
}

void fuzz_leave_folder(void) {
    confined = false;
    FUZZ_REQUIRE(fchdir(outer_folder) == 0);
}

static bool is_outside(const char *path) {
    const char *rest = findings ? wg_after_prefix(path, findings) : NULL;
    if (rest && !strchr(rest, '/'))
        return false;
    const bool outside = confined && (path[0] == '/' || strstr(path, ".."));
    if (outside)
        errno = ENOENT;
    return outside;
}

/* An input may name any file, in any encoding, so the linker's --wrap sends the project's own calls through these. */
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
FILE *__real_fopen(const char *path, const char *mode);
FILE *__wrap_fopen(const char *path, const char *mode);
int __real_open(const char *path, int flags, ...);
int __wrap_open(const char *path, int flags, ...);

FILE *__wrap_fopen(const char *path, const char *mode) {
    return is_outside(path) ? NULL : __real_fopen(path, mode);
}

int __wrap_open(const char *path, int flags, ...) {
    va_list arguments;
    va_start(arguments, flags);
    const mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return is_outside(path) ? -1 : __real_open(path, flags, mode);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

/* Some file systems flush a file that is truncated and written again, so the old one goes first. */
void fuzz_write_file(const char *name, const void *data, size_t size) {
    FUZZ_REQUIRE(confined);
    unlink(name);
    FILE *file = fopen(name, "wb");
    FUZZ_REQUIRE(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
}

char *fuzz_string(const uint8_t *data, size_t size) {
    char *text = calloc(size + 1, 1);
    FUZZ_REQUIRE(text);
    return memcpy(text, data, size);
}

void fuzz_require_utf8(const char *text) {
    unsigned code;
    for (size_t at = 0, size = strlen(text), length; at < size; at += length) {
        length = wg_utf8_decode(text + at, size - at, &code);
        if (length == 0)
            dprintf(STDERR_FILENO, "byte %zu of: %s\n", at, text);
        FUZZ_REQUIRE(length > 0);
    }
}

bool fuzz_succeeded(wgmode_status status, wgmode_error *error) {
    if (status != WGMODE_OK) {
        FUZZ_REQUIRE(error->status == status);
        FUZZ_REQUIRE(error->message[0] && memchr(error->message, 0, sizeof error->message));
        fuzz_require_utf8(error->message);
    }
    error->status = WGMODE_OK;
    error->message[0] = '\0';
    return status == WGMODE_OK;
}
