/* Small result files to be damaged. They are solved on first use, and so always have the current format. */
#ifndef WG_FUZZ_ORIGINALS_H
#define WG_FUZZ_ORIGINALS_H

#include <stddef.h>

enum { FUZZ_ORIGINALS = 3, FUZZ_MAX_PARTS = 512, FUZZ_PATH_BYTES = 96 };

typedef struct {
    const char *name;
    char *bytes;
    size_t size;
    int part_count;
    char parts[FUZZ_MAX_PARTS][FUZZ_PATH_BYTES]; /* groups and datasets, and attributes as PATH@KEY */
} fuzz_original;

/* The one whose name starts the text; else the first. Call it outside the temporary folder. */
const fuzz_original *fuzz_find_original(const char *text);

#endif
