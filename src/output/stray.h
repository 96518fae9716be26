/* Two ways to keep a signal from leaving a stray file. */
#ifndef WG_OUTPUT_STRAY_H
#define WG_OUTPUT_STRAY_H

#include <signal.h>
#include <stdbool.h>

/* A file in the folder that has no name, and so vanishes with the process. -1 where the system has none, as on NFS. */
int wg_nameless_open(const char *folder);
/* Returns 0 or an errno. */
int wg_nameless_link(int descriptor, const char *path);

/* Between these, a signal that asks the process to end waits, if it is this thread that would take it. */
void wg_signals_hold(sigset_t *usual);
void wg_signals_release(const sigset_t *usual);
/* Whether one waits that will end the process on release. */
bool wg_signals_will_end(const sigset_t *usual);

#endif
