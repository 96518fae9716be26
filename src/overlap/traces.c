#include "overlap/traces.h"

#include "mode/quantities.h"

#include <math.h>

static double complex cross(const double complex a[2], const double complex b[2]) {
    return a[0] * b[1] - a[1] * b[0];
}

static double intensity(const wg_trace *trace) {
    return wg_abs2(trace->E[0]) + wg_abs2(trace->E[1]);
}

static void find_traces(const wg_fields *fields, int cell, const double point[3], const wg_point *at,
                        double complex *components, wg_trace *traces) {
    const double scale = 1e-6 / sqrt(2 * wg_vacuum_impedance);
    wg_fields_evaluate(fields, cell, point, 0, fields->count, components);
    for (int k = 0; k < fields->count; k++) {
        double complex E[3], H[3];
        wg_physical_fields(fields, k, at, components + (size_t)WG_COMPONENTS * k, E, H);
        traces[k] = (wg_trace){{scale * E[0], scale * E[1]}, {scale * H[0], scale * H[1]}};
    }
}

/* The left vector solves the transposed form. With its fields from that form, E x H' + E' x H is y . Q' x. */
static void find_left_traces(wg_party *party, int cell, const double point[3], const wg_point *at) {
    wg_fields fields = party->result->stage->fields;
    fields.right = fields.left;
    wg_point transposed = *at;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            transposed.form.p.at[i][j] = at->form.p.at[j][i];
            transposed.form.q.at[i][j] = at->form.q.at[j][i];
        }
    find_traces(&fields, cell, point, &transposed, party->components, party->left);
}

double complex wg_party_visit(wg_party *party, int cell, const double point[3]) {
    const wg_physics *physics = &party->result->physics;
    const wg_point at = wg_physics_at(physics, wg_party_grid(party), cell, point);
    find_traces(&party->result->stage->fields, cell, point, &at, party->components, party->right);
    if (party->left != party->right)
        find_left_traces(party, cell, point, &at);
    return at.determinant / (physics->k0 * physics->k0);
}

static void reflect_traces(const wg_image *image, int count, wg_trace *traces) {
    for (wg_trace *trace = traces; trace < traces + count; trace++) {
        double complex E[3] = {trace->E[0], trace->E[1], 0}, H[3] = {trace->H[0], trace->H[1], 0};
        wg_image_electric(image, E);
        wg_image_magnetic(image, H);
        *trace = (wg_trace){{E[0], E[1]}, {H[0], H[1]}};
    }
}

void wg_party_reflect(wg_party *party, int image) {
    if (image == 0)
        return;
    const wg_image *map = &party->result->physics.symmetry.images[image];
    reflect_traces(map, party->count, party->right);
    if (party->left != party->right)
        reflect_traces(map, party->count, party->left);
}

static void add_own(wg_party *party, double complex area, bool in_window) {
    for (int k = 0; k < party->count; k++) {
        const wg_trace *x = &party->right[k], *y = &party->left[k];
        wg_own_integrals *own = &party->own[k];
        double complex density = area * (cross(x->E, y->H) + cross(y->E, x->H)) / 2;
        own->norm += density;
        own->norm_modulus += sqrt(wg_abs2(density));
        if (in_window) {
            own->power += area * (conj(x->E[0]) * x->H[1] - conj(x->E[1]) * x->H[0]);
            own->intensity += creal(area) * intensity(x);
        }
    }
}

bool wg_party_open(wg_party *party, const wgmode_result *result, bool with_left, wg_pool *pool) {
    const wg_fields *fields = &result->stage->fields;
    *party = (wg_party){.result = result, .count = fields->count};
    if (!WG_TAKE(pool, party->right, party->count) || !WG_TAKE(pool, party->own, party->count) ||
        !WG_TAKE(pool, party->components, WG_COMPONENTS * party->count))
        return false;
    party->left = party->right;
    if (with_left && fields->left != fields->right && !WG_TAKE(pool, party->left, party->count))
        return false;
    const wg_grid *grid = wg_party_grid(party);
    const double images = result->physics.symmetry.image_count;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        const wg_table *rule = wg_cell_table(fields->space, cell, WG_RULE_MATRIX);
        for (int k = 0; k < rule->point_count; k++)
            add_own(party, images * rule->weights[k] * wg_party_visit(party, cell, rule->points[k]),
                    !wg_root_of(grid, cell)->offsets);
    }
    return true;
}

bool wg_cross_open(wg_cross_sums *sums, const wg_party sides[2], wg_pool *pool) {
    size_t pairs = (size_t)sides[0].count * sides[1].count;
    sums->size = 3 * pairs + sides[0].count + sides[1].count;
    if (!WG_TAKE(pool, sums->by_electric, sums->size))
        return false;
    sums->by_magnetic = sums->by_electric + pairs;
    sums->alike = sums->by_magnetic + pairs;
    sums->common[0] = sums->alike + pairs;
    sums->common[1] = sums->common[0] + sides[0].count;
    return true;
}

void wg_cross_add(wg_cross_sums *sums, const wg_party sides[2], double complex area, bool in_window) {
    size_t pair = 0;
    for (int b = 0; b < sides[1].count; b++) {
        const wg_trace *x = &sides[1].right[b];
        const wg_trace weighted = {{area * x->E[0], area * x->E[1]}, {area * x->H[0], area * x->H[1]}};
        for (int a = 0; a < sides[0].count; a++, pair++) {
            sums->by_electric[pair] += cross(weighted.E, sides[0].left[a].H);
            sums->by_magnetic[pair] += cross(sides[0].left[a].E, weighted.H);
            const double complex *E = sides[0].right[a].E;
            if (in_window)
                sums->alike[pair] += conj(E[0]) * weighted.E[0] + conj(E[1]) * weighted.E[1];
        }
    }
    for (int side = 0; side < 2 && in_window; side++)
        for (int k = 0; k < sides[side].count; k++)
            sums->common[side][k] += area * intensity(&sides[side].right[k]);
}

bool wg_has_norm(const wg_own_integrals *own) {
    return cabs(own->norm) > 1e-8 * own->norm_modulus;
}

double wg_cross_distance(const wg_cross_sums *one, const wg_cross_sums *other, const wg_party sides[2]) {
    double most = 0;
    for (size_t k = 0; k < 2 * (size_t)sides[0].count * sides[1].count; k++) {
        const wg_own_integrals *own = &sides[0].own[k % sides[0].count];
        if (wg_has_norm(own))
            most = fmax(most, cabs((one->by_electric[k] - other->by_electric[k]) / own->norm));
    }
    return most;
}
