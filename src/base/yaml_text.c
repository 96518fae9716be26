/* Reading a YAML file, and checking it against the limits before a loader builds anything from it. libyaml takes
 * quadratic time in the depth, the anchors and the directives, and an alias multiplies the work of whoever reads on. */
#include "base/error.h"
#include "base/pool.h"
#include "base/text_file.h"

#include <string.h>
#include <yaml.h>

enum { MAX_MEGABYTES = 16, MAX_DEPTH = 32, MAX_NODES = 20000, MAX_ANCHORS = 100, MAX_DIRECTIVES = 100 };

typedef struct {
    size_t nodes, bytes;
} amount;

typedef struct {
    const char *name;
    amount size; /* while it is open, the total before it */
    bool is_open;
} anchor;

typedef struct {
    const char *path;
    wgmode_error *error;
    wg_pool pool;
    size_t line;
    amount total; /* with the aliases expanded */
    anchor anchors[MAX_ANCHORS];
    anchor *open[MAX_DEPTH + 1]; /* of each node that has begun; null for one without */
    int anchor_count, depth, documents;
} survey;

static wgmode_status refuse(const survey *s, const char *fault) {
    return WG_FAIL(s->error, WGMODE_BAD_ARGUMENT, "%.300s, line %zu: %s", s->path, s->line, fault);
}

static wgmode_status refuse_excess(const survey *s, int limit, const char *what) {
    return WG_FAIL(s->error, WGMODE_BAD_ARGUMENT, "%.300s, line %zu: past the limit of %d %s; simplify the file",
                   s->path, s->line, limit, what);
}

static anchor *find_anchor(survey *s, const yaml_char_t *name) {
    for (int k = 0; k < s->anchor_count; k++)
        if (strcmp(s->anchors[k].name, (const char *)name) == 0)
            return &s->anchors[k];
    return NULL;
}

static wgmode_status count(survey *s, amount more) {
    s->total.nodes += more.nodes;
    s->total.bytes += more.bytes;
    if (s->total.nodes > MAX_NODES)
        return refuse_excess(s, MAX_NODES, "keys and values, with aliases written out");
    if (s->total.bytes > (size_t)MAX_MEGABYTES << 20)
        return refuse_excess(s, MAX_MEGABYTES, "MB, with aliases written out");
    return WGMODE_OK;
}

static wgmode_status begin_node(survey *s, const yaml_char_t *name, size_t bytes) {
    anchor *own = NULL;
    if (name) {
        if (find_anchor(s, name))
            return refuse(s, "this anchor is there twice; rename one");
        if (s->anchor_count == MAX_ANCHORS)
            return refuse_excess(s, MAX_ANCHORS, "anchors");
        own = &s->anchors[s->anchor_count++];
        *own = (anchor){wg_pool_print(&s->pool, "%s", (const char *)name), s->total, true};
        if (!own->name)
            return WG_NO_MEMORY(s->error);
    }
    s->open[s->depth++] = own;
    return count(s, (amount){1, bytes});
}

static wgmode_status begin_collection(survey *s, const yaml_char_t *name) {
    return s->depth == MAX_DEPTH ? refuse_excess(s, MAX_DEPTH, "levels of nesting") : begin_node(s, name, 0);
}

static wgmode_status end_node(survey *s) {
    anchor *own = s->depth > 0 ? s->open[--s->depth] : NULL;
    if (own)
        *own = (anchor){own->name, {s->total.nodes - own->size.nodes, s->total.bytes - own->size.bytes}, false};
    return WGMODE_OK;
}

static wgmode_status take_alias(survey *s, const yaml_char_t *name) {
    const anchor *meant = find_anchor(s, name);
    if (!meant)
        return refuse(s, "this alias has no anchor before it; quote a value that starts with *");
    return meant->is_open ? refuse(s, "this alias stands for something that holds it; write the values out")
                          : count(s, meant->size);
}

static wgmode_status take_event(survey *s, const yaml_event_t *event) {
    s->line = event->start_mark.line + 1;
    switch (event->type) {
    case YAML_DOCUMENT_START_EVENT:
        s->documents++;
        return WGMODE_OK;
    case YAML_ALIAS_EVENT:
        return take_alias(s, event->data.alias.anchor);
    case YAML_SCALAR_EVENT:
        if (s->documents > 1 && event->data.scalar.length > 0)
            return refuse(s, "a second document; keep one");
        if (strlen((const char *)event->data.scalar.value) != event->data.scalar.length)
            return refuse(s, "this value holds a null character; remove it");
        WG_TRY(begin_node(s, event->data.scalar.anchor, event->data.scalar.length));
        return end_node(s);
    case YAML_SEQUENCE_START_EVENT:
        return begin_collection(s, event->data.sequence_start.anchor);
    case YAML_MAPPING_START_EVENT:
        return begin_collection(s, event->data.mapping_start.anchor);
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT:
        return end_node(s);
    default:
        return WGMODE_OK;
    }
}

static wgmode_status explain_syntax(survey *s, const yaml_parser_t *parser, const char *text) {
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem)
        return WG_NO_MEMORY(s->error);
    const bool by_offset = parser->error == YAML_READER_ERROR;
    const char *line = text;
    s->line = 1;
    for (const char *end; (end = strchr(line, '\n')); line = end + 1, s->line++)
        if (by_offset ? (size_t)(end - text) >= parser->problem_offset : s->line > parser->problem_mark.line)
            break;
    const char *cure = line[strspn(line, " ")] == '\t' ? "; indent with spaces, not tabs"
                       : strstr(parser->problem, "escape") || strstr(parser->problem, "hexdecimal")
                           ? "; put a value with backslashes in single quotes"
                           : "";
    return WG_FAIL(s->error, WGMODE_BAD_ARGUMENT, "%.300s, line %zu: this is not YAML: %s%s", s->path, s->line,
                   parser->problem, cure);
}

static wgmode_status check(survey *s, const wg_text *text) {
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser))
        return WG_NO_MEMORY(s->error);
    yaml_parser_set_input_string(&parser, (const unsigned char *)text->bytes, text->length);
    wgmode_status status = WGMODE_OK;
    for (bool ended = false; status == WGMODE_OK && !ended;) {
        yaml_event_t event;
        status = yaml_parser_parse(&parser, &event) ? take_event(s, &event) : explain_syntax(s, &parser, text->bytes);
        ended = event.type == YAML_STREAM_END_EVENT;
        yaml_event_delete(&event);
    }
    yaml_parser_delete(&parser);
    return status;
}

/* Text from a web page has no-break spaces where YAML needs plain ones: in indents, and after a colon, dash or comma.
 * YAML also breaks lines at U+0085, U+2028 and U+2029. */
static wgmode_status tidy_lines(survey *s, wg_text *text) {
    char *end = text->bytes, previous = '\n';
    int directives = 0;
    s->line = 1;
    for (const char *at = text->bytes; *at;) {
        unsigned code;
        const size_t length = *at & 0x80 ? wg_utf8_decode(at, 4, &code) : 0;
        const bool is_break = length > 0 && (code == 0x85 || code == 0x2028 || code == 0x2029);
        const bool is_space = length > 0 && wg_after_space(at) && strchr("\n :-,", previous);
        if (previous == '\n' && *at == '%' && ++directives > MAX_DIRECTIVES)
            return refuse_excess(s, MAX_DIRECTIVES, "directives");
        previous = *end++ = (char)(is_break ? '\n' : is_space ? ' ' : *at);
        at += is_break || is_space ? length : 1;
        s->line += previous == '\n';
    }
    *end = '\0';
    text->length = (size_t)(end - text->bytes);
    return WGMODE_OK;
}

wgmode_status wgmode_text_read_yaml(const char *path, char **text, wgmode_error *error) {
    static const wg_text_file_kind kind = {MAX_MEGABYTES, "give a shorter YAML file", "save it as plain text", true};
    *text = NULL;
    survey s = {.path = path, .error = error};
    wg_text read = {0};
    wgmode_status status = wg_text_file_read(path, &kind, &read, error);
    if (status == WGMODE_OK)
        status = tidy_lines(&s, &read);
    if (status == WGMODE_OK)
        status = check(&s, &read);
    if (status == WGMODE_OK)
        status = wg_text_finish(&read, text, error);
    wg_pool_release(&s.pool);
    wg_text_release(&read);
    return status;
}
