#include "output/report.h"

#include "base/error.h"

wgmode_status wg_report_choose(const wgmode_report_options *options, const wg_report_format **format,
                               wgmode_error *error) {
    static const wg_report_format *const formats[] = {[WGMODE_FORMAT_TABLE] = &wg_table_format,
                                                      [WGMODE_FORMAT_JSON] = &wg_json_format,
                                                      [WGMODE_FORMAT_CSV] = &wg_csv_format};
    if (options && (options->size != sizeof *options || (unsigned)options->format > WGMODE_FORMAT_CSV))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "start the report's options with WGMODE_REPORT_OPTIONS_INIT and choose a WGMODE_FORMAT");
    *format = formats[options ? options->format : WGMODE_FORMAT_TABLE];
    return WGMODE_OK;
}

void wg_report_one(wg_text *text, const wg_report_format *format, const wg_report_point *point) {
    if (format->head)
        format->head(text, point);
    format->point(text, point);
    if (format->tail)
        format->tail(text, point->summary->warning_count, point->summary->warnings);
}
