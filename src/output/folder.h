/* The folder in which one run of a sweep keeps its finished points. */
#ifndef WG_OUTPUT_FOLDER_H
#define WG_OUTPUT_FOLDER_H

#include "wgmode.h"

/* Creates it if need be, and waits until no other run has it. It is held until the descriptor is closed in every
 * process that inherited it, as happens however they end. */
wgmode_status wg_folder_claim(const char *path, void (*waiting)(void), int *descriptor, wgmode_error *error);
/* Deletes the files whose names start and end so, but never the lock. */
void wg_folder_clear(const char *path, const char *start, const char *end);
bool wg_folder_holds(const char *path, const char *end);
/* With all files in it. */
void wg_folder_remove(const char *path);

#endif
