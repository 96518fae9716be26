/* The YAML files of refractiveindex.info. */
#include "base/error.h"
#include "base/text.h"
#include "material/substance.h"

#include <stdlib.h>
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
        if (wg_same_letters(text_of(yaml_document_get_node(&file->document, pair->key)), key))
            return yaml_document_get_node(&file->document, pair->value);
    return NULL;
}

/* YAML's loaders disagree on which of two equal keys counts. */
static wgmode_status refuse_repeats(material_file *file, const yaml_node_t *map) {
    static const char *const keys[] = {"data", "type", "coefficients", "wavelength_range", "range"};
    for (size_t k = 0; map && map->type == YAML_MAPPING_NODE && k < sizeof keys / sizeof *keys; k++) {
        int count = 0;
        for (const yaml_node_pair_t *pair = map->data.mapping.pairs.start; pair < map->data.mapping.pairs.top; pair++) {
            const yaml_node_t *key = yaml_document_get_node(&file->document, pair->key);
            if (wg_same_letters(text_of(key), keys[k]) && ++count > 1)
                return WG_FAIL(file->error, WGMODE_BAD_INPUT,
                               "%s, line %zu: '%s' is there twice; keep one, or start a new entry with a dash",
                               file->path, key->start_mark.line + 1, text_of(key));
        }
    }
    return WGMODE_OK;
}

/* On one line, without HTML tags. */
static const char *plain_text(const char *html, wg_pool *pool) {
    char *text = wg_pool_print(pool, "%s", html), *end = text;
    for (const char *last_tag_end = strrchr(html, '>'); text && *html; html++) {
        bool is_tag = *html == '<' && (html[1] == '/' || html[1] >= 'A') && last_tag_end && html < last_tag_end;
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

/* Null unless the type is a table's. */
static const char *tabulated_columns(const char *type) {
    static const char *const kinds[] = {"n", "k", "nk"};
    const char *rest = wg_after_prefix(type, "tabulated");
    for (size_t k = 0; rest && k < sizeof kinds / sizeof *kinds; k++)
        if (wg_same_letters(wg_skip_spaces(rest), kinds[k]))
            return kinds[k];
    return NULL;
}

static wgmode_status read_entry(material_file *file, const yaml_node_t *entry, wg_dispersion *dispersion) {
    WG_TRY(refuse_repeats(file, entry));
    char *type = wg_pool_print(file->pool, "%.100s", text_of(member(file, entry, "type")));
    if (!type)
        return WG_NO_MEMORY(file->error);
    wgmode_text_trim(type);
    const char *number = wg_after_prefix(type, "formula"), *columns = tabulated_columns(type), *fault;
    number = number ? wg_skip_spaces(number) : NULL;
    size_t line = entry->start_mark.line + 1;
    if (number && *number >= '1' && *number <= '9' && !number[1]) {
        const yaml_node_t *range = member(file, entry, "wavelength_range");
        fault = wg_dispersion_set_formula(dispersion, *number - '0', text_of(member(file, entry, "coefficients")),
                                          text_of(range ? range : member(file, entry, "range")));
    } else if (columns) {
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
    WG_TRY(refuse_repeats(file, root));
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

/* The text has been parsed once, so only memory can fail. */
static bool load(const char *text, yaml_document_t *document) {
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser))
        return false;
    yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));
    const bool loaded = yaml_parser_load(&parser, document);
    yaml_parser_delete(&parser);
    return loaded;
}

wgmode_status wg_read_material_file(const char *path, wg_pool *pool, wg_substance *substance, wgmode_error *error) {
    char *text;
    wgmode_status status = wgmode_text_read_yaml(path, &text, error);
    if (status == WGMODE_BAD_ARGUMENT)
        status = WGMODE_BAD_INPUT;
    if (status != WGMODE_OK) {
        if (error)
            error->status = status;
        return status;
    }
    material_file file = {.path = path, .pool = pool, .error = error};
    const bool loaded = load(text, &file.document);
    free(text);
    if (!loaded)
        return WG_NO_MEMORY(error);
    status = read_document(&file, substance);
    yaml_document_delete(&file.document);
    return status;
}
