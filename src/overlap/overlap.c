/* From two results, or a result and a beam, to coefficients and power coupling. docs/overlaps.md has the formulas. */
#include "overlap/overlap.h"

#include "base/error.h"
#include "base/sized.h"
#include "overlap/integrals.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* What is worth a warning. */
static const double cut_limit = 1e-3, error_limit = 1e-5, excess_limit = 1e-3;
static const char side_names[2] = {'A', 'B'};

static bool is_evanescent(const wg_party *side, int mode) {
    return side->result && side->result->modes[mode].kind == WGMODE_KIND_EVANESCENT;
}

static wgmode_complex published(double complex z) {
    return (wgmode_complex){creal(z), cimag(z)};
}

static wgmode_overlap_pair make_pair(const wg_party sides[2], const wg_cross_sums *sums, int a, int b) {
    const wg_own_integrals *mode = &sides[0].own[a], *source = &sides[1].own[b];
    const size_t entry = (size_t)b * sides[0].count + a;
    wgmode_overlap_pair pair = {
        {NAN, NAN}, {NAN, NAN}, NAN, NAN, wg_abs2(sums->alike[entry]) / (mode->intensity * source->intensity)};
    if (!wg_has_norm(mode))
        return pair;
    const double complex p = sums->by_electric[entry] / mode->norm, q = sums->by_magnetic[entry] / mode->norm;
    /* With xz or yz entries a backward mode is no mirror image of the forward one, and only p + q has a meaning. */
    const bool two_way = !sides[0].result->physics.quadratic;
    pair.coefficient = published((p + q) / 2);
    if (two_way)
        pair.backward = published((p - q) / 2);
    if (is_evanescent(&sides[0], a) || is_evanescent(&sides[1], b))
        return pair;
    const double complex here = mode->power / mode->intensity, there = source->power / source->intensity;
    const double fresnel = 4 * cabs(here * there) / wg_abs2(here + there);
    pair.overlap = two_way ? cabs(p * q) : wg_abs2((p + q) / 2) * fresnel;
    pair.coupling = pair.overlap * fresnel;
    return pair;
}

static bool is_like_previous(const wgmode_mode *mode) {
    return hypot(mode->neff.re - mode[-1].neff.re, mode->neff.im - mode[-1].neff.im) <=
           fmax(mode->neff_error, mode[-1].neff_error) + 1e-9 * hypot(mode->neff.re, mode->neff.im);
}

/* `common` is null where the integral covers all of the side. */
static void describe_members(const wg_party *side, const double complex *common, wg_overlap_member *members) {
    for (int k = 0; k < side->count; k++) {
        const wgmode_mode *mode = side->result ? &side->result->modes[k] : NULL;
        const char *polarisation = side->count == 1 ? "beam" : k == 0 ? "x" : "y";
        snprintf(members[k].label, sizeof members[k].label, "%s", mode ? mode->label : polarisation);
        members[k].group = mode && k > 0 && is_like_previous(mode) ? members[k - 1].group : k;
        members[k].neff_error = mode ? mode->neff_error : NAN;
        const double in_window = mode && !isnan(mode->pml_fraction) ? 1 - mode->pml_fraction : 1;
        members[k].outside = common ? fmax(0, 1 - in_window * creal(common[k]) / side->own[k].intensity) : 0;
    }
}

static int most_cut(const wg_overlap_member *members, int count) {
    int worst = 0;
    for (int k = 1; k < count; k++)
        worst = members[k].outside > members[worst].outside ? k : worst;
    return worst;
}

static void warn_of_cut(wgmode_overlap *overlap, const wg_party sides[2], int which) {
    const wg_party *side = &sides[which];
    const int worst = most_cut(overlap->members[which], side->count);
    const double outside = overlap->members[which][worst].outside;
    /* The tails of a mode matter to a beam only where that reaches them, and the beam's own share tells this. */
    if (outside > cut_limit && !side->result)
        wg_remark(&overlap->warnings, &overlap->pool,
                  "%.3g %% of the beam lies outside the window of A and counts as lost. That is right only for modes "
                  "that end at its edge: for others, solve A in a larger window",
                  100 * outside);
    else if (outside > cut_limit && sides[1].result)
        wg_remark(&overlap->warnings, &overlap->pool,
                  "%.3g %% of mode %d of %c lies outside the part that the two windows share, and is left out. That is "
                  "right only if the modes of %c end there: else solve in larger windows",
                  100 * outside, worst, side_names[which], side_names[!which]);
}

static void warn_of_modes(wgmode_overlap *overlap, const wg_party *side, int which) {
    const wgmode_summary *solved = &side->result->summary;
    for (int k = 0; k < solved->warning_count; k++)
        wg_remark(&overlap->warnings, &overlap->pool, "%c: %s", side_names[which], solved->warnings[k]);
    for (int k = 0; k < side->count; k++) {
        const wgmode_mode *mode = &side->result->modes[k];
        if (!mode->converged)
            wg_remark(&overlap->warnings, &overlap->pool, "mode %d of %c has not converged, nor have its overlaps", k,
                      side_names[which]);
        if (mode->kind == WGMODE_KIND_BOX)
            wg_remark(&overlap->warnings, &overlap->pool,
                      "%c has box modes, whose overlaps depend on its window and say nothing of the guide",
                      side_names[which]);
        if (which == 0 && !wg_has_norm(&side->own[k]))
            wg_remark(
                &overlap->warnings, &overlap->pool,
                "mode %d of A is orthogonal to itself, as at cut-off or where two modes merge: it has no overlaps", k);
    }
}

static void warn_of_numbers(wgmode_overlap *overlap) {
    const wgmode_overlap_summary *summary = &overlap->summary;
    if (summary->integration_error > error_limit)
        wg_remark(&overlap->warnings, &overlap->pool,
                  "the integrals are only good to about %.0e: use finer meshes along curves and in graded media",
                  summary->integration_error);
    for (int b = 0; b < summary->b_count; b++) {
        double total = 0;
        for (int a = 0; a < summary->a_count; a++)
            total += fmax(wgmode_overlap_at(overlap, a, b)->overlap, 0);
        if (total > 1 + excess_limit)
            wg_remark(&overlap->warnings, &overlap->pool,
                      "the overlaps of a field of B add up to more than 1, so they are not shares of its power. That "
                      "happens with lossy or leaky modes, and where E jumps at different places in A and B. The "
                      "coefficients hold, and the field overlap is never above 1");
    }
}

static bool conclude(wgmode_overlap *overlap, const wg_party sides[2], const wg_cross_sums *sums) {
    wgmode_overlap_summary *summary = &overlap->summary;
    summary->a_count = sides[0].count;
    summary->b_count = sides[1].count;
    summary->wavelength_um = sides[0].result->summary.wavelength_um;
    if (!WG_TAKE(&overlap->pool, overlap->pairs, (size_t)sides[0].count * sides[1].count))
        return false;
    for (int b = 0; b < sides[1].count; b++)
        for (int a = 0; a < sides[0].count; a++)
            overlap->pairs[(size_t)b * sides[0].count + a] = make_pair(sides, sums, a, b);
    for (int k = 0; k < 2; k++) {
        if (!WG_TAKE(&overlap->pool, overlap->members[k], sides[k].count))
            return false;
        if (sides[k].result)
            overlap->inputs[k] = wg_pool_print(&overlap->pool, "%s", sides[k].result->summary.input);
        const bool whole = summary->same_grid || (k == 0 && overlap->has_beam);
        describe_members(&sides[k], whole ? NULL : sums->common[k], overlap->members[k]);
        warn_of_cut(overlap, sides, k);
        if (sides[k].result)
            warn_of_modes(overlap, &sides[k], k);
    }
    warn_of_numbers(overlap);
    summary->warning_count = overlap->warnings.count;
    summary->warnings = overlap->warnings.texts;
    return !overlap->pool.failed;
}

/* A null `b` stands for the beam. */
static wgmode_status compute(wgmode_overlap *overlap, const wgmode_result *a, const wgmode_result *b,
                             wgmode_error *error) {
    const double *offset = overlap->offset_um;
    double *estimate = &overlap->summary.integration_error;
    wg_pool pool = {0};
    wg_party sides[2];
    wg_cross_sums sums;
    overlap->summary.same_grid = b && offset[0] == 0 && offset[1] == 0 && wg_share_grid(a, b);
    bool done =
        wg_party_open(&sides[0], a, true, &pool) &&
        (b ? wg_party_open(&sides[1], b, false, &pool) : wg_party_open_beam(&sides[1], &overlap->beam, &pool)) &&
        wg_cross_open(&sums, sides, &pool);
    if (done && !b)
        done = wg_integrate_beam(sides, &overlap->beam, offset, &pool, &sums, estimate);
    else if (done && overlap->summary.same_grid)
        done = wg_integrate_shared(sides, &pool, &sums, estimate);
    else if (done)
        done = wg_integrate_clipped(sides, offset, &pool, &sums, estimate);
    done = done && conclude(overlap, sides, &sums);
    wg_pool_release(&pool);
    return done ? WGMODE_OK : WG_NO_MEMORY(error);
}

static wgmode_status check_results(wgmode_overlap *overlap, const wgmode_result *a, const wgmode_result *b,
                                   wgmode_error *error) {
    const double one = a->summary.wavelength_um, other = b->summary.wavelength_um;
    if (b->summary.mode_count == 0)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "B has no modes");
    if (fabs(one - other) > 1e-3 * one)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "A is at a wavelength of %.9g um and B at %.9g um, and light does not couple between "
                       "wavelengths: solve both at the same one",
                       one, other);
    if (fabs(one - other) > 1e-9 * one)
        wg_remark(&overlap->warnings, &overlap->pool,
                  "A is at a wavelength of %.10g um and B at %.10g um: they are taken as the same", one, other);
    for (int axis = 0; axis < 2; axis++) {
        const double first = a->physics.symmetry.periods[axis], second = b->physics.symmetry.periods[axis];
        if (fabs(first - second) > 1e-9 * first)
            return WG_FAIL(error, WGMODE_BAD_INPUT,
                           "along %c the period of A is %.10g um and that of B %.10g um (0 for none): periodic guides "
                           "need the same period to have an overlap",
                           "xy"[axis], first, second);
    }
    return WGMODE_OK;
}

static wgmode_status check_beam(wgmode_overlap *overlap, const wgmode_result *a, const wgmode_beam *given,
                                wgmode_error *error) {
    wgmode_beam *beam = &overlap->beam;
    *beam = (wgmode_beam)WGMODE_BEAM_INIT;
    overlap->has_beam = true;
    WG_TRY(wg_read_sized(given, offsetof(wgmode_beam, index), "WGMODE_BEAM_INIT", beam, error));
    const double least = fmin(beam->diameter_um[0], beam->diameter_um[1]), wavelength = a->summary.wavelength_um;
    for (int i = 0; i < 2; i++) {
        if (!(beam->diameter_um[i] >= 1e-6 * wavelength && beam->diameter_um[i] <= 1e9 * wavelength) ||
            beam->diameter_um[i] > 100 * least)
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                           "the beam's diameters must be from 1e-6 to 1e9 wavelengths, and within a factor of 100");
        if (!isfinite(beam->polarisation[i].re) || !isfinite(beam->polarisation[i].im))
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the beam's polarisation must be finite");
    }
    if (!(beam->index >= 1e-3 && beam->index <= 1e3))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the index of the beam's medium must be from 0.001 to 1000");
    if (a->physics.symmetry.periods[0] > 0 || a->physics.symmetry.periods[1] > 0)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "A is periodic, so its modes have no end and a single beam no overlap with them: solve a guide "
                       "of finite width");
    /* The half-angle of divergence, 2 wavelength / (pi n D), is then above 0.5. */
    if (M_PI * beam->index * least < 4 * wavelength)
        wg_remark(&overlap->warnings, &overlap->pool,
                  "a waist of %.3g um in an index of %.4g is too narrow for a paraxial beam: take the numbers as rough",
                  least, beam->index);
    return WGMODE_OK;
}

static wgmode_status fill(wgmode_overlap *overlap, const wgmode_result *a, const wgmode_result *b,
                          const wgmode_beam *beam, const wgmode_overlap_options *given, wgmode_error *error) {
    wgmode_overlap_options options = WGMODE_OVERLAP_OPTIONS_INIT;
    WG_TRY(wg_read_sized(given, offsetof(wgmode_overlap_options, offset_um), "WGMODE_OVERLAP_OPTIONS_INIT", &options,
                         error));
    for (int i = 0; i < 2; i++) {
        if (!isfinite(options.offset_um[i]))
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the offset must be finite");
        overlap->offset_um[i] = options.offset_um[i];
    }
    if (a->summary.mode_count == 0)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "A has no modes");
    WG_TRY(b ? check_results(overlap, a, b, error) : check_beam(overlap, a, beam, error));
    return compute(overlap, a, b, error);
}

static wgmode_status create(const wgmode_result *a, const wgmode_result *b, const wgmode_beam *beam,
                            const wgmode_overlap_options *options, wgmode_overlap **overlap, wgmode_error *error) {
    if (overlap)
        *overlap = NULL;
    if (!a || (!b && !beam) || !overlap)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "an overlap needs its two sides and a place for the answer");
    wgmode_overlap *made = calloc(1, sizeof *made);
    if (!made)
        return WG_NO_MEMORY(error);
    const wgmode_status status = fill(made, a, b, beam, options, error);
    if (status == WGMODE_OK)
        *overlap = made;
    else
        wgmode_overlap_free(made);
    return status;
}

wgmode_status wgmode_overlap_results(const wgmode_result *a, const wgmode_result *b,
                                     const wgmode_overlap_options *options, wgmode_overlap **overlap,
                                     wgmode_error *error) {
    return create(a, b, NULL, options, overlap, error);
}

wgmode_status wgmode_overlap_beam(const wgmode_result *a, const wgmode_beam *beam,
                                  const wgmode_overlap_options *options, wgmode_overlap **overlap,
                                  wgmode_error *error) {
    return create(a, NULL, beam, options, overlap, error);
}

void wgmode_overlap_free(wgmode_overlap *overlap) {
    if (overlap)
        wg_pool_release(&overlap->pool);
    free(overlap);
}

const wgmode_overlap_summary *wgmode_overlap_summarise(const wgmode_overlap *overlap) {
    return &overlap->summary;
}

const wgmode_overlap_pair *wgmode_overlap_at(const wgmode_overlap *overlap, int a, int b) {
    const wgmode_overlap_summary *summary = &overlap->summary;
    const bool exists = a >= 0 && a < summary->a_count && b >= 0 && b < summary->b_count;
    return exists ? &overlap->pairs[(size_t)b * summary->a_count + a] : NULL;
}
