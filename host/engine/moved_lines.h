/* Work that was saved before a harmless edit cites the lines of the text as it was. */
#ifndef ENGINE_MOVED_LINES_H
#define ENGINE_MOVED_LINES_H

#include "engine/journal.h"

/* Makes the journal and a list of batches cite today's lines. `earlier` has each scenario's. The
 * journal is only added to, so it stays good for the state that is on disk. */
ds_status follow_moved_lines(struct journal *journal, struct batch *batches,
                             const struct token_lines *earlier, ds_error *error);

#endif
