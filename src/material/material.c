#include "material/material.h"

#include "base/dense.h"
#include "base/error.h"
#include "base/number.h"
#include "base/pool.h"
#include "base/text.h"
#include "material/expression.h"
#include "material/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct wg_material {
    wg_pool pool;
    const char *text;
    wg_material_traits traits;
    wg_values values; /* their meaning and count; the numbers too, unless an expression or a map gives them */
    wg_expression *expression;
};

/* `rest` is what follows the prefix, within the material's own text. */
typedef wgmode_status spec_reader(wg_material *material, const char *rest, wgmode_error *error);

static wgmode_status read_numbers(wg_material *material, const char *rest, wgmode_error *error) {
    (void)error;
    material->values.count = wg_read_list(rest, WG_MAX_VALUES, material->values.of);
    return WGMODE_OK;
}

static wgmode_status read_numbers_or_expression(wg_material *material, const char *rest, wgmode_error *error) {
    WG_TRY(read_numbers(material, rest, error));
    if (material->values.count > 0 || !rest[strspn(rest, "0123456789., ")])
        return WGMODE_OK;
    WG_TRY(wg_expression_parse(material->text, rest, &material->pool, &material->expression, error));
    wg_expression_facts facts = wg_expression_facts_of(material->expression);
    material->values.count = facts.count;
    material->traits.graded = facts.uses_position;
    material->traits.dispersive = facts.uses_wavelength;
    material->traits.may_jump = facts.uses_position && facts.may_jump;
    return WGMODE_OK;
}

static wgmode_status read_map(wg_material *material, const char *rest, wgmode_error *error) {
    material->values.count = 1;
    material->traits.graded = true;
    return wg_map_read(wg_skip_spaces(rest), &material->pool, &material->traits.map, error);
}

static wgmode_status read_substance(wg_material *material, const char *rest, wgmode_error *error) {
    wg_substance *substance;
    WG_TRY(wg_substance_read(rest, &material->pool, &substance, error));
    material->text = substance->name;
    material->values = (wg_values){substance->count == 2 ? WG_UNIAXIAL : WG_INDICES,
                                   substance->count,
                                   {wg_dispersion_at(&substance->indices[0], 1)}};
    material->traits.uniaxial = substance->count == 2;
    /* Air alone is the same at every wavelength. */
    material->traits.dispersive = isfinite(substance->indices[0].range[1]);
    material->traits.substance = substance;
    return WGMODE_OK;
}

typedef struct {
    const char *prefix;
    wg_meaning meaning;
    spec_reader *read;
} spec_form;

static const spec_form forms[] = {{"n:", WG_INDICES, read_numbers_or_expression},
                                  {"eps:", WG_ENTRIES, read_numbers_or_expression},
                                  {"uniaxial:", WG_UNIAXIAL, read_numbers_or_expression},
                                  {"map:", WG_INDICES, read_map}};
static const spec_form bare_index = {"", WG_INDICES, read_numbers};
static const spec_form named = {"", WG_INDICES, read_substance};
static const spec_form permeability = {"", WG_ENTRIES, read_numbers_or_expression};

static const spec_form *find_form(const char *spec) {
    for (size_t k = 0; k < sizeof forms / sizeof *forms; k++)
        if (wg_after_prefix(spec, forms[k].prefix))
            return &forms[k];
    return wg_is_substance(spec) ? &named : NULL;
}

static bool is_constant(const wg_material *material) {
    return !material->traits.graded && !material->traits.dispersive;
}

static wgmode_status fill(wg_material *material, const spec_form *form, const char *text, wgmode_error *error) {
    material->text = wg_pool_print(&material->pool, "%s", text);
    if (!material->text)
        return WG_NO_MEMORY(error);
    const char *rest = material->text + strlen(form->prefix);
    material->values.meaning = form->meaning;
    material->traits = (wg_material_traits){.uniaxial = form->meaning == WG_UNIAXIAL, .axis = {0, 0, 1}};
    WG_TRY(form->read(material, rest, error));
    WG_TRY(wg_values_check_count(&material->values, text, error));
    wg_tensor tensor;
    const char *fault = is_constant(material) ? wg_material_try(material, 1, (const double[2]){0}, &tensor) : NULL;
    if (fault && form->meaning == WG_INDICES && creal(material->values.of[0]) < 0)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "'%.200s' %s; if it is a permittivity, write eps:%.200s", text,
                       fault, rest);
    return fault ? WG_FAIL(error, WGMODE_BAD_ARGUMENT, "'%.200s' %s", text, fault) : WGMODE_OK;
}

static wgmode_status create(const spec_form *form, const char *text, wg_material **material, wgmode_error *error) {
    *material = calloc(1, sizeof **material);
    if (!*material)
        return WG_NO_MEMORY(error);
    wgmode_status status = fill(*material, form, text, error);
    if (status != WGMODE_OK) {
        wg_material_free(*material);
        *material = NULL;
    }
    return status;
}

wgmode_status wg_material_parse(const char *spec, wg_material **material, wgmode_error *error) {
    spec = wg_skip_spaces(spec);
    const spec_form *form = find_form(spec);
    /* A misspelt name is refused as a name, with the suggestion. */
    if (!form && wg_library_hint(spec).text[0])
        form = &named;
    return create(form ? form : &bare_index, spec, material, error);
}

wgmode_status wg_material_parse_mu(const char *values, wg_material **material, wgmode_error *error) {
    return create(&permeability, wg_skip_spaces(values), material, error);
}

void wg_material_free(wg_material *material) {
    if (!material)
        return;
    wg_pool_release(&material->pool);
    free(material);
}

const wg_material *wg_material_copy(const wg_material *material, const double *axis, wg_pool *pool) {
    wg_material *copy;
    if (!WG_COPY(pool, copy, material, 1))
        return NULL;
    copy->pool = (wg_pool){0};
    copy->text = wg_pool_print(pool, "%s", material->text);
    if (material->traits.uniaxial)
        memcpy(copy->traits.axis, axis, sizeof copy->traits.axis);
    if (material->traits.map)
        copy->traits.map = wg_map_copy(material->traits.map, pool);
    if (material->traits.substance)
        copy->traits.substance = wg_substance_copy(material->traits.substance, pool);
    if (material->expression)
        copy->expression = wg_expression_copy(material->expression, pool);
    return pool->failed ? NULL : copy;
}

static wgmode_status restore_expression(const wg_material_record *record, wg_pool *pool, const wg_material **material,
                                        wgmode_error *error) {
    const spec_form *form = record->is_mu ? &permeability : find_form(record->text);
    if (!form || form->read != read_numbers_or_expression || (form->meaning == WG_UNIAXIAL) != (record->axis != NULL))
        return WG_FAIL(error, WGMODE_BAD_INPUT, "'%.200s' is not an expression", record->text);
    wg_material *parsed;
    WG_TRY(create(form, record->text, &parsed, error));
    const bool graded = parsed->traits.graded;
    *material = wg_material_copy(parsed, record->axis ? record->axis : parsed->traits.axis, pool);
    wg_material_free(parsed);
    if (!graded)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "'%.200s' is not graded", record->text);
    return *material ? WGMODE_OK : WG_NO_MEMORY(error);
}

wgmode_status wg_material_restore(const wg_material_record *record, wg_pool *pool, const wg_material **material,
                                  wgmode_error *error) {
    if (!record->tensor && !record->map)
        return restore_expression(record, pool, material, error);
    wg_material *made;
    if (!WG_TAKE(pool, made, 1))
        return WG_NO_MEMORY(error);
    *material = made;
    made->text = record->text;
    if (!record->tensor) {
        made->values = (wg_values){.meaning = WG_INDICES, .count = 1};
        made->traits = (wg_material_traits){.graded = true, .map = record->map};
        return WGMODE_OK;
    }
    made->values = (wg_values){.meaning = WG_ENTRIES, .count = WG_MAX_VALUES};
    memcpy(made->values.of, record->tensor->at, sizeof made->values.of);
    made->traits.uniaxial = record->axis != NULL;
    if (record->axis)
        memcpy(made->traits.axis, record->axis, sizeof made->traits.axis);
    wg_tensor tensor;
    const char *fault = wg_material_try(made, 1, (const double[2]){0}, &tensor);
    return fault ? WG_FAIL(error, WGMODE_BAD_INPUT, "'%.200s' %s", record->text, fault) : WGMODE_OK;
}

bool wg_is_material_spec(const char *text) {
    double complex values[WG_MAX_VALUES];
    return find_form(wg_skip_spaces(text)) || wg_read_list(text, WG_MAX_VALUES, values) > 0;
}

const wg_material *wg_material_vacuum(void) {
    static const wg_material vacuum = {.text = "1", .values = {WG_ENTRIES, 1, {1}}};
    return &vacuum;
}

const char *wg_material_text(const wg_material *material) {
    return material->text;
}

const wg_material_traits *wg_material_traits_of(const wg_material *material) {
    return &material->traits;
}

/* Constants are compared to rounding, so that 1.1 and eps:1.21 are one material. */
bool wg_material_equal(const wg_material *a, const wg_material *b) {
    if (!is_constant(a) || !is_constant(b) || a->traits.uniaxial != b->traits.uniaxial)
        return strcmp(a->text, b->text) == 0;
    const double anywhere[2] = {0};
    wg_tensor first = wg_material_at(a, 1, anywhere), second = wg_material_at(b, 1, anywhere);
    for (int k = 0; k < 9; k++)
        if (cabs(first.at[k / 3][k % 3] - second.at[k / 3][k % 3]) > 1e-15 * cabs(first.at[k / 3][k % 3]))
            return false;
    return true;
}

static wg_tensor unknown_tensor(void) {
    wg_tensor tensor;
    for (int k = 0; k < 9; k++)
        tensor.at[k / 3][k % 3] = wg_complex(NAN, NAN);
    return tensor;
}

const char *wg_material_try(const wg_material *material, double wavelength_um, const double position_um[2],
                            wg_tensor *tensor) {
    wg_values values = material->values;
    const char *fault = NULL;
    if (material->expression)
        fault = wg_expression_evaluate(material->expression, wavelength_um, position_um, values.of);
    else if (material->traits.map)
        fault = wg_map_evaluate(material->traits.map, position_um, values.of);
    for (int k = 0; material->traits.substance && k < values.count; k++) {
        const wg_dispersion *index = &material->traits.substance->indices[k];
        values.of[k] = wg_dispersion_at(index, wavelength_um);
        if (!(creal(values.of[k]) > 0) && !wg_dispersion_covers(index, wavelength_um))
            fault = "has no index so far outside its range, which wgmode materials shows";
    }
    if (!fault)
        fault = wg_values_arrange(&values, material->traits.axis, tensor);
    if (fault)
        *tensor = unknown_tensor();
    return fault;
}

wg_tensor wg_material_at(const wg_material *material, double wavelength_um, const double position_um[2]) {
    wg_tensor tensor;
    wg_material_try(material, wavelength_um, position_um, &tensor);
    return tensor;
}

wg_tensor wg_material_throughout(const wg_material *material, double wavelength_um) {
    if (material->traits.graded)
        return unknown_tensor();
    return wg_material_at(material, wavelength_um, (const double[2]){0});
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
