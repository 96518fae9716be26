#include "numbers.h"

#include "messages.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { WORD_SIZE = 80 };

static const char digits[] = "0123456789";

/* Trimmed. Too long a word is cut to none. */
static char *copy_word(const char *text, size_t length, char word[WORD_SIZE]) {
    length = length < WORD_SIZE ? length : 0;
    memcpy(word, text, length);
    word[length] = '\0';
    wgmode_text_trim(word);
    return word;
}

bool cli_read_index(const char *text, size_t length, int *index) {
    char word[WORD_SIZE];
    copy_word(text, length, word);
    *index = 0;
    if (!*word || word[strspn(word, digits)])
        return false;
    return !word[strspn(word, "0")] || wgmode_parse_count(word, index, NULL) == WGMODE_OK;
}

wgmode_status cli_read_radius(const char *text, double *radius_um, wgmode_error *error) {
    const wgmode_status status = wgmode_parse_coordinate(text, radius_um, error);
    if (status == WGMODE_OK && *radius_um == 0)
        return cli_refuse(
            error, "'%s' is not a radius: give a positive length, or a negative one to bend the other way", text);
    return status;
}

wgmode_status cli_read_coordinates(const char *text, const char *separators, const char *expected, double *um,
                                   wgmode_error *error) {
    int commas = 0;
    for (const char *at = text; *at; at++)
        commas += *at == ',';
    for (const char *at = separators; *at; at++)
        commas -= *at == ',';
    const char *rest = text;
    do {
        char word[WORD_SIZE];
        const char *end = strchr(rest, *separators);
        if (!end || wgmode_parse_coordinate(copy_word(rest, (size_t)(end - rest), word), um++, NULL) != WGMODE_OK)
            return cli_refuse(error, "'%s' is not %s%s", text, expected, commas > 0 ? cli_comma_hint(text) : "");
        rest = end + 1;
    } while (*separators++);
    return cli_check_units(text, strlen(text), error);
}

typedef struct {
    double um, number; /* without their sign; 0 unless it is a length */
    bool has_unit;
} typed_length;

static typed_length measure(char *word) {
    double um, number;
    if (wgmode_parse_coordinate(word, &um, NULL) != WGMODE_OK)
        return (typed_length){0};
    size_t end = strlen(word);
    while (end > 0 && !strchr("0123456789.", word[end - 1]))
        end--;
    const bool has_unit = word[end] != '\0';
    word[end] = '\0';
    if (wgmode_parse_coordinate(word, &number, NULL) != WGMODE_OK)
        return (typed_length){0};
    return (typed_length){fabs(um), fabs(number), has_unit};
}

/* The bare number is in doubt if it is nearer in ratio to the other's number than to that length in um. So 1.31,1550nm
 * passes. */
wgmode_status cli_check_units(const char *text, size_t length, wgmode_error *error) {
    typed_length bare = {0}, other = {0};
    for (const char *at = text; at < text + length; at += strcspn(at, ",:") + 1) {
        char word[WORD_SIZE];
        const typed_length next = measure(copy_word(at, strcspn(at, ",:"), word));
        if (next.um > 0)
            *(next.has_unit ? &other : &bare) = next;
        if (bare.um > 0 && other.um > 0 && fabs(log(bare.um / other.number)) < fabs(log(bare.um / other.um)))
            return cli_refuse(
                error, "in '%.200s' a unit counts for one number only, so %g would be in um: give each number its unit",
                text, bare.um);
    }
    return WGMODE_OK;
}

const char *cli_comma_hint(const char *text) {
    const char *values = strchr(text, '=') ? strchr(text, '=') : text, *comma = strchr(values, ',');
    const bool may = comma && comma > values && isdigit((unsigned char)comma[-1]) && isdigit((unsigned char)comma[1]) &&
                     !strchr(values, '.');
    return may ? ". If that is a decimal comma, write a point instead" : "";
}

bool cli_may_be_one_number(const char *text) {
    return *cli_comma_hint(text) && strchr(text, ',') == strrchr(text, ',');
}
