/* Taking turns in BLAS, and in all that calls it: LAPACK, UMFPACK and ARPACK. */
#ifndef WG_BASE_BLAS_H
#define WG_BASE_BLAS_H

#include "wgmode.h"

/* The serial OpenBLAS hands out its work buffers without a lock, so that concurrent callers get wrong numbers, and
 * ARPACK keeps its state in static variables. Every call into them stands between these two, which may nest. */
void wg_blas_enter(void);
void wg_blas_leave(void);

/* OpenBLAS maps a work buffer at its first use, and tries for ever if that fails. This has it do so now, and fails
 * if there is no room. Each route calls it before its first use of BLAS. */
wgmode_status wg_blas_prepare(wgmode_error *error);

#endif
