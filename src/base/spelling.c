#include "base/spelling.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>

enum { LONGEST_WORD = 64, SHORTEST_STEM = 3, EDIT_COST = 2, STEM_COST = 3 };

static int least(int a, int b) {
    return a < b ? a : b;
}

/* The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b: the optimal string
 * alignment distance. edits[i][j] is that for the first i and j letters. */
static int count_edits(const char *a, int a_length, const char *b, int b_length) {
    int edits[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (int i = 0; i <= a_length; i++)
        for (int j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                edits[i][j] = i + j;
                continue;
            }
            const int replaced = edits[i - 1][j - 1] + (wg_lower(a[i - 1]) != wg_lower(b[j - 1]));
            edits[i][j] = least(replaced, least(edits[i - 1][j], edits[i][j - 1]) + 1);
            if (i > 1 && j > 1 && wg_lower(a[i - 1]) == wg_lower(b[j - 2]) && wg_lower(a[i - 2]) == wg_lower(b[j - 1]))
                edits[i][j] = least(edits[i][j], edits[i - 2][j - 2] + 1);
        }
    return edits[a_length][b_length];
}

/* Near is one edit for every three letters, or one word starting with the other, as cladding does with clad.
 * Negative if it is not near. */
static int cost_of(const char *word, const char *name) {
    const int word_length = (int)strnlen(word, LONGEST_WORD + 1), name_length = (int)strnlen(name, LONGEST_WORD + 1);
    if (word_length > LONGEST_WORD || name_length > LONGEST_WORD)
        return -1;
    const int shorter = least(word_length, name_length), longer = word_length + name_length - shorter;
    const int edits = count_edits(word, word_length, name, name_length);
    const int cost = 3 * edits <= longer ? EDIT_COST * edits : -1;
    if (shorter >= SHORTEST_STEM && (wg_after_prefix(word, name) || wg_after_prefix(name, word)))
        return cost < 0 ? STEM_COST : least(cost, STEM_COST);
    return cost;
}

void wg_spelling_offer(wg_spelling *spelling, const char *name) {
    const int cost = cost_of(spelling->word, name);
    if (cost >= 0 && (!spelling->nearest || cost < spelling->cost))
        *spelling = (wg_spelling){spelling->word, name, cost};
}

wg_hint wg_spelling_hint(const wg_spelling *spelling) {
    wg_hint hint = {""};
    if (spelling->nearest)
        snprintf(hint.text, sizeof hint.text, " (did you mean '%s'?)", spelling->nearest);
    return hint;
}

wg_hint wg_parameter_hint(wg_spelling *spelling) {
    wg_spelling_offer(spelling, "wavelength");
    wg_spelling_offer(spelling, "bend-radius");
    if (!spelling->nearest && strcmp(spelling->word, "lambda") == 0)
        spelling->nearest = "wavelength";
    /* Spelt right, but used where only the file's own parameters can be. */
    if (spelling->nearest && strcmp(spelling->nearest, spelling->word) == 0)
        spelling->nearest = NULL;
    return wg_spelling_hint(spelling);
}

const char *wgmode_nearest_word(const char *word, const char *const *known, int count) {
    wg_spelling spelling = {.word = word};
    for (int k = 0; word && known && k < count; k++)
        if (known[k])
            wg_spelling_offer(&spelling, known[k]);
    return spelling.nearest;
}
