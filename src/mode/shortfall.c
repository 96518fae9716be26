#include "mode/shortfall.h"

#include "mode/options.h"

static const char *reason_for(wgmode_result *result, const wg_adaptation *adaptation) {
    switch (adaptation->outcome) {
    case WG_TOO_MANY_UNKNOWNS:
        return wg_pool_print(&result->pool, "a finer grid would have over %ld unknowns; raise --max-unknowns",
                             result->options.max_unknowns);
    case WG_ROUNDING:
        return "rounding allows no more digits; ask for a larger --tol";
    case WG_CRITICAL_CORNER:
        return wg_pool_print(
            &result->pool,
            "the metal corner at (%.6g, %.6g) um has no solution of finite energy at these permittivities; round it",
            adaptation->corner[0], adaptation->corner[1]);
    case WG_MODES_LOST:
        return "the eigensolver did not converge on a finer grid; try --neff-guess, or the other --field";
    case WG_OUT_OF_MEMORY:
        return wg_pool_print(&result->pool, "a finer grid did not fit in memory (%s)", adaptation->failure.message);
    default:
        return "finer grids no longer lower the error; ask for a larger --tol, or round sharp metal corners";
    }
}

const char *wg_shortfall(wgmode_result *result, const wg_adaptation *adaptation) {
    int count = result->stage->fields.count, asked = result->options.modes;
    const wg_stage *stage = result->stage;
    const char *why = stage->exhausted     ? "the mesh has no more; refine it or ask for fewer"
                      : stage->dropped > 0 ? wg_pool_print(&result->pool,
                                                           "the search ended after %d modes of the PML or the outer "
                                                           "wall; ask for fewer, or give a closer --neff-guess",
                                                           stage->dropped)
                                           : "the eigensolver did not converge; give a closer --neff-guess";
    if (asked == WGMODE_ALL_MODES ? !stage->proven : count < asked || count == 0)
        return asked > 0 ? wg_pool_print(&result->pool, "found %d of %d modes: %s", count, asked, why ? why : "")
                         : wg_pool_print(&result->pool, "found only %d modes: %s", count, why ? why : "");
    if (count == WG_MAX_MODES && asked == WGMODE_ALL_MODES)
        return wg_pool_print(&result->pool, "the list ends at the limit of %d modes", WG_MAX_MODES);
    for (int index = 0; index < count; index++) {
        const wgmode_mode *mode = &result->modes[index];
        if (!(mode->residual < wg_residual_limit))
            return wg_pool_print(&result->pool, "mode %d did not converge (residual %.0e): try another --neff-guess",
                                 index, mode->residual);
        if (mode->converged)
            continue;
        bool by_loss = mode->neff_error <= result->options.tolerance;
        const char *reason = reason_for(result, adaptation);
        return wg_pool_print(&result->pool, "--tol %g was not reached: %s of mode %d has an error of %.1e, and %s",
                             result->options.tolerance, by_loss ? "Im neff" : "neff", index,
                             by_loss ? mode->neff_imag_error : mode->neff_error, reason ? reason : "");
    }
    return NULL;
}
