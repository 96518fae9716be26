/* An export as CSV: a row for each mode and point, all of numbers. */
#include "base/error.h"
#include "output/escape.h"
#include "output/export.h"
#include "output/replace.h"

#include <errno.h>
#include <stdio.h>

enum { PIECE_BYTES = 1 << 16 };

static void add_head(const wg_export *plan, wg_text *text) {
    wg_text_print(text, "mode,wavelength_um,neff,neff_imag,x_um,y_um,%sregion,index,index_imag",
                  plan->is_line ? "distance_um," : "");
    for (int k = 0; k < 12; k++)
        wg_text_print(text, ",%c%c_%s_%c_per_m", "EH"[k / 6], "xyz"[k / 2 % 3], k % 2 ? "im" : "re", "VA"[k / 6]);
    wg_text_print(text, "\n");
}

/* What all rows of a mode start with. */
static void add_mode(const wgmode_result *result, int mode, wg_text *text) {
    const wgmode_complex neff = wgmode_result_mode(result, mode)->neff;
    const double values[] = {wgmode_result_summary(result)->wavelength_um, neff.re, neff.im};
    wg_text_print(text, "%d", mode);
    for (int k = 0; k < 3; k++) {
        wg_text_print(text, ",");
        wg_add_real(text, values[k], "nan");
    }
}

/* Adding 0 turns -0 into 0. */
static void add_complex(wg_text *text, double complex value) {
    wg_text_print(text, ",%.10g,%.10g", creal(value) + 0.0, cimag(value) + 0.0);
}

static void add_point(const wg_export *plan, size_t point, int mode, wg_text *text) {
    double position[2];
    wg_sample sample;
    wg_export_position(plan, point, position);
    const int region = wg_export_sample(plan, point, mode, 1, &sample);
    wg_text_print(text, ",%.15g,%.15g", position[0] + 0.0, position[1] + 0.0);
    if (plan->is_line)
        wg_text_print(text, ",%.15g", plan->length[point]);
    wg_text_print(text, ",%d", region);
    add_complex(text, sample.index);
    for (int k = 0; k < 6; k++)
        add_complex(text, k < 3 ? sample.E[k] : sample.H[k - 3]);
    wg_text_add(text, "\n", 1);
}

wgmode_status wg_export_text(const wg_export *plan, bool (*take)(const char *text, void *context), void *context,
                             wgmode_error *error) {
    wg_text text = {0}, start = {0};
    add_head(plan, &text);
    bool going = true;
    for (int mode = 0; going && mode < plan->mode_count; mode++) {
        start.length = 0;
        add_mode(plan->result, plan->modes[mode], &start);
        for (size_t point = 0; going && point < plan->point_count; point++) {
            wg_text_add(&text, wg_text_string(&start), start.length);
            add_point(plan, point, mode, &text);
            going = !text.failed && !start.failed;
            if (going && (text.length >= PIECE_BYTES || point + 1 == plan->point_count)) {
                going = take(wg_text_string(&text), context);
                text.length = 0;
            }
        }
    }
    const bool failed = text.failed || start.failed;
    wg_text_release(&text);
    wg_text_release(&start);
    return failed ? WG_NO_MEMORY(error) : WGMODE_OK;
}

typedef struct {
    const wg_export *plan;
    const char *path;
    int descriptor, failure; /* an errno, or 0 */
} destination;

static bool write_piece(const char *text, void *context) {
    destination *to = context;
    if (dprintf(to->descriptor, "%s", text) < 0)
        to->failure = errno;
    return to->failure == 0;
}

static wgmode_status write_draft(int draft, void *context, wgmode_error *error) {
    destination *to = context;
    to->descriptor = draft;
    const wgmode_status status = wg_export_text(to->plan, write_piece, to, error);
    return status == WGMODE_OK && to->failure ? wg_cannot_write(to->path, to->failure, error) : status;
}

wgmode_status wg_export_csv(const wg_export *plan, const char *path, wgmode_error *error) {
    return wg_replace_through(path, NULL, write_draft, &(destination){.plan = plan, .path = path}, error);
}
