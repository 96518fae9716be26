#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for sched_getaffinity and ppoll
#include "crew.h"

#include "progress_bar.h"
#include "worker.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ROUNDS = 4, STOP_SIGNALS = 3 };
static const int stop_signals[STOP_SIGNALS] = {SIGINT, SIGTERM, SIGHUP};
static volatile sig_atomic_t caught;

typedef struct {
    cli_assignment left; /* the points that it has not reported on */
    pid_t process;       /* or 0 */
} member;

typedef struct {
    const cli_request *request;
    wgmode_sweep *sweep;
    int size, running;
    bool interpolates;
    int *put_off, put_off_count; /* the points that need more than a share of the memory */
    member *members;
    struct pollfd *pipes;
    cli_progress_bar bar;
    sigset_t usual_mask;
    struct sigaction usual_actions[STOP_SIGNALS];
} crew;

static void catch_signal(int number) {
    caught = number;
}

/* They are held back except while waiting, so none is missed. One that is ignored, as under nohup, stays so. */
static void watch_signals(crew *c) {
    sigset_t held;
    sigemptyset(&held);
    for (int k = 0; k < STOP_SIGNALS; k++)
        sigaddset(&held, stop_signals[k]);
    sigprocmask(SIG_BLOCK, &held, &c->usual_mask);
    for (int k = 0; k < STOP_SIGNALS; k++) {
        sigaction(stop_signals[k], NULL, &c->usual_actions[k]);
        if (c->usual_actions[k].sa_handler != SIG_IGN)
            sigaction(stop_signals[k], &(struct sigaction){.sa_handler = catch_signal}, NULL);
    }
}

static void restore_signals(const crew *c) {
    for (int k = 0; k < STOP_SIGNALS; k++)
        sigaction(stop_signals[k], &c->usual_actions[k], NULL);
    sigprocmask(SIG_SETMASK, &c->usual_mask, NULL);
}

static int usable_cores(void) {
    cpu_set_t cores;
    long count = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : sysconf(_SC_NPROCESSORS_ONLN);
    return count > 0 ? (int)count : 1;
}

/* Runs of neighbours are dealt forth and back, which evens out a cost that grows along the sweep. The deal is fixed
 * beforehand because a point starts from its worker's last: so the same command gives the same digits. */
static void deal(crew *c, const int *points, int count, int *dealt) {
    for (int k = 0, start = 0; k < c->size; k++) {
        c->members[k].left = (cli_assignment){.request = c->request,
                                              .sweep = c->sweep,
                                              .points = dealt + start,
                                              .workers = c->size,
                                              .interpolates = c->interpolates};
        start += count / c->size + (k < count % c->size);
    }
    for (int round = 0; round < ROUNDS; round++)
        for (int turn = 0; turn < c->size; turn++) {
            const int k = round % 2 ? c->size - 1 - turn : turn, share = count / c->size + (k < count % c->size);
            cli_assignment *own = &c->members[k].left;
            while (own->count < (share * (round + 1) + ROUNDS - 1) / ROUNDS)
                dealt[own->points - dealt + own->count++] = *points++;
        }
}

static cli_exit cannot_start(void) {
    cli_say("error: cannot start a worker: %s; try a smaller --jobs", strerror(errno));
    return CLI_UNUSABLE;
}

static cli_exit start(crew *c, int k) {
    member *m = &c->members[k];
    const pid_t parent = getpid();
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return cannot_start();
    const pid_t process = fork();
    if (process == 0) {
        restore_signals(c);
        m->left.pipe = ends[1];
        /* A worker must not outlive a program that is killed. */
        if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() == parent)
            cli_work(&m->left);
        _exit(0);
    }
    cli_exit status = process < 0 ? cannot_start() : CLI_DONE;
    close(ends[1]);
    if (process < 0) {
        close(ends[0]);
        return status;
    }
    m->process = process;
    c->pipes[k] = (struct pollfd){.fd = ends[0], .events = POLLIN};
    c->running++;
    return CLI_DONE;
}

/* Gives its status as wait does. */
static int bury(crew *c, int k) {
    int status = 0;
    waitpid(c->members[k].process, &status, 0);
    close(c->pipes[k].fd);
    c->members[k].process = 0;
    c->pipes[k].fd = -1;
    c->running--;
    return status;
}

static void show_point(crew *c, int point, bool interpolated, const char *failure) {
    wgmode_parameter parameters[WGMODE_MAX_AXES];
    wgmode_sweep_parameters(c->sweep, point, parameters);
    cli_progress_bar_advance(&c->bar, parameters, c->request->axis_count, interpolated, failure);
}

static void move_on(cli_assignment *left) {
    left->points++;
    left->count--;
    left->checks_input = false;
}

/* The point that it was working on fails, and a new worker takes the rest. A stretch is left to be solved point by
 * point. */
static cli_exit replace(crew *c, int k, int status) {
    cli_assignment *left = &c->members[k].left;
    const int number = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    if (number == SIGINT || number == SIGTERM || number == SIGHUP) {
        caught = number;
        return CLI_DONE;
    }
    if (c->interpolates) {
        move_on(left);
        return left->count > 0 ? start(c, k) : CLI_DONE;
    }
    char failure[160];
    snprintf(failure, sizeof failure, "its worker ended early (%s)%s; --resume tries it again",
             number ? strsignal(number) : "with an error", number == SIGKILL ? ", perhaps for lack of memory" : "");
    wgmode_error error = {0};
    if (wgmode_sweep_keep(c->sweep, left->points[0], NULL, failure, &error) != WGMODE_OK) {
        cli_progress_bar_clear(&c->bar);
        return cli_fail(NULL, &error);
    }
    show_point(c, left->points[0], false, failure);
    move_on(left);
    return left->count > 0 ? start(c, k) : CLI_DONE;
}

static cli_exit hear(crew *c, int k) {
    cli_assignment *left = &c->members[k].left;
    cli_worker_news news;
    if (read(c->pipes[k].fd, &news, sizeof news) != sizeof news) {
        int status = bury(c, k);
        return left->count > 0 ? replace(c, k, status) : CLI_DONE;
    }
    if (news.outcome == CLI_SWEEP_HOPELESS) {
        cli_progress_bar_clear(&c->bar);
        return cli_fail(NULL, &news.error);
    }
    if (news.outcome == CLI_ANCHOR_SOLVED || news.outcome == CLI_POINT_INTERPOLATED) {
        show_point(c, news.point, news.outcome == CLI_POINT_INTERPOLATED, NULL);
        return CLI_DONE;
    }
    if (news.outcome == CLI_POINT_PUT_OFF)
        c->put_off[c->put_off_count++] = left->points[0];
    else if (news.outcome != CLI_STRETCH_DONE)
        show_point(c, left->points[0], false, news.outcome == CLI_POINT_FAILED ? news.error.message : NULL);
    move_on(left);
    return CLI_DONE;
}

static cli_exit oversee(crew *c) {
    cli_exit status = CLI_DONE;
    watch_signals(c);
    fflush(NULL);
    for (int k = 0; status == CLI_DONE && k < c->size; k++)
        status = start(c, k);
    while (status == CLI_DONE && c->running > 0 && !caught) {
        cli_progress_bar_draw(&c->bar);
        if (ppoll(c->pipes, (nfds_t)c->size, &(struct timespec){.tv_sec = 1}, &c->usual_mask) <= 0)
            continue;
        for (int k = 0; status == CLI_DONE && k < c->size; k++)
            if (c->pipes[k].revents)
                status = hear(c, k);
    }
    for (int k = 0; k < c->size; k++)
        if (c->members[k].process) {
            kill(c->members[k].process, SIGKILL);
            bury(c, k);
        }
    cli_progress_bar_clear(&c->bar);
    /* A Ctrl-C that the workers died of may still be pending here. */
    sigprocmask(SIG_SETMASK, &c->usual_mask, NULL);
    restore_signals(c);
    return caught ? CLI_UNUSABLE : status;
}

static int rising(const void *left, const void *right) {
    return *(const int *)left - *(const int *)right;
}

/* Half as many workers take the points that were put off, down to one with all the memory. */
static cli_exit solve_put_off(crew *c, int *dealt) {
    const int count = c->put_off_count;
    c->size = c->size / 2 < count ? c->size / 2 : count;
    if (c->request->verbosity > CLI_QUIET)
        cli_say("note: the workers ran short of memory; going on with --jobs %d for %d of the points", c->size, count);
    qsort(c->put_off, (size_t)count, sizeof *c->put_off, rising);
    deal(c, c->put_off, count, dealt);
    c->put_off_count = 0;
    return oversee(c);
}

static int list_unsolved(const wgmode_sweep *sweep, int *points) {
    int count = 0;
    for (int point = 0; point < wgmode_sweep_point_count(sweep); point++)
        if (!wgmode_sweep_is_solved(sweep, point))
            points[count++] = point;
    return count;
}

/* First the stretches that can be interpolated, then all points that are left. `points` has room for twice the sweep's.
 */
static cli_exit solve_all(crew *c, int jobs, int *points) {
    const int total = wgmode_sweep_point_count(c->sweep);
    int count = 0;
    for (int point = 0; !c->request->no_interpolation && c->request->solve.tolerance > 0 && point < total; point++)
        if (wgmode_sweep_stretch(c->sweep, point) > 0)
            points[count++] = point;
    cli_exit status = CLI_DONE;
    if (count > 0) {
        c->interpolates = true;
        c->size = jobs < count ? jobs : count;
        deal(c, points, count, points + total);
        status = oversee(c);
        c->interpolates = false;
    }
    if (status != CLI_DONE)
        return status;
    count = list_unsolved(c->sweep, points);
    c->size = jobs < count ? jobs : count;
    deal(c, points, count, points + total);
    c->members[0].left.checks_input = count == total;
    status = oversee(c);
    while (status == CLI_DONE && c->put_off_count > 0)
        status = solve_put_off(c, points + total);
    return status;
}

cli_exit cli_solve_points(const cli_request *request, wgmode_sweep *sweep, int *stop_signal) {
    const int total = wgmode_sweep_point_count(sweep), cores = request->jobs ? request->jobs : usable_cores();
    int *points = calloc(2 * (size_t)total, sizeof *points);
    const int count = points ? list_unsolved(sweep, points) : 0, jobs = cores < count ? cores : count;
    crew c = {.request = request, .sweep = sweep, .put_off = points};
    c.members = calloc((size_t)jobs + 1, sizeof *c.members);
    c.pipes = calloc((size_t)jobs + 1, sizeof *c.pipes);
    cli_exit status = CLI_DONE;
    if (points && c.members && c.pipes) {
        if (count < total && request->verbosity > CLI_QUIET)
            cli_say("resuming: %d of %d points are solved", total - count, total);
        c.bar = cli_progress_bar_begin(request->verbosity, total - count, total);
        status = solve_all(&c, jobs, points);
    } else {
        status = cli_out_of_memory();
    }
    *stop_signal = caught;
    free(c.pipes);
    free(c.members);
    free(points);
    return status;
}
