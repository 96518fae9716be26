/* The part of a result file that ParaView reads. */
#ifndef WG_OUTPUT_VTKHDF_H
#define WG_OUTPUT_VTKHDF_H

#include "output/hdf.h"

/* Writes /VTKHDF: an unstructured grid of one partition, in version 1.0 of that format. */
wgmode_status wg_vtkhdf_write(wg_hdf *file, const wgmode_result *result, wgmode_error *error);

#endif
