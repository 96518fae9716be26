#include "mesh/geo/script.h"

#include "base/error.h"
#include "base/spelling.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_FILES = 256 };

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

typedef struct {
    wg_pool *pool;
    wg_variable *variables;
    int files, open_conditions;
} scan;

/* Null if memory runs out. */
static wg_variable *variable_of(scan *s, token name) {
    wg_variable **place = &s->variables;
    while (*place && !is(name, (*place)->name))
        place = &(*place)->next;
    if (*place)
        return *place;
    const char *text = wg_pool_print(s->pool, "%.*s", name.length, name.at);
    if (text && WG_TAKE(s->pool, *place, 1))
        (*place)->name = text;
    return *place;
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
static const char *read_text(const char *path, wg_pool *pool) {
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

/* False if the file cannot be read; for an included one Gmsh will say so. */
static bool read_file(scan *s, const char *path) { // NOLINT(misc-no-recursion): MAX_FILES bounds it
    const char *text = path && s->files++ < MAX_FILES ? read_text(path, s->pool) : NULL;
    if (!text)
        return false;
    token previous = {.kind = END, .at = text, .rest = text, .rest_line = 1};
    for (token t = after(previous); t.kind != END; previous = t, t = after(t)) {
        if (t.kind != WORD)
            continue;
        token next = after(t);
        bool assigns = is(next, "=") || (next.kind == OTHER && next.length == 2 && strchr("+-*/", *next.at));
        s->open_conditions += is(t, "If") - is(t, "EndIf");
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
    if (was_read)
        return WGMODE_OK;
    char reason[128] = "it is not a regular file";
    if (errno != ESPIPE)
        strerror_r(errno, reason, sizeof reason);
    return WG_FAIL(error, WGMODE_BAD_INPUT, "cannot read the geometry %s: %s", path, reason);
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
