/* Reads the values of a MSH file from memory, as text or binary. The first failure is kept with its place, and every
 * read after it gives zero, so a caller looks at `status` only where it would otherwise loop or use the value. */
#ifndef WG_MESH_SCANNER_H
#define WG_MESH_SCANNER_H

#include "wgmode.h"

#include <stdint.h>

typedef struct {
    const char *at;
    size_t length;
} wg_span;

typedef struct {
    const char *source; /* the file's name, for messages */
    const char *start, *at, *end;
    const char *last;  /* where the last value began */
    bool binary_file;  /* a place is then an offset, not a line */
    bool binary;       /* the values that follow are binary */
    bool swapped;      /* in the other byte order */
    size_t size_width; /* the bytes of a binary count or tag: 4 or 8 */
    wgmode_status status;
    wgmode_error *error;
} wg_scanner;

/* Fails at the last value read, unless it has failed already. */
void wg_scan_fail(wg_scanner *scanner, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Fails for a lack of memory unless `allocated`. */
void wg_scan_need_memory(wg_scanner *scanner, bool allocated);

/* `what` names the value in a message: "a node tag". */
int wg_scan_int(wg_scanner *scanner, const char *what);
uint64_t wg_scan_size(wg_scanner *scanner, const char *what);
/* Any double, also one that is not finite. The thread's locale must be "C". */
double wg_scan_double(wg_scanner *scanner, const char *what);
/* The number of the `items` that follow, each of `values` values or more; refused if the file is too short for them
 * or they exceed `limit`. */
int wg_scan_count(wg_scanner *scanner, const char *items, int values, int limit);

/* The next run of characters other than white space; empty at the end of the file. */
wg_span wg_scan_word(wg_scanner *scanner);
/* The rest of the line, without white space around it. Moves to the next line. */
wg_span wg_scan_line(wg_scanner *scanner);
/* Fails with "expected `what`", and shows what was found instead. */
void wg_scan_unexpected(wg_scanner *scanner, wg_span found, const char *what);
bool wg_span_is(wg_span span, const char *text);

#endif
