#include "guide/names.h"

#include "base/error.h"
#include "base/spelling.h"

#include <stdio.h>
#include <string.h>

enum { LIST_BYTES = 400 };

const char *const wg_box_side_names[WG_BOX_SIDE_COUNT] = {"left", "right", "bottom", "top"};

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

/* What a word could have stood for. */
typedef struct {
    const char *noun;
    const wg_label *labels;
    const char *const *keywords;
    int label_count, keyword_count;
    const char *before_list, *after_list;
} choices;

/* A number is no misspelling of another. */
static wg_hint hint_among(const choices *among, const char *word) {
    wg_spelling spelling = {.word = word};
    for (int k = 0; k < among->label_count; k++)
        if (!wg_is_tag(among->labels[k].name, among->labels[k].tag))
            wg_spelling_offer(&spelling, among->labels[k].name);
    for (int k = 0; k < among->keyword_count; k++)
        if (!wg_same_letters(word, among->keywords[k]))
            wg_spelling_offer(&spelling, among->keywords[k]);
    return wg_spelling_hint(&spelling);
}

static wgmode_status refuse(const choices *among, const char *word, int found, wgmode_error *error) {
    wg_text list = {0};
    wg_list_labels(&list, among->labels, among->label_count);
    if (found == WG_NAME_AMBIGUOUS)
        wg_explain(error, WGMODE_BAD_INPUT,
                   "'%.200s' fits several %ss that differ in letter case; give the exact name or the number: %s", word,
                   among->noun, wg_text_string(&list));
    else
        wg_explain(error, WGMODE_BAD_INPUT, "the mesh has no %s '%.200s'%s; %s%s%s", among->noun, word,
                   hint_among(among, word).text, among->before_list, wg_text_string(&list), among->after_list);
    wg_text_release(&list);
    return WGMODE_BAD_INPUT;
}

wgmode_status wg_refuse_region(const wgmode_guide *guide, const char *word, int found, wgmode_error *error) {
    const char *no_groups =
        ". No triangle is in a Physical Surface; Gmsh drops them from MSH 2.2 when it saves all elements";
    const choices among = {.noun = "region",
                           .labels = guide->region_labels,
                           .label_count = guide->mesh->region_count,
                           .keywords = (const char *const[]){"default"},
                           .keyword_count = 1,
                           .before_list = "its regions are ",
                           .after_list = guide->mesh->has_physical_surfaces ? "" : no_groups};
    return refuse(&among, word, found, error);
}

wgmode_status wg_refuse_curve(const wgmode_guide *guide, const char *word, int found, wgmode_error *error) {
    const choices among = {.noun = "curve",
                           .labels = guide->curve_labels,
                           .label_count = guide->mesh->curve_count,
                           .keywords = wg_box_side_names,
                           .keyword_count = WG_BOX_SIDE_COUNT,
                           .before_list = "give left, right, top, bottom or a physical curve: ",
                           .after_list = guide->mesh->curve_count ? "" : "it has none"};
    return refuse(&among, word, found, error);
}
