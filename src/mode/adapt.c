#include "mode/adapt.h"

#include "base/error.h"
#include "mesh/refine.h"
#include "mode/corners.h"
#include "mode/plan.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_STEPS = 30, MOST_IDLE_STEPS = 3, PLAN_ATTEMPTS = 6 };
/* A step aims this far under the tolerance, since one more for a near miss would cost as much again. */
static const double aim = 0.47;
/* It aims lower on a grid of about so few cells, whose forecasts' errors do not average out. */
static const double few_cells = 16;
/* Twins mix by chance on each grid, with complex weights, which moves some of the error of Re neff into that of Im. */
static const double twin_caution = 2;
/* The plan's model holds for about this much gain. */
static const double boldest_reduction = 1e-7;
/* From a grid that tells nothing of where the modes are, the next search without a guess is a long one, and is best
 * made on few unknowns. */
static const double blind_reduction = 0.02;
/* After a step that ends this far above its aim, the model is not trusted again. */
static const double wide_miss = 5;

wg_error_bar wg_allowed_error(double complex beta, double tolerance) {
    return (wg_error_bar){tolerance, fmax(1e-3 * fabs(cimag(beta)), 1e-13)};
}

static double excess_of(wg_error_bar bar, wg_error_bar allowed) {
    return fmax(bar.whole / allowed.whole, bar.imaginary / allowed.imaginary);
}

double wg_excess(const wg_stage *stage, int mode, double tolerance) {
    return excess_of(stage->estimate.bars[mode], wg_allowed_error(stage->fields.beta[mode], tolerance));
}

/* Whether a mode may yet be mixed with another that is listed, or change places with it. */
static bool has_twin(const wg_stage *stage, int mode) {
    for (int other = 0; other < stage->fields.count; other++)
        if (other != mode && stage->listed[other] &&
            cabs(stage->fields.beta[mode] - stage->fields.beta[other]) <
                stage->estimate.bars[mode].whole + stage->estimate.bars[other].whole)
            return true;
    return false;
}

static bool counts(const wg_stage *stage, int mode) {
    return stage->listed[mode] || has_twin(stage, mode);
}

static double worst_excess(const wg_stage *stage, double tolerance) {
    double worst = 0;
    for (int mode = 0; mode < stage->fields.count; mode++)
        if (counts(stage, mode))
            worst = fmax(worst, wg_excess(stage, mode, tolerance));
    return worst;
}

/* Each cell's share of the excess that the plan is to remove, for the mode that has most there. Returns that excess. */
static double weigh_cells(const wg_stage *stage, double tolerance, double *errors) {
    const wg_fields *fields = &stage->fields;
    double worst = 0;
    for (int mode = 0; mode < fields->count; mode++) {
        if (!counts(stage, mode))
            continue;
        wg_error_bar allowed = wg_allowed_error(fields->beta[mode], tolerance);
        allowed.imaginary /= has_twin(stage, mode) ? twin_caution : 1;
        worst = fmax(worst, excess_of(stage->estimate.bars[mode], allowed));
        for (int cell = 0; cell < fields->space->grid.cell_count; cell++)
            errors[cell] =
                fmax(errors[cell], excess_of(stage->estimate.shares[(size_t)cell * fields->count + mode], allowed));
    }
    return worst;
}

/* Whether corners without a finite solution hold most of the error. */
static bool find_critical_corner(wg_adaptation *a, const double *errors) {
    const wg_grid *grid = &a->stage->space.grid;
    double total = 0, critical = 0, worst = 0;
    for (int side = 0; side < 3 * grid->cell_count; side++) {
        total += errors[side / 3] / 3;
        if (a->stage->estimate.exponents[grid->vertex_of[side]] != wg_critical_exponent)
            continue;
        critical += errors[side / 3];
        if (errors[side / 3] > worst) {
            double corners[3][2];
            wg_grid_corners(grid, side / 3, corners);
            worst = errors[side / 3];
            a->corner[0] = corners[side % 3][0];
            a->corner[1] = corners[side % 3][1];
        }
    }
    return critical > 0.5 * total && critical > 1;
}

/* Leaves next->space empty if no worthwhile grid fits within the limit. */
static wgmode_status plan_stage(wg_adaptation *a, const wg_evidence *evidence, double reduction, wg_stage *next,
                                wgmode_error *error) {
    const wg_stage *stage = a->stage;
    for (int attempt = 0; attempt < PLAN_ATTEMPTS && reduction < 0.6; attempt++) {
        wg_grid grid;
        if (!wg_plan_grid(evidence, reduction, &next->pool, &grid))
            return WG_NO_MEMORY(error);
        WG_TRY(wg_space_create(stage->space.physics, &grid, a->tables, &next->pool, &next->space, error));
        if (next->space.shared_size <= a->options->max_unknowns)
            return WGMODE_OK;
        wg_stage_release(next);
        reduction = pow(reduction, 0.6);
    }
    return WGMODE_OK;
}

/* Where a finer grid should have the mode. Just below cut-off a PML has a dense spectrum, so the forecast of a guided
 * mode keeps away from there. */
static double complex expected_beta(const wg_stage *stage, int mode, const wg_surroundings *surroundings) {
    double complex beta = stage->fields.beta[mode], shifted = beta + stage->estimate.shifts[mode];
    double room = creal(beta * beta) - surroundings->cladding;
    bool near_cut_off = surroundings->absorber && room > 0 && creal(beta * beta - shifted * shifted) > room / 4;
    return near_cut_off ? beta : shifted;
}

/* Parts the modes, which come in falling order, wherever Re neff^2 drops by more than `gap`. */
static void list_clusters(const wg_stage *stage, double margin, double gap, wg_goal *goal) {
    double previous = INFINITY;
    goal->cluster_count = 0;
    for (int mode = 0; mode < stage->fields.count; mode++) {
        if (!counts(stage, mode))
            continue;
        double complex beta = expected_beta(stage, mode, &goal->surroundings), square = beta * beta;
        if (goal->cluster_count == 0 || (previous - creal(square) > gap && goal->cluster_count < WG_MOST_CLUSTERS))
            goal->clusters[goal->cluster_count++] = (wg_cluster){.centre = square, .radius = margin};
        wg_cluster *cluster = &goal->clusters[goal->cluster_count - 1];
        double distance = cabs(square - cluster->centre), growth = (distance + margin - cluster->radius) / 2;
        if (growth > 0) {
            cluster->centre += (square - cluster->centre) * growth / distance;
            cluster->radius += growth;
        }
        cluster->count++;
        cluster->listed += stage->listed[mode];
        previous = creal(square);
    }
}

/* Whether the modes from `low` to `high` are guided, and those of the PML would take their place as the nearest. */
static bool is_crowded(const wg_stage *stage, const wg_goal *goal, double low, double high) {
    double cladding = goal->surroundings.cladding;
    return goal->has_target && goal->surroundings.absorber && stage->space.physics->curvature == 0 && low > cladding &&
           cabs(goal->target - cladding) < cabs(goal->target - high);
}

wg_goal wg_goal_after(const wg_stage *stage, wg_goal goal) {
    double low = INFINITY, high = -INFINITY, margin = 0;
    double complex sum = 0;
    int counted = 0, listed = 0;
    for (int mode = 0; mode < stage->fields.count; mode++) {
        if (!counts(stage, mode))
            continue;
        counted++;
        listed += stage->listed[mode];
        double complex beta = expected_beta(stage, mode, &goal.surroundings);
        low = fmin(low, creal(beta * beta));
        high = fmax(high, creal(beta * beta));
        sum += beta * beta;
        margin = fmax(margin, 2 * cabs(beta) * stage->estimate.bars[mode].whole);
    }
    /* A grid that is far too coarse may show false modes and hide true ones, so it tells nothing of where to look. */
    if (listed == 0 || margin > 0.05 * fmax(fabs(goal.top - low), 0.01 * goal.top))
        return goal;
    /* A second descent through the modes of the PML or the outer wall would find nothing new. */
    bool settled = stage->dropped > 0 && !goal.firm_floor &&
                   (wg_has_complex_layers(&goal.surroundings) || goal.surroundings.shun_wall);
    bool crowded = is_crowded(stage, &goal, low, high);
    if (crowded)
        goal.target = (low + high) / 2;
    if (settled || crowded)
        list_clusters(stage, margin, fmax((crowded ? 2 : 6) * margin, (high - low) / (WG_MOST_CLUSTERS - 1)), &goal);
    if (!goal.has_target && settled) {
        goal.has_target = true;
        goal.target = high + margin;
    }
    goal.hint_count = counted;
    goal.hint_margin = margin;
    if (goal.has_target)
        goal.count = listed;
    else if (listed < goal.count && goal.floor < low)
        low = isfinite(goal.floor) ? goal.floor : low;
    bool slanted = !stage->space.physics->hermitian && (goal.has_target || !goal.surroundings.absorber);
    goal.has_hint = true;
    goal.hint = wg_complex((low + high) / 2, slanted ? cimag(sum) / counted : 0);
    goal.hint_radius = (high - low) / 2 + margin;
    return goal;
}

static void report_progress(const wg_adaptation *a, int step) {
    const wg_stage *stage = a->stage;
    wgmode_progress progress = {step, stage->space.grid.cell_count, stage->space.shared_size, stage->space.max_order,
                                0};
    for (int mode = 0; mode < stage->fields.count; mode++)
        if (stage->listed[mode])
            progress.neff_error = fmax(progress.neff_error, stage->estimate.bars[mode].whole);
    if (a->options->progress)
        a->options->progress(&progress, a->options->progress_context);
}

static bool is_sound(const wg_stage *next, const wg_stage *stage, const wg_goal *goal) {
    for (int mode = 0; mode < next->fields.count; mode++)
        if (next->listed[mode] && !(next->balances[mode].residual < wg_residual_limit))
            return false;
    return next->fields.count > 0 && ((isfinite(goal->floor) && !goal->has_target) ||
                                      next->fields.count >= fmin(goal->count, stage->fields.count));
}

/* Its PML may have another number of layers, and then its cells do not fit. */
static wgmode_status inherit_stage(wg_adaptation *a, wg_stage *next, wgmode_error *error) {
    const wg_space *space = &a->stage->space;
    const wg_grid *inherited = a->inherited;
    wg_grid grid;
    a->inherited = NULL;
    if (!inherited || inherited->root_count != space->grid.root_count)
        return WGMODE_OK;
    if (!wg_grid_copy(inherited, &next->pool, &grid))
        return WG_NO_MEMORY(error);
    grid.roots = space->grid.roots;
    return wg_space_create(space->physics, &grid, a->tables, &next->pool, &next->space, error);
}

static wgmode_status take_step(wg_adaptation *a, wg_stage *next, wgmode_error *error) {
    WG_TRY(inherit_stage(a, next, error));
    double *errors = calloc((size_t)a->stage->space.grid.cell_count, sizeof *errors);
    if (!errors)
        return WG_NO_MEMORY(error);
    double excess = weigh_cells(a->stage, a->options->tolerance, errors);
    /* Of several steps the last costs most, so the earlier ones take no more than an equal share of the way. */
    double remaining = aim / (1 + few_cells / a->stage->space.grid.cell_count) / excess;
    double reduction = pow(remaining, 1 / ceil(log(remaining) / log(boldest_reduction)));
    wg_goal goal = wg_goal_after(a->stage, a->goal);
    bool missed = excess > wide_miss * a->promised;
    if (!goal.has_hint && !goal.has_target && !missed && remaining < blind_reduction * blind_reduction)
        reduction = fmax(reduction, blind_reduction);
    wg_evidence evidence = {&a->stage->fields, a->stage->estimate.exponents, errors, .wary = !goal.has_hint || missed};
    a->promised = missed ? 0 : next->space.physics ? INFINITY : reduction * excess;
    bool critical = find_critical_corner(a, errors);
    wgmode_status status =
        critical || next->space.physics ? WGMODE_OK : plan_stage(a, &evidence, reduction, next, error);
    free(errors);
    WG_TRY(status);
    if (!next->space.physics) {
        a->outcome = critical ? WG_CRITICAL_CORNER : WG_TOO_MANY_UNKNOWNS;
        return WGMODE_OK;
    }
    WG_TRY(wg_stage_solve(next, &goal, &a->timings, error));
    if (!is_sound(next, a->stage, &goal))
        a->outcome = WG_MODES_LOST;
    return WGMODE_OK;
}

static bool rounding_prevails(const wg_stage *stage, double tolerance) {
    for (int mode = 0; mode < stage->fields.count; mode++)
        if (counts(stage, mode) && wg_excess(stage, mode, tolerance) > 1 &&
            stage->estimate.bars[mode].whole > 1.5 * stage->estimate.rounding[mode])
            return false;
    for (int mode = 0; mode < stage->fields.count; mode++)
        if (stage->listed[mode] && stage->estimate.rounding[mode] > tolerance)
            return true;
    return false;
}

void wg_adapt(wg_adaptation *a) {
    double tolerance = a->options->tolerance, best = INFINITY;
    a->outcome = WG_REACHED;
    a->promised = INFINITY;
    for (int step = 0, idle = 0; a->outcome == WG_REACHED; step++) {
        report_progress(a, step);
        double excess = worst_excess(a->stage, tolerance);
        if (excess <= 1 && !(a->insists && a->inherited))
            break;
        idle = excess < 0.7 * best ? 0 : idle + 1;
        best = fmin(best, excess);
        if (rounding_prevails(a->stage, tolerance) || idle == MOST_IDLE_STEPS || step == MOST_STEPS) {
            a->outcome = rounding_prevails(a->stage, tolerance) ? WG_ROUNDING : WG_STALLED;
            break;
        }
        wg_stage *next = calloc(1, sizeof *next);
        wgmode_status status = next ? take_step(a, next, &a->failure) : WG_NO_MEMORY(&a->failure);
        /* The last stage is still a result, with its own estimate. */
        if (status != WGMODE_OK)
            a->outcome = status == WGMODE_SOLVER_FAILED ? WG_MODES_LOST : WG_OUT_OF_MEMORY;
        if (a->outcome == WG_REACHED)
            next->dropped = (int)fmax(next->dropped, a->stage->dropped);
        wg_stage *spent = a->outcome == WG_REACHED ? a->stage : next;
        a->stage = a->outcome == WG_REACHED ? next : a->stage;
        wg_stage_free(spent);
    }
}
