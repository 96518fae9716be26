#include "sweep/model.h"

#include "base/error.h"
#include "base/sized.h"
#include "guide/parameters.h"
#include "mode/options.h"
#include "sweep/mesher.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Parameters of the .geo file, with their names in the pool. */
typedef struct {
    wg_pool pool;
    wgmode_parameter *parameters;
    int count;
} shape;

struct wgmode_model {
    wgmode_model_setup setup; /* its input and parameters are in given.pool */
    shape given, meshed;
    wg_mesher mesher;
    const wgmode_mesh *mesh; /* the mesher's */
    wgmode_guide *guide;
    bool guide_is_altered; /* it holds the indices of an earlier call */
};

/* There must be room for one more. */
static void put(shape *list, wgmode_parameter parameter) {
    int k = 0;
    while (k < list->count && strcmp(list->parameters[k].name, parameter.name) != 0)
        k++;
    const char *name = wg_pool_print(&list->pool, "%s", parameter.name);
    if (!name)
        return;
    list->parameters[k] = (wgmode_parameter){name, parameter.value};
    list->count += k == list->count;
}

static bool same_shape(const shape *a, const shape *b) {
    bool same = a->count == b->count;
    for (int k = 0; same && k < a->count; k++)
        same = strcmp(a->parameters[k].name, b->parameters[k].name) == 0 &&
               a->parameters[k].value == b->parameters[k].value;
    return same;
}

static wgmode_status check_list(const wgmode_parameter *parameters, int count, wgmode_error *error) {
    if (count < 0 || (count > 0 && !parameters))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the parameters are null, or their count is negative");
    for (int k = 0; k < count; k++) {
        if (!parameters[k].name || !isfinite(parameters[k].value))
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "each parameter needs a name and a finite value");
        for (int earlier = 0; earlier < k; earlier++)
            if (strcmp(parameters[earlier].name, parameters[k].name) == 0 &&
                parameters[earlier].value != parameters[k].value)
                return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "'%.200s' is given two values; keep one",
                               parameters[k].name);
    }
    return WGMODE_OK;
}

wgmode_status wgmode_model_create(const wgmode_model_setup *setup, wgmode_model **model, wgmode_error *error) {
    if (model)
        *model = NULL;
    wgmode_model_setup whole = WGMODE_MODEL_SETUP_INIT;
    WG_TRY(wg_read_sized(setup, offsetof(wgmode_model_setup, unit_um), "WGMODE_MODEL_SETUP_INIT", &whole, error));
    setup = &whole;
    if (!model || !setup->input)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "wgmode_model_create needs a setup from WGMODE_MODEL_SETUP_INIT, with an input, and a place for "
                       "the model");
    WG_TRY(check_list(setup->parameters, setup->parameter_count, error));
    wgmode_model *created = calloc(1, sizeof *created);
    if (!created)
        return WG_NO_MEMORY(error);
    shape *given = &created->given;
    if (WG_TAKE(&given->pool, given->parameters, setup->parameter_count))
        for (int k = 0; k < setup->parameter_count; k++)
            put(given, setup->parameters[k]);
    created->setup = *setup;
    created->setup.input = wg_pool_print(&given->pool, "%s", setup->input);
    created->setup.parameters = given->parameters;
    created->setup.parameter_count = given->count;
    if (given->pool.failed) {
        wgmode_model_free(created);
        return WG_NO_MEMORY(error);
    }
    *model = created;
    return WGMODE_OK;
}

static void drop_guide(wgmode_model *model) {
    wgmode_guide_free(model->guide);
    model->guide = NULL;
    model->guide_is_altered = false;
}

static void drop_mesh(wgmode_model *model) {
    drop_guide(model);
    model->mesh = NULL;
    wg_pool_release(&model->meshed.pool);
}

void wgmode_model_free(wgmode_model *model) {
    if (!model)
        return;
    drop_mesh(model);
    wg_mesher_release(&model->mesher);
    wg_pool_release(&model->given.pool);
    free(model);
}

/* Without a tolerance the mesh decides the digits, so it must not depend on the calls before. */
static wgmode_status provide_mesh(wgmode_model *model, const wgmode_parameter *parameters, int count, bool may_move,
                                  wgmode_error *error) {
    shape wanted = {0};
    if (WG_TAKE(&wanted.pool, wanted.parameters, model->given.count + count)) {
        for (int k = 0; k < model->given.count; k++)
            put(&wanted, model->given.parameters[k]);
        for (int k = 0; k < count; k++)
            if (wg_parameter_kind_of(parameters[k].name) == WG_BY_SHAPE)
                put(&wanted, parameters[k]);
    }
    bool failed = wanted.pool.failed;
    if (failed || (model->mesh && same_shape(&wanted, &model->meshed))) {
        wg_pool_release(&wanted.pool);
        return failed ? WG_NO_MEMORY(error) : WGMODE_OK;
    }
    drop_mesh(model);
    model->meshed = wanted;
    if (!may_move)
        wg_mesher_release(&model->mesher);
    return wg_mesher_provide(&model->mesher, model->setup.input, model->setup.unit_um, wanted.parameters, wanted.count,
                             &model->mesh, error);
}

static wgmode_status provide_guide(wgmode_model *model, wgmode_error *error) {
    if (model->guide && !model->guide_is_altered)
        return WGMODE_OK;
    drop_guide(model);
    WG_TRY(wgmode_guide_create(model->mesh, &model->guide, error));
    if (!model->setup.set_up)
        return WGMODE_OK;
    wgmode_error cause = {0};
    wgmode_status status = model->setup.set_up(model->guide, model->setup.context, &cause);
    if (status == WGMODE_OK)
        return WGMODE_OK;
    drop_guide(model);
    return WG_FAIL(error, status, "%s", cause.message);
}

static wgmode_status apply_to_options(const wgmode_parameter *parameter, wgmode_options *options, wgmode_error *error) {
    wg_parameter_kind kind = wg_parameter_kind_of(parameter->name);
    if (kind == WG_BY_RADIUS && parameter->value == 0)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "a bend radius cannot be 0; leave it out for a straight guide");
    if (kind == WG_BY_WAVELENGTH && parameter->value <= 0)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the wavelength must be a positive length");
    if (kind == WG_BY_RADIUS)
        options->bend_radius_um = parameter->value;
    if (kind == WG_BY_WAVELENGTH)
        options->wavelength_um = parameter->value;
    return WGMODE_OK;
}

wgmode_status wg_model_pose(wgmode_model *model, const wgmode_options *options, const wgmode_parameter *parameters,
                            int count, wg_posed *posed, wgmode_error *error) {
    if (!model)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the model is null");
    WG_TRY(check_list(parameters, count, error));
    /* The caller's own values are kept, since reading fills in defaults that cannot be read a second time. */
    WG_TRY(wg_options_read(options, &posed->options, error));
    posed->options = (wgmode_options)WGMODE_OPTIONS_INIT;
    if (options)
        memcpy(&posed->options, options, options->size);
    posed->options.size = sizeof posed->options;
    for (int k = 0; k < count; k++)
        WG_TRY(apply_to_options(&parameters[k], &posed->options, error));
    WG_TRY(provide_mesh(model, parameters, count, posed->options.tolerance > 0, error));
    WG_TRY(provide_guide(model, error));
    for (int k = 0; k < count; k++) {
        if (wg_parameter_kind_of(parameters[k].name) != WG_BY_INDEX)
            continue;
        model->guide_is_altered = true;
        WG_TRY(wg_guide_set_index(model->guide, parameters[k].name, parameters[k].value, posed->options.wavelength_um,
                                  error));
    }
    posed->guide = model->guide;
    return WGMODE_OK;
}

wgmode_status wgmode_model_check(wgmode_model *model, const wgmode_options *options, const wgmode_parameter *parameters,
                                 int count, wgmode_error *error) {
    wg_posed posed;
    return wg_model_pose(model, options, parameters, count, &posed, error);
}

wgmode_status wgmode_model_solve(wgmode_model *model, const wgmode_options *options, const wgmode_parameter *parameters,
                                 int count, wgmode_result **result, wgmode_error *error) {
    if (result)
        *result = NULL;
    wg_posed posed;
    WG_TRY(wg_model_pose(model, options, parameters, count, &posed, error));
    return wgmode_solve(posed.guide, &posed.options, result, error);
}
