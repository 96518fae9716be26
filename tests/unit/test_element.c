/* The hierarchical basis, and the agreement of the three routes to a triangle's matrix. */
#include "mesh_asserts.h"

#include "base/dense.h"
#include "element/evaluate.h"
#include "element/form.h"
#include "element/quadratic.h"

static double uniform(uint64_t *seed) {
    return random_below(seed, 2000001) / 1e6 - 1;
}

static int open_tables(void **state) {
    static wg_tables tables;
    *state = &tables;
    return wg_tables_reach(&tables, WG_MAX_ORDER) ? 0 : -1;
}

static int close_tables(void **state) {
    wg_pool_release(&((wg_tables *)*state)->pool);
    return 0;
}

static wg_form random_form(uint64_t *seed, bool couples_z) {
    wg_tensor p, q;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            double present = couples_z || (i == 2) == (j == 2);
            p.at[i][j] = present * wg_complex(uniform(seed), uniform(seed));
            q.at[i][j] = present * wg_complex(uniform(seed), uniform(seed));
        }
    return wg_form_from_tensors(&p, &q);
}

/* Of d . P d - v . Q v, at beta = 1.7. */
static wg_couplings real_couplings(const wg_form *form) {
    const int row_of_d[5] = {0, 1, 2, 0, 1}, component_of_v[3] = {0, 1, 5};
    const double factor_in_d[5] = {1.7, 1.7, 1, 1, 1};
    wg_couplings part = {0};
    for (int a = 0; a < 5; a++)
        for (int b = 0; b < 5; b++)
            part.at[a][b] = factor_in_d[a] * factor_in_d[b] * creal(form->p.at[row_of_d[a]][row_of_d[b]]);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            part.at[component_of_v[i]][component_of_v[j]] -= creal(form->q.at[i][j]);
    return part;
}

static void assert_same_matrix(const double *a, const double *b, int size) {
    double scale = wg_norm((size_t)size * size, a);
    assert_true(scale > 0);
    for (int k = 0; k < size * size; k++)
        assert_true(fabs(a[k] - b[k]) < 1e-13 * scale);
}

static void the_papers_forms_equal_the_reference_integrals(void **state) {
    const wg_table *table = ((wg_tables *)*state)->made[2][WG_RULE_MATRIX];
    uint64_t seed = 1;
    for (int trial = 0; trial < 20; trial++) {
        const double corners[3][2] = {
            {0, 0}, {1.5 + uniform(&seed), 0.3 * uniform(&seed)}, {uniform(&seed), 1.8 + uniform(&seed)}};
        const wg_pack jacobian[2][2] = {{wg_spread(corners[1][0]), wg_spread(corners[2][0])},
                                        {wg_spread(corners[1][1]), wg_spread(corners[2][1])}};
        wg_form form = random_form(&seed, false);
        wg_forms forms;
        wg_forms_gather((const wg_form *[]){&form}, 1, &forms);
        wg_forms_pull_back(&forms, jacobian);
        wg_form pulled = wg_form_in_lane(&forms, trial % WG_LANES);
        wg_couplings physical = real_couplings(&form), reference = real_couplings(&pulled);
        double by_paper[17 * 17], by_integrals[17 * 17];
        wg_quadratic triangle;
        assert_true(wg_quadratic_prepare(corners, &triangle));
        wg_quadratic_matrix(&triangle, &physical, by_paper);
        wg_matrix_uniform(table, &reference, NULL, by_integrals);
        assert_same_matrix(by_paper, by_integrals, 17);
    }
}

static void quadrature_equals_the_reference_integrals(void **state) {
    static double by_quadrature[WG_MAX_FUNCTIONS * WG_MAX_FUNCTIONS], by_integrals[WG_MAX_FUNCTIONS * WG_MAX_FUNCTIONS];
    static double work[2 * WG_MAX_POINTS * WG_MAX_FUNCTIONS];
    static wg_couplings couplings[WG_MAX_POINTS];
    uint64_t seed = 2;
    for (int order = 1; order <= WG_TOP_LEVEL; order++) {
        const wg_table *table = ((wg_tables *)*state)->made[order][WG_RULE_MATRIX];
        wg_form form = random_form(&seed, true);
        for (int k = 0; k < table->point_count; k++)
            couplings[k] = real_couplings(&form);
        wg_matrix_varying(table, couplings, NULL, false, work, by_quadrature);
        wg_matrix_uniform(table, couplings, NULL, by_integrals);
        assert_same_matrix(by_quadrature, by_integrals, table->function_count);
        for (int k = 0; k < table->point_count; k++)
            couplings[k] = (wg_couplings){{{2, 0.5}, {0.5, 3}, {[2] = 4}, [5] = {[5] = 5}}};
        wg_matrix_varying(table, couplings, NULL, true, work, by_quadrature);
        wg_matrix_uniform(table, couplings, NULL, by_integrals);
        assert_same_matrix(by_quadrature, by_integrals, table->function_count);
    }
}

/* Three fields of one order less than the table's: a real one, an imaginary one and a complex one. */
static void evaluation_and_integration_agree_with_the_values(void **state) {
    enum { FIELDS = 3 };
    static wg_components components[FIELDS * WG_MAX_POINTS];
    static double complex x[WG_MAX_FUNCTIONS][FIELDS], moments[WG_MAX_FUNCTIONS][FIELDS];
    uint64_t seed = 3;
    for (int order = 1; order <= 5; order++) {
        const wg_table *table = ((wg_tables *)*state)->made[order + 1][WG_RULE_MATRIX];
        int points = table->point_count;
        for (int k = 0; k < FIELDS * wg_function_count(order); k++)
            x[k / FIELDS][k % FIELDS] =
                wg_complex((k % FIELDS != 1) * uniform(&seed), (k % FIELDS != 0) * uniform(&seed));
        wg_table_evaluate(table, order, FIELDS, x[0], FIELDS, components);
        for (int k = 0; k < FIELDS * table->pack_count * WG_COMPONENTS; k++) {
            wg_pack *value = &components[k / WG_COMPONENTS].of[k % WG_COMPONENTS];
            *value = wg_weighted(wg_table_weights(table, k / WG_COMPONENTS % table->pack_count), *value);
        }
        wg_table_integrate(table, FIELDS, components, moments[0]);
        for (int k = 0; k < FIELDS * table->function_count; k++) {
            wg_block block = table->functions[k / FIELDS].block;
            const double *test = table->values + (size_t)3 * points * (k / FIELDS);
            const double *trial = table->values + (size_t)3 * points * wg_block_start(order + 1, block);
            double complex sum = 0;
            for (int j = 0; j < wg_block_size(order, block); j++)
                for (int at = 0; at < 3 * points; at++)
                    sum += table->weights[at % points] * test[at] * *trial++ *
                           x[wg_block_start(order, block) + j][k % FIELDS];
            assert_true(cabs(moments[k / FIELDS][k % FIELDS] - sum) < 1e-12);
        }
    }
}

static void derivatives_match_differences(void **state) {
    (void)state;
    const double h = 1e-6, points[5][3] = {{0.2, 0.3, 0.5},
                                           {0.2 - h, 0.3 + h, 0.5},
                                           {0.2 + h, 0.3 - h, 0.5},
                                           {0.2 - h, 0.3, 0.5 + h},
                                           {0.2 + h, 0.3, 0.5 - h}};
    double v[5][WG_MAX_FUNCTIONS][3];
    wg_function functions[WG_MAX_FUNCTIONS];
    wg_basis_describe(WG_TOP_LEVEL, functions);
    for (int k = 0; k < 5; k++)
        wg_basis_evaluate(WG_TOP_LEVEL, points[k], v[k]);
    for (int k = 0; k < WG_MAX_FUNCTIONS; k++) {
        if (functions[k].block == WG_AXIAL) {
            assert_true(fabs((v[1][k][2] - v[2][k][2]) / (2 * h) - v[0][k][0]) < 1e-6);
            assert_true(fabs((v[3][k][2] - v[4][k][2]) / (2 * h) - v[0][k][1]) < 1e-6);
        } else {
            assert_true(fabs((v[1][k][1] - v[2][k][1] - v[3][k][0] + v[4][k][0]) / (2 * h) - v[0][k][2]) < 1e-5);
            assert_true(functions[k].has_curl || v[0][k][2] == 0);
        }
    }
}

static void only_a_sides_own_functions_have_a_trace_on_it(void **state) {
    const wg_table *table = ((wg_tables *)*state)->made[WG_MAX_ORDER][WG_RULE_SIDES];
    const double tangents[3][2] = {{1, 0}, {-1, 1}, {0, -1}};
    size_t points = (size_t)table->point_count, per_side = points / 3;
    for (int k = 0; k < table->function_count; k++)
        for (size_t point = 0; point < points; point++) {
            const wg_function *function = &table->functions[k];
            const double *values = table->values + 3 * points * k + point;
            int side = (int)(point / per_side);
            double trace = tangents[side][0] * values[0] + tangents[side][1] * values[points];
            if (function->support == WG_INSIDE || (function->support == WG_ON_SIDE && function->where != side))
                assert_true(fabs(trace) < 1e-11);
        }
}

/* Of the interior block of curl curl + mass, scaled to a unit diagonal. */
static void the_interior_functions_are_well_conditioned(void **state) {
    const wg_table *table = ((wg_tables *)*state)->made[WG_MAX_ORDER][WG_RULE_MATRIX];
    enum { INTERIOR = WG_MAX_ORDER * (WG_MAX_ORDER - 1) };
    static double whole[WG_MAX_FUNCTIONS * WG_MAX_FUNCTIONS], block[INTERIOR * INTERIOR];
    static double complex values[INTERIOR], vectors[INTERIOR * INTERIOR];
    wg_matrix_uniform(table, &(wg_couplings){{{1}, {0, 1}, {0, 0, 1}}}, NULL, whole);
    int inside[INTERIOR], count = 0, n = table->function_count;
    for (int k = 0; k < wg_block_size(WG_MAX_ORDER, WG_TRANSVERSE); k++)
        if (table->functions[k].support == WG_INSIDE)
            inside[count++] = k;
    assert_int_equal(count, INTERIOR);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            block[i + count * j] =
                whole[inside[i] + n * inside[j]] / sqrt(whole[inside[i] * (n + 1)] * whole[inside[j] * (n + 1)]);
    assert_int_equal(wg_eigenpairs(WG_REAL, count, block, count, values, vectors, NULL), WGMODE_OK);
    double lowest = INFINITY, highest = 0;
    for (int k = 0; k < count; k++) {
        lowest = fmin(lowest, creal(values[k]));
        highest = fmax(highest, creal(values[k]));
    }
    print_message("condition number at order %d: %.0f\n", WG_MAX_ORDER, highest / lowest);
    assert_true(lowest > 0 && highest / lowest < 1e4);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_papers_forms_equal_the_reference_integrals),
                                       cmocka_unit_test(quadrature_equals_the_reference_integrals),
                                       cmocka_unit_test(evaluation_and_integration_agree_with_the_values),
                                       cmocka_unit_test(derivatives_match_differences),
                                       cmocka_unit_test(only_a_sides_own_functions_have_a_trace_on_it),
                                       cmocka_unit_test(the_interior_functions_are_well_conditioned)};
    return cmocka_run_group_tests(tests, open_tables, close_tables);
}
