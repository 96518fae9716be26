/* Finding the regions or curves that a user's word stands for. */
#ifndef WG_GUIDE_NAMES_H
#define WG_GUIDE_NAMES_H

#include "base/text.h"
#include "guide/guide.h"

enum { WG_NAME_UNKNOWN = -1, WG_NAME_AMBIGUOUS = -2 };

/* The first label with that name; else with that number; else with that name in another letter case, if there is only
 * one such spelling. Else one of the two values above. */
int wg_find_label(const wg_label *labels, int count, const char *word);
/* Whether `word`, which found `labels[found]`, stands for `labels[index]`. Several groups may share a name. */
bool wg_label_is_meant(const wg_label *labels, int found, int index, const char *word);

/* These two fail for a word whose `found` is negative, with a suggestion and the names that there are. */
wgmode_status wg_refuse_region(const wgmode_guide *guide, const char *word, int found, wgmode_error *error);
wgmode_status wg_refuse_curve(const wgmode_guide *guide, const char *word, int found, wgmode_error *error);

bool wg_is_tag(const char *word, int tag);

/* Adds "'core' (1), 'clad' (2)", cut short where there are many. */
void wg_list_labels(wg_text *text, const wg_label *labels, int count);

#endif
