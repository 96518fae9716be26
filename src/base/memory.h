/* What memory the process may have, so that a run that cannot fit is refused rather than killed. */
#ifndef WG_BASE_MEMORY_H
#define WG_BASE_MEMORY_H

#include "wgmode.h"

/* Fails, with the sizes and the cure, if `bytes` more cannot be had. `sharers` solves, at least 1, divide the memory of
 * the machine and of the control group; the limits of the process are its own. */
wgmode_status wg_memory_check(double bytes, int sharers, wgmode_error *error);

/* The bytes that the control groups listed in the file `membership` allow, with the machine's `swap` as far as they may
 * use it; or infinity. `root` is where they are mounted. */
double wg_cgroup_limit(const char *membership, const char *root, double swap);

#endif
