/* The YAML files of refractiveindex.info. */
#include "base/error.h"
#include "base/text.h"
#include "material/substance.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <yaml.h>

typedef struct {
    const char *path;
    yaml_document_t document;
    wg_pool *pool;
    wgmode_error *error;
} material_file;

/* "" for anything but a scalar. */
static const char *text_of(const yaml_node_t *node) {
    return node && node->type == YAML_SCALAR_NODE ? (const char *)node->data.scalar.value : "";
}

static yaml_node_t *member(material_file *file, const yaml_node_t *map, const char *key) {
    if (!map || map->type != YAML_MAPPING_NODE)
        return NULL;
    for (const yaml_node_pair_t *pair = map->data.mapping.pairs.start; pair < map->data.mapping.pairs.top; pair++)
        if (strcmp(text_of(yaml_document_get_node(&file->document, pair->key)), key) == 0)
            return yaml_document_get_node(&file->document, pair->value);
    return NULL;
}

/* On one line, without HTML tags. */
static const char *plain_text(const char *html, wg_pool *pool) {
    char *text = wg_pool_print(pool, "%s", html), *end = text;
    for (; text && *html; html++) {
        bool is_tag = *html == '<' && (html[1] == '/' || html[1] >= 'A') && strchr(html, '>');
        if (is_tag)
            html = strchr(html, '>');
        else if (!strchr(" \t\r\n", *html))
            *end++ = *html;
        else if (end > text && end[-1] != ' ')
            *end++ = ' ';
    }
    if (text)
        end[end > text && end[-1] == ' ' ? -1 : 0] = '\0';
    return text;
}

static wgmode_status read_entry(material_file *file, const yaml_node_t *entry, wg_dispersion *dispersion) {
    const char *type = text_of(member(file, entry, "type")), *fault;
    const char *number = wg_after_prefix(type, "formula "), *columns = wg_after_prefix(type, "tabulated ");
    size_t line = entry->start_mark.line + 1;
    if (number && *number >= '1' && *number <= '9' && !number[1]) {
        const yaml_node_t *range = member(file, entry, "wavelength_range");
        fault = wg_dispersion_set_formula(dispersion, *number - '0', text_of(member(file, entry, "coefficients")),
                                          text_of(range ? range : member(file, entry, "range")));
    } else if (columns && (!strcmp(columns, "n") || !strcmp(columns, "k") || !strcmp(columns, "nk"))) {
        const yaml_node_t *data = member(file, entry, "data");
        int row;
        fault = wg_dispersion_add_table(dispersion, columns, text_of(data), file->pool, &row);
        if (*text_of(data) && data->data.scalar.style == YAML_LITERAL_SCALAR_STYLE)
            line = data->start_mark.line + 2 + (size_t)row;
    } else {
        return WG_FAIL(file->error, WGMODE_BAD_INPUT,
                       "%s, line %zu: the type '%.100s' gives no refractive index; it must be formula 1 to 9, or "
                       "tabulated n, k or nk",
                       file->path, line, type);
    }
    return fault ? WG_FAIL(file->error, WGMODE_BAD_INPUT, "%s, line %zu: %s", file->path, line, fault) : WGMODE_OK;
}

static wgmode_status read_document(material_file *file, wg_substance *substance) {
    const yaml_node_t *root = yaml_document_get_root_node(&file->document), *data = member(file, root, "DATA");
    if (!data || data->type != YAML_SEQUENCE_NODE)
        return WG_FAIL(file->error, WGMODE_BAD_INPUT,
                       "%s has no list called DATA: give the full database record from refractiveindex.info",
                       file->path);
    wg_dispersion *index = &substance->indices[0];
    for (const yaml_node_item_t *item = data->data.sequence.items.start; item < data->data.sequence.items.top; item++)
        WG_TRY(read_entry(file, yaml_document_get_node(&file->document, *item), index));
    substance->count = 1;
    substance->name = wg_pool_print(file->pool, "%s", file->path);
    substance->description = plain_text(text_of(member(file, root, "COMMENTS")), file->pool);
    substance->source = plain_text(text_of(member(file, root, "REFERENCES")), file->pool);
    if (file->pool->failed)
        return WG_NO_MEMORY(file->error);
    if (!index->formula && index->n.count == 0)
        return WG_FAIL(file->error, WGMODE_BAD_INPUT, "%s gives no n: add a formula or a tabulated n to its DATA",
                       file->path);
    return WGMODE_OK;
}

static wgmode_status cannot_read(const char *path, wgmode_error *error) {
    char reason[128] = "";
    strerror_r(errno, reason, sizeof reason);
    return WG_FAIL(error, WGMODE_BAD_INPUT, "cannot read the material %s: %s", path, reason);
}

static wgmode_status load(material_file *file, FILE *stream) {
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser))
        return WG_NO_MEMORY(file->error);
    yaml_parser_set_input_file(&parser, stream);
    wgmode_status status;
    if (yaml_parser_load(&parser, &file->document))
        status = WGMODE_OK;
    else if (ferror(stream))
        status = cannot_read(file->path, file->error);
    else if (parser.error == YAML_MEMORY_ERROR)
        status = WG_NO_MEMORY(file->error);
    else if (parser.error == YAML_READER_ERROR)
        status = WG_FAIL(file->error, WGMODE_BAD_INPUT, "%s, byte %zu: %s; save it as UTF-8 text", file->path,
                         parser.problem_offset, parser.problem);
    else
        status = WG_FAIL(file->error, WGMODE_BAD_INPUT, "%s, line %zu: this is not YAML: %s", file->path,
                         parser.problem_mark.line + 1, parser.problem);
    yaml_parser_delete(&parser);
    return status;
}

wgmode_status wg_read_material_file(const char *path, wg_pool *pool, wg_substance *substance, wgmode_error *error) {
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return cannot_read(path, error);
    material_file file = {.path = path, .pool = pool, .error = error};
    wgmode_status status = load(&file, stream);
    fclose(stream);
    if (status != WGMODE_OK)
        return status;
    status = read_document(&file, substance);
    yaml_document_delete(&file.document);
    return status;
}
