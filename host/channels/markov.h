/* The long-run behaviour of a Markov chain. */
#ifndef CHANNELS_MARKOV_H
#define CHANNELS_MARKOV_H

#include "support/arena.h"

/* Fills `stationary`, and refuses at `place` a chain that has more than one such distribution. */
ds_status markov_analyse(struct arena *scratch, const double *transition, size_t count,
                         struct place place, double *stationary, bool *periodic, ds_error *error);

#endif
