#include "output/report.h"

void wg_report_one(wg_text *text, const wg_report_format *format, const wg_report_point *point) {
    if (format->head)
        format->head(text, point);
    format->point(text, point);
    if (format->tail)
        format->tail(text, point->summary->warning_count, point->summary->warnings);
}
