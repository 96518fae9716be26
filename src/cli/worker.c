#include "worker.h"

#include "model.h"

#include <string.h>
#include <unistd.h>

/* Null with any other BLAS. */
extern void openblas_set_num_threads(int count) __attribute__((weak));

typedef struct {
    const cli_assignment *given;
    wgmode_model *model;
    wgmode_result *last;
} worker;

static wgmode_status solve_point(worker *w, int point, wgmode_error *error) {
    const cli_request *request = w->given->request;
    wgmode_parameter parameters[WGMODE_MAX_AXES];
    wgmode_sweep_parameters(w->given->sweep, point, parameters);
    wgmode_options options = request->solve;
    options.previous = w->last;
    options.concurrent_solves = w->given->workers;
    wgmode_result *result;
    wgmode_status status = wgmode_model_solve(w->model, &options, parameters, request->axis_count, &result, error);
    if (status == WGMODE_OK) {
        wgmode_result_free(w->last);
        w->last = result;
    }
    return status;
}

/* A fault of the input, such as a wrong name, is refused in the same words in the middle and at the end. */
static bool is_refused_throughout(worker *w, const wgmode_error *first) {
    if (first->status != WGMODE_BAD_INPUT && first->status != WGMODE_BAD_ARGUMENT)
        return false;
    const int count = wgmode_sweep_point_count(w->given->sweep), probes[2] = {count / 2, count - 1};
    for (int k = 0; k < 2; k++) {
        wgmode_error error = {0};
        if (solve_point(w, probes[k], &error) == WGMODE_OK || strcmp(error.message, first->message) != 0)
            return false;
    }
    return true;
}

static cli_worker_news take_point(worker *w, int index) {
    const cli_assignment *given = w->given;
    const int point = given->points[index];
    cli_worker_news news = {.outcome = CLI_POINT_SOLVED};
    bool solved = solve_point(w, point, &news.error) == WGMODE_OK;
    if (!solved && news.error.status == WGMODE_NO_MEMORY && given->workers > 1)
        return (cli_worker_news){.outcome = CLI_POINT_PUT_OFF, .error = news.error};
    if (!solved && index == 0 && given->checks_input && is_refused_throughout(w, &news.error))
        return (cli_worker_news){.outcome = CLI_SWEEP_HOPELESS, .error = news.error};
    wgmode_error error = {0};
    if (wgmode_sweep_keep(given->sweep, point, solved ? w->last : NULL, news.error.message, &error) != WGMODE_OK)
        return (cli_worker_news){.outcome = CLI_SWEEP_HOPELESS, .error = error};
    news.outcome = solved ? CLI_POINT_SOLVED : CLI_POINT_FAILED;
    return news;
}

static bool tell(const worker *w, const cli_worker_news *news) {
    return write(w->given->pipe, news, sizeof *news) == sizeof *news;
}

static void tell_finished(int point, bool interpolated, void *context) {
    tell(context,
         &(cli_worker_news){.outcome = interpolated ? CLI_POINT_INTERPOLATED : CLI_ANCHOR_SOLVED, .point = point});
}

static cli_worker_news take_stretch(worker *w, int index) {
    const cli_assignment *given = w->given;
    wgmode_options options = given->request->solve;
    options.concurrent_solves = given->workers;
    cli_worker_news news = {.outcome = CLI_STRETCH_DONE};
    const wgmode_status status =
        wgmode_sweep_interpolate(given->sweep, given->points[index], w->model, &options, tell_finished, w, &news.error);
    /* Without the memory for it, the points are solved one by one. */
    if (status != WGMODE_OK && status != WGMODE_NO_MEMORY)
        news.outcome = CLI_SWEEP_HOPELESS;
    return news;
}

void cli_work(const cli_assignment *assignment) {
    if (openblas_set_num_threads)
        openblas_set_num_threads(1);
    worker w = {.given = assignment};
    cli_worker_news news = {.outcome = CLI_SWEEP_HOPELESS};
    bool has_model = cli_model_create(assignment->request, &w.model, &news.error) == WGMODE_OK;
    for (int index = 0; index < assignment->count; index++) {
        if (has_model)
            news = assignment->interpolates ? take_stretch(&w, index) : take_point(&w, index);
        if (!tell(&w, &news) || news.outcome == CLI_SWEEP_HOPELESS)
            break;
    }
    wgmode_result_free(w.last);
    wgmode_model_free(w.model);
}
