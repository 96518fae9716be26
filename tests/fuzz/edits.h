/* Changes to a result file, one a line: VERB PATH NUMBER VALUE. All but the last two leave its checksums valid.
 *
 *   set     item NUMBER becomes VALUE          fill    every item does
 *   resize  axis NUMBER gets the length VALUE  rank    there are NUMBER axes
 *   type    it gets the NUMBERth other type    delete  it goes
 *   byte    the file's byte NUMBER is VALUE    cut     the file ends after NUMBER bytes
 *
 * A NUMBER wraps around. A line that makes no sense is passed over. */
#ifndef WG_FUZZ_EDITS_H
#define WG_FUZZ_EDITS_H

#include "originals.h"

/* Writes the original under that name, with the changes in the text's lines. */
void fuzz_write_edited(const char *name, const fuzz_original *original, const char *text);

#endif
