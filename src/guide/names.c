#include "guide/names.h"

#include <stdio.h>
#include <string.h>

enum { LIST_BYTES = 400 };

bool wg_is_tag(const char *word, int tag) {
    char digits[16];
    snprintf(digits, sizeof digits, "%d", tag);
    return strcmp(word, digits) == 0;
}

int wg_find_label(const wg_label *labels, int count, const char *word) {
    for (int k = 0; k < count; k++)
        if (strcmp(labels[k].name, word) == 0)
            return k;
    for (int k = 0; k < count; k++)
        if (wg_is_tag(word, labels[k].tag))
            return k;
    int found = WG_NAME_UNKNOWN;
    for (int k = 0; k < count; k++) {
        if (!wg_same_letters(labels[k].name, word))
            continue;
        if (found < 0)
            found = k;
        else if (strcmp(labels[k].name, labels[found].name) != 0)
            return WG_NAME_AMBIGUOUS;
    }
    return found;
}

bool wg_label_is_meant(const wg_label *labels, int found, int index, const char *word) {
    bool by_name = wg_same_letters(labels[found].name, word);
    return index == found || (by_name && strcmp(labels[index].name, labels[found].name) == 0);
}

void wg_offer_labels(wg_spelling *spelling, const wg_label *labels, int count) {
    for (int k = 0; k < count; k++)
        if (!wg_is_tag(labels[k].name, labels[k].tag))
            wg_spelling_offer(spelling, labels[k].name);
}

void wg_list_labels(wg_text *text, const wg_label *labels, int count) {
    size_t start = text->length;
    for (int k = 0; k < count; k++) {
        if (text->length - start > LIST_BYTES) {
            wg_text_print(text, " and %d more", count - k);
            return;
        }
        wg_text_print(text, "%s", k ? ", " : "");
        if (wg_is_tag(labels[k].name, labels[k].tag))
            wg_text_print(text, "%d", labels[k].tag);
        else
            wg_text_print(text, "'%s' (%d)", labels[k].name, labels[k].tag);
    }
}
