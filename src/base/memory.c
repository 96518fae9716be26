#include "base/memory.h"

#include "base/error.h"

#include <fcntl.h>
#include <limits.h>
#include <malloc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <unistd.h>

/* A smaller request is not worth reading the files. */
static const double least_checked = 4e6;

typedef struct {
    double limit, held;
    const char *name, *cure;
} bound;

/* Takes no memory. A file that cannot be read is empty. */
static void read_small_file(const char *path, char *text, size_t size) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t length = file < 0 ? 0 : read(file, text, size - 1);
    text[length > 0 ? length : 0] = 0;
    if (file >= 0)
        close(file);
}

/* The least value of a setting in a group and those above it. In a container the group's folder may be the root. */
static double least_setting(const char *root, const char *controller, const char *group, const char *name) {
    double least = INFINITY;
    for (int length = (int)strlen(group); length >= 0; length--) {
        if (group[length] != '/' && group[length] != 0)
            continue;
        char path[PATH_MAX], text[32], *end;
        snprintf(path, sizeof path, "%s%s%.*s/%s", root, controller, length, group, name);
        read_small_file(path, text, sizeof text);
        double value = (double)strtoull(text, &end, 10);
        least = end > text ? fmin(least, value) : least;
    }
    return least;
}

double wg_cgroup_limit(const char *membership, const char *root, double swap) {
    char text[4096], *rest;
    read_small_file(membership, text, sizeof text);
    double limit = INFINITY;
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        const char *group = strstr(line, ":memory:");
        if (group) {
            group += strlen(":memory:");
            limit = fmin(limit, least_setting(root, "/memory", group, "memory.limit_in_bytes") + swap);
            limit = fmin(limit, least_setting(root, "/memory", group, "memory.memsw.limit_in_bytes"));
        } else if (strncmp(line, "0::", 3) == 0) {
            limit = fmin(limit, least_setting(root, "", line + 3, "memory.max") +
                                    fmin(swap, least_setting(root, "", line + 3, "memory.swap.max")));
        }
    }
    return limit;
}

static double process_limit(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? (double)limit.rlim_cur : INFINITY;
}

/* From the text of /proc/self/status, which counts in KiB. */
static double status_bytes(const char *status, const char *key) {
    const char *line = strstr(status, key);
    return line ? 1024 * (double)strtoull(line + strlen(key), NULL, 10) : 0;
}

/* The process holds it, but malloc can hand it out again. */
static double freed_bytes(void) {
#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33)
    return (double)mallinfo2().fordblks;
#else
    return INFINITY;
#endif
}

static const char *in_words(double bytes, char text[32]) {
    long long tenths = llround(bytes / 1e8);
    if (bytes < 1e10)
        snprintf(text, 32, "%lld MB", llround(bytes / 1e6));
    else
        snprintf(text, 32, "%lld.%lld GB", tenths / 10, tenths % 10);
    return text;
}

wgmode_status wg_memory_check(double bytes, int sharers, wgmode_error *error) {
    if (bytes < least_checked)
        return WGMODE_OK;
    char status[4096], texts[2][32];
    read_small_file("/proc/self/status", status, sizeof status);
    struct sysinfo machine = {0};
    double memory = sysinfo(&machine) == 0 ? (double)machine.totalram * machine.mem_unit : INFINITY;
    double swap = (double)machine.totalswap * machine.mem_unit;
    double own = status_bytes(status, "RssAnon:") + status_bytes(status, "VmSwap:");
    const bound bounds[] = {
        {process_limit(RLIMIT_AS), status_bytes(status, "VmSize:"), "ulimit -v allows", "raise that limit"},
        {process_limit(RLIMIT_DATA), status_bytes(status, "VmData:"), "ulimit -d allows", "raise that limit"},
        {wg_cgroup_limit("/proc/self/cgroup", "/sys/fs/cgroup", swap) / sharers, own,
         sharers > 1 ? "its share of the job's or container's is" : "the job or container has", "ask for more memory"},
        {(memory + swap) / sharers, own, sharers > 1 ? "its share of the machine's is" : "the machine has",
         "take a larger machine"}};
    for (const bound *b = bounds; b < bounds + sizeof bounds / sizeof *bounds; b++) {
        double need = bytes + b->held;
        if (need > b->limit)
            need -= fmin(freed_bytes(), b->held);
        if (need > b->limit)
            return WG_FAIL(error, WGMODE_NO_MEMORY,
                           "the solve needs at least %s of memory, and %s %s: use a coarser mesh, a lower --order, "
                           "fewer modes or a mirror plane, or %s",
                           in_words(need, texts[0]), b->name, in_words(b->limit, texts[1]), b->cure);
    }
    return WGMODE_OK;
}
