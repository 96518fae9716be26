/* The file of one finished point of a sweep: tables of one row, and its group under /solutions. */
#ifndef WG_OUTPUT_POINT_FILE_H
#define WG_OUTPUT_POINT_FILE_H

#include "wgmode.h"

typedef struct {
    int point;                   /* its number in the whole sweep */
    const wgmode_result *result; /* null if it failed */
    const char *failure;
    bool with_fields;
    enum { WG_NO_PICTURE, WG_PICTURE_AT_ROOT, WG_PICTURE_IN_SOLUTION } picture;
} wg_point_file;

wgmode_status wg_point_file_save(const wg_point_file *content, const char *path, wgmode_error *error);

#endif
