#include "output/plot/lettering.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { UPRIGHT = 1, ITALIC, BOLD, SUBSCRIPT, SUPERSCRIPT };
enum { MAX_NAME_CHARACTERS = 60 };

/* Gives the width of the text, and shows it from (x, 0) if asked to. Fontconfig finds another face if need be. */
static double run_through(wg_canvas *canvas, const char *text, double size, double x, bool shows) {
    const wg_cairo *cairo = canvas->cairo;
    double width = 0;
    for (int style = UPRIGHT; *text;) {
        const size_t length = strcspn(text, "\001\002\003\004\005");
        if (length == 0) {
            style = (unsigned char)*text++;
            continue;
        }
        const char *run = wg_words(canvas, "%.*s", (int)length, text);
        cairo->select_font_face(canvas->pen, "DejaVu Sans",
                                style == ITALIC ? CAIRO_FONT_SLANT_OBLIQUE : CAIRO_FONT_SLANT_NORMAL,
                                style == BOLD ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
        cairo->set_font_size(canvas->pen, style >= SUBSCRIPT ? 0.72 * size : size);
        cairo_text_extents_t extents = {0};
        cairo->text_extents(canvas->pen, run, &extents);
        if (shows) {
            cairo->move_to(canvas->pen, x + width,
                           size * (style == SUBSCRIPT     ? 0.2
                                   : style == SUPERSCRIPT ? -0.38
                                                          : 0));
            cairo->show_text(canvas->pen, run);
            cairo->new_path(canvas->pen);
        }
        width += extents.x_advance;
        text += length;
    }
    return width;
}

double wg_text_width(wg_canvas *canvas, double size, const char *text) {
    return run_through(canvas, text, size, 0, false);
}

/* Without one, Cairo falls back on strokes of its own, which lack the minus sign and all else beyond ASCII. */
bool wg_has_font(wg_canvas *canvas) {
    const wg_cairo *cairo = canvas->cairo;
    return wg_text_width(canvas, 10, "m") > 0 &&
           cairo->scaled_font_get_type(cairo->get_scaled_font(canvas->pen)) != CAIRO_FONT_TYPE_USER;
}

void wg_write(wg_canvas *canvas, double x, double y, wg_lettering style, const char *text) {
    const wg_cairo *cairo = canvas->cairo;
    const double width = wg_text_width(canvas, style.size, text);
    const double shrink = style.room > 0 && width > style.room ? style.room / width : 1;
    cairo->save(canvas->pen);
    cairo->translate(canvas->pen, x, y);
    if (style.upwards)
        cairo->rotate(canvas->pen, -M_PI / 2);
    wg_set_colour(canvas, style.colour, 1);
    run_through(canvas, text, shrink * style.size, -style.anchor * shrink * width, true);
    cairo->restore(canvas->pen);
}

static const char *keep(wg_canvas *canvas, wg_text *text) {
    const char *kept = wg_pool_copy(&canvas->pool, wg_text_string(text), text->length + 1, 1);
    canvas->pool.failed |= text->failed;
    wg_text_release(text);
    return kept ? kept : "";
}

const char *wg_words(wg_canvas *canvas, const char *format, ...) {
    wg_text text = {0};
    va_list arguments;
    va_start(arguments, format);
    wg_text_vprint(&text, format, arguments);
    va_end(arguments);
    return keep(canvas, &text);
}

/* Cairo fails for good on Unicode's noncharacters, as on bytes that are not UTF-8. */
static bool can_be_shown(unsigned code) {
    return !wg_is_control(code) && (code & 0xfffe) != 0xfffe && (code < 0xfdd0 || code > 0xfdef);
}

const char *wg_plain(wg_canvas *canvas, const char *name) {
    wg_text text = {0};
    for (int count = 0; *name && count < MAX_NAME_CHARACTERS; count++) {
        unsigned code = 0;
        const size_t length = wg_utf8_decode(name, 4, &code);
        if (length > 0 && can_be_shown(code))
            wg_text_add(&text, name, length);
        else
            wg_text_print(&text, "\uFFFD");
        name += length > 0 ? length : 1;
    }
    if (*name)
        wg_text_print(&text, "…");
    return keep(canvas, &text);
}

const char *wg_typeset_number(wg_canvas *canvas, const char *number) {
    wg_text text = {0};
    for (; *number && *number != 'e'; number++)
        wg_text_add(&text, *number == '-' ? "−" : number, *number == '-' ? strlen("−") : 1);
    if (*number) {
        const long power = strtol(number + 1, NULL, 10);
        wg_text_print(&text, "×10" WG_SUPER("%s%ld"), power < 0 ? "−" : "", labs(power));
    }
    return keep(canvas, &text);
}
