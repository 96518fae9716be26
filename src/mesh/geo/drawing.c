/* Starts the child, and reads its answer. */
#include "base/error.h"
#include "base/text.h"
#include "mesh/geo/child.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    wg_drawing *drawing;
    struct wg_trace_link **last_trace;
    const char *failure;
    bool ended, out_of_memory;
} reader;

/* False if memory runs out. */
static bool take_record(reader *r, const wg_record *record, const void *bytes) {
    wg_drawing *drawing = r->drawing;
    wg_raw_mesh *raw = &drawing->raw;
    switch (record->kind) {
    case WG_RECORD_FAILURE:
        r->failure = wg_pool_print(&raw->pool, "%s", (const char *)bytes);
        break;
    case WG_RECORD_WARNING:
        wg_remark(&drawing->warnings, &raw->pool, "%s", (const char *)bytes);
        break;
    case WG_RECORD_VALUES:
        return WG_COPY(&raw->pool, drawing->values, bytes, record->size / sizeof(double));
    case WG_RECORD_TOPOLOGY:
        memcpy(&drawing->topology, bytes, sizeof drawing->topology);
        break;
    case WG_RECORD_NAME:
        return wg_raw_add_name(raw, record->dimension, record->tag, bytes, record->size);
    case WG_RECORD_NODE:
        return wg_raw_add_node(raw, *(const wg_raw_node *)bytes);
    case WG_RECORD_ENTITY:
        return wg_raw_add_entity(
            raw, (wg_raw_entity){record->dimension, record->tag, (int)(record->size / sizeof(int)), bytes});
    case WG_RECORD_ELEMENT:
        return wg_raw_add_element(raw, (uint64_t)record->tag, wg_element_shape_of(record->type),
                                  raw->entities.count - 1, bytes);
    case WG_RECORD_TRACE:
        if (!WG_TAKE(&raw->pool, *r->last_trace, 1))
            return false;
        (*r->last_trace)->trace = *(const wg_trace *)bytes;
        r->last_trace = &(*r->last_trace)->next;
        drawing->trace_count++;
        break;
    case WG_RECORD_END:
        r->ended = true;
        break;
    }
    return !raw->pool.failed;
}

static bool receive(FILE *pipe, void *bytes, size_t size) {
    for (size_t done = 0; done < size; clearerr(pipe)) {
        done += fread((char *)bytes + done, 1, size - done, pipe);
        if (done < size && (feof(pipe) || errno != EINTR))
            return false;
    }
    return true;
}

static void read_records(reader *r, FILE *pipe) {
    wg_record record;
    for (bool whole = true; whole && !r->ended && !r->failure && !r->out_of_memory;) {
        if (!receive(pipe, &record, sizeof record))
            return;
        void *bytes = calloc(record.size + 1, 1);
        whole = bytes && receive(pipe, bytes, record.size);
        r->out_of_memory = !bytes || (whole && !take_record(r, &record, bytes));
        free(bytes);
    }
}

static wgmode_status cannot_start(wgmode_error *error) {
    char reason[128] = "";
    strerror_r(errno, reason, sizeof reason);
    return WG_FAIL(error, WGMODE_NO_MEMORY, "cannot start a process for Gmsh: %s", reason);
}

static wgmode_status explain_failure(const wg_drawing_order *order, const char *failure, int ending,
                                     wgmode_error *error) {
    wg_text with = {0};
    for (int k = 0; k < order->given_count; k++)
        wg_text_print(&with, "%s%s=%.12g", k ? ", " : " with ", order->given[k].name, order->given[k].value);
    if (failure)
        wg_explain(error, WGMODE_BAD_INPUT, "Gmsh cannot use %s%s: %s", order->path, wg_text_string(&with), failure);
    else if (WIFSIGNALED(ending))
        wg_explain(error, WGMODE_BAD_INPUT, "Gmsh ended by signal %d on %s%s: check its shapes and mesh sizes in gmsh",
                   WTERMSIG(ending), order->path, wg_text_string(&with));
    else
        wg_explain(error, WGMODE_BAD_INPUT, "Gmsh stopped before the end of %s%s: remove any Exit from the file",
                   order->path, wg_text_string(&with));
    wg_text_release(&with);
    return WGMODE_BAD_INPUT;
}

wgmode_status wg_draw(const wg_drawing_order *order, wg_drawing *drawing, wgmode_error *error) {
    const wg_gmsh *gmsh;
    WG_TRY(wg_gmsh_load(&gmsh, error));
    int ends[2], ending = 0;
    if (pipe(ends) != 0)
        return cannot_start(error);
    pid_t child = fork();
    if (child == 0) {
        close(ends[0]);
        wg_child_run(gmsh, order, ends[1]);
    }
    FILE *answer = child > 0 ? fdopen(ends[0], "rb") : NULL;
    wgmode_status status = answer ? WGMODE_OK : cannot_start(error);
    close(ends[1]);
    reader r = {.drawing = drawing, .last_trace = &drawing->traces};
    if (answer) {
        read_records(&r, answer);
        fclose(answer);
    } else {
        close(ends[0]);
    }
    /* The child of another thread may hold this pipe open, so closing it need not stop the writer. */
    if (child > 0 && (!answer || r.out_of_memory))
        kill(child, SIGKILL);
    while (child > 0 && waitpid(child, &ending, 0) < 0 && errno == EINTR)
        continue;
    if (status != WGMODE_OK || r.out_of_memory)
        return status != WGMODE_OK ? status : WG_NO_MEMORY(error);
    return r.ended ? WGMODE_OK : explain_failure(order, r.failure, ending, error);
}
