#include "material/material.h"

#include "base/error.h"
#include "base/number.h"
#include "base/pool.h"
#include "base/text.h"
#include "material/constant.h"

#include <math.h>
#include <stdlib.h>

struct wg_material {
    wg_pool pool;
    const char *text;
    wg_tensor tensor;
};

typedef wgmode_status tensor_reader(const char *text, const char *rest, wg_tensor *tensor, wgmode_error *error);

/* The forms of a SPEC that start with a prefix. One without is an index. */
typedef struct {
    const char *prefix;
    tensor_reader *read;
} spec_form;

static const spec_form forms[] = {{"n:", wg_tensor_from_indices}, {"eps:", wg_tensor_from_entries}};

static const spec_form *find_form(const char *spec) {
    for (size_t k = 0; k < sizeof forms / sizeof *forms; k++)
        if (wg_after_prefix(spec, forms[k].prefix))
            return &forms[k];
    return NULL;
}

static wgmode_status create(tensor_reader *read, const char *text, const char *rest, wg_material **material,
                            wgmode_error *error) {
    *material = NULL;
    wg_tensor tensor;
    WG_TRY(read(text, rest, &tensor, error));
    wg_material *created = calloc(1, sizeof *created);
    if (!created)
        return WG_NO_MEMORY(error);
    created->tensor = tensor;
    created->text = wg_pool_print(&created->pool, "%s", text);
    if (!created->text) {
        wg_material_free(created);
        return WG_NO_MEMORY(error);
    }
    *material = created;
    return WGMODE_OK;
}

wgmode_status wg_material_parse(const char *spec, wg_material **material, wgmode_error *error) {
    spec = wg_skip_spaces(spec);
    const spec_form *form = find_form(spec);
    if (form)
        return create(form->read, spec, wg_after_prefix(spec, form->prefix), material, error);
    return create(wg_tensor_from_indices, spec, spec, material, error);
}

wgmode_status wg_material_parse_mu(const char *values, wg_material **material, wgmode_error *error) {
    values = wg_skip_spaces(values);
    return create(wg_tensor_from_entries, values, values, material, error);
}

void wg_material_free(wg_material *material) {
    if (!material)
        return;
    wg_pool_release(&material->pool);
    free(material);
}

bool wg_is_material_spec(const char *text) {
    double complex values[9];
    return find_form(wg_skip_spaces(text)) || wg_read_list(text, 9, values) > 0;
}

const wg_material *wg_material_vacuum(void) {
    static const wg_material vacuum = {.text = "1", .tensor = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}};
    return &vacuum;
}

const char *wg_material_text(const wg_material *material) {
    return material->text;
}

/* To rounding, so that 1.1 and eps:1.21 are one material. */
bool wg_material_equal(const wg_material *a, const wg_material *b) {
    for (int k = 0; k < 9; k++) {
        double complex first = a->tensor.at[k / 3][k % 3], second = b->tensor.at[k / 3][k % 3];
        if (cabs(first - second) > 1e-15 * cabs(first))
            return false;
    }
    return true;
}

wg_tensor wg_material_at(const wg_material *material, double wavelength_um, const double position_um[2]) {
    (void)wavelength_um;
    (void)position_um;
    return material->tensor;
}

/* A passive medium has a positive semi-definite L = (T - T^H) / 2i: no principal minor of L is negative. */
bool wg_has_gain(const wg_tensor *tensor) {
    wg_tensor loss;
    double size = 0;
    for (int k = 0; k < 9; k++) {
        int row = k / 3, column = k % 3;
        loss.at[row][column] = -0.5 * I * (tensor->at[row][column] - conj(tensor->at[column][row]));
        size = fmax(size, cabs(loss.at[row][column]));
    }
    const double rounding = 1e-12;
    for (int k = 0; k < 3; k++) {
        int next = (k + 1) % 3;
        double minor = creal(loss.at[k][k] * loss.at[next][next] - loss.at[k][next] * loss.at[next][k]);
        if (creal(loss.at[k][k]) < 0 || minor < -rounding * size * size)
            return true;
    }
    return creal(wg_tensor_determinant(&loss)) < -rounding * size * size * size;
}
