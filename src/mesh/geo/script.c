#include "mesh/geo/script.h"

#include "base/error.h"
#include "base/spelling.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_FILES = 256, BUCKETS = 4096 };

/* ---- Tokens ---- */

typedef enum { END, WORD, STRING, OTHER } token_kind;

typedef struct {
    token_kind kind;
    const char *at; /* a string's is inside its quotes */
    int length, line;
    const char *rest;
    int rest_line;
} token;

static bool is_letter(char c) {
    return c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static const char *skip_comments(const char *at) {
    for (;;) {
        at += strspn(at, " \t\r\n\f");
        if (at[0] != '/' || (at[1] != '/' && at[1] != '*'))
            return at;
        const char *end = strstr(at + 2, at[1] == '/' ? "\n" : "*/");
        at = !end ? at + strlen(at) : end + (at[1] == '/' ? 1 : 2);
    }
}

static int count_lines(const char *from, const char *to) {
    int lines = 0;
    for (; from < to; from++)
        lines += *from == '\n';
    return lines;
}

static token after(token last) {
    const char *at = skip_comments(last.rest), *end = at + (*at != '\0');
    token next = {.kind = *at ? OTHER : END, .at = at, .line = last.rest_line + count_lines(last.rest, at)};
    if (is_letter(*at)) {
        next.kind = WORD;
        while (is_letter(*end) || (*end >= '0' && *end <= '9'))
            end++;
    } else if (*at == '"' || *at == '\'') {
        next.kind = STRING;
        next.at++;
        end += strcspn(end, *at == '"' ? "\"" : "'");
    } else if (*at && strchr("=<>!+-*/", *at) && at[1] == '=') {
        end++;
    }
    next.length = (int)(end - next.at);
    next.rest = end + (next.kind == STRING && *end);
    next.rest_line = next.line + count_lines(at, next.rest);
    return next;
}

static bool is(token t, const char *text) {
    return t.kind != STRING && strlen(text) == (size_t)t.length && memcmp(t.at, text, (size_t)t.length) == 0;
}

static bool is_among(token t, const char *marks) {
    return t.kind == OTHER && t.length == 1 && strchr(marks, *t.at);
}

static bool starts_text(token t) {
    return t.kind == STRING || (t.kind == WORD && (strncmp(t.at, "Str", 3) == 0 || is(t, "Sprintf")));
}

/* ---- Statements ---- */

typedef struct entry {
    struct entry *next; /* in its bucket */
    wg_variable variable;
} entry;

typedef struct {
    wg_pool *pool;
    wg_variable *variables, *last;
    entry *buckets[BUCKETS];
    uint64_t *imports; /* their hash, if it is wanted */
    const char *flaw, *flawed_path;
    int files, open_conditions;
} scan;

/* FNV-1a */
static uint64_t mix(uint64_t hash, const char *bytes, size_t count) {
    for (size_t k = 0; k < count; k++)
        hash = (hash ^ (unsigned char)bytes[k]) * 0x100000001b3U;
    return hash;
}

/* Null if memory runs out. A generated script can have a variable for each of its points, hence the hashing. */
static wg_variable *variable_of(scan *s, token name) {
    uint64_t hash = mix(0, name.at, (size_t)name.length);
    entry **place = &s->buckets[(hash ^ hash >> 32) % BUCKETS];
    while (*place && !is(name, (*place)->variable.name))
        place = &(*place)->next;
    if (*place)
        return &(*place)->variable;
    const char *text = wg_pool_print(s->pool, "%.*s", name.length, name.at);
    if (!text || !WG_TAKE(s->pool, *place, 1))
        return NULL;
    wg_variable *variable = &(*place)->variable;
    variable->name = text;
    *(s->last ? &s->last->next : &s->variables) = variable;
    return s->last = variable;
}

static void declare(scan *s, token name) {
    wg_variable *variable = variable_of(s, name);
    if (variable)
        variable->declared = true;
}

/* DefineConstant[ a = 1, b = {2, Name "b"}, c ]. Returns its last token. */
static token read_constants(scan *s, token keyword) {
    token t = after(keyword), previous = keyword;
    for (int depth = 0; t.kind != END; previous = t, t = after(t)) {
        depth += is_among(t, "[({") - is_among(t, "])}");
        if (depth <= 0)
            break;
        if (depth > 1 || t.kind != WORD || !is_among(previous, "[(,"))
            continue;
        token sign = after(t), value = after(sign);
        if (is_among(sign, ",])") || (is(sign, "=") && !starts_text(is(value, "{") ? after(value) : value)))
            declare(s, t);
    }
    return t;
}

static void read_assignment(scan *s, token name, const char *path) {
    token sign = after(name), value = after(sign);
    wg_variable *variable = starts_text(value) ? NULL : variable_of(s, name);
    if (!variable)
        return;
    bool from_itself = !is(sign, "=");
    for (token t = value; t.kind != END && !is(t, ";"); t = after(t)) {
        from_itself |= is(t, variable->name);
        token text = after(t);
        if (is(value, "DefineNumber") && is(t, "Name") && text.kind == STRING) {
            variable->onelab_name = wg_pool_print(s->pool, "%.*s", text.length, text.at);
            return;
        }
    }
    variable->transformed |= from_itself;
    if (!from_itself && !variable->always_assigned) {
        variable->assigned = wg_pool_print(s->pool, "%s, line %d", path, name.line);
        variable->always_assigned = s->open_conditions == 0;
    }
}

/* Null, with errno set, if it cannot be read. */
static const char *read_text(const char *path, wg_pool *pool, size_t *size) {
    int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return NULL;
    struct stat facts;
    char *text = NULL;
    if (fstat(file, &facts) == 0) {
        errno = S_ISDIR(facts.st_mode) ? EISDIR : ESPIPE;
        if (S_ISREG(facts.st_mode) && WG_TAKE(pool, text, facts.st_size + 1) &&
            read(file, text, (size_t)facts.st_size) < 0)
            text = NULL;
        *size = (size_t)facts.st_size;
    }
    int cause = errno;
    close(file);
    errno = cause;
    return text;
}

static const char *included_path(scan *s, const char *path, token name) {
    const char *slash = strrchr(path, '/');
    int folder = slash && *name.at != '/' ? (int)(slash + 1 - path) : 0;
    return wg_pool_print(s->pool, "%.*s%.*s", folder, path, name.length, name.at);
}

static void hash_import(scan *s, const char *path) {
    size_t size = 0;
    const char *bytes = s->imports && path ? read_text(path, s->pool, &size) : NULL;
    if (bytes)
        *s->imports = mix(*s->imports + 1, bytes, size);
}

/* Gmsh answers these with a syntax error that shows nothing, or takes the whole file for one comment. */
static const char *find_flaw(const char *text, size_t size) {
    if (size >= 2 && (!text[0] || !text[1] || !memcmp(text, "\xff\xfe", 2) || !memcmp(text, "\xfe\xff", 2)))
        return "it is UTF-16 text or no text at all: save it as UTF-8";
    const char *comment = strstr(text, "//"), *line_end = comment ? strchr(comment, '\r') : NULL;
    if (line_end && line_end[1] && !strchr(text, '\n'))
        return "its lines end in a carriage return alone: save it with LF or CRLF line ends";
    return NULL;
}

/* False if the file cannot be read; for an included one Gmsh will say so. */
static bool read_file(scan *s, const char *path) { // NOLINT(misc-no-recursion): MAX_FILES bounds it
    size_t size = 0;
    const char *text = path && s->files++ < MAX_FILES ? read_text(path, s->pool, &size) : NULL;
    if (!text)
        return false;
    if (!s->flaw && (s->flaw = find_flaw(text, size)))
        s->flawed_path = path;
    token previous = {.kind = END, .at = text, .rest = text, .rest_line = 1};
    for (token t = after(previous); t.kind != END; previous = t, t = after(t)) {
        if (t.kind != WORD)
            continue;
        token next = after(t);
        bool assigns = is(next, "=") || (next.kind == OTHER && next.length == 2 && strchr("+-*/", *next.at));
        s->open_conditions += is(t, "If") - is(t, "EndIf");
        token name = is(next, "(") ? after(next) : next;
        if (name.kind == STRING &&
            (is(t, "Include") || is(t, "Merge") || is(t, "ShapeFromFile") || is(t, "ListFromFile")))
            hash_import(s, included_path(s, path, name));
        if (is(t, "DefineConstant"))
            t = read_constants(s, t);
        else if (is(t, "Exists") && after(next).kind == WORD)
            declare(s, after(next));
        else if (next.kind == STRING && (is(t, "Include") || (is(t, "Merge") && next.length > 4 &&
                                                              !memcmp(next.at + next.length - 4, ".geo", 4))))
            read_file(s, included_path(s, path, next));
        else if (assigns && !is_among(previous, ".,[({"))
            read_assignment(s, t, path);
    }
    return true;
}

wgmode_status wg_script_scan(const char *path, wg_pool *pool, wg_variable **variables, wgmode_error *error) {
    scan s = {.pool = pool};
    bool was_read = read_file(&s, path);
    *variables = s.variables;
    if (pool->failed)
        return WG_NO_MEMORY(error);
    if (s.flaw)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "Gmsh cannot use %s: %s", s.flawed_path, s.flaw);
    if (was_read)
        return WGMODE_OK;
    char reason[128] = "it is not a regular file";
    if (errno != ESPIPE)
        strerror_r(errno, reason, sizeof reason);
    return WG_FAIL(error, WGMODE_BAD_INPUT, "cannot read the geometry %s: %s", path, reason);
}

wgmode_status wg_script_hash_imports(const char *path, uint64_t *hash, wgmode_error *error) {
    wg_pool pool = {0};
    scan s = {.pool = &pool, .imports = hash};
    *hash = 0;
    read_file(&s, path);
    bool failed = pool.failed;
    wg_pool_release(&pool);
    return failed ? WG_NO_MEMORY(error) : WGMODE_OK;
}

bool wg_is_script(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && (wg_same_letters(dot, ".geo") || wg_same_letters(dot, ".geo_unrolled"));
}

char *wg_absolute_path(const char *path, wg_pool *pool) {
    char *folder = *path == '/' ? NULL : realpath(".", NULL);
    char *whole = wg_pool_print(pool, "%s%s%s", folder ? folder : "", folder ? "/" : "", path);
    free(folder);
    return whole;
}

/* ---- Names that the user gives ---- */

const wg_variable *wg_script_find(const wg_variable *variables, const char *name) {
    while (variables && strcmp(variables->name, name) != 0)
        variables = variables->next;
    return variables;
}

static void list_names(const wg_variable *variables, bool parameters, const char *heading, wg_text *text) {
    for (const wg_variable *v = variables; v; v = v->next)
        if (wg_variable_is_parameter(v) == parameters) {
            wg_text_print(text, "%s%s", heading, v->name);
            heading = ", ";
        }
}

wgmode_status wg_script_check(const wg_variable *variables, const char *path, const char *name, wgmode_error *error) {
    const wg_variable *variable = wg_script_find(variables, name);
    if (variable && wg_variable_is_parameter(variable))
        return WGMODE_OK;
    if (variable && variable->assigned)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "%s assigns %s plainly, which would undo any value given to it: write DefineConstant[ %s = ... "
                       "]; there instead",
                       variable->assigned, name, name);
    wg_text list = {0};
    list_names(variables, true, "; its parameters are ", &list);
    if (list.length == 0) {
        wg_text_print(&list, ", nor any other: declare one with DefineConstant[ NAME = VALUE ];");
        list_names(variables, false, " in place of a plain assignment, as it has for ", &list);
    }
    wg_spelling spelling = {.word = name};
    for (const wg_variable *v = variables; v; v = v->next)
        if (wg_variable_is_parameter(v))
            wg_spelling_offer(&spelling, v->name);
    wg_explain(error, WGMODE_BAD_INPUT, "%s has no parameter '%s'%s%s", path, name, wg_parameter_hint(&spelling).text,
               wg_text_string(&list));
    wg_text_release(&list);
    return WGMODE_BAD_INPUT;
}
