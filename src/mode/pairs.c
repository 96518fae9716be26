#include "mode/pairs.h"

#include "base/error.h"
#include "mode/view.h"

#include <math.h>
#include <string.h>

enum { MAX_GROUP = 12 };

/* Bilinear forms y_i . X x_j between the members of a group, column-major. */
enum { NORM, DEFECT, AXIAL, POLARISATION, FORM_COUNT };

typedef struct {
    int first, size;
    double complex forms[FORM_COUNT][MAX_GROUP * MAX_GROUP];
    wg_pack (*sums)[FORM_COUNT]; /* [entry], on the way to the forms */
} group;

typedef struct {
    double centre, width;
} x_range;

static x_range range_of(const wg_grid *grid) {
    double low = INFINITY, high = -INFINITY;
    for (int root = 0; root < grid->root_count; root++)
        for (int k = 0; k < 3; k++) {
            low = fmin(low, grid->roots[root].corners[k][0]);
            high = fmax(high, grid->roots[root].corners[k][0]);
        }
    return (x_range){(low + high) / 2, high - low};
}

/* The polarisation form is that of Ex^2 - Ey^2. `emphasis` grows with |x|, so that it also tells apart the even and
 * the odd member of a pair such as HE21, in which x and y have equal shares. */
WG_VECTORISED static void add_pack(const wg_view *view, int cell, int pack, x_range range, group *g) {
    const wg_space *space = view->fields->space;
    const wg_point_pack *at = wg_view_points(view, pack);
    wg_places places;
    wg_grid_places(&space->grid, cell, wg_table_points(view->table, pack), &places);
    wg_pack weight = wg_table_weights(view->table, pack), emphasis = wg_spread(1);
    for (int k = 0; k < WG_LANES; k++)
        emphasis.re[k] += fabs(places.drawn_x[k] - range.centre) / range.width;
    /* With p_zz, as in the norm. Hx goes with Ey, so the sign turns when H is solved for. */
    wg_pack measure =
        wg_scaled(space->physics->field == WGMODE_FIELD_E ? 1 : -1, wg_weighted(emphasis, at->forms.p[2][2]));
    for (int j = 0; j < g->size; j++) {
        wg_states x = wg_view_states(view, view->right, pack, g->first + j);
        wg_states flux = wg_fluxes(&at->forms, &x), slope = wg_slope_fluxes(&at->forms, &x, &flux);
        wg_pack right[2], left[2];
        wg_own_field(at, &x, right);
        for (int i = 0; i < g->size; i++) {
            wg_states y = wg_view_states(view, view->left, pack, g->first + i);
            wg_own_field(at, &y, left);
            const wg_pack densities[FORM_COUNT] = {
                [NORM] = wg_tested(&y, &slope),
                [DEFECT] = wg_tested(&y, &flux),
                [AXIAL] = wg_times(y.v[2], flux.v[2]),
                [POLARISATION] = wg_times(measure, wg_determinant(left[0], left[1], right[1], right[0]))};
            wg_pack *sums = g->sums[i + g->size * j];
            for (int form = 0; form < FORM_COUNT; form++)
                sums[form] = wg_plus(sums[form], wg_weighted(weight, densities[form]));
        }
    }
}

static bool integrate_forms(const wg_fields *fields, group *groups, int count, wg_pool *pool) {
    const wg_grid *grid = &fields->space->grid;
    x_range range = range_of(grid);
    wg_view view;
    for (group *g = groups; g < groups + count; g++)
        if (!WG_TAKE(pool, g->sums, g->size * g->size))
            return false;
    if (!wg_view_open(&view, fields, pool))
        return false;
    for (int cell = 0; cell < grid->cell_count && count > 0; cell++) {
        wg_view_visit(&view, cell, WG_RULE_MATRIX);
        for (group *g = groups; g < groups + count; g++)
            for (int pack = 0; pack < view.table->pack_count; pack++)
                add_pack(&view, cell, pack, range, g);
    }
    for (group *g = groups; g < groups + count; g++)
        for (int k = 0; k < g->size * g->size; k++) {
            for (int form = 0; form < FORM_COUNT; form++)
                g->forms[form][k] = wg_total(g->sums[k][form]);
            g->forms[NORM][k] /= fields->beta[g->first + k % g->size] + fields->beta[g->first + k / g->size];
        }
    return true;
}

/* The eigenpairs of NORM^-1 form, by falling real part. They are NaN if the norm is singular. */
static wgmode_status diagonalise(const group *g, const double complex *form, double complex *values,
                                 double complex *vectors, wgmode_error *error) {
    size_t n = (size_t)g->size;
    double complex norm[MAX_GROUP * MAX_GROUP], ratio[MAX_GROUP * MAX_GROUP];
    memcpy(norm, g->forms[NORM], sizeof norm);
    memcpy(ratio, form, n * n * sizeof *form);
    if (!wg_solve_block(WG_COMPLEX, g->size, (double *)norm, g->size, g->size, (double *)ratio, g->size)) {
        for (size_t k = 0; k < n; k++)
            values[k] = NAN;
        return WGMODE_OK;
    }
    WG_TRY(wg_eigenpairs(WG_COMPLEX, g->size, (double *)ratio, g->size, values, vectors, error));
    for (size_t i = 0; i < n; i++)
        for (size_t j = i + 1; j < n; j++)
            for (size_t k = 0; k <= n && creal(values[j]) > creal(values[i]); k++) {
                double complex *a = k < n ? &vectors[k + n * i] : &values[i],
                               *b = k < n ? &vectors[k + n * j] : &values[j];
                double complex kept = *a;
                *a = *b;
                *b = kept;
            }
    return WGMODE_OK;
}

/* In the linear problem it is chi = psi / beta that mixes; that keeps the modes orthogonal to rounding. */
static void mix_columns(const wg_fields *fields, const group *g, const double complex *mixture, double complex *array) {
    const wg_space *space = fields->space;
    const double complex *beta = fields->beta + g->first;
    int n = g->size;
    double complex by_block[2][MAX_GROUP * MAX_GROUP];
    for (int k = 0; k < n * n; k++) {
        by_block[WG_TRANSVERSE][k] = mixture[k];
        by_block[WG_AXIAL][k] = space->physics->quadratic ? mixture[k] : mixture[k] * beta[k / n] / beta[k % n];
    }
    for (int cell = 0; cell < space->grid.cell_count; cell++) {
        size_t axial = space->first_row[cell] + wg_block_start(space->grid.cells[cell].order, WG_AXIAL);
        for (size_t row = space->first_row[cell]; row < space->first_row[cell + 1]; row++) {
            double complex *members = array + row * fields->count + g->first, mixed[MAX_GROUP];
            for (int j = 0; j < n; j++) {
                mixed[j] = 0;
                for (int i = 0; i < n; i++)
                    mixed[j] += members[i] * by_block[row >= axial][i + n * j];
            }
            memcpy(members, mixed, n * sizeof *mixed);
        }
    }
}

/* X becomes X S, and Y becomes Y (N S)^-T, so that Y . N X stays diagonal. */
static void mix(wg_fields *fields, const group *g, const double complex *mixture) {
    int n = g->size;
    mix_columns(fields, g, mixture, fields->right);
    if (fields->left == fields->right)
        return;
    double complex product[MAX_GROUP * MAX_GROUP], dual[MAX_GROUP * MAX_GROUP] = {0};
    wg_gemm(WG_COMPLEX, WG_TRANSPOSED, WG_TRANSPOSED, n, n, n, 1, (const double *)mixture, n,
            (const double *)g->forms[NORM], n, 0, (double *)product, n);
    for (int k = 0; k < n; k++)
        dual[k + n * k] = 1;
    if (wg_solve_block(WG_COMPLEX, n, (double *)product, n, n, (double *)dual, n))
        mix_columns(fields, g, dual, fields->left);
}

/* Where the split is below rounding, the polarisation decides. */
static wgmode_status separate(wg_fields *fields, const group *g, wgmode_error *error) {
    int n = g->size;
    double complex form[MAX_GROUP * MAX_GROUP], values[MAX_GROUP], vectors[MAX_GROUP * MAX_GROUP];
    for (int k = 0; k < n * n; k++) {
        int mirrored = fields->left == fields->right ? k / n + n * (k % n) : k;
        form[k] = -(g->forms[DEFECT][k] + g->forms[DEFECT][mirrored]) / 2 + 1e-13 * g->forms[POLARISATION][k];
    }
    WG_TRY(diagonalise(g, form, values, vectors, error));
    if (!isnan(creal(values[0])))
        mix(fields, g, vectors);
    return WGMODE_OK;
}

wgmode_status wg_separate_clusters(wg_fields *fields, wgmode_error *error) {
    wg_pool pool = {0};
    group *groups;
    int count = 0;
    if (!WG_TAKE(&pool, groups, fields->count / 2))
        return WG_NO_MEMORY(error);
    double complex *beta = fields->beta;
    for (int first = 0, size; first < fields->count; first += size) {
        for (size = 1; size < MAX_GROUP && first + size < fields->count; size++)
            if (cabs(beta[first + size] - beta[first]) > 1e-9 * cabs(beta[first]))
                break;
        for (int k = 1; k < size; k++)
            beta[first + k] = beta[first];
        if (size > 1)
            groups[count++] = (group){.first = first, .size = size};
    }
    wgmode_status status = integrate_forms(fields, groups, count, &pool) ? WGMODE_OK : WG_NO_MEMORY(error);
    for (int k = 0; k < count && status == WGMODE_OK; k++)
        status = separate(fields, &groups[k], error);
    wg_pool_release(&pool);
    return status;
}

/* Symmetry that makes two modes degenerate gives all their mixtures the same share of axial field. A hybrid TE-TM
 * pair, or TE01 beside HE21, fails that test. A coupler's supermodes pass it, but have the same polarisation. */
static wgmode_status polarise(wg_fields *fields, const group *g, bool *turned, wgmode_error *error) {
    double complex axial[2], shares[2], vectors[4];
    WG_TRY(diagonalise(g, g->forms[AXIAL], axial, vectors, error));
    WG_TRY(diagonalise(g, g->forms[POLARISATION], shares, vectors, error));
    bool alike = cabs(axial[0] - axial[1]) <= 0.1 * (cabs(axial[0]) + cabs(axial[1])) + 1e-12;
    *turned = alike && creal(shares[0]) > 0 && creal(shares[1]) < 0 &&
              cabs(shares[0] + shares[1]) < 0.5 * cabs(shares[0] - shares[1]);
    if (*turned)
        mix(fields, g, vectors);
    return WGMODE_OK;
}

/* A tensor with xz or yz entries singles out a direction across the guide, so a split is the guide's own, however
 * coarse the mesh. */
static bool may_be_degenerate(const wg_fields *fields, const double *errors, int first) {
    double split = cabs(fields->beta[first] - fields->beta[first + 1]);
    return split <= fmax(errors[first], errors[first + 1]) &&
           (!fields->space->physics->quadratic || split <= 2e-9 * cabs(fields->beta[first]));
}

wgmode_status wg_polarise_pairs(wg_fields *fields, const double *errors, bool *turned, wgmode_error *error) {
    wg_pool pool = {0};
    group *groups;
    int count = 0;
    if (!WG_TAKE(&pool, groups, fields->count))
        return WG_NO_MEMORY(error);
    for (int first = 0; first + 1 < fields->count; first++)
        if (may_be_degenerate(fields, errors, first))
            groups[count++] = (group){.first = first, .size = 2};
    wgmode_status status = integrate_forms(fields, groups, count, &pool) ? WGMODE_OK : WG_NO_MEMORY(error);
    for (int k = 0, free_from = 0; k < count && status == WGMODE_OK; k++) {
        if (groups[k].first >= free_from)
            status = polarise(fields, &groups[k], &turned[groups[k].first], error);
        if (turned[groups[k].first])
            free_from = groups[k].first + 2;
    }
    wg_pool_release(&pool);
    return status;
}
