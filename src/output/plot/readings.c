#include "output/plot/readings.h"

#include "base/error.h"
#include "output/plot/component.h"
#include "output/quantities.h"
#include "output/saved_point.h"

#include <math.h>
#include <string.h>

typedef struct {
    wg_canvas *canvas;
    const wgmode_plot_options *options;
    const char *key; /* as in the head of the CSV output */
    wg_readings *readings;
    size_t capacity;
    bool has_modes, has_values;
    bool *has_track; /* [options->mode_count] */
    enum { UNKNOWN, MEMBER, SHARE, REAL_SLOPE, IMAGINARY_SLOPE } source;
    int item; /* the quantity, region or derivative */
    const char *choices;
} reader;

static const struct {
    const char *key, *name, *unit;
} titles[] = {
    {"neff", WG_NEFF, ""},
    {"neff_imag", "Im " WG_NEFF, ""},
    {"neff_error", "error of " WG_NEFF, ""},
    {"neff_imag_error", "error of Im " WG_NEFF, ""},
    {"window_error", "window error", ""},
    {"loss_db_per_cm", "loss", "dB/cm"},
    {"loss_db_per_90_degrees", "loss", "dB/90°"},
    {"pml_fraction", "share in the PML", ""},
    {"group_index", "group index", ""},
    {"te_fraction", "TE fraction", ""},
    {"area_um2", "effective area", "µm²"},
    {"dispersion_ps_per_nm_km", WG_ITALIC("D"), "ps/(nm km)"},
    {"beta2_ps2_per_km", WG_ITALIC("β") WG_SUB("2"), "ps²/km"},
};

/* Lists a column among the choices, and says whether it is the one that was asked for. */
static bool offer(reader *r, const char *group, const char *name) {
    const char *key = wg_words(r->canvas, "%s%s%s", group, *group ? "." : "", name);
    r->choices = r->choices ? wg_words(r->canvas, "%s, %s", r->choices, key) : key;
    return *group ? strcmp(key, r->key) == 0 : wg_same_letters(key, r->key);
}

static void choose(reader *r, int source, int item, const char *name, const char *unit) {
    r->source = source;
    r->item = item;
    r->readings->scale.name = name;
    r->readings->scale.unit = unit;
}

static void find_source(reader *r, const wg_report_point *point) {
    wg_canvas *canvas = r->canvas;
    for (int k = 0; k < wg_quantity_count; k++)
        if (wg_quantities[k].type == WG_QUANTITY_REAL && offer(r, "", wg_quantities[k].key)) {
            r->key = wg_quantities[k].key;
            choose(r, MEMBER, k, r->key, "");
            for (size_t t = 0; t < sizeof titles / sizeof *titles; t++)
                if (strcmp(titles[t].key, r->key) == 0)
                    choose(r, MEMBER, k, titles[t].name, titles[t].unit);
        }
    for (int k = 0; k < point->summary->region_count; k++)
        if (offer(r, "power_fraction", point->regions[k].name))
            choose(r, SHARE, k, wg_words(canvas, "share of power in %s", wg_plain(canvas, point->regions[k].name)), "");
    for (int k = 0; k < 2 * point->summary->derivative_count; k++) {
        const char *name = point->summary->derivative_names[k / 2];
        if (offer(r, wg_derivative_keys[k % 2], name))
            choose(r, k % 2 ? IMAGINARY_SLOPE : REAL_SLOPE, k / 2,
                   wg_words(canvas, "∂ %s" WG_NEFF " / ∂ %s", k % 2 ? "Im " : "", wg_plain(canvas, name)),
                   strcmp(wg_derivative_units(name), "1/um") == 0 ? "1/µm" : "");
    }
}

/* What Im neff is multiplied by to give the quantity, as in the table; 0 if it is not a loss. */
static double decay_factor(const char *key, const wgmode_summary *summary) {
    if (strcmp(key, "loss_db_per_cm") == 0)
        return 20 / M_LN10 * 2e4 * M_PI / summary->wavelength_um;
    if (strcmp(key, "loss_db_per_90_degrees") == 0)
        return 20 / M_LN10 * M_PI * M_PI * fabs(summary->bend_radius_um) / summary->wavelength_um;
    return strcmp(key, "neff_imag") == 0;
}

static wg_reading read_mode(const reader *r, const wg_report_point *point, int index) {
    const wgmode_mode *mode = &point->modes[index];
    wg_reading reading = {.point = r->readings->points->first + point->number,
                          .track = mode->track,
                          .te_fraction = mode->te_fraction,
                          .is_doubtful = !mode->converged,
                          .is_of_box = mode->kind == WGMODE_KIND_BOX};
    memcpy(reading.label, mode->label, sizeof reading.label);
    reading.value = r->source == MEMBER  ? wg_quantity_number(&wg_quantities[r->item], mode, index)
                    : r->source == SHARE ? mode->power_fraction[r->item]
                                         : wg_derivative_part(mode, r->item, r->source == IMAGINARY_SLOPE);
    const double factor = decay_factor(r->key, point->summary);
    reading.is_bound = factor > 0 && isfinite(reading.value) && mode->neff_imag_error > fabs(mode->neff.im);
    if (reading.is_bound)
        reading.value = factor * (fabs(mode->neff.im) + mode->neff_imag_error);
    return reading;
}

static bool is_wanted(const reader *r, int track) {
    bool wanted = r->options->mode_count == 0;
    for (int k = 0; k < r->options->mode_count; k++)
        if (r->options->modes[k] == track)
            wanted = r->has_track[k] = true;
    return wanted;
}

static void add(reader *r, wg_reading reading) {
    wg_readings *all = r->readings;
    if (all->count == r->capacity) {
        wg_reading *more;
        if (!WG_TAKE(&r->canvas->pool, more, 2 * r->capacity + 64))
            return;
        if (all->count > 0)
            memcpy(more, all->at, all->count * sizeof *more);
        all->at = more;
        r->capacity = 2 * r->capacity + 64;
    }
    all->at[all->count++] = reading;
    all->scale.low = fmin(all->scale.low, reading.value);
    all->scale.high = fmax(all->scale.high, reading.value);
}

static void take_point(reader *r, const wg_report_point *point) {
    if (!r->choices) {
        find_source(r, point);
        r->readings->wavelength_um = point->summary->wavelength_um;
        r->readings->bend_radius_um = point->summary->bend_radius_um;
    }
    r->readings->has_failed[point->number] = point->summary->mode_count == 0;
    r->has_modes |= point->summary->mode_count > 0;
    for (int index = 0; r->source != UNKNOWN && index < point->summary->mode_count; index++) {
        const wg_reading reading = read_mode(r, point, index);
        if (!is_wanted(r, reading.track) || !isfinite(reading.value))
            continue;
        r->has_values = true;
        if (reading.value > 0 || !r->options->log_scale)
            add(r, reading);
    }
}

static wgmode_status take_points(reader *r, const wgmode_saved *saved, wgmode_error *error) {
    wg_point_reader tables = {.saved = saved};
    wgmode_status status =
        wg_read_first_common(&tables) ? WGMODE_OK : wg_saved_damaged(saved->path, &tables.pool, error);
    for (int row = 0; status == WGMODE_OK && row < saved->points.count; row++) {
        wg_pool pool = {0};
        wg_report_point point;
        if (wg_read_point(&tables, row, &pool, &point))
            take_point(r, &point);
        else
            status = wg_saved_damaged(saved->path, &pool, error);
        wg_pool_release(&pool);
    }
    wg_pool_release(&tables.pool);
    return status;
}

static wgmode_status judge(const reader *r, wgmode_error *error) {
    wg_component component;
    if (!r->has_modes)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "no point of the sweep has a mode, so there is nothing to draw");
    if (r->source == UNKNOWN && wg_component_parse(r->key, &component))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "%s is a field; choose the point of the sweep with --point", r->key);
    if (r->source == UNKNOWN)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the sweep has no quantity '%s'; it has %s", r->key, r->choices);
    for (int k = 0; k < r->options->mode_count; k++)
        if (!r->has_track[k])
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the sweep has no track %d; wgmode show lists its tracks",
                           r->options->modes[k]);
    if (!r->has_values)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "%s was not computed for these modes; choose another quantity",
                       r->key);
    if (r->readings->count == 0)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "%s is nowhere positive, so it cannot have a log scale", r->key);
    return WGMODE_OK;
}

wgmode_status wg_readings_take(wg_canvas *canvas, const wgmode_saved *saved, const wgmode_plot_options *options,
                               wg_readings *readings, wgmode_error *error) {
    *readings = (wg_readings){.points = &saved->points, .scale = {INFINITY, -INFINITY, options->log_scale, "", ""}};
    reader r = {.canvas = canvas,
                .options = options,
                .key = options->quantity ? options->quantity : "neff",
                .readings = readings};
    if (!WG_TAKE(&canvas->pool, readings->has_failed, saved->points.count) ||
        !WG_TAKE(&canvas->pool, r.has_track, options->mode_count))
        return WG_NO_MEMORY(error);
    WG_TRY(take_points(&r, saved, error));
    for (int k = 0; k < saved->points.axis_count; k++) {
        if (strcmp(saved->points.axes[k].name, "wavelength") == 0)
            readings->wavelength_um = 0;
        if (strcmp(saved->points.axes[k].name, "bend-radius") == 0)
            readings->bend_radius_um = 0;
    }
    return canvas->pool.failed ? WG_NO_MEMORY(error) : judge(&r, error);
}
