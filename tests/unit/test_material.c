/* From a SPEC to a tensor. */
#include "material/material.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static wg_tensor tensor_of(const char *spec) {
    wg_material *material;
    assert_int_equal(wg_material_parse(spec, &material, NULL), WGMODE_OK);
    wg_tensor tensor = wg_material_at(material, 1.55, (const double[2]){0, 0});
    wg_material_free(material);
    return tensor;
}

static void assert_tensor(wg_tensor tensor, const double complex expected[9]) {
    for (int k = 0; k < 9; k++)
        assert_true(tensor.at[k / 3][k % 3] == expected[k]);
}

static void an_index_is_squared(void **state) {
    (void)state;
    const double complex eps = -8.75 + 3 * I;
    assert_tensor(tensor_of("0.5+3i"), (double complex[9]){eps, 0, 0, 0, eps, 0, 0, 0, eps});
    assert_tensor(tensor_of(" N: 0.5+3j"), (double complex[9]){eps, 0, 0, 0, eps, 0, 0, 0, eps});
    assert_tensor(tensor_of("n:2,3,4"), (double complex[9]){4, 0, 0, 0, 9, 0, 0, 0, 16});
}

static void a_permittivity_is_read_by_rows(void **state) {
    (void)state;
    assert_tensor(tensor_of("EPS:-2"), (double complex[9]){-2, 0, 0, 0, -2, 0, 0, 0, -2});
    assert_tensor(tensor_of("eps:4, 12, 5"), (double complex[9]){4, 0, 0, 0, 12, 0, 0, 0, 5});
    assert_tensor(tensor_of("eps:4,1i,0,-2i,5,0,0,0,6"), (double complex[9]){4, I, 0, -2 * I, 5, 0, 0, 0, 6});
}

static void a_permeability_is_not_squared(void **state) {
    (void)state;
    wg_material *material;
    assert_int_equal(wg_material_parse_mu("2,3,4", &material, NULL), WGMODE_OK);
    assert_tensor(wg_material_at(material, 1, (const double[2]){0, 0}), (double complex[9]){2, 0, 0, 0, 3, 0, 0, 0, 4});
    wg_material_free(material);
    assert_int_equal(wg_material_parse_mu("n:2", &material, NULL), WGMODE_BAD_ARGUMENT);
}

static void each_fault_is_named(void **state) {
    (void)state;
    const struct {
        const char *spec, *says;
        wgmode_status status;
    } faults[] = {
        {"3,476", "decimal comma", WGMODE_BAD_ARGUMENT},
        {"n:1,5+0,1i", "decimal comma", WGMODE_BAD_ARGUMENT},
        {"eps:2,1,2,2,2,3", "decimal comma", WGMODE_BAD_ARGUMENT},
        {"eps:2.1,2.2", "3 (xx,yy,zz)", WGMODE_BAD_ARGUMENT},
        {"eps:1,0,0,0,1,0,0,0,1,0", "9 (by rows)", WGMODE_BAD_ARGUMENT},
        {"n:1,0,0,0,1,0,0,0,1", "after eps:", WGMODE_BAD_ARGUMENT},
        {"-129+3.3i", "write eps:-129+3.3i", WGMODE_BAD_ARGUMENT},
        {"", "give an index", WGMODE_BAD_ARGUMENT},
        {"0", "singular", WGMODE_BAD_ARGUMENT},
        {"eps:1,2,0,2,4,0,0,0,1", "singular", WGMODE_BAD_ARGUMENT},
        {"1e200+1e200i", "too large", WGMODE_BAD_ARGUMENT},
        {"eps:1,0,1,0,1,0,1,0,1", "singular", WGMODE_BAD_ARGUMENT},
        {"uniaxial:2.2", "extraordinary", WGMODE_BAD_ARGUMENT},
    };
    for (size_t k = 0; k < sizeof faults / sizeof *faults; k++) {
        wg_material *material;
        wgmode_error error;
        assert_int_equal(wg_material_parse(faults[k].spec, &material, &error), faults[k].status);
        assert_null(material);
        assert_non_null(strstr(error.message, faults[k].says));
    }
}

static bool has_gain(const char *spec) {
    wg_tensor tensor = tensor_of(spec);
    return wg_has_gain(&tensor);
}

static void gain_is_found_in_any_polarisation(void **state) {
    (void)state;
    assert_false(has_gain("1.5"));
    assert_false(has_gain("0.53+10.8i"));
    assert_false(has_gain("eps:4,1i,0,-1i,4,0,0,0,4"));              /* gyrotropic and lossless */
    assert_false(has_gain("eps:4+0.1i,0.1i,0,0.1i,4+0.1i,0,0,0,4")); /* lossless along one diagonal */
    assert_true(has_gain("1.5-1e-9i"));
    assert_true(has_gain("eps:4+1i,4+1i,4-0.1i"));
    assert_true(has_gain("eps:4,1i,0,1i,4,0,0,0,4"));
    assert_true(has_gain("eps:4,1,0,-1,4,0,0,0,4"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_index_is_squared),
        cmocka_unit_test(a_permittivity_is_read_by_rows),
        cmocka_unit_test(a_permeability_is_not_squared),
        cmocka_unit_test(each_fault_is_named),
        cmocka_unit_test(gain_is_found_in_any_polarisation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
