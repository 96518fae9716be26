/* The input is one typed value, which every parser of numbers and units gets. */
#include "harness.h"

#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef wgmode_status length_parser(const char *text, double *length_um, wgmode_error *error);

static void try_lengths(const char *text) {
    length_parser *const parsers[] = {wgmode_parse_length, wgmode_parse_unit, wgmode_parse_frequency};
    for (size_t k = 0; k < sizeof parsers / sizeof *parsers; k++) {
        wgmode_error error = {0};
        double length = NAN;
        if (fuzz_succeeded(parsers[k](text, &length, &error), &error))
            FUZZ_REQUIRE(isfinite(length) && length > 0);
    }
}

static void try_complex(const char *text) {
    wgmode_error error = {0};
    wgmode_complex value = {NAN, NAN}, again;
    if (!fuzz_succeeded(wgmode_parse_complex(text, &value, &error), &error))
        return;
    FUZZ_REQUIRE(isfinite(value.re) && isfinite(value.im));
    char printed[64];
    snprintf(printed, sizeof printed, "%.16e%+.16ei", value.re, value.im);
    FUZZ_REQUIRE(wgmode_parse_complex(printed, &again, NULL) == WGMODE_OK);
    FUZZ_REQUIRE(again.re == value.re && again.im == value.im);
}

static void try_list(const char *text) {
    enum { CAPACITY = 9 };
    double complex values[CAPACITY];
    const int count = wg_read_list(text, CAPACITY, values);
    FUZZ_REQUIRE(count >= 0 && count <= CAPACITY);
    for (int k = 0; k < count; k++)
        FUZZ_REQUIRE(isfinite(creal(values[k])) && isfinite(cimag(values[k])));
}

/* Where the C library reads the same characters, it must get the same double. */
static void compare_with_strtod(const char *text) {
    double value;
    char *end;
    const double expected = strtod(text, &end);
    if (wg_scan_real(text, 0, &value) == end)
        FUZZ_REQUIRE(value == expected);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = fuzz_string(data, size);
    wgmode_error error = {0};
    int count = 0;
    if (fuzz_succeeded(wgmode_parse_count(text, &count, &error), &error))
        FUZZ_REQUIRE(count >= 1);
    try_lengths(text);
    try_complex(text);
    try_list(text);
    compare_with_strtod(text);
    wgmode_nearest_word(text, (const char *const[]){"wavelength", "nm", ""}, 3);
    free(text);
    return 0;
}
