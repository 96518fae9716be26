/* Results as text. A report is a head, any number of points and a tail, so that it can be written as points finish. */
#ifndef WG_OUTPUT_REPORT_H
#define WG_OUTPUT_REPORT_H

#include "base/text.h"

/* One solved problem. */
typedef struct {
    int number; /* its place in the report, from 0 */
    const wgmode_summary *summary;
    const wgmode_region *regions;       /* [region_count] */
    const wgmode_mode *modes;           /* [mode_count] */
    const wgmode_parameter *parameters; /* [parameter_count]: those that are swept */
    int parameter_count;
    bool wavelength_is_default;
} wg_report_point;

/* A format leaves null what it does not need. A lack of memory shows in text->failed. */
typedef struct {
    void (*head)(wg_text *text, const wg_report_point *first);
    void (*point)(wg_text *text, const wg_report_point *point);
    void (*tail)(wg_text *text, int warning_count, const char *const *warnings);
} wg_report_format;

extern const wg_report_format wg_table_format, wg_json_format, wg_csv_format;

/* Null options give the table. */
wgmode_status wg_report_choose(const wgmode_report_options *options, const wg_report_format **format,
                               bool *wavelength_is_default, wgmode_error *error);
/* The whole report of a single point. */
void wg_report_one(wg_text *text, const wg_report_format *format, const wg_report_point *point);

#endif
