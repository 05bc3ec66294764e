/* Moves what follows from the draws alone out of the slot, into a block `ahead`. That runs with a
 * slot in each lane, once for all the packs of a task, and leaves its results on the tape:
 *
 *     slot:  k = choice(u);  Q -= RATES[k]      becomes      ahead: k = choice(u);  tape[0] =
 * RATES[k] slot:  Q -= tape[0] */
#ifndef COMPILER_GENERATE_LOOK_AHEAD_H
#define COMPILER_GENERATE_LOOK_AHEAD_H

#include "compiler/code/code.h"

/* Gives a changed copy, or the code itself if there is nothing to gain. */
const struct code *look_ahead(struct source *source, const struct code *code,
                              const bool *input_varies);

#endif
