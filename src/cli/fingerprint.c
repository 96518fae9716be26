#include "fingerprint.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

/* FNV-1a */
static const uint64_t empty_hash = UINT64_C(0xcbf29ce484222325);

static uint64_t mix(uint64_t hash, const char *bytes, size_t count) {
    for (size_t k = 0; k < count; k++)
        hash = (hash ^ (unsigned char)bytes[k]) * UINT64_C(0x100000001b3);
    return hash;
}

/* Spreads each bit over all, so that exchanging the values of two options changes their sum. */
static uint64_t scramble(uint64_t hash) {
    hash = (hash ^ hash >> 32) * UINT64_C(0x9e3779b97f4a7c15);
    return hash ^ hash >> 29;
}

uint64_t cli_option_fingerprint(const char *name, const char *value) {
    return scramble(mix(mix(empty_hash, name, strlen(name) + 1), value, value ? strlen(value) : 0));
}

/* 0 unless it is an ordinary file. */
static uint64_t file_fingerprint(const char *path) {
    struct stat found;
    FILE *file = stat(path, &found) == 0 && S_ISREG(found.st_mode) ? fopen(path, "rb") : NULL;
    if (!file)
        return 0;
    uint64_t hash = empty_hash;
    char block[16384];
    for (size_t count; (count = fread(block, 1, sizeof block, file)) > 0;)
        hash = mix(hash, block, count);
    fclose(file);
    return scramble(hash);
}

uint64_t cli_request_fingerprint(const cli_request *request) {
    uint64_t sum = request->fingerprint + file_fingerprint(request->input);
    for (int k = 0; k < request->setting_count; k++) {
        const char *spec = request->settings[k].value, *dot = strrchr(spec, '.');
        if (strncasecmp(spec, "map:", 4) == 0)
            sum += file_fingerprint(spec + 4);
        else if (dot && strncasecmp(dot, ".y", 2) == 0)
            sum += file_fingerprint(spec);
    }
    return sum;
}
