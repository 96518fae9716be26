#include "base/text_file.h"

#include "base/error.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { BYTE_ORDER_MARK = 0xfeff, REPLACEMENT = 0xfffd, DOS_END_OF_FILE = 0x1a };

static wgmode_status read_bytes(const char *path, const wg_text_file_kind *kind, wg_text *raw, wgmode_error *error) {
    FILE *file = fopen(path, "rb");
    char block[8192];
    size_t count, limit = (size_t)kind->max_megabytes << 20;
    struct stat found;
    bool too_large = file && fstat(fileno(file), &found) == 0 && (size_t)found.st_size > limit;
    while (file && !too_large && !raw->failed && (count = fread(block, 1, sizeof block, file)) > 0) {
        wg_text_add(raw, block, count);
        too_large = raw->length > limit;
    }
    int cause = !file || ferror(file) ? errno : 0;
    if (file)
        fclose(file);
    if (cause == ENOMEM || raw->failed)
        return WG_NO_MEMORY(error);
    if (cause)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "cannot read '%.300s': %s", path,
                       strerror_r(cause, block, sizeof block) == 0 ? block : "unknown cause");
    if (too_large)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "'%.300s' is larger than the limit of %d MB: %s", path,
                       kind->max_megabytes, kind->if_too_large);
    return WGMODE_OK;
}

typedef struct {
    const char *at, *end;
    size_t width; /* of a code unit, in bytes */
    bool big_endian;
    /* For a width of 1: the end of the latest run of bytes beyond ASCII, and how it is encoded. */
    const char *run_end;
    enum { UTF_8, WESTERN, UNKNOWN } run;
} decoder;

/* Without a mark, UTF-16 and UTF-32 show by the zeros in their first character. */
static decoder start_decoding(const char *bytes, size_t length) {
    decoder d = {.at = bytes, .end = bytes + length, .width = 1, .run_end = bytes};
    if (length >= 4 && ((!bytes[0] && !bytes[1]) || (!bytes[2] && !bytes[3]))) {
        d.width = 4;
        d.big_endian = !bytes[0] && !bytes[1];
    } else if (length >= 2 &&
               (!bytes[0] || !bytes[1] || !memcmp(bytes, "\xff\xfe", 2) || !memcmp(bytes, "\xfe\xff", 2))) {
        d.width = 2;
        d.big_endian = !bytes[0] || !memcmp(bytes, "\xfe\xff", 2);
    } else if (length >= 3 && !memcmp(bytes, "\xef\xbb\xbf", 3)) {
        d.at = d.run_end = bytes + 3;
    }
    return d;
}

/* 0, which no text holds, for a unit that is cut short. */
static unsigned take_unit(decoder *d) {
    if ((size_t)(d->end - d->at) < d->width)
        return 0;
    unsigned unit = 0;
    for (size_t k = 0; k < d->width; k++)
        unit = unit << 8 | (unsigned char)d->at[d->big_endian ? k : d->width - 1 - k];
    d->at += d->width;
    return unit;
}

static unsigned take_wide(decoder *d) {
    const unsigned code = take_unit(d);
    if (d->width == 2 && code >> 10 == 0xd800 >> 10) {
        decoder ahead = *d;
        const unsigned low = take_unit(&ahead);
        if (low >> 10 == 0xdc00 >> 10) {
            *d = ahead;
            return 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff));
        }
    }
    return code > 0x10ffff || (code >= 0xd800 && code < 0xe000) ? REPLACEMENT : code;
}

/* Western text has its accents in ones and twos. Cyrillic, Greek and East Asian code pages give longer runs. */
static void start_run(decoder *d) {
    int letters = 0;
    for (d->run_end = d->at; *d->run_end & 0x80; d->run_end++)
        letters += letters < 3 && *d->run_end != '\xa0';
    d->run = wg_is_utf8(d->at, (size_t)(d->run_end - d->at)) ? UTF_8 : letters < 3 ? WESTERN : UNKNOWN;
}

static unsigned take_narrow(decoder *d) {
    unsigned code = (unsigned char)*d->at;
    if (code >= 0x80 && d->at >= d->run_end)
        start_run(d);
    if (code < 0x80 || d->run == UTF_8) {
        d->at += wg_utf8_decode(d->at, (size_t)(d->end - d->at), &code);
        return code;
    }
    d->at++;
    return d->run == WESTERN ? wg_windows_1252((unsigned char)code) : REPLACEMENT;
}

/* Copies printable ASCII in one piece. False if none comes next. */
static bool take_plain_run(decoder *d, wg_text *text) {
    const char *start = d->at;
    while (*d->at >= ' ' && *d->at <= '~')
        d->at++;
    if (d->at > start)
        wg_text_add(text, start, (size_t)(d->at - start));
    return d->at > start;
}

/* Ends the line that starts at `start`, and gives the start of the next. */
static size_t end_line(wg_text *text, size_t start) {
    if (strncmp(wg_text_string(text) + start, "```", 3) == 0)
        text->length = start;
    wg_text_add(text, "\n", 1);
    return text->length;
}

static wgmode_status decode(decoder d, const char *path, const wg_text_file_kind *kind, wg_text *text,
                            wgmode_error *error) {
    size_t start = 0, line = 1;
    bool is_remark = !kind->needs_its_words;
    for (unsigned previous = 0, code; d.at < d.end && !text->failed; previous = code) {
        if (d.width == 1 && take_plain_run(&d, text)) {
            code = ' ';
            continue;
        }
        code = d.width == 1 ? take_narrow(&d) : take_wide(&d);
        if (code == 0)
            return WG_FAIL(error, WGMODE_BAD_INPUT, "'%.300s' is not text, or is cut short; %s", path,
                           kind->if_not_text);
        if (code == REPLACEMENT && d.run == UNKNOWN && !is_remark) {
            is_remark = strchr(wg_text_string(text) + start, '#');
            if (!is_remark)
                return WG_FAIL(error, WGMODE_BAD_INPUT,
                               "%.300s, line %zu: its code page cannot be told; save the file as UTF-8", path, line);
        }
        char bytes[4];
        if (code == '\r' || (code == '\n' && previous != '\r')) {
            start = end_line(text, start);
            line++;
            is_remark = !kind->needs_its_words;
        } else if (code != '\n' && code != BYTE_ORDER_MARK && code != DOS_END_OF_FILE) {
            wg_text_add(text, bytes, wg_utf8_encode(code, bytes));
        }
    }
    end_line(text, start);
    return text->failed ? WG_NO_MEMORY(error) : WGMODE_OK;
}

wgmode_status wg_text_file_read(const char *path, const wg_text_file_kind *kind, wg_text *text, wgmode_error *error) {
    wg_text raw = {0};
    wgmode_status status = read_bytes(path, kind, &raw, error);
    if (status == WGMODE_OK)
        status = decode(start_decoding(wg_text_string(&raw), raw.length), path, kind, text, error);
    wg_text_release(&raw);
    return status;
}
