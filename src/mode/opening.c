#include "mode/opening.h"

#include "base/error.h"
#include "mode/inherit.h"
#include "mode/options.h"
#include "mode/skins.h"

#include <math.h>

enum { MOST_FITTINGS = 3 };

static bool is_symmetric_in_x(const wg_symmetry *symmetry) {
    for (int image = 0; image < symmetry->image_count; image++)
        if (fabs(symmetry->images[image].matrix[0][0] - 1) > 1e-9)
            return true;
    return symmetry->periods[0] > 0;
}

static wgmode_status check_bend(const wg_opening *o, wgmode_error *error) {
    if (o->result->physics.curvature != 0 && is_symmetric_in_x(&o->result->physics.symmetry))
        return WG_FAIL(
            error, WGMODE_BAD_INPUT,
            "a bend has no symmetry along x: --mirror can only name a plane of constant y, and --periodic only y");
    double radius = o->result->options.bend_radius_um, nearest = INFINITY;
    for (int cell = 0; cell < o->drawn.cell_count && radius != 0; cell++)
        for (int k = 0; k < 6; k++) {
            double point[3] = {0, 0, 0};
            point[k % 3] += 0.5;
            point[(k + k / 3) % 3] += 0.5;
            nearest = fmin(nearest, copysign(1, radius) * wg_grid_place(&o->drawn, cell, point).position[0]);
        }
    if (radius != 0 && fabs(radius) + nearest <= 1e-9 * fabs(radius))
        return WG_FAIL(
            error, WGMODE_BAD_INPUT,
            "a bend radius of %g um puts the axis at x = %g um, but the mesh reaches x = %g um: use a larger "
            "radius, or end the mesh short of the axis",
            radius, -radius, copysign(1, radius) * nearest);
    return WGMODE_OK;
}

/* Turning about y leaves only a tensor of the form diag(a, b, a) with antisymmetric xz entries as it is. */
static bool turns_into_itself(const wg_tensor *t) {
    return t->at[0][0] == t->at[2][2] && t->at[0][2] == -t->at[2][0] && t->at[0][1] == 0 && t->at[1][0] == 0 &&
           t->at[1][2] == 0 && t->at[2][1] == 0;
}

static void remark_on_bend(const wg_opening *o) {
    wgmode_result *result = o->result;
    if (!o->absorbs && isfinite(o->window.highest))
        wg_remark(&result->warnings, &result->pool,
                  "the walls are closed, so the bend's radiation loss cannot appear: add --walls open");
    else if (!o->absorbs)
        wg_remark(&result->warnings, &result->pool, "no wall is open, so no radiation loss can appear in this bend");
    for (int patch = 0; patch < result->physics.patch_count; patch++)
        if (!turns_into_itself(&result->physics.fillings[patch].eps) ||
            !turns_into_itself(&result->physics.fillings[patch].mu))
            wg_remark(&result->notes, &result->pool,
                      "a crystal is not symmetric about y: its tensor turns with the guide, so these are the local "
                      "modes at one angle of the bend");
}

/* The unset walls behind a drawn PML are what it opens to. */
static wgmode_status find_open_sides(wg_opening *o, wgmode_error *error) {
    bool has_open = false;
    for (int side = 0; side < 3 * o->drawn.cell_count; side++)
        has_open |= o->drawn.marks[side] == WG_SIDE_OPEN;
    for (int side = 0; side < 3 * o->drawn.cell_count; side++) {
        if (!o->drawn_layers[wg_root_of(&o->drawn, side / 3)->patch])
            continue;
        o->has_frame = true;
        if (o->drawn.marks[side] == WG_SIDE_WINDOW)
            o->drawn.marks[side] = WG_SIDE_OPEN;
    }
    o->absorbs = has_open || o->has_frame;
    if (has_open && o->has_frame)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "open walls add a PML of their own: use either them or --pml");
    return WGMODE_OK;
}

/* A drawn PML that ends in named walls alone opens to those. */
static bool find_waves(wg_opening *o, bool through_named_walls) {
    wgmode_result *result = o->result;
    wg_grid grid = o->drawn;
    if (!WG_COPY(&result->pool, grid.marks, grid.marks, 3 * (size_t)grid.cell_count))
        return false;
    for (int side = 0; side < 3 * grid.cell_count; side++)
        if (grid.across[side] < 0 && o->drawn_layers[wg_root_of(&grid, side / 3)->patch] && through_named_walls)
            grid.marks[side] = WG_SIDE_OPEN;
    return wg_absorber_open(&o->absorber, &result->physics, &grid, result->options.tolerance, &result->pool);
}

/* In a bend the index grows outwards, but the guide's modes are those of its cores. */
static double highest_level(const wg_opening *o, const wg_surroundings *surroundings) {
    const wg_physics *physics = &o->result->physics;
    double top = physics->top;
    bool whole_mesh = !isfinite(surroundings->cladding);
    for (int corner = 0; corner < 3 * o->drawn.root_count && physics->curvature != 0; corner++) {
        const wg_root *root = &o->drawn.roots[corner / 3];
        const wg_filling *filling = &physics->fillings[root->patch];
        double level = wg_filling_top(filling), scale = 1 + physics->curvature * root->corners[corner % 3][0];
        if (!wg_filling_is_metal(filling) && (whole_mesh || level > surroundings->cladding * (1 + 1e-12)))
            top = fmax(top, level * scale * scale);
    }
    return top;
}

/* The floor lies a little above the cladding, where the window or the PML has a dense spectrum of its own. */
static wg_goal choose_goal(const wg_opening *o) {
    const wgmode_options *options = &o->result->options;
    const wg_physics *physics = &o->result->physics;
    bool all = options->modes == WGMODE_ALL_MODES;
    double cladding = fmax(o->window.highest, o->absorber.cladding.highest);
    double complex guess = wg_complex(options->guess.re, options->guess.im);
    wg_goal goal = {.count = all                  ? WG_MAX_MODES
                             : options->modes > 0 ? options->modes
                                                  : WG_DEFAULT_MODES,
                    .has_target = options->has_guess && !all,
                    .target = guess * guess,
                    .floor = -INFINITY,
                    .firm_floor = all,
                    .optional = options->modes == 0,
                    .surroundings = {.absorber = o->absorbs ? &o->absorber : NULL,
                                     .cladding = cladding,
                                     .has_core = isfinite(cladding) && physics->top > cladding * (1 + 1e-12)}};
    goal.surroundings.shun_wall = physics->curvature != 0 && goal.surroundings.has_core && !goal.has_target;
    goal.top = highest_level(o, &goal.surroundings);
    if (options->modes <= 0 && isfinite(cladding))
        goal.floor = cladding + (all ? wg_least_height : 2e-4) * fabs(physics->top - cladding);
    else if (all)
        goal.floor = 0;
    return goal;
}

/* Complex layers make the whole problem complex. */
static wgmode_status add_absorber(wg_opening *o, wg_grid *grid, wgmode_error *error) {
    wgmode_result *result = o->result;
    bool real_layers = cimag(o->absorber.layers.turn) == 0;
    result->physics.real = o->real_media && real_layers;
    result->physics.hermitian = result->physics.lossless && real_layers;
    if (!o->has_frame)
        return wg_add_layers(grid, &o->absorber.layers, &result->pool, &result->warnings, error);
    for (int side = 0; side < 3 * grid->cell_count; side++)
        if (grid->marks[side] == WG_SIDE_OPEN)
            grid->marks[side] = WG_SIDE_PEC;
    return wg_deepen_frame(grid, o->drawn_layers, &o->absorber.layers, &result->pool, error);
}

static wgmode_status solve_once(wg_opening *o, const wg_goal *goal, wgmode_error *error) {
    wgmode_result *result = o->result;
    wg_stage *stage = o->adaptation->stage;
    wg_grid grid = o->drawn;
    wg_stage_release(stage);
    if (o->absorbs)
        WG_TRY(add_absorber(o, &grid, error));

    if (result->options.tolerance > 0 && !wg_resolve_skins(&result->physics, &result->pool, &grid))
        return WG_NO_MEMORY(error);
    WG_TRY(wg_space_create(&result->physics, &grid, &result->tables, &stage->pool, &stage->space, error));
    return wg_stage_solve(stage, goal, &o->adaptation->timings, error);
}

/* Whether the layers must be fitted again: they reflect too much of some mode, or are complex or deep for nothing. */
static bool fit_absorber(wg_opening *o) {
    const wg_stage *stage = o->adaptation->stage;
    const wg_absorber *present = &o->absorber;
    bool radiating = false, reflects = false;
    for (int mode = 0; mode < stage->fields.count; mode++)
        if (stage->listed[mode]) {
            radiating |= wg_absorber_radiates(present, stage->fields.beta[mode]);
            reflects |= wg_absorber_reflection(present, stage->fields.beta[mode]) > present->reflection;
        }
    wg_absorber fitted = *present;
    wg_absorber_reset(&fitted, radiating);
    for (int mode = 0; mode < stage->fields.count; mode++)
        if (stage->listed[mode])
            wg_absorber_allow_for(&fitted, stage->fields.beta[mode], 1.3);
    bool wasteful = fitted.layers.turn != present->layers.turn ||
                    present->layers.total > (o->has_frame ? 2 : 8) * fitted.layers.total;
    bool again = fitted.layers.total > 0 && (reflects || (wasteful && !o->adaptation->goal.firm_floor));
    if (again)
        o->absorber = fitted;
    return again;
}

static int count_listed(const wg_stage *stage) {
    int count = 0;
    for (int mode = 0; mode < stage->fields.count; mode++)
        count += stage->listed[mode];
    return count;
}

/* Without a guess the guided modes come first. They need only a deep window, which has no PML modes to pass over. */
static wgmode_status try_guided(wg_opening *o, bool *enough, wgmode_error *error) {
    const wg_goal *goal = &o->adaptation->goal;
    double cladding = goal->surroundings.cladding, span = fmax(goal->top - cladding, 0.01 * fabs(cladding));
    wg_goal guided = *goal;
    guided.firm_floor = true;
    guided.floor = fmax(goal->floor, cladding + wg_least_height * span);
    wg_absorber_reset(&o->absorber, false);
    wg_absorber_allow_for(&o->absorber, csqrt(cladding + span), o->has_frame ? 5 : goal->firm_floor ? 300 : 20);
    WG_TRY(solve_once(o, &guided, error));
    int count = count_listed(o->adaptation->stage);
    *enough = goal->firm_floor || count >= (goal->optional ? 1 : goal->count);
    return WGMODE_OK;
}

/* A bend raises the highest mode by no more than it raises the cores, so the search need not pass over the modes of the
 * outer wall that lie above. */
static wgmode_status start_from_straight_guide(wg_opening *o, wgmode_error *error) {
    wg_physics *physics = &o->result->physics;
    wg_goal *goal = &o->adaptation->goal, bent = *goal;
    double curvature = physics->curvature;
    bool found = false;
    physics->curvature = 0;
    goal->count = 1;
    goal->top = physics->top;
    goal->firm_floor = goal->surroundings.shun_wall = false;
    wgmode_status status = try_guided(o, &found, error);
    physics->curvature = curvature;
    *goal = bent;
    if (status == WGMODE_OK && found) {
        double complex beta = o->adaptation->stage->fields.beta[0];
        double highest = creal(beta * beta) * bent.top / physics->top;
        goal->top = fmin(bent.top, highest + 0.05 * (bent.top - highest));
    }
    return status;
}

static wgmode_status solve_with_absorber(wg_opening *o, wgmode_error *error) {
    const wg_physics *physics = &o->result->physics;
    wg_goal *goal = &o->adaptation->goal;
    bool enough = false;
    bool may_guide = goal->surroundings.has_core || physics->has_metal || goal->firm_floor;
    if (!goal->has_target && physics->curvature == 0 && may_guide && isfinite(goal->surroundings.cladding))
        WG_TRY(try_guided(o, &enough, error));
    if (goal->surroundings.shun_wall && !physics->has_metal)
        WG_TRY(start_from_straight_guide(o, error));
    if (!enough) {
        wg_absorber_reset(&o->absorber, true);
        wg_absorber_allow_for(&o->absorber, goal->has_target ? csqrt(goal->target) : sqrt(0.99 * goal->top), 1.5);
        /* A guess on top of a cladding's index says nothing of the depth. */
        o->absorber.layers.total = fmin(o->absorber.layers.total, 3e3 / physics->k0);
        WG_TRY(solve_once(o, goal, error));
        if (o->adaptation->stage->skipped_leaky)
            wg_remark(&o->result->warnings, &o->result->pool,
                      "the modes of the PML crowd round the guess, so the nearest guided modes are listed: a leaky one "
                      "may be nearer, and needs a complex --neff-guess");
    }
    for (int fitting = 0; fitting < MOST_FITTINGS; fitting++) {
        wg_goal next = wg_goal_after(o->adaptation->stage, *goal);
        int dropped = o->adaptation->stage->dropped;
        if (!fit_absorber(o))
            break;
        WG_TRY(solve_once(o, &next, error));
        o->adaptation->stage->dropped += dropped;
    }
    return WGMODE_OK;
}

/* Takes over the layers of the previous result, unless they are of the other kind or reflect too much of some mode. */
static wgmode_status inherit_layers(wg_opening *o, wgmode_error *error) {
    const wg_stage *stage = o->adaptation->stage;
    wg_absorber kept = o->absorber;
    kept.layers = o->result->options.previous->layers;
    bool fits = kept.layers.turn == o->absorber.layers.turn;
    for (int mode = 0; fits && mode < stage->fields.count; mode++)
        fits = !stage->listed[mode] || wg_absorber_reflection(&kept, stage->fields.beta[mode]) <= kept.reflection;
    if (!fits)
        return WGMODE_OK;
    const wg_goal next = wg_goal_after(stage, o->adaptation->goal);
    const int dropped = stage->dropped;
    o->absorber = kept;
    WG_TRY(solve_once(o, &next, error));
    o->adaptation->stage->dropped += dropped;
    return WGMODE_OK;
}

static wgmode_status insist_on_inherited_grid(wg_opening *o, wgmode_error *error) {
    wg_adaptation *a = o->adaptation;
    if (o->absorbs)
        WG_TRY(inherit_layers(o, error));
    const wg_grid *first = &a->stage->space.grid;
    a->insists = a->inherited->root_count == first->root_count && !wg_same_cells(a->inherited, first);
    return WGMODE_OK;
}

wgmode_status wg_open(wg_opening *o, wgmode_error *error) {
    wgmode_result *result = o->result;
    result->physics.lossless = result->physics.hermitian;
    o->real_media = result->physics.real;
    WG_TRY(check_bend(o, error));
    WG_TRY(find_open_sides(o, error));
    bool known = wg_cladding_find(&result->physics, &o->drawn, 1U << WG_SIDE_WINDOW, &result->pool, &o->window) &&
                 find_waves(o, false);
    if (!known || (o->has_frame && o->absorber.cladding.count == 0 && !find_waves(o, true)))
        return WG_NO_MEMORY(error);
    if (result->physics.curvature != 0)
        remark_on_bend(o);
    result->drawn = o->drawn;
    o->adaptation->inherited = wg_inherited_grid(result);
    o->adaptation->goal = choose_goal(o);
    WG_TRY(o->absorbs ? solve_with_absorber(o, error) : solve_once(o, &o->adaptation->goal, error));
    if (result->keeps_grid && o->adaptation->inherited)
        WG_TRY(insist_on_inherited_grid(o, error));
    result->layers = o->absorber.layers;
    return WGMODE_OK;
}

wgmode_kind wg_kind_of(const wg_opening *o, double complex beta, const wg_whereabouts *whereabouts) {
    if (o->absorbs && wg_absorber_radiates(&o->absorber, beta))
        return WGMODE_KIND_LEAKY;
    return creal(beta * beta) <= o->window.highest || wg_hugs_wall(whereabouts) ? WGMODE_KIND_BOX : WGMODE_KIND_GUIDED;
}

/* Modes that the grid has pushed below cut-off leave no trace, but their neighbours' errors tell how likely they are.
 */
static void warn_of_count(const wg_opening *o) {
    wgmode_result *result = o->result;
    const wg_fields *fields = &result->stage->fields;
    double cladding = o->adaptation->goal.surroundings.cladding, worst = 0;
    if (result->options.modes != WGMODE_ALL_MODES || fields->count == 0 || !(cladding > 0))
        return;
    for (int index = fields->count / 2; index < fields->count; index++)
        worst = fmax(worst, result->modes[index].neff_error);
    double spacing = (creal(fields->beta[0]) - sqrt(cladding)) / fields->count;
    if (worst > 0.5 * spacing)
        wg_remark(&result->warnings, &result->pool,
                  "the errors of the last modes, up to %.0e, rival their spacing, so some near cut-off may be missing: "
                  "raise --order, or add --tol %.0e",
                  worst, 0.1 * spacing);
}

/* The grid shifts the level of a slab that runs through the PML, and can lift the slab's own waves over the exact one.
 */
void wg_warn_of_search(const wg_opening *o, bool list_is_full) {
    wgmode_result *result = o->result;
    const wg_stage *stage = result->stage;
    if (list_is_full && !stage->proven && !stage->exhausted)
        wg_remark(&result->warnings, &result->pool,
                  "the search could not show that it passed over no mode, so one may be missing: give a closer "
                  "--neff-guess, or ask for fewer modes");
    warn_of_count(o);
    for (int index = 0; o->absorbs && index < stage->fields.count; index++) {
        const wgmode_mode *mode = &result->modes[index];
        double lowest = creal(stage->fields.beta[index]) - mode->neff_error;
        if (mode->kind == WGMODE_KIND_GUIDED && mode->pml_fraction > wg_absorbed_limit &&
            lowest * lowest < o->absorber.cladding.highest)
            wg_remark(&result->warnings, &result->pool,
                      "mode %d reaches far into the PML and is within its error of cut-off, so it may not be guided: "
                      "a --tol below %.0e can tell",
                      index, creal(stage->fields.beta[index]) - sqrt(o->absorber.cladding.highest));
    }
}
