#include "mesh/builder.h"

#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void wg_mesh_builder_explain(const wg_mesh_builder *builder, const char *format, ...) {
    char cause[sizeof builder->error->message];
    va_list arguments;
    va_start(arguments, format);
    wg_vformat(cause, sizeof cause, format, arguments);
    va_end(arguments);
    const char *source = builder->mesh->source;
    wg_explain(builder->error, WGMODE_BAD_INPUT, "%s%s%s", source, *source ? ": " : "", cause);
}

wg_phrase wg_mesh_builder_place(const wg_mesh_builder *builder, const double point[2]) {
    wg_phrase phrase;
    double unit = builder->mesh->unit_um;
    wg_format(phrase.text, sizeof phrase.text, "(%g, %g)", point[0] / unit, point[1] / unit);
    return phrase;
}

/* The name of the surface's first group, if it has one that fits a phrase. */
static const char *short_name(const wg_raw_mesh *raw, const wg_raw_entity *surface) {
    for (int i = 0; surface->group_count > 0 && i < raw->names.count; i++) {
        const wg_raw_name *name = &raw->names.at[i];
        if (name->dimension == 2 && name->tag == surface->groups[0] && *name->text && strlen(name->text) <= 80)
            return name->text;
    }
    return NULL;
}

wg_phrase wg_mesh_builder_element(const wg_mesh_builder *builder, int element) {
    const wg_raw_mesh *raw = builder->raw;
    const wg_raw_entity *surface = &raw->entities.at[raw->elements.at[element].entity];
    unsigned long long tag = raw->elements.at[element].tag;
    const char *name = short_name(raw, surface);
    wg_phrase phrase;
    if (raw->from_arrays)
        snprintf(phrase.text, sizeof phrase.text, "triangle %llu", tag);
    else if (name)
        snprintf(phrase.text, sizeof phrase.text, "element %llu of surface %d (%s)", tag, surface->tag, name);
    else
        snprintf(phrase.text, sizeof phrase.text, "element %llu of surface %d", tag, surface->tag);
    return phrase;
}

const char *wg_mesh_builder_cure_for_joins(const wg_mesh_builder *builder) {
    if (builder->raw->from_arrays)
        return "Triangles may meet only along whole sides or at corners, and must share the nodes there";
    return "Join the surfaces before meshing: BooleanFragments{ Surface{:}; Delete; }{} with OpenCASCADE; with the "
           "built-in kernel, let neighbours and holes use the same curves, or add Coherence";
}
