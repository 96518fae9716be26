/* How the program gets memory from the system. The library leaves that to its host. */
#ifndef WG_CLI_HEAP_H
#define WG_CLI_HEAP_H

/* Spares a short run most of its page faults. Call it first. */
void cli_prepare_heap(void);

#endif
