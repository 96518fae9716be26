/* Preloaded by test_file_faults.py. The FAULT_AT-th call that changes a file, counted over all forks, fails for lack of
 * space, or first raises FAULT_SIGNAL if that is set. With FAULT_NFS no file can be nameless. */
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for syscall and O_TMPFILE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static atomic_long *calls;

__attribute__((constructor)) static void start(void) {
    calls = mmap(NULL, sizeof *calls, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
}

static long setting(const char *name) {
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : 0;
}

static bool fails(void) {
    if (!calls || ++*calls != setting("FAULT_AT"))
        return false;
    syscall(SYS_write, STDERR_FILENO, "FAULT\n", 6);
    if (setting("FAULT_SIGNAL"))
        return raise((int)setting("FAULT_SIGNAL")) != 0;
    errno = ENOSPC;
    return true;
}

static bool fails_on(int descriptor) {
    struct stat found;
    return fstat(descriptor, &found) == 0 && S_ISREG(found.st_mode) && fails();
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
ssize_t write(int descriptor, const void *bytes, size_t size) {
    return fails_on(descriptor) ? -1 : syscall(SYS_write, descriptor, bytes, size);
}

ssize_t pwrite(int descriptor, const void *bytes, size_t size, off_t offset) {
    return fails_on(descriptor) ? -1 : syscall(SYS_pwrite64, descriptor, bytes, size, offset);
}

int ftruncate(int descriptor, off_t length) {
    return fails_on(descriptor) ? -1 : (int)syscall(SYS_ftruncate, descriptor, length);
}

int fsync(int descriptor) {
    return fails_on(descriptor) ? -1 : 0;
}

int linkat(int from_folder, const char *from, int to_folder, const char *to, int flags) {
    return fails() ? -1 : (int)syscall(SYS_linkat, from_folder, from, to_folder, to, flags);
}

int open(const char *path, int flags, ...) {
    const bool nameless = (flags & O_TMPFILE) == O_TMPFILE;
    va_list rest;
    va_start(rest, flags);
    const unsigned mode = nameless || flags & O_CREAT ? va_arg(rest, unsigned) : 0;
    va_end(rest);
    if (!nameless || !setting("FAULT_NFS"))
        return (int)syscall(SYS_openat, AT_FDCWD, path, flags, mode);
    errno = EOPNOTSUPP;
    return -1;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
