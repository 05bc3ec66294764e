/* Lists of probabilities, which may miss 1 by rounding or a cut tail but by nothing else. */
#ifndef CHANNELS_PROBABILITIES_H
#define CHANNELS_PROBABILITIES_H

#include "spec/values.h"

/* Reads `count` nodes into `values`, which come to sum to 1, or to at most 1 if `may_fall_short`.
 * A wrong sum is reported at `list`. */
ds_status read_probabilities(struct reader *reader, const struct node *list,
                             const struct node *const *items, size_t count, bool may_fall_short,
                             double *values);

#endif
