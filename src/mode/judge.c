#include "mode/judge.h"

#include "mode/balance.h"
#include "mode/view.h"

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
WG_SPECIALISED double jagged_part(const wg_root *root, const wg_point_pack *at, const wg_states *x, double gap,
                                  const wg_lanes *powers) {
    const wg_pack depth[2] = {wg_spread(root->offsets[2][0]), wg_spread(root->offsets[2][1])};
    wg_pack field[2];
    wg_own_field(at, x, field);
    wg_lanes across = wg_square(wg_determinant(field[0], field[1], depth[0], depth[1])).re;
    wg_lanes along = wg_square(wg_dot(2, field, depth)).re, curl = wg_square(x->d[2]).re * wg_inner(2, depth, depth).re;
    double sum = 0;
    for (int k = 0; k < WG_LANES; k++)
        sum += across[k] > along[k] && curl[k] > 0.1 * gap * across[k] ? (*powers)[k] : 0;
    return sum;
}

WG_VECTORISED static void locate_in_cell(const wg_view *view, const wg_surroundings *surroundings, int cell,
                                         const double *decays, wg_whereabouts *whereabouts, double *totals) {
    const wg_fields *fields = view->fields;
    const wg_physics *physics = fields->space->physics;
    const wg_root *root = wg_root_of(&fields->space->grid, cell);
    double level = wg_filling_top(&physics->fillings[root->patch]), depth = depth_of(root);
    bool in_cladding =
        physics->curvature != 0 && surroundings->has_core && level <= surroundings->cladding * (1 + 1e-12);
    bool in_film = root->offsets && level > surroundings->cladding * (1 + 1e-9);
    for (int mode = 0; mode < fields->count; mode++) {
        double square = creal(fields->beta[mode] * fields->beta[mode]);
        wg_lanes forward = {0}, whole = {0};
        for (int pack = 0; pack < view->table->pack_count; pack++) {
            const wg_point_pack *at = wg_view_points(view, pack);
            wg_states x = wg_view_states(view, view->right, pack, mode), flux = wg_fluxes(&at->forms, &x);
            wg_pack power = wg_weighted(wg_table_weights(view->table, pack), wg_power_density(&x, &flux));
            wg_lanes modulus = wg_modulus(power).re;
            forward += power.re;
            whole += modulus;
            if (in_film)
                whereabouts[mode].jagged += jagged_part(root, at, &x, level - square, &modulus);
            for (int k = 0; in_cladding && k < WG_LANES; k++)
                whereabouts[mode].outside += level * wg_abs2(wg_lane(&at->z_scale, k)) > square ? modulus[k] : 0;
        }
        totals[mode] += WG_LANES_SUM(whole);
        whereabouts[mode].forward += root->offsets ? 0 : WG_LANES_SUM(forward);
        whereabouts[mode].absorbed += root->offsets ? WG_LANES_SUM(whole) : 0;
        whereabouts[mode].remote += depth * decays[mode] > remote_depth ? WG_LANES_SUM(whole) : 0;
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
