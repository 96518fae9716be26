/* A process that solves some points of a sweep. ARPACK, Gmsh and HDF5 keep global state, so threads would not do; and
 * a crash then costs one point alone. */
#ifndef WG_CLI_WORKER_H
#define WG_CLI_WORKER_H

#include "request.h"

/* Sent after each point and each stretch, in one piece. */
typedef struct {
    enum {
        CLI_POINT_SOLVED,
        CLI_POINT_FAILED,
        CLI_POINT_PUT_OFF,
        CLI_ANCHOR_SOLVED,
        CLI_POINT_INTERPOLATED,
        CLI_STRETCH_DONE,
        CLI_SWEEP_HOPELESS
    } outcome;
    wgmode_error error;
    int point; /* within a stretch */
} cli_worker_news;

typedef struct {
    const cli_request *request;
    wgmode_sweep *sweep;
    const int *points; /* [count], rising */
    int count;
    bool interpolates; /* the points stand for the stretches that begin at them */
    bool checks_input; /* if its first point is refused, it finds out whether all are */
    int workers;       /* that share the memory; a point that does not fit in its share is put off */
    int pipe;
} cli_assignment;

void cli_work(const cli_assignment *assignment);

#endif
