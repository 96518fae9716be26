#include "mode/stage.h"

#include "base/clock.h"
#include "base/costs.h"
#include "base/error.h"
#include "base/memory.h"
#include "mode/pairs.h"

#include <math.h>
#include <stdlib.h>

static int by_listing_order(const void *left, const void *right) {
    double complex a = ((const wg_eigenpair *)left)->beta, b = ((const wg_eigenpair *)right)->beta;
    double difference = creal(b * b) - creal(a * a);
    if (fabs(difference) < 1e-9 * cabs(a * a) && cabs(a - b) > 1e-6 * cabs(a))
        difference = fabs(cimag(a) - cimag(b)) > 1e-6 * cabs(a) ? cimag(a) - cimag(b) : creal(b) - creal(a);
    return (difference > 0) - (difference < 0);
}

static wgmode_status take_findings(wg_stage *stage, const wg_goal *goal, wg_findings *findings, wgmode_error *error) {
    const double complex *spare = findings->count > goal->count ? findings->pairs[goal->count].right : NULL;
    qsort(findings->pairs, (size_t)findings->count, sizeof *findings->pairs, by_listing_order);
    stage->exhausted = findings->exhausted;
    stage->proven = findings->proven;
    stage->skipped_leaky = findings->skipped_leaky;
    stage->dropped = findings->dropped;
    if (!WG_TAKE(&stage->pool, stage->listed, findings->count))
        return WG_NO_MEMORY(error);
    bool has_floor = goal->firm_floor;
    for (int mode = 0; mode < findings->count; mode++) {
        bool above = creal(findings->pairs[mode].beta * findings->pairs[mode].beta) > goal->floor;
        has_floor |= above && findings->pairs[mode].right != spare;
        stage->listed[mode] = findings->pairs[mode].right != spare && (above || !has_floor);
    }
    if (!wg_fields_create(&stage->space, findings->pairs, findings->count, &stage->pool, &stage->fields) ||
        !WG_TAKE(&stage->pool, stage->balances, findings->count))
        return WG_NO_MEMORY(error);
    WG_TRY(wg_separate_clusters(&stage->fields, error));
    return wg_polish_modes(&stage->fields, stage->balances) ? WGMODE_OK : WG_NO_MEMORY(error);
}

static wgmode_status attempt(wg_stage *stage, const wg_goal *goal, wg_timings *timings, wgmode_error *error) {
    wg_pool scratch = {0};
    wg_findings findings;
    wgmode_status status = wg_search(&stage->space, goal, &scratch, &findings, timings, error);
    if (status == WGMODE_OK)
        status = take_findings(stage, goal, &findings, error);
    wg_pool_release(&scratch);
    return status;
}

/* Adds what the PML reflects to the error that no finer grid lowers. A mode that cannot radiate owes none of its
 * imaginary part to the PML, and one that can has no gain from it. */
static void account_for_absorber(wg_stage *stage, const wg_absorber *absorber, int mode) {
    wg_estimate *estimate = &stage->estimate;
    wg_error_bar *bar = &estimate->bars[mode];
    double complex *beta = &stage->fields.beta[mode];
    double reflected = wg_absorber_error(absorber, *beta, stage->whereabouts[mode].absorbed);
    estimate->rounding[mode] += reflected;
    bar->whole += reflected;
    if (absorber->physics->lossless && !wg_absorber_radiates(absorber, *beta)) {
        *beta = creal(*beta);
        bar->imaginary = 0;
        for (size_t cell = 0; cell < (size_t)stage->space.grid.cell_count; cell++)
            estimate->shares[cell * stage->fields.count + mode].imaginary = 0;
        return;
    }
    bar->imaginary += 4 * wg_absorber_reflection(absorber, *beta) * fabs(cimag(*beta));
    if (cimag(*beta) < 0 && (absorber->physics->lossless || -cimag(*beta) < bar->imaginary)) {
        bar->imaginary = fmax(bar->imaginary, -cimag(*beta));
        *beta = creal(*beta);
    }
}

static bool account_for_surroundings(wg_stage *stage, const wg_surroundings *surroundings) {
    if (!WG_TAKE(&stage->pool, stage->whereabouts, stage->fields.count))
        return false;
    if ((surroundings->absorber || stage->space.physics->curvature != 0) &&
        !wg_locate_modes(&stage->fields, surroundings, stage->whereabouts))
        return false;
    for (int mode = 0; surroundings->absorber && mode < stage->fields.count; mode++)
        account_for_absorber(stage, surroundings->absorber, mode);
    return true;
}

/* Only for the modes that are sure to be found. A floor or a PML may end the list early, and so does a small grid, on
 * which at least a quarter of the unknowns give a mode. */
static wgmode_status check_memory(const wg_space *space, const wg_goal *goal, wgmode_error *error) {
    if (isfinite(goal->floor) || goal->surroundings.absorber || goal->surroundings.shun_wall)
        return WGMODE_OK;
    double cost = wg_modes_cost(space->size, (double)wg_row_count(space), fmin(goal->count, space->size / 4.0));
    return wg_memory_check(cost, space->physics->sharers, error);
}

wgmode_status wg_stage_solve(wg_stage *stage, const wg_goal *goal, wg_timings *timings, wgmode_error *error) {
    WG_TRY(check_memory(&stage->space, goal, error));
    wgmode_status status = attempt(stage, goal, timings, error);
    bool doubtful = status == WGMODE_SOLVER_FAILED;
    for (int mode = 0; status == WGMODE_OK && mode < stage->fields.count; mode++)
        doubtful |= !(stage->balances[mode].residual < 0.1 * wg_residual_limit);
    if (doubtful) {
        wg_goal again = *goal;
        again.careful = true;
        status = attempt(stage, &again, timings, error);
    }
    WG_TRY(status);
    double start = wg_seconds();
    bool done = wg_estimate_errors(&stage->fields, stage->balances, &stage->pool, &stage->estimate);
    timings->estimate += wg_seconds() - start;
    done = done && account_for_surroundings(stage, &goal->surroundings);
    return done ? WGMODE_OK : WG_NO_MEMORY(error);
}

void wg_stage_release(wg_stage *stage) {
    wg_pool_release(&stage->pool);
    *stage = (wg_stage){0};
}

void wg_stage_free(wg_stage *stage) {
    if (stage)
        wg_pool_release(&stage->pool);
    free(stage);
}
