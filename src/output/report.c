#include "output/report.h"

#include "base/error.h"
#include "base/sized.h"

wgmode_status wg_report_choose(const wgmode_report_options *options, const wg_report_format **format,
                               bool *wavelength_is_default, wgmode_error *error) {
    static const wg_report_format *const formats[] = {[WGMODE_FORMAT_TABLE] = &wg_table_format,
                                                      [WGMODE_FORMAT_JSON] = &wg_json_format,
                                                      [WGMODE_FORMAT_CSV] = &wg_csv_format};
    wgmode_report_options whole = WGMODE_REPORT_OPTIONS_INIT;
    WG_TRY(wg_read_sized(options, offsetof(wgmode_report_options, wavelength_is_default), "WGMODE_REPORT_OPTIONS_INIT",
                         &whole, error));
    if ((unsigned)whole.format > WGMODE_FORMAT_CSV)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the report's format is none of those in wgmode.h");
    *format = formats[whole.format];
    *wavelength_is_default = whole.wavelength_is_default;
    return WGMODE_OK;
}

void wg_report_one(wg_text *text, const wg_report_format *format, const wg_report_point *point) {
    if (format->head)
        format->head(text, point);
    format->point(text, point);
    if (format->tail)
        format->tail(text, point->summary->warning_count, point->summary->warnings);
}
