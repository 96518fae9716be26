/* The library under a host program's locale. Turkish has a decimal comma, and an I whose small letter is not i. */
#include "base/text_file.h"

#include <locale.h>
#include <setjmp.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#include <cmocka.h>

/* As in tests/leaks.supp. */
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
__attribute__((visibility("default"))) const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void) {
    return "leak:libfontconfig\n";
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)

static char folder[] = "/tmp/wgmode-locale-XXXXXX";

static int make_folder(void **state) {
    (void)state;
    return mkdtemp(folder) ? 0 : -1;
}

static bool run(char *const *words) {
    pid_t child;
    int status;
    return posix_spawnp(&child, words[0], NULL, NULL, words, (char *[]){NULL}) == 0 &&
           waitpid(child, &status, 0) == child && status == 0;
}

static int remove_folder(void **state) {
    (void)state;
    return run((char *[]){"rm", "-r", folder, NULL}) ? 0 : -1;
}

static bool take(const char *piece, void *text) {
    wg_text_add(text, piece, strlen(piece));
    return true;
}

static void add_reports(const wgmode_result *result, wg_text *text) {
    const wgmode_format formats[] = {WGMODE_FORMAT_TABLE, WGMODE_FORMAT_JSON, WGMODE_FORMAT_CSV};
    for (int k = 0; k < 3; k++) {
        wgmode_report_options options = WGMODE_REPORT_OPTIONS_INIT;
        options.format = formats[k];
        char *report, *materials;
        assert_int_equal(wgmode_result_report(result, &options, &report, NULL), WGMODE_OK);
        assert_int_equal(wgmode_materials_report("SIO2", 1.3, formats[k], &materials, NULL), WGMODE_OK);
        wg_text_print(text, "%s%s", report, materials);
        wgmode_text_free(report);
        wgmode_text_free(materials);
    }
    wgmode_export_options grid = WGMODE_EXPORT_OPTIONS_INIT;
    grid.grid[0] = grid.grid[1] = 3;
    size_t outside;
    assert_int_equal(wgmode_result_export_text(result, &grid, take, text, &outside, NULL), WGMODE_OK);
}

static void add_picture(const wgmode_result *result, wg_text *text) {
    char path[64];
    snprintf(path, sizeof path, "%s/a.svg", folder);
    wgmode_plot_options options = WGMODE_PLOT_OPTIONS_INIT;
    options.dpi = 36;
    assert_int_equal(wgmode_result_plot(result, &options, path, NULL), WGMODE_OK);
    wg_text svg = {0};
    assert_int_equal(wg_text_file_read(path, &(wg_text_file_kind){16, "", "", false}, &svg, NULL), WGMODE_OK);
    /* Cairo numbers its surfaces through the whole process, so only the shapes are compared. */
    for (const char *at = svg.bytes; (at = strstr(at, " d=\"")); at++)
        wg_text_add(text, at, strcspn(at, "\n"));
    wg_text_release(&svg);
}

/* Reports, a warning and an error with real numbers in them, and a picture, from a solve with an expression. */
static void add_all(wg_text *text) {
    wgmode_mesh *mesh;
    wgmode_guide *guide;
    wgmode_result *result;
    wgmode_error error;
    wgmode_options options = WGMODE_OPTIONS_INIT;
    options.modes = options.order = 1;
    assert_int_equal(wgmode_parse_length("1.25 MICRON", &options.wavelength_um, NULL), WGMODE_OK);
    assert_int_equal(wgmode_mesh_read(SOURCE_DIR "/tests/data/halffilled.msh", 1, &mesh, NULL), WGMODE_OK);
    assert_int_equal(wgmode_guide_create(mesh, &guide, NULL), WGMODE_OK);
    assert_int_equal(wgmode_guide_set_material(guide, "FILL", "n:MIN(2.5,1.75+0.125*SIN(x))+0.001I", NULL), WGMODE_OK);
    assert_int_equal(wgmode_guide_set_material(guide, "AIR", "Ge", NULL), WGMODE_OK);
    assert_int_equal(wgmode_solve(guide, &options, &result, NULL), WGMODE_OK);
    add_reports(result, text);
    add_picture(result, text);
    wgmode_result_free(result);
    assert_int_equal(wgmode_guide_set_material(guide, "air", "n:wavelength-2", NULL), WGMODE_OK);
    assert_int_not_equal(wgmode_solve(guide, &options, &result, &error), WGMODE_OK);
    assert_non_null(strstr(error.message, "1.25"));
    take(error.message, text);
    wgmode_guide_free(guide);
    wgmode_mesh_free(mesh);
}

/* Skipped without localedef and the sources of the locales, which Debian has in the package locales. */
static void the_hosts_locale_changes_nothing(void **state) {
    (void)state;
    char path[64], half[8];
    snprintf(path, sizeof path, "%s/tr_TR", folder);
    if (!run((char *[]){"localedef", "-i", "tr_TR", "-f", "ISO-8859-9", path, NULL}))
        skip();
    setenv("LOCPATH", folder, 1);
    wg_text plain = {0}, turkish = {0};
    assert_non_null(setlocale(LC_ALL, "tr_TR"));
    add_all(&turkish);
    snprintf(half, sizeof half, "%g", 0.5);
    assert_string_equal(half, "0,5");
    setlocale(LC_ALL, "C");
    add_all(&plain);
    assert_string_equal(wg_text_string(&turkish), wg_text_string(&plain));
    wg_text_release(&plain);
    wg_text_release(&turkish);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_hosts_locale_changes_nothing)};
    return cmocka_run_group_tests(tests, make_folder, remove_folder);
}
