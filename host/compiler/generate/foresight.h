/* Finds what a slot computes from its draws alone, and so could compute before its turn. */
#ifndef COMPILER_GENERATE_FORESIGHT_H
#define COMPILER_GENERATE_FORESIGHT_H

#include "compiler/generate/placement.h"

enum foresight {
    FIXED,      /* it is the same in every slot, and for every lane of a pack */
    DRAWN,      /* it also follows the slot's draws or its number */
    UNFORESEEN, /* it follows the state, or an input that differs between lanes */
};

struct foresights {
    enum foresight *variables; /* [number] */
    enum foresight *blocks;    /* [number]: of whether its statements run, once it is reached */
    const struct statement **hidden; /* [block]: from this statement on, nothing is foreseen */
    /* [number]: a sum of luck to which only drawn whole numbers are added, so in any order. */
    bool *is_tally;
};

/* `placements` tells what differs between the lanes of one seed. */
struct foresights find_foresights(struct source *source, const struct placements *placements);
enum foresight foresight_of(const struct foresights *foresights, const struct expression *x);

#endif
