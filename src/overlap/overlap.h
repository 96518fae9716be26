/* The inside of an overlap. */
#ifndef WG_OVERLAP_OVERLAP_H
#define WG_OVERLAP_OVERLAP_H

#include "base/remarks.h"
#include "wgmode.h"

typedef struct {
    char label[16];
    int group; /* the first of the modes that it cannot be told from */
    double neff_error;
    double outside; /* its share that the integral leaves out */
} wg_overlap_member;

struct wgmode_overlap {
    wg_pool pool;
    wgmode_overlap_summary summary;
    wg_remarks warnings;
    double offset_um[2];
    bool has_beam;
    wgmode_beam beam;
    const char *inputs[2];         /* of A and B; null for a beam */
    wg_overlap_member *members[2]; /* [a_count] and [b_count] */
    wgmode_overlap_pair *pairs;    /* [b][a] */
};

#endif
