/* What a running or stopped sweep has finished so far. */
#ifndef ENGINE_SNAPSHOT_H
#define ENGINE_SNAPSHOT_H

#include "results/file.h"

/* Writes it to `path` as a partial results file, from the last checkpoint in `folder`. `percent`
 * gets the share of the work that is done, as text. */
ds_status snapshot_write(const char *folder, const char *path, struct buffer *percent,
                         ds_error *error);

#endif
