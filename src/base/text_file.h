/* Files of text as editors and spreadsheets save them. Configs, materials and maps are all read through this. */
#ifndef WG_BASE_TEXT_FILE_H
#define WG_BASE_TEXT_FILE_H

#include "base/text.h"

typedef struct {
    int max_megabytes;
    const char *if_too_large, *if_not_text; /* the cures */
    bool needs_its_words;                   /* an unknown code page is refused, unless it follows a # */
} wg_text_file_kind;

/* Gives valid UTF-8 without null bytes, in which every line ends in \n and keeps its number. It reads UTF-8, UTF-16 and
 * UTF-32, and Western text in Windows-1252; other code pages give U+FFFD. Byte-order marks and Markdown's fences are
 * dropped. The caller releases the text. */
wgmode_status wg_text_file_read(const char *path, const wg_text_file_kind *kind, wg_text *text, wgmode_error *error);

#endif
