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
    const char *line_end; /* for a width of 1: how far `is_utf8` holds */
    bool is_utf8;
} decoder;

/* Without a mark, UTF-16 and UTF-32 show by the zeros in their first character. */
static decoder start_decoding(const char *bytes, size_t length) {
    decoder d = {.at = bytes, .end = bytes + length, .width = 1, .line_end = bytes};
    if (length >= 4 && ((!bytes[0] && !bytes[1]) || (!bytes[2] && !bytes[3]))) {
        d.width = 4;
        d.big_endian = !bytes[0] && !bytes[1];
    } else if (length >= 2 &&
               (!bytes[0] || !bytes[1] || !memcmp(bytes, "\xff\xfe", 2) || !memcmp(bytes, "\xfe\xff", 2))) {
        d.width = 2;
        d.big_endian = !bytes[0] || !memcmp(bytes, "\xfe\xff", 2);
    } else if (length >= 3 && !memcmp(bytes, "\xef\xbb\xbf", 3)) {
        d.at = d.line_end = bytes + 3;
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

static unsigned take_narrow(decoder *d) {
    unsigned code = (unsigned char)*d->at;
    if (code >= 0x80 && d->at >= d->line_end) {
        d->line_end = d->at + strcspn(d->at, "\r\n");
        d->is_utf8 = wg_is_utf8(d->at, (size_t)(d->line_end - d->at));
    }
    if (code < 0x80 || !d->is_utf8)
        return wg_windows_1252((unsigned char)*d->at++);
    d->at += wg_utf8_decode(d->at, (size_t)(d->end - d->at), &code);
    return code;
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

/* False if the bytes are not text. */
static bool decode(decoder d, wg_text *text) {
    size_t line = 0;
    for (unsigned previous = 0, code; d.at < d.end && !text->failed; previous = code) {
        if (d.width == 1 && take_plain_run(&d, text)) {
            code = ' ';
            continue;
        }
        code = d.width == 1 ? take_narrow(&d) : take_wide(&d);
        char bytes[4];
        if (code == 0)
            return false;
        if (code == '\r' || (code == '\n' && previous != '\r'))
            line = end_line(text, line);
        else if (code != '\n' && code != BYTE_ORDER_MARK && code != DOS_END_OF_FILE)
            wg_text_add(text, bytes, wg_utf8_encode(code, bytes));
    }
    end_line(text, line);
    return true;
}

wgmode_status wg_text_file_read(const char *path, const wg_text_file_kind *kind, wg_text *text, wgmode_error *error) {
    wg_text raw = {0};
    wgmode_status status = read_bytes(path, kind, &raw, error);
    if (status == WGMODE_OK && !decode(start_decoding(wg_text_string(&raw), raw.length), text))
        status = WG_FAIL(error, WGMODE_BAD_INPUT, "'%.300s' is not text, or is cut short; %s", path, kind->if_not_text);
    wg_text_release(&raw);
    return status == WGMODE_OK && text->failed ? WG_NO_MEMORY(error) : status;
}
