#include "mode/derive.h"

#include "base/error.h"
#include "mode/balance.h"
#include "mode/response.h"

#include <math.h>

static const double light_nm_per_ps = 299792.458;

typedef struct {
    const wg_opening *opening;
    wgmode_result *result;
    const wg_multiplets *multiplets;
    const int *chosen;
    int count;
    wg_pool pool;
    wg_variation by_wavelength;
    wg_rate *wavelength_rates, *rates; /* [mode] */
    wgmode_error *error;
} deriver;

static wgmode_status plan_one(const wgmode_guide *guide, const wg_layout *layout, wgmode_result *result,
                              const char *name, wg_derivative_plan *plan, wgmode_error *error) {
    plan->kind = wg_parameter_kind_of(name);
    if (plan->kind == WG_BY_RADIUS && result->options.bend_radius_um == 0)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "a derivative by bend-radius needs a bend: add --bend-radius R");
    if (plan->kind == WG_BY_SHAPE)
        return wg_motion_plan(layout, name, result, &plan->motion, error);
    if (plan->kind != WG_BY_INDEX)
        return WGMODE_OK;
    if (!WG_TAKE(&result->pool, plan->patches, layout->mesh->patch_count))
        return WG_NO_MEMORY(error);
    return wg_mark_indexed_patches(guide, layout, name, result->options.wavelength_um, plan->patches, error);
}

wgmode_status wg_plan_derivatives(const wgmode_guide *guide, const wg_layout *layout, wgmode_result *result,
                                  wg_derivative_plan **plans, wgmode_error *error) {
    wgmode_options *options = &result->options;
    const char **names;
    if (!WG_TAKE(&result->pool, names, options->derivative_count) ||
        !WG_TAKE(&result->pool, *plans, options->derivative_count))
        return WG_NO_MEMORY(error);
    for (int k = 0; k < options->derivative_count; k++) {
        names[k] = wg_pool_print(&result->pool, "%s", options->derivatives[k]);
        if (!names[k])
            return WG_NO_MEMORY(error);
        WG_TRY(plan_one(guide, layout, result, names[k], &(*plans)[k], error));
    }
    options->derivatives = names;
    return WGMODE_OK;
}

static bool propagates(const deriver *d, int mode) {
    return wg_propagates(d->multiplets->fields->beta[mode], d->result->stage->balances[mode].power);
}

static void warn_of_mixing(const deriver *d, int index, const char *what, const char *name) {
    wg_remark(&d->result->warnings, &d->result->pool,
              "mode %d is so near another that the mesh may mix them, which would spoil its %s%.200s: add --tol 1e-7",
              index, what, name);
}

static void warn_of_tables(const wg_physics *physics, wgmode_result *result) {
    for (int patch = 0; patch < physics->patch_count; patch++) {
        const wg_substance *substance = wg_material_traits_of(physics->media[patch].eps)->substance;
        if (substance && !substance->indices[0].formula)
            wg_remark(&result->warnings, &result->pool,
                      "%s is a table, so its share of the dispersion rests on the last digits of its rows: prefer a "
                      "formula",
                      substance->name);
    }
}

/* With u = ln wavelength: n_g = n - n_u, D = -(n_uu - n_u) / (c wavelength), beta2 = -D wavelength^2 / (2 pi c). */
static wgmode_status add_dispersion(deriver *d) {
    double complex *seconds;
    if (!WG_TAKE(&d->pool, seconds, d->multiplets->fields->count))
        return WG_NO_MEMORY(d->error);
    double wavelength_nm = 1e3 * d->result->options.wavelength_um;
    for (int index = 0, solved = -1; index < d->count; index++) {
        int mode = d->chosen[index], first = d->multiplets->first[mode];
        const wg_rate *rate = &d->wavelength_rates[mode];
        wgmode_mode *out = &d->result->modes[index];
        if (isnan(out->group_index))
            continue;
        if (first != solved)
            WG_TRY(wg_second_derivatives(d->multiplets, first, &d->by_wavelength, d->wavelength_rates,
                                         &d->opening->adaptation->timings, seconds, d->error));
        solved = first;
        if (wg_variation_strayed(&d->by_wavelength, true))
            break;
        double curvature = creal(seconds[mode] - rate->rate);
        out->dispersion_ps_per_nm_km = -1e12 * curvature / (light_nm_per_ps * wavelength_nm);
        out->beta2_ps2_per_km =
            -out->dispersion_ps_per_nm_km * wavelength_nm * wavelength_nm / (2 * M_PI * light_nm_per_ps);
        if (isnan(curvature))
            wg_remark(&d->result->warnings, &d->result->pool,
                      "the dispersion of mode %d did not converge, as happens among very close modes: ask for more "
                      "--modes, or add --tol",
                      index);
        else if (rate->doubt[1] > 0.01 * fabs(curvature))
            warn_of_mixing(d, index, "dispersion", "");
    }
    return WGMODE_OK;
}

static wgmode_status derive_by_wavelength(deriver *d) {
    const wg_fields *fields = d->multiplets->fields;
    if (!wg_vary_wavelength(fields->space, &d->pool, &d->by_wavelength))
        return WG_NO_MEMORY(d->error);
    WG_TRY(wg_rates_of(d->multiplets, &d->by_wavelength, d->wavelength_rates, d->error));
    for (int index = 0; index < d->count; index++) {
        int mode = d->chosen[index];
        wgmode_mode *out = &d->result->modes[index];
        out->group_index = propagates(d, mode) ? creal(fields->beta[mode] - d->wavelength_rates[mode].rate) : NAN;
        out->dispersion_ps_per_nm_km = out->beta2_ps2_per_km = NAN;
        if (d->wavelength_rates[mode].doubt[0] > 0.01 * fabs(out->group_index))
            warn_of_mixing(d, index, "group index", "");
    }
    if (!d->result->options.dispersion)
        return WGMODE_OK;
    WG_TRY(add_dispersion(d));
    warn_of_tables(fields->space->physics, d->result);
    if (wg_variation_strayed(&d->by_wavelength, false) || wg_variation_strayed(&d->by_wavelength, true))
        wg_remark(&d->result->warnings, &d->result->pool,
                  "there is no dispersion, since a material has no value just beside this wavelength");
    return WGMODE_OK;
}

/* Leaves `rates` null where a warning has said why there are none. */
static wgmode_status find_rates(deriver *d, const wg_derivative_plan *plan, const wg_rate **rates) {
    const wg_space *space = d->multiplets->fields->space;
    wg_variation variation = {.kind = plan->kind};
    *rates = plan->kind == WG_BY_WAVELENGTH ? d->wavelength_rates : NULL;
    if (*rates)
        return WGMODE_OK;
    if (plan->kind == WG_BY_INDEX && !wg_vary_index(space, plan->patches, &d->pool, &variation))
        return WG_NO_MEMORY(d->error);
    if (plan->kind == WG_BY_SHAPE) {
        wg_root *roots[2];
        WG_TRY(wg_motion_roots(&plan->motion, d->opening, &d->pool, roots, d->error));
        if (!roots[0])
            return WGMODE_OK;
        if (!wg_vary_shape(space, roots, plan->motion.step, &d->pool, &variation))
            return WG_NO_MEMORY(d->error);
    }
    *rates = d->rates;
    return wg_rates_of(d->multiplets, &variation, d->rates, d->error);
}

/* Without loss, a real or an imaginary neff stays so. */
static wgmode_complex without_noise(const wg_physics *physics, double complex beta, double complex rate) {
    bool exact = physics->lossless && isfinite(creal(rate));
    return (wgmode_complex){exact && creal(beta) == 0 ? 0 : creal(rate), exact && cimag(beta) == 0 ? 0 : cimag(rate)};
}

/* Fills values[index * stride]. */
static wgmode_status derive_by(deriver *d, const wg_derivative_plan *plan, const char *name, wgmode_complex *values,
                               size_t stride) {
    const wg_rate *rates;
    WG_TRY(find_rates(d, plan, &rates));
    double scale = plan->kind == WG_BY_WAVELENGTH ? 1 / d->result->options.wavelength_um : 1;
    for (int index = 0; index < d->count; index++) {
        int mode = d->chosen[index];
        double complex rate = rates ? rates[mode].rate : wg_complex(NAN, NAN);
        values[index * stride] = without_noise(&d->result->physics, d->multiplets->fields->beta[mode], scale * rate);
        if (rates && isnan(creal(rate)))
            wg_remark(&d->result->warnings, &d->result->pool,
                      "mode %d has no derivative by %.200s: a material ends at this value, or two modes merge", index,
                      name);
        else if (rates && rates[mode].doubt[0] > 0.01 * cabs(rate))
            warn_of_mixing(d, index, "derivative by ", name);
    }
    return WGMODE_OK;
}

static wgmode_status derive(deriver *d, const wg_derivative_plan *plans) {
    const wgmode_options *options = &d->result->options;
    size_t stride = (size_t)options->derivative_count;
    wgmode_complex *values;
    if (!WG_TAKE(&d->pool, d->wavelength_rates, d->multiplets->fields->count) ||
        !WG_TAKE(&d->pool, d->rates, d->multiplets->fields->count) ||
        !WG_TAKE(&d->result->pool, values, stride * d->count))
        return WG_NO_MEMORY(d->error);
    for (int index = 0; index < d->count; index++)
        d->result->modes[index].derivatives = values + index * stride;
    WG_TRY(derive_by_wavelength(d));
    for (size_t k = 0; k < stride; k++)
        WG_TRY(derive_by(d, &plans[k], options->derivatives[k], values + k, stride));
    return WGMODE_OK;
}

wgmode_status wg_derive(const wg_opening *opening, const wg_derivative_plan *plans, const wg_multiplets *multiplets,
                        const int *chosen, int count, wgmode_error *error) {
    deriver d = {.opening = opening,
                 .result = opening->result,
                 .multiplets = multiplets,
                 .chosen = chosen,
                 .count = count,
                 .error = error};
    wgmode_status status = count > 0 ? derive(&d, plans) : WGMODE_OK;
    wg_pool_release(&d.pool);
    return status;
}
