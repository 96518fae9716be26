/* Runs the script. */
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for memfd_create
#include "mesh/geo/child.h"

#include "base/text.h"

#include <fcntl.h>
#include <locale.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

enum { SHOWN_ERRORS = 3, SHOWN_WARNINGS = 5 };

/* ---- Answers ---- */

void wg_child_send(wg_child *child, wg_record record, const void *bytes) {
    if (fwrite(&record, sizeof record, 1, child->pipe) != 1 ||
        (record.size > 0 && fwrite(bytes, record.size, 1, child->pipe) != 1))
        _exit(1);
}

static _Noreturn void finish(wg_child *child, wg_record_kind kind, const char *text) {
    wg_child_send(child, (wg_record){.kind = kind, .size = strlen(text)}, text);
    _exit(fflush(child->pipe) != 0);
}

void wg_child_fail(wg_child *child, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = wg_pool_vprint(&child->pool, format, arguments);
    va_end(arguments);
    finish(child, WG_RECORD_FAILURE, text ? text : "out of memory");
}

void *wg_child_take(wg_child *child, size_t count, size_t size) {
    void *memory = wg_pool_take(&child->pool, count, size);
    if (!memory)
        wg_child_fail(child, "out of memory");
    return memory;
}

/* What open_script's outer file seems to hold is the last line of the user's. */
static void add_fault(const wg_child *child, const char *fault, wg_text *message) {
    const char *cause = wg_after_prefix(fault, "'/proc/self/fd/") ? strstr(fault, ": ") : NULL;
    wg_text_print(message, "%s", message->length > 0 ? "; " : "");
    if (cause)
        wg_text_print(message, "'%s', last line", child->order->path);
    wg_text_print(message, "%s", cause ? cause : fault);
    if (wg_after_prefix(fault, "Unexpected end of file"))
        wg_text_print(message, " (close each If, For and Macro, and end the last line with a newline)");
}

void wg_child_check(wg_child *child) {
    char **log = NULL, *last = NULL;
    size_t count = 0;
    int failed, errors = 0, warnings = 0;
    wg_text message = {0};
    child->gmsh->LoggerGet(&log, &count, &failed);
    for (; child->logged < count; child->logged++) {
        const char *line = log[child->logged];
        const char *fault = wg_after_prefix(line, "Error: "), *doubt = wg_after_prefix(line, "Warning: ");
        if (fault && errors++ < SHOWN_ERRORS)
            add_fault(child, fault, &message);
        if (doubt && warnings++ < SHOWN_WARNINGS && (doubt = wg_pool_print(&child->pool, "Gmsh: %s", doubt)))
            wg_child_send(child, (wg_record){.kind = WG_RECORD_WARNING, .size = strlen(doubt)}, doubt);
    }
    child->gmsh->LoggerGetLastError(&last, &failed); /* known even if the script has silenced the log */
    if (errors == 0 && last && *last)
        add_fault(child, last, &message);
    if (message.length > 0 || child->failed)
        wg_child_fail(child, "%s", message.length > 0 ? wg_text_string(&message) : "it gives no reason");
}

/* ---- The model ---- */

wg_tags wg_child_entities(wg_child *child, int dimension) {
    wg_tags tags = {0};
    WG_GMSH(child, ModelGetEntities, &tags.at, &tags.count, dimension);
    tags.count /= 2;
    for (size_t k = 0; k < tags.count; k++)
        tags.at[k] = tags.at[2 * k + 1];
    return tags;
}

bool wg_child_entity_is(wg_child *child, int dimension, int tag, const char *type_prefix) {
    char *type = NULL;
    WG_GMSH(child, ModelGetType, dimension, tag, &type);
    return wg_after_prefix(type, type_prefix) != NULL;
}

/* FNV-1a */
static uint64_t mix(uint64_t hash, const int *numbers, size_t count) {
    for (size_t k = 0; k <= count; k++)
        hash = (hash ^ (k < count ? (uint32_t)numbers[k] : count)) * 0x100000001b3U;
    return hash;
}

/* For pairs of a dimension and a tag. */
static int by_tag(const void *a, const void *b) {
    const int *first = a, *second = b;
    return (first[1] > second[1]) - (first[1] < second[1]);
}

/* A curve's ends are in order. OpenCASCADE lists a surface's holes in an order that changes from run to run. */
static uint64_t find_topology(wg_child *child) {
    uint64_t hash = 0xcbf29ce484222325U;
    for (int dimension = 0; dimension <= 2; dimension++) {
        wg_tags entities = wg_child_entities(child, dimension), list = {0};
        hash = mix(hash, entities.at, entities.count);
        for (size_t k = 0; k < entities.count; k++) {
            int entity[2] = {dimension, entities.at[k]};
            WG_GMSH(child, ModelGetPhysicalGroupsForEntity, dimension, entity[1], &list.at, &list.count);
            hash = mix(hash, list.at, list.count);
            if (dimension == 0)
                continue;
            WG_GMSH(child, ModelGetBoundary, entity, 2, &list.at, &list.count, 0, dimension == 1, 0);
            if (dimension == 2 && list.count > 0)
                qsort(list.at, list.count / 2, 2 * sizeof *list.at, by_tag);
            hash = mix(hash, list.at, list.count);
        }
    }
    /* A name can be printed from a parameter, and can be a material. */
    wg_tags groups = {0};
    WG_GMSH(child, ModelGetPhysicalGroups, &groups.at, &groups.count, -1);
    for (size_t k = 0; k < groups.count; k += 2) {
        char *name = NULL;
        WG_GMSH(child, ModelGetPhysicalName, groups.at[k], groups.at[k + 1], &name);
        wg_record record = {WG_RECORD_NAME, .dimension = groups.at[k], .tag = groups.at[k + 1], .size = strlen(name)};
        if (*name)
            wg_child_send(child, record, name);
        for (; *name; name++)
            hash = mix(hash, &(int){(unsigned char)*name}, 1);
    }
    return hash;
}

/* ---- The script ---- */

/* The values go as arguments, which Gmsh reads as numbers: no text of the caller's becomes code. */
static void start_gmsh(wg_child *child) {
    const wg_drawing_order *order = child->order;
    char **words = (char **)wg_child_take(child, 3 * (size_t)order->given_count + 5, sizeof *words);
    int count = 0;
    words[count++] = "wgmode";
    words[count++] = "-setstring";
    words[count++] = "wgmode_script";
    words[count++] = wg_absolute_path(order->path, &child->pool);
    for (int k = 0; k < order->given_count; k++) {
        words[count++] = "-setnumber";
        words[count++] = wg_pool_print(&child->pool, "%s", order->given[k].name);
        words[count++] = wg_pool_print(&child->pool, "%.17g", order->given[k].value);
    }
    if (child->pool.failed)
        wg_child_fail(child, "out of memory");
#if GMSH_API_VERSION_MAJOR == 4 && GMSH_API_VERSION_MINOR < 9
    WG_GMSH(child, Initialize, count, words, 0);
#else
    WG_GMSH(child, Initialize, count, words, 0, 0);
#endif
    child->gmsh->LoggerStart(&child->failed);
    WG_GMSH(child, OptionSetNumber, "General.Terminal", 0);
    WG_GMSH(child, OptionSetNumber, "General.Verbosity", 2);
    WG_GMSH(child, OptionSetNumber, "General.AbortOnError", 0); /* the line comes with a later message than the cause */
    WG_GMSH(child, OptionSetNumber, "General.ExpertMode", 1);   /* asks no questions */
    for (int k = 0; k < order->given_count; k++) {
        const char *onelab_name = wg_script_find(order->variables, order->given[k].name)->onelab_name;
        if (onelab_name)
            WG_GMSH(child, OnelabSetNumber, onelab_name, &(double){order->given[k].value}, 1);
    }
}

static bool lacks_final_newline(const char *path) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    char last;
    bool lacks = lseek(file, -1, SEEK_END) >= 0 && read(file, &last, 1) == 1 && last != '\n';
    close(file);
    return lacks;
}

/* Gmsh stops after the statement during which it meets the end of the file, so without a final newline it drops the
 * rest of the last line. That rest does run if another script includes the file. */
static void open_script(wg_child *child) {
    const char *path = child->order->path;
    if (!lacks_final_newline(path)) {
        WG_GMSH(child, Open, path);
        return;
    }
    int file = memfd_create("script", 0);
    const char *outer = wg_pool_print(&child->pool, "/proc/self/fd/%d", file);
    const char *options = wg_pool_print(&child->pool, "%s.opt", path);
    if (!outer || !options || dprintf(file, "Include Str(wgmode_script);\n\n") < 0 || access(outer, R_OK) != 0)
        wg_child_fail(child, "its last line has no end: add a newline");
    WG_GMSH(child, Open, outer);
    if (access(options, R_OK) == 0) /* as Open does */
        WG_GMSH(child, Merge, options);
}

/* Gmsh 4.8 has no call that reads a variable, so a second script hands them to ONELAB. */
static void send_values(wg_child *child) {
    int file = memfd_create("values", 0), count = 0, failed;
    for (const wg_variable *v = child->order->variables; v; v = v->next, count++)
        if (wg_variable_is_parameter(v))
            dprintf(file, "If (Exists(%s)) SetNumber(\"wgmode/%d\", %s); EndIf\n", v->name, count, v->name);
    char text[64];
    snprintf(text, sizeof text, "/proc/self/fd/%d", file);
    child->gmsh->Merge(text, &failed);
    double *values = wg_child_take(child, (size_t)count, sizeof *values);
    for (int k = 0; k < count; k++) {
        double *value = NULL;
        size_t found = 0;
        snprintf(text, sizeof text, "wgmode/%d", k);
        child->gmsh->OnelabGetNumber(text, &value, &found, &failed);
        values[k] = !failed && found > 0 ? *value : NAN;
    }
    wg_child_send(child, (wg_record){.kind = WG_RECORD_VALUES, .size = (size_t)count * sizeof *values}, values);
}

/* The handlers that the parent registered must not run here: HDF5's would write to its files. */
static void leave_at_once(void) {
    _exit(0);
}

static void detach(void) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    atexit(leave_at_once);
    int nothing = open("/dev/null", O_RDWR);
    for (int stream = 0; stream < 3 && nothing >= 0; stream++)
        dup2(nothing, stream);
    uselocale(LC_GLOBAL_LOCALE);
    setlocale(LC_ALL, "C");
}

void wg_child_run(const wg_gmsh *gmsh, const wg_drawing_order *order, int pipe) {
    wg_child child = {.gmsh = gmsh, .order = order, .pipe = fdopen(fcntl(pipe, F_DUPFD_CLOEXEC, 3), "wb")};
    if (!child.pipe)
        _exit(1);
    close(pipe);
    detach();
    start_gmsh(&child);
    open_script(&child);
    wg_child_check(&child);
    WG_GMSH(&child, OptionGetNumber, "Mesh.ScalingFactor", &child.scale);
    uint64_t topology = find_topology(&child);
    wg_child_send(&child, (wg_record){.kind = WG_RECORD_TOPOLOGY, .size = sizeof topology}, &topology);
    if (!order->base)
        wg_child_send_mesh(&child);
    else if (order->base->topology == topology)
        wg_child_trace_anchors(&child, order->base->anchors, order->base->anchor_count);
    send_values(&child);
    finish(&child, WG_RECORD_END, "");
}
