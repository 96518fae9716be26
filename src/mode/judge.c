#include "mode/judge.h"

#include "mode/balance.h"

#include <math.h>
#include <string.h>

/* In decay lengths of the amplitude. */
static const double remote_depth = 4;
static const double jagged_limit = 0.1;
static const double buried_limit = 0.99;

static double depth_of(const wg_root *root) {
    double sum = 0;
    for (int k = 0; k < 3 && root->offsets; k++)
        sum += sqrt(wg_abs2(root->offsets[k][0]) + wg_abs2(root->offsets[k][1]));
    return sum / 3;
}

/* A long triangle in a film has room for a false field across the film, with any neff below the film's own. Its curl
 * makes up the difference, `gap` in neff^2. The tail of a true mode is smooth along the film, and has little. */
static bool is_jagged(const wg_root *root, const wg_point *at, const wg_state *x, double gap) {
    const double complex(*j)[2] = at->jacobian, *depth = root->offsets[2];
    double complex field[2] = {j[1][1] * x->v[0] - j[1][0] * x->v[1], j[0][0] * x->v[1] - j[0][1] * x->v[0]};
    double across = wg_abs2(field[0] * depth[1] - field[1] * depth[0]);
    double along = wg_abs2(field[0] * depth[0] + field[1] * depth[1]);
    return across > along && wg_abs2(x->d[2]) * (wg_abs2(depth[0]) + wg_abs2(depth[1])) > 0.1 * gap * across;
}

static void locate_in_cell(const wg_view *view, const wg_surroundings *surroundings, int cell, const double *decays,
                           wg_whereabouts *whereabouts, double *totals) {
    const wg_fields *fields = view->fields;
    const wg_physics *physics = fields->space->physics;
    const wg_root *root = wg_root_of(&fields->space->grid, cell);
    double level = wg_filling_top(&physics->fillings[root->patch]), depth = depth_of(root);
    bool in_cladding =
        physics->curvature != 0 && surroundings->has_core && level <= surroundings->cladding * (1 + 1e-12);
    bool in_film = root->offsets && level > surroundings->cladding * (1 + 1e-9);
    for (int point = 0; point < view->table->point_count; point++) {
        const wg_point *at = wg_view_point(view, point);
        for (int mode = 0; mode < fields->count; mode++) {
            wg_state x = wg_view_state(view, view->right, point, mode), flux = wg_flux(&at->form, &x);
            double complex power = view->table->weights[point] * wg_power_density(&x, &flux), beta = fields->beta[mode];
            double modulus = sqrt(wg_abs2(power));
            totals[mode] += modulus;
            whereabouts[mode].forward += root->offsets ? 0 : creal(power);
            whereabouts[mode].absorbed += root->offsets ? modulus : 0;
            whereabouts[mode].remote += depth * decays[mode] > remote_depth ? modulus : 0;
            if (in_film && is_jagged(root, at, &x, level - creal(beta * beta)))
                whereabouts[mode].jagged += modulus;
            whereabouts[mode].outside += in_cladding && level * wg_abs2(at->z_scale) > creal(beta * beta) ? modulus : 0;
        }
    }
}

bool wg_locate_modes(const wg_fields *fields, const wg_surroundings *surroundings, wg_whereabouts *whereabouts) {
    wg_pool pool = {0};
    wg_view view;
    double *totals, *decays;
    memset(whereabouts, 0, fields->count * sizeof *whereabouts);
    bool done = wg_view_open(&view, fields, &pool) && WG_TAKE(&pool, totals, fields->count) &&
                WG_TAKE(&pool, decays, fields->count);
    for (int mode = 0; done && surroundings->absorber && mode < fields->count; mode++)
        decays[mode] = wg_absorber_decay(surroundings->absorber, fields->beta[mode]);
    for (int cell = 0; done && fields->count > 0 && cell < fields->space->grid.cell_count; cell++) {
        wg_view_visit(&view, cell, WG_RULE_MATRIX);
        locate_in_cell(&view, surroundings, cell, decays, whereabouts, totals);
    }
    for (int mode = 0; done && mode < fields->count; mode++)
        whereabouts[mode] =
            (wg_whereabouts){whereabouts[mode].forward / totals[mode], whereabouts[mode].absorbed / totals[mode],
                             whereabouts[mode].remote / totals[mode], whereabouts[mode].jagged / totals[mode],
                             whereabouts[mode].outside / totals[mode]};
    wg_pool_release(&pool);
    return done;
}

bool wg_has_complex_layers(const wg_surroundings *surroundings) {
    return surroundings->absorber && cimag(surroundings->absorber->layers.turn) != 0;
}

bool wg_hugs_wall(const wg_whereabouts *whereabouts) {
    return whereabouts->outside > 0.5;
}

/* A mode near cut-off may reach far into the layers, but keeps clear of their spectrum. The long triangles of
 * the deep layers can hold false modes outside that spectrum, even above the cladding. So can the layers of a bend,
 * which has no mode near cut-off: one with so long a tail would radiate at once. */
static bool belongs_to_layers(const wg_surroundings *surroundings, double complex beta,
                              const wg_whereabouts *whereabouts) {
    if (whereabouts->remote > wg_absorbed_limit || whereabouts->jagged > jagged_limit)
        return true;
    if (!wg_has_complex_layers(surroundings) || !(whereabouts->absorbed > wg_absorbed_limit))
        return false;
    return wg_absorber_may_own(surroundings->absorber, beta) ||
           (surroundings->absorber->physics->curvature != 0 && whereabouts->absorbed > buried_limit);
}

static bool judge(wg_slice *slice, const wg_surroundings *surroundings, wg_pool *pool, int *dropped) {
    const wg_space *space = slice->pencil.space;
    wg_eigenpair *pairs;
    wg_whereabouts *whereabouts;
    wg_fields fields;
    int count = 0;
    if (!WG_TAKE(pool, pairs, slice->count) || !WG_TAKE(pool, whereabouts, slice->count))
        return false;
    for (int k = 0; k < slice->count; k++)
        if (slice->candidates[k].verdict == WG_UNJUDGED &&
            !wg_slice_extract(slice, &slice->candidates[k], pool, &pairs[count++]))
            return false;
    if (!wg_fields_create(space, pairs, count, pool, &fields) || !wg_locate_modes(&fields, surroundings, whereabouts))
        return false;
    for (int k = 0; k < slice->count; k++) {
        wg_candidate *candidate = &slice->candidates[k];
        if (candidate->verdict != WG_UNJUDGED)
            continue;
        const wg_whereabouts *where = whereabouts++;
        bool foreign =
            belongs_to_layers(surroundings, candidate->beta, where) || (surroundings->shun_wall && wg_hugs_wall(where));
        bool backward =
            space->physics->quadratic && !wg_goes_forward(candidate->beta, &(wg_balance){.power = where->forward});
        *dropped += foreign;
        candidate->verdict = foreign || backward ? WG_DROPPED : WG_ACCEPTED;
    }
    return true;
}

bool wg_judge_slice(wg_slice *slice, const wg_surroundings *surroundings, int *dropped) {
    if (!surroundings->absorber && !surroundings->shun_wall && !slice->pencil.space->physics->quadratic)
        return true;
    wg_pool pool = {0};
    bool done = judge(slice, surroundings, &pool, dropped);
    wg_pool_release(&pool);
    return done;
}
