#include "material/expression.h"

#include "base/dense.h"
#include "base/error.h"
#include "material/formula.h"
#include "material/muparser.h"
#include "material/values.h"

#include <math.h>
#include <pthread.h>

struct wg_expression {
    const wg_muparser *calls;
    muParserHandle_t parser;
    pthread_mutex_t lock; /* for the parser's stack and the variables */
    const char *code;
    wg_expression_facts facts;
    bool uses_i;
    double x, y, r, wavelength, i;
};

static double sech(double x) {
    return 1 / cosh(x);
}

static void release(void *owned) {
    wg_expression *e = owned;
    e->calls->mupRelease(e->parser);
    pthread_mutex_destroy(&e->lock);
}

/* Null if memory runs out. muParser reads the code when it is first evaluated. */
static wg_expression *create(const wg_muparser *calls, const char *code, wg_pool *pool) {
    wg_expression *e;
    if (!WG_TAKE(pool, e, 1))
        return NULL;
    *e = (wg_expression){.calls = calls, .lock = PTHREAD_MUTEX_INITIALIZER, .code = wg_pool_print(pool, "%s", code)};
    e->parser = e->code ? calls->mupCreate(muBASETYPE_FLOAT) : NULL;
    if (!e->parser || !wg_pool_adopt(pool, e, release)) {
        pool->failed = true;
        return NULL;
    }
    calls->mupDefineVar(e->parser, "x", &e->x);
    calls->mupDefineVar(e->parser, "y", &e->y);
    calls->mupDefineVar(e->parser, "r", &e->r);
    calls->mupDefineVar(e->parser, "wavelength", &e->wavelength);
    calls->mupDefineVar(e->parser, "i", &e->i);
    calls->mupDefineVar(e->parser, "j", &e->i);
    calls->mupDefineConst(e->parser, "pi", M_PI);
    calls->mupDefineFun1(e->parser, "sech", sech, true);
    calls->mupDefineFun1(e->parser, "erf", erf, true);
    calls->mupDefineFun1(e->parser, "erfc", erfc, true);
    calls->mupDefineFun1(e->parser, "log", log, true); /* its base has changed between versions of muParser */
    calls->mupSetExpr(e->parser, e->code);
    return e;
}

/* mupGetErrorMsg is not used: it writes to a buffer that all threads share. The numbers are muParser's EErrorCodes. */
static void explain_syntax(const wg_expression *e, const wg_formula *formula, const char *text, wgmode_error *error) {
    static const char *const causes[] = {[0] = "a value must come before this operator",
                                         [2] = "the expression ends too early",
                                         [3] = "a value must come before this comma",
                                         [5] = "an operator is missing; write a product with *",
                                         [6] = "an operator is missing; write a product with *",
                                         [7] = "a value or an operator is missing at this parenthesis",
                                         [12] = "an operator is missing; write a product with *",
                                         [14] = "the function has too many arguments",
                                         [15] = "the function has too few arguments"};
    int code = e->calls->mupGetErrorCode(e->parser), at = e->calls->mupGetErrorPos(e->parser);
    bool known = code >= 0 && code < (int)(sizeof causes / sizeof *causes) && causes[code];
    wg_formula_explain(text, formula->origins[at < 0 || at > formula->length ? formula->length : at],
                       known ? causes[code] : "the syntax is wrong", error);
}

wgmode_status wg_expression_parse(const char *text, const char *start, wg_pool *pool, wg_expression **expression,
                                  wgmode_error *error) {
    wg_formula formula;
    WG_TRY(wg_formula_translate(text, start, pool, &formula, error));
    const wg_muparser *calls = wg_muparser_load();
    if (!calls)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "the expression '%.200s' needs muParser, and libmuparser.so.2 cannot be loaded: install it",
                       text);
    wg_expression *e = *expression = create(calls, formula.code, pool);
    if (!e)
        return WG_NO_MEMORY(error);
    e->facts = (wg_expression_facts){0, formula.uses_position, formula.uses_wavelength, formula.may_jump};
    e->uses_i = formula.uses_i;
    calls->mupEvalMulti(e->parser, &e->facts.count);
    if (!calls->mupError(e->parser))
        return WGMODE_OK;
    explain_syntax(e, &formula, text, error);
    return WGMODE_BAD_ARGUMENT;
}

wg_expression *wg_expression_copy(const wg_expression *expression, wg_pool *pool) {
    wg_expression *copy = create(expression->calls, expression->code, pool);
    if (copy) {
        copy->facts = expression->facts;
        copy->uses_i = expression->uses_i;
    }
    return copy;
}

wg_expression_facts wg_expression_facts_of(const wg_expression *expression) {
    return expression->facts;
}

static void run(wg_expression *e, double i, double *values) {
    int count = 0;
    e->i = i;
    const double *results = e->calls->mupEvalMulti(e->parser, &count);
    for (int k = 0; k < WG_MAX_VALUES; k++)
        values[k] = results && k < count ? results[k] : NAN;
}

/* muParser is real. For f(i) = a + b i, f(0) is a, a huge i gives b with all its digits, and f(1) tests that form. */
const char *wg_expression_evaluate(wg_expression *expression, double wavelength_um, const double position_um[2],
                                   double complex *values) {
    const double huge = 0x1p100;
    double at_zero[WG_MAX_VALUES], at_huge[WG_MAX_VALUES] = {0}, at_one[WG_MAX_VALUES] = {0};
    bool uses_i = expression->uses_i;
    pthread_mutex_lock(&expression->lock);
    expression->x = position_um[0];
    expression->y = position_um[1];
    expression->r = hypot(position_um[0], position_um[1]);
    expression->wavelength = wavelength_um;
    run(expression, 0, at_zero);
    if (uses_i) {
        run(expression, huge, at_huge);
        run(expression, 1, at_one);
    }
    pthread_mutex_unlock(&expression->lock);
    for (int k = 0; k < expression->facts.count && k < WG_MAX_VALUES; k++) {
        double a = at_zero[k], b = uses_i ? (at_huge[k] - a) / huge : 0;
        if (uses_i && isfinite(at_one[k]) &&
            !(isfinite(a + b) && fabs(at_one[k] - a - b) <= 1e-13 * (1 + fabs(a) + fabs(b))))
            return "is not of the form A + B*i (keep i out of functions, powers, divisors and products with itself)";
        values[k] = wg_complex(a, b);
    }
    return NULL;
}
