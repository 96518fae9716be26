#include "material/formula.h"

#include "base/error.h"
#include "base/number.h"
#include "base/text.h"

#include <stdio.h>
#include <string.h>

enum { MAX_LENGTH = 4000, MAX_DEPTH = 50, MAX_GROWTH = 3, SHOWN = 30 };

#define FUNCTIONS                                                                                                      \
    "exp ln log log2 log10 sqrt abs sin cos tan asin acos atan atan2 sinh cosh tanh sech asinh acosh atanh erf erfc "  \
    "min max sign rint"

static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";

typedef struct {
    const char *text, *at;
    wg_formula *formula;
    int depth;
} translator;

static bool continues_letter(char byte) {
    return (byte & 0xC0) == 0x80;
}

void wg_formula_explain(const char *text, int offset, const char *cause, wgmode_error *error) {
    int character = 1, from = offset > SHOWN ? offset - SHOWN : 0, length = (int)strlen(text);
    int to = length > offset + SHOWN ? offset + SHOWN : length;
    for (int k = 0; k < offset; k++)
        character += !continues_letter(text[k]);
    while (continues_letter(text[to]))
        to++;
    while (from > 0 && continues_letter(text[from]))
        from--;
    wg_explain(error, WGMODE_BAD_ARGUMENT, "at character %d of '%s%.*s<HERE>%.*s%s': %s", character,
               from > 0 ? "..." : "", offset - from, text + from, to - offset, text + offset, to < length ? "..." : "",
               cause);
}

static void emit(translator *t, const char *bytes, size_t count) {
    wg_formula *formula = t->formula;
    for (size_t k = 0; k < count; k++) {
        formula->origins[formula->length] = (int)(t->at - t->text);
        formula->code[formula->length++] = wg_lower(bytes[k]);
    }
}

/* Nobody writes a list with a leading zero, with a term that adds zero, or with an item such as the 5+3 of 1,5+3,3i. */
static bool has_decimal_comma(const translator *t, double value, const char *end) {
    if (*end != ',' || !wg_is_digit(end[1]) || strchr(t->text, '.'))
        return false;
    if (end[1] == '0' && wg_is_digit(end[2]))
        return true;
    const char *code = t->formula->code;
    int at = t->formula->length - 1;
    while (at > 0 && code[at] == ' ')
        at--;
    if (at < 1 || !strchr("+-*", code[at]))
        return false;
    const bool is_sum = code[at] != '*';
    int digits = 0;
    for (at--; at > 0 && (code[at] == ' ' || wg_is_digit(code[at])); at--)
        digits += wg_is_digit(code[at]);
    return value == 0 || (is_sum && digits > 0 && code[at] == ',');
}

/* These three take one token. They return null, or what is wrong with it. */

static const char *take_number(translator *t) {
    double value;
    const char *end = wg_scan_real(t->at, 0, &value);
    if (!end)
        return "this is not a finite number";
    if (has_decimal_comma(t, value, end))
        return "this looks like a decimal comma; write a point instead";
    const char *unit = wg_skip_spaces(end);
    bool imaginary = strspn(unit, letters) == 1 && strchr("ijIJ", *unit);
    if (!imaginary && (strspn(unit, letters) > 0 || *unit == '(')) {
        t->at = unit;
        return "an operator is missing; write a product with *";
    }
    emit(t, "(", imaginary);
    for (const char *at = t->at; at < end;) {
        const char *rest = wg_after_minus(at);
        emit(t, rest ? "-" : at, 1);
        at = rest ? rest : at + 1;
    }
    emit(t, "*i)", imaginary ? 3 : 0);
    t->formula->uses_i |= imaginary;
    t->at = imaginary ? unit + 1 : end;
    return NULL;
}

static const char *take_name(translator *t) {
    wg_formula *formula = t->formula;
    size_t length = strspn(t->at, letters);
    emit(t, t->at, length);
    char word[16];
    snprintf(word, sizeof word, " %.12s ", formula->code + formula->length - length);
    bool function = strstr(" " FUNCTIONS " ", word);
    if (!function && !strstr(" x y r wavelength pi i j ", word))
        return "this name is unknown. There are x, y, r and wavelength (all in um), pi, i, and " FUNCTIONS;
    formula->uses_position |= strstr(" x y r ", word) != NULL;
    formula->uses_wavelength |= strcmp(word, " wavelength ") == 0;
    formula->uses_i |= strstr(" i j ", word) != NULL;
    formula->may_jump |= strstr(" sign rint ", word) != NULL;
    t->at = function ? wg_skip_spaces(t->at + length) : t->at + length;
    return function && *t->at != '(' ? "a function needs its argument in parentheses" : NULL;
}

/* A lone = is left out: muParser would assign to the variable. */
static const char *take_operator(translator *t) {
    static const char *const spellings[][2] = {{"**", "^"},   {"×", "*"},   {"·", "*"},   {"⋅", "*"},
                                               {"π", " pi "}, {"<=", "<="}, {">=", ">="}, {"==", "=="},
                                               {"!=", "!="},  {"&&", "&&"}, {"||", "||"}};
    const char *space = wg_after_space(t->at), *minus = wg_after_minus(t->at);
    if (space || minus) {
        emit(t, space ? " " : "-", 1);
        t->at = space ? space : minus;
        return NULL;
    }
    t->formula->may_jump |= strchr("<>=!&|?", *t->at) != NULL;
    for (size_t k = 0; k < sizeof spellings / sizeof *spellings; k++) {
        const char *rest = wg_after_prefix(t->at, spellings[k][0]);
        if (rest) {
            emit(t, spellings[k][1], strlen(spellings[k][1]));
            t->at = rest;
            return NULL;
        }
    }
    if (!strchr("+*/^()<>?:,", *t->at))
        return "this character has no meaning in an expression";
    t->depth += (*t->at == '(') - (*t->at == ')');
    if (t->depth < 0 || t->depth > MAX_DEPTH)
        return t->depth < 0 ? "this parenthesis closes none" : "parentheses are nested more than 50 deep";
    emit(t, t->at, 1);
    t->at++;
    return NULL;
}

wgmode_status wg_formula_translate(const char *text, const char *start, wg_pool *pool, wg_formula *formula,
                                   wgmode_error *error) {
    size_t length = strlen(start);
    if (length > MAX_LENGTH)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "an expression may have %d characters, and this has %zu; give sampled data as map:FILE.csv",
                       MAX_LENGTH, length);
    *formula = (wg_formula){0};
    if (!WG_TAKE(pool, formula->code, MAX_GROWTH * length + 1) ||
        !WG_TAKE(pool, formula->origins, MAX_GROWTH * length + 1))
        return WG_NO_MEMORY(error);
    translator t = {text, start, formula, 0};
    const char *fault = NULL;
    while (*t.at && !fault)
        fault = wg_is_digit(*t.at) || *t.at == '.' ? take_number(&t)
                : strchr(letters, *t.at)           ? take_name(&t)
                                                   : take_operator(&t);
    formula->origins[formula->length] = (int)(t.at - text);
    if (!fault && t.depth > 0)
        fault = "a closing parenthesis is missing";
    if (!fault)
        return WGMODE_OK;
    wg_formula_explain(text, (int)(t.at - text), fault, error);
    return WGMODE_BAD_ARGUMENT;
}
