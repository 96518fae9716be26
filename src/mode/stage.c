#include "mode/stage.h"

#include "base/error.h"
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
    stage->spare = -1;
    for (int mode = 0; mode < findings->count; mode++)
        if (findings->pairs[mode].right == spare)
            stage->spare = mode;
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

wgmode_status wg_stage_solve(wg_stage *stage, const wg_goal *goal, wg_timings *timings, wgmode_error *error) {
    wgmode_status status = attempt(stage, goal, timings, error);
    bool doubtful = status == WGMODE_SOLVER_FAILED;
    for (int mode = 0; status == WGMODE_OK && mode < stage->fields.count; mode++)
        doubtful |= !(stage->balances[mode].residual < 0.1 * wg_residual_limit);
    if (!doubtful)
        return status;
    wg_goal again = *goal;
    again.careful = true;
    return attempt(stage, &again, timings, error);
}
