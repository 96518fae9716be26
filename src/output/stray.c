#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for O_TMPFILE
#include "output/stray.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

enum { LINK_BYTES = 48, STOP_SIGNALS = 4 };
static const int stop_signals[STOP_SIGNALS] = {SIGINT, SIGTERM, SIGHUP, SIGXCPU};

static const char *link_to(int descriptor, char link[LINK_BYTES]) {
    snprintf(link, LINK_BYTES, "/proc/self/fd/%d", descriptor);
    return link;
}

int wg_nameless_open(const char *folder) {
    char link[LINK_BYTES];
    const int descriptor = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
    if (descriptor < 0 || access(link_to(descriptor, link), F_OK) == 0)
        return descriptor;
    close(descriptor); /* Without /proc it could never get a name. */
    return -1;
}

int wg_nameless_link(int descriptor, const char *path) {
    char link[LINK_BYTES];
    return linkat(AT_FDCWD, link_to(descriptor, link), AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0 ? 0 : errno;
}

void wg_signals_hold(sigset_t *usual) {
    sigset_t held;
    sigemptyset(&held);
    for (int k = 0; k < STOP_SIGNALS; k++)
        sigaddset(&held, stop_signals[k]);
    pthread_sigmask(SIG_BLOCK, &held, usual);
}

void wg_signals_release(const sigset_t *usual) {
    pthread_sigmask(SIG_SETMASK, usual, NULL);
}

bool wg_signals_will_end(const sigset_t *usual) {
    sigset_t waiting;
    struct sigaction action;
    sigpending(&waiting);
    for (int k = 0; k < STOP_SIGNALS; k++)
        if (sigismember(&waiting, stop_signals[k]) && !sigismember(usual, stop_signals[k]) &&
            sigaction(stop_signals[k], NULL, &action) == 0 && action.sa_handler == SIG_DFL)
            return true;
    return false;
}
