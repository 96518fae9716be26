/* The input's first line names one of originals.h, and the others change it as edits.h tells. A file that still opens
 * is shown, loaded and sampled, and a sweep is merged. */
#include "edits.h"
#include "harness.h"

#include <hdf5.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char input[] = "input.hdf";

/* HDF5 1.10 leaks an object header that fails its checksum. Handles that the library leaves open are counted below. */
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void) {
    return "leak:libhdf5";
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static bool take_text(const char *text, void *context) {
    (void)context;
    fuzz_require_utf8(text);
    return true;
}

static void sample(const wgmode_result *result) {
    enum { COUNT = 5 };
    static const double points[COUNT][2] = {{0.7, 0.2}, {0.2, 0.7}, {1, 1}, {-0.5, 0.5}, {1.2, 0.5}};
    wgmode_complex E[COUNT][3], H[COUNT][3], index[COUNT];
    int regions[COUNT];
    wgmode_error error = {0};
    const wgmode_summary *summary = wgmode_result_summary(result);
    for (int mode = 0; mode < summary->mode_count; mode++)
        fuzz_succeeded(wgmode_result_fields(result, mode, *points, COUNT, *E, *H, &error), &error);
    if (fuzz_succeeded(wgmode_result_media(result, *points, COUNT, index, regions, &error), &error))
        for (int k = 0; k < COUNT; k++)
            FUZZ_REQUIRE(regions[k] >= -1 && regions[k] < summary->region_count);
    wgmode_export_options grid = WGMODE_EXPORT_OPTIONS_INIT;
    grid.grid[0] = grid.grid[1] = 3;
    fuzz_succeeded(wgmode_result_export_text(result, &grid, take_text, NULL, NULL, &error), &error);
}

/* Whether its first point loads. */
static bool use(const wgmode_saved *saved, wgmode_format format) {
    wgmode_error error = {0};
    wgmode_report_options report = WGMODE_REPORT_OPTIONS_INIT;
    report.format = format;
    fuzz_succeeded(wgmode_saved_report(saved, &report, take_text, NULL, &error), &error);
    wgmode_result *result;
    if (!fuzz_succeeded(wgmode_saved_result(saved, 0, &result, &error), &error))
        return false;
    char *text = NULL;
    if (fuzz_succeeded(wgmode_result_report(result, &report, &text, &error), &error))
        fuzz_require_utf8(text);
    wgmode_text_free(text);
    sample(result);
    wgmode_result_free(result);
    return true;
}

static void merge(void) {
    wgmode_error error = {0};
    wgmode_saved *merged;
    if (fuzz_succeeded(wgmode_sweep_merge((const char *const[]){input}, 1, "merged.hdf", NULL, &merged, &error),
                       &error))
        wgmode_saved_free(merged);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = fuzz_string(data, size);
    const fuzz_original *original = fuzz_find_original(text);
    fuzz_enter_folder();
    fuzz_write_edited(input, original, text);
    wgmode_error error = {0};
    wgmode_saved *saved;
    bool loaded = false;
    if (fuzz_succeeded(wgmode_saved_open(input, &saved, &error), &error)) {
        loaded = use(saved, (wgmode_format)(size % 3));
        const bool swept = wgmode_saved_summarise(saved)->point_count > 1;
        wgmode_saved_free(saved);
        if (swept)
            merge();
    }
    FUZZ_REQUIRE(loaded || strchr(text, ' '));
    FUZZ_REQUIRE(H5Fget_obj_count((hid_t)H5F_OBJ_ALL, H5F_OBJ_ALL & ~H5F_OBJ_DATATYPE) == 0);
    fuzz_leave_folder();
    free(text);
    return 0;
}

static int print_edit(char *line, size_t room, const fuzz_original *original, uint64_t *state) {
    static const char *const verbs[] = {"set",    "set",    "set",  "set",  "set",    "set",  "fill", "fill",
                                        "resize", "resize", "rank", "type", "delete", "byte", "byte", "cut"};
    static const char *const numbers[] = {"-1",         "0",    "1",    "2",     "3",     "10",     "11",
                                          "0.5",        "1e15", "1e59", "-1e59", "1e300", "1e-300", "1e-17",
                                          "2147483647", "nan",  "inf",  "-inf",  "-2",    "65536",  "-2147483648"};
    static const char *const texts[] = {
        "",     "H",     "koshiba", "n:1/(x-x)", "eps:x,y",    "map:index.csv",     "%s%n",
        "\xff", "a/b\"", "n:2+y",   "leaky",     "wavelength", "TE0123456789012µµµ"};
    char small[8];
    const char *verb = FUZZ_PICK(state, verbs);
    snprintf(small, sizeof small, "%zu", fuzz_draw(state, strcmp(verb, "byte") == 0 ? 256 : 24));
    const size_t kind = verb[0] == 's' || verb[0] == 'f' ? fuzz_draw(state, 4) : 0;
    const char *value = kind == 0 ? small : kind == 1 ? FUZZ_PICK(state, texts) : FUZZ_PICK(state, numbers);
    const char *part = original->parts[fuzz_draw(state, (size_t)original->part_count)];
    return snprintf(line, room, "%s %s %zu %s\n", verb, part, fuzz_draw(state, original->size), value);
}

/* libFuzzer calls this in place of its own mutations, which would seldom spell a path. It drops lines and adds one. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed) {
    uint64_t state = seed;
    char *old = fuzz_string(data, size), *text = (char *)data;
    const fuzz_original *original = fuzz_find_original(old);
    size_t length = (size_t)snprintf(text, capacity, "%s\n", original->name);
    char *rest = NULL;
    strtok_r(old, "\n", &rest);
    for (const char *line; length < capacity && (line = strtok_r(NULL, "\n", &rest));)
        if (fuzz_draw(&state, 2))
            length += (size_t)snprintf(text + length, capacity - length, "%s\n", line);
    if (length < capacity)
        length += (size_t)print_edit(text + length, capacity - length, original, &state);
    free(old);
    return length < capacity ? length : capacity;
}
