/* Finding the name that a mistyped word was meant to be. */
#ifndef WG_BASE_SPELLING_H
#define WG_BASE_SPELLING_H

/* Set `word` and zero the rest, then offer each name that is known. */
typedef struct {
    const char *word;
    const char *nearest; /* null while none is near enough; the first of equals */
    int cost;
} wg_spelling;

void wg_spelling_offer(wg_spelling *spelling, const char *name);

/* " (did you mean 'core'?)", to follow the word in a message; empty if nothing is near. */
typedef struct {
    char text[96];
} wg_hint;
wg_hint wg_spelling_hint(const wg_spelling *spelling);
/* The same after offering the parameters that every guide has. */
wg_hint wg_parameter_hint(wg_spelling *spelling);

#endif
