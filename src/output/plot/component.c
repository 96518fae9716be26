#include "output/plot/component.h"

#include "base/dense.h"

#include <math.h>

const char *const wg_component_choices =
    "intensity, E, H, or one of Ex, Ey, Ez, Hx, Hy and Hz, which may end in _re, _im or _abs";

bool wg_component_parse(const char *name, wg_component *component) {
    static const char *const axes[] = {"x", "y", "z"};
    static const char *const parts[] = {
        [WG_LARGER_PART] = "", [WG_REAL_PART] = "_re", [WG_IMAGINARY_PART] = "_im", [WG_MAGNITUDE] = "_abs"};
    *component = (wg_component){'S', 2, WG_REAL_PART};
    if (wg_same_letters(name, "intensity") || wg_same_letters(name, "Sz"))
        return true;
    if (!wg_after_prefix(name, "E") && !wg_after_prefix(name, "H"))
        return false;
    *component = (wg_component){wg_after_prefix(name, "E") ? 'E' : 'H', -1, WG_MAGNITUDE};
    for (int axis = 0; axis < 3; axis++)
        for (int part = 0; part <= WG_MAGNITUDE; part++) {
            const char *rest = wg_after_prefix(name + 1, axes[axis]);
            if (rest && wg_same_letters(rest, parts[part])) {
                *component = (wg_component){component->field, axis, (wg_part)part};
                return true;
            }
        }
    return !name[1] || wg_same_letters(name + 1, "_abs");
}

double complex wg_component_value(wg_component component, const wg_sample *sample) {
    const double complex *E = sample->E, *H = sample->H, *field = component.field == 'E' ? E : H;
    if (component.field == 'S')
        return 0.5e-12 * creal(E[0] * conj(H[1]) - E[1] * conj(H[0]));
    if (component.axis >= 0)
        return 1e-6 * field[component.axis];
    return 1e-6 * sqrt(wg_abs2(field[0]) + wg_abs2(field[1]) + wg_abs2(field[2]));
}

const char *wg_component_name(wg_canvas *canvas, wg_component component) {
    const char *symbol = wg_words(canvas, WG_ITALIC("%c") WG_SUB("%.*s"), component.field, component.axis >= 0,
                                  &"xyz"[component.axis >= 0 ? component.axis : 0]);
    if (component.part == WG_MAGNITUDE)
        return wg_words(canvas, "|%s|", symbol);
    if (component.field == 'S')
        return symbol;
    return wg_words(canvas, "%s %s", component.part == WG_IMAGINARY_PART ? "Im" : "Re", symbol);
}

const char *wg_component_unit(wg_component component) {
    return component.field == 'S' ? "W/µm²" : component.field == 'E' ? "V/µm" : "A/µm";
}
