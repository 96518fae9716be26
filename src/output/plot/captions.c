#include "output/plot/captions.h"

#include "output/quantities.h"
#include "output/table.h"

#include <math.h>
#include <string.h>

const char *wg_caption_join(wg_canvas *canvas, const char *list, const char *item) {
    return wg_words(canvas, "%s%s%s", list, *list && *item ? ",  " : "", item);
}

static const char *figure(wg_canvas *canvas, const wgmode_result *result, int index, wg_table_figure which) {
    wg_text text = {0};
    wg_add_table_figure(&text, wgmode_result_summary(result), wgmode_result_mode(result, index), which);
    const char *number = wg_typeset_number(canvas, wg_text_string(&text));
    canvas->pool.failed |= text.failed;
    wg_text_release(&text);
    return number;
}

static const char *remarks_on(wg_canvas *canvas, const wgmode_result *result, int index) {
    const wgmode_mode *mode = wgmode_result_mode(result, index);
    const bool is_bent = wgmode_result_summary(result)->bend_radius_um != 0;
    const char *remarks = wg_caption_join(canvas, mode->converged ? "" : WG_BOLD("not converged"),
                                          mode->kind == WGMODE_KIND_GUIDED ? "" : wg_kind_name(mode->kind));
    const char *item = "";
    if (mode->kind == WGMODE_KIND_EVANESCENT)
        item = wg_words(canvas, "Im " WG_NEFF " = %s", figure(canvas, result, index, WG_FIGURE_IMAGINARY));
    else if (mode->neff.im != 0 || mode->neff_imag_error > 0)
        item = wg_words(canvas, "loss %s %s",
                        figure(canvas, result, index, is_bent ? WG_FIGURE_BEND_LOSS : WG_FIGURE_LOSS),
                        is_bent ? "dB/90°" : "dB/cm");
    remarks = wg_caption_join(canvas, remarks, item);
    if (mode->window_error > mode->neff_error)
        remarks = wg_caption_join(
            canvas, remarks, wg_words(canvas, "window ± %s", figure(canvas, result, index, WG_FIGURE_WINDOW_ERROR)));
    return remarks;
}

/* As 2.444 ± 0.004, rounded up to the decimals of neff, where those are few. */
static const char *error_of(wg_canvas *canvas, const wgmode_result *result, int index) {
    const double error = wgmode_result_mode(result, index)->neff_error;
    const char *point = strchr(figure(canvas, result, index, WG_FIGURE_NEFF), '.');
    const int decimals = point ? (int)strlen(point + 1) : 0;
    if (decimals > 4 || !(error > 0))
        return figure(canvas, result, index, WG_FIGURE_NEFF_ERROR);
    return wg_words(canvas, "%.*f", decimals, ceil(error * pow(10, decimals)) / pow(10, decimals));
}

void wg_caption_mode(wg_canvas *canvas, const wgmode_result *result, int index, const char *lines[2]) {
    const char *error = error_of(canvas, result, index);
    lines[0] = wg_words(canvas, "%d: " WG_BOLD("%s") "   " WG_NEFF " = %s%s%s", index,
                        wg_plain(canvas, wgmode_result_mode(result, index)->label),
                        figure(canvas, result, index, WG_FIGURE_NEFF), *error ? " ± " : "", error);
    lines[1] = remarks_on(canvas, result, index);
}

const char *wg_parameter_unit(const char *name) {
    return strcmp(name, "wavelength") == 0 || strcmp(name, "bend-radius") == 0 ? "µm" : "";
}

const char *wg_caption_parameter(wg_canvas *canvas, wgmode_parameter parameter) {
    const char *unit = wg_parameter_unit(parameter.name);
    return wg_words(canvas, "%s = %s%s%s", wg_plain(canvas, parameter.name),
                    wg_typeset_number(canvas, wg_words(canvas, "%.7g", parameter.value)), *unit ? " " : "", unit);
}

const char *wg_caption_problem(wg_canvas *canvas, const char *input, double wavelength_um, double bend_radius_um) {
    const char *slash = strrchr(input, '/'), *text = wg_plain(canvas, slash ? slash + 1 : input);
    const wgmode_parameter settings[] = {{"wavelength", wavelength_um}, {"bend-radius", bend_radius_um}};
    for (int k = 0; k < 2; k++)
        if (fabs(settings[k].value) > 0)
            text = wg_caption_join(canvas, text, wg_caption_parameter(canvas, settings[k]));
    return text;
}
