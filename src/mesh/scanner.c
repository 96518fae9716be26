#include "mesh/scanner.h"

#include "base/error.h"
#include "base/text.h"

#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* A line feed, or in a text file a carriage return that none follows. */
static bool ends_line(const wg_scanner *scanner, const char *at) {
    return *at == '\n' || (*at == '\r' && !scanner->binary_file && at + 1 < scanner->end && at[1] != '\n');
}

void wg_scan_fail(wg_scanner *scanner, const char *format, ...) {
    if (scanner->status != WGMODE_OK)
        return;
    char cause[512];
    va_list arguments;
    va_start(arguments, format);
    wg_vformat(cause, sizeof cause, format, arguments);
    va_end(arguments);
    size_t place = (size_t)(scanner->last - scanner->start);
    if (!scanner->binary_file) {
        place = 1;
        for (const char *c = scanner->start; c < scanner->last; c++)
            place += ends_line(scanner, c);
    }
    scanner->status = WG_FAIL(scanner->error, WGMODE_BAD_INPUT, "%s, %s %zu: %s", scanner->source,
                              scanner->binary_file ? "offset" : "line", place, cause);
    scanner->at = scanner->end;
}

void wg_scan_need_memory(wg_scanner *scanner, bool allocated) {
    if (allocated || scanner->status != WGMODE_OK)
        return;
    scanner->status = WG_NO_MEMORY(scanner->error);
    scanner->at = scanner->end;
}

void wg_scan_unexpected(wg_scanner *scanner, wg_span found, const char *what) {
    if (found.at + found.length == scanner->end) {
        wg_scan_fail(scanner, "the file ends where %s should be: it is truncated; save or copy it again", what);
        return;
    }
    char shown[33] = "";
    for (size_t i = 0; i < found.length && i + 1 < sizeof shown; i++)
        shown[i] = (char)(found.at[i] >= ' ' && found.at[i] <= '~' ? found.at[i] : '?');
    wg_scan_fail(scanner, "expected %s but found \"%s\": the file is damaged; save it again", what, shown);
}

bool wg_span_is(wg_span span, const char *text) {
    return span.length == strlen(text) && memcmp(span.at, text, span.length) == 0;
}

static bool is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

wg_span wg_scan_word(wg_scanner *scanner) {
    const char *at = scanner->at, *end = scanner->end;
    while (at < end && is_space(*at))
        at++;
    const char *first = at;
    while (at < end && !is_space(*at))
        at++;
    if (at > first)
        scanner->last = first;
    scanner->at = at;
    return (wg_span){first, (size_t)(at - first)};
}

wg_span wg_scan_line(wg_scanner *scanner) {
    const char *first = scanner->at, *stop = first;
    while (stop < scanner->end && !ends_line(scanner, stop))
        stop++;
    scanner->at = stop < scanner->end ? stop + 1 : stop;
    while (first < stop && is_space(*first))
        first++;
    while (first < stop && is_space(stop[-1]))
        stop--;
    return (wg_span){first, (size_t)(stop - first)};
}

/* Leaves `value` as it is where the file ends. */
static void read_bytes(wg_scanner *scanner, void *value, size_t size, const char *what) {
    scanner->last = scanner->at;
    if ((size_t)(scanner->end - scanner->at) < size) {
        wg_scan_unexpected(scanner, (wg_span){scanner->end, 0}, what);
        return;
    }
    char *bytes = value;
    memcpy(bytes, scanner->at, size);
    for (size_t i = 0; scanner->swapped && i < size; i++)
        bytes[i] = scanner->at[size - 1 - i];
    scanner->at += size;
}

/* The digits of `word` from `first` on. No file ends in a number, so one that reaches the end has been cut short. */
static uint64_t whole_number(wg_scanner *scanner, wg_span word, size_t first, uint64_t limit, const char *what) {
    uint64_t value = 0;
    bool valid = word.length > first && word.length - first < 20; /* 19 digits cannot overflow */
    for (size_t i = first; valid && i < word.length; i++) {
        valid = word.at[i] >= '0' && word.at[i] <= '9';
        value = 10 * value + (uint64_t)(word.at[i] & 0xf);
    }
    if (valid && value <= limit && scanner->at < scanner->end)
        return value;
    wg_scan_unexpected(scanner, word, what);
    return 0;
}

int wg_scan_int(wg_scanner *scanner, const char *what) {
    if (scanner->binary) {
        int32_t value = 0;
        read_bytes(scanner, &value, sizeof value, what);
        return value == INT32_MIN ? -INT32_MAX : value; /* so that it can be negated */
    }
    wg_span word = wg_scan_word(scanner);
    bool negative = word.length > 0 && word.at[0] == '-';
    int value = (int)whole_number(scanner, word, negative, INT_MAX, what);
    return negative ? -value : value;
}

uint64_t wg_scan_size(wg_scanner *scanner, const char *what) {
    if (!scanner->binary)
        return whole_number(scanner, wg_scan_word(scanner), 0, UINT64_MAX, what);
    if (scanner->size_width == sizeof(uint32_t))
        return (uint32_t)wg_scan_int(scanner, what);
    uint64_t value = 0;
    read_bytes(scanner, &value, sizeof value, what);
    return value;
}

double wg_scan_double(wg_scanner *scanner, const char *what) {
    double value = 0;
    if (scanner->binary) {
        read_bytes(scanner, &value, sizeof value, what);
        return value;
    }
    wg_span word = wg_scan_word(scanner);
    if (wg_span_is(word, "0")) /* every z of a plane mesh */
        return 0;
    char text[128], *stop = NULL; /* strtod needs a terminator, which the file lacks */
    if (word.length > 0 && word.length < sizeof text && scanner->at < scanner->end) {
        memcpy(text, word.at, word.length);
        text[word.length] = '\0';
        value = strtod(text, &stop);
        if (stop == text + word.length)
            return value;
    }
    if (stop && *stop == ',')
        wg_scan_fail(scanner, "%s has a decimal comma: save the mesh with decimal points", what);
    wg_scan_unexpected(scanner, word, what);
    return 0;
}

int wg_scan_count(wg_scanner *scanner, const char *items, int values, int limit) {
    uint64_t count = wg_scan_size(scanner, "a count");
    size_t least_bytes = (size_t)values * 2; /* a digit and a space each; binary values are longer */
    if (count > (size_t)(scanner->end - scanner->at) / least_bytes)
        wg_scan_fail(scanner,
                     "the file ends too soon for the %llu %s announced here: it is truncated or damaged; "
                     "save or copy it again",
                     (unsigned long long)count, items);
    else if (count > (uint64_t)limit)
        wg_scan_fail(scanner, "%llu %s exceed the limit of %d: save a mesh with fewer", (unsigned long long)count,
                     items, limit);
    return scanner->status == WGMODE_OK ? (int)count : 0;
}
