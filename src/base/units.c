/* Lengths and frequencies with their units. */
#include "base/number.h"
#include "base/text.h"

#include <math.h>

static const double light_speed_um_per_s = 299792458e6;

typedef struct {
    const char *name;
    int power; /* of ten, in micrometres or hertz */
} unit;

/* The micro sign, the Greek mu and its capital are three different characters. */
static const unit length_units[] = {{"nm", -3}, {"um", 0}, {"\u00b5m", 0}, {"\u03bcm", 0}, {"\u039cm", 0}, {"mm", 3},
                                    {"cm", 4},  {"m", 6},  {"micron", 0},  {"microns", 0}, {NULL, 0}};
static const unit frequency_units[] = {{"Hz", 0},   {"kHz", 3},  {"MHz", 6}, {"GHz", 9},
                                       {"THz", 12}, {"PHz", 15}, {NULL, 0}};

static const unit *find_unit(const unit *units, const char *text) {
    for (; units->name; units++) {
        const char *rest = wg_after_prefix(wg_skip_spaces(text), units->name);
        if (rest && !*wg_skip_spaces(rest))
            return units;
    }
    return NULL;
}

static bool read_with_unit(const unit *units, const char *text, double *value) {
    const char *rest = wg_scan_real(text, 0, value);
    const unit *found = rest ? find_unit(units, rest) : NULL;
    return found && wg_scan_real(text, found->power, value);
}

static bool read_bare(const char *text, double *value) {
    const char *rest = wg_scan_real(text, 0, value);
    return rest && !*wg_skip_spaces(rest);
}

wgmode_status wgmode_parse_length(const char *text, double *length_um, wgmode_error *error) {
    double value;
    if (!(read_bare(text, &value) || read_with_unit(length_units, text, &value)) || value <= 0) {
        wg_explain_number(error, text, "a positive length, such as 1.55 (in um) or 1550nm (units: nm, um, mm, cm, m)");
        return WGMODE_BAD_ARGUMENT;
    }
    *length_um = value;
    return WGMODE_OK;
}

wgmode_status wgmode_parse_coordinate(const char *text, double *coordinate_um, wgmode_error *error) {
    double value;
    if (!read_bare(text, &value) && !read_with_unit(length_units, text, &value)) {
        wg_explain_number(error, text, "a length, such as -0.5 (in um) or 200nm (units: nm, um, mm, cm, m)");
        return WGMODE_BAD_ARGUMENT;
    }
    *coordinate_um = value;
    return WGMODE_OK;
}

wgmode_status wgmode_parse_unit(const char *text, double *unit_um, wgmode_error *error) {
    double value;
    const unit *found = find_unit(length_units, text);
    if (!(found ? wg_scan_real("1", found->power, &value) != NULL : read_with_unit(length_units, text, &value)) ||
        value <= 0) {
        wg_explain_number(error, text, "a unit of length: nm, um, mm, cm, m, or a multiple such as 25.4um");
        return WGMODE_BAD_ARGUMENT;
    }
    *unit_um = value;
    return WGMODE_OK;
}

wgmode_status wgmode_parse_frequency(const char *text, double *wavelength_um, wgmode_error *error) {
    double hertz;
    if (!read_with_unit(frequency_units, text, &hertz) || hertz <= 0 || !isfinite(light_speed_um_per_s / hertz)) {
        wg_explain_number(error, text, "a positive frequency with its unit, such as 193.4THz or 5GHz");
        return WGMODE_BAD_ARGUMENT;
    }
    *wavelength_um = light_speed_um_per_s / hertz;
    return WGMODE_OK;
}
