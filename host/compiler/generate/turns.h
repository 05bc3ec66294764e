/* A loop that is the same for all instances in a pack can have its own turns in the lanes:
 *
 *     for i in range(1000): y[i] = f(x[i])      takes eight values of i at once
 *
 * Some things must happen in order, such as a new best in argmax, a failed check or a break. If
 * one of the eight turns would do such a thing, they are undone, and taken again one by one. */
#ifndef COMPILER_GENERATE_TURNS_H
#define COMPILER_GENERATE_TURNS_H

#include "compiler/generate/placement.h"

bool turns_can_fill_lanes(struct placements *placements, const struct statement *loop);
/* Between these, the loop's counter varies, with all that follows it. */
void enter_turns(struct placements *placements, const struct statement *loop);
void leave_turns(struct placements *placements);

/* What follows needs the turns to be entered. */
enum turn_store {
    STORE_FOR_A_TURN,   /* to a scalar that does not outlive it */
    STORE_SIDE_BY_SIDE, /* to elements that no other turn touches */
    STORE_FOLDED,       /* total = total + x, or the least or greatest so far */
    STORE_IN_ORDER,
};

enum turn_store turn_store_of(const struct placements *placements, const struct statement *store);

struct fold {
    enum operation operation;
    const struct expression *term; /* NULL if the store is no fold */
};

struct fold fold_of(const struct statement *store);
/* Whether each turn's position is one past that of the turn before. */
bool is_side_by_side(const struct placements *placements, const struct expression *position);

#endif
