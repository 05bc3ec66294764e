/* Launches are sized by the time that the last one took, but a model's slots may suddenly cost far
 * more. So such a model's kernel counts its work, and gives up when it has had its share. */
#ifndef COMPILER_GENERATE_METERING_H
#define COMPILER_GENERATE_METERING_H

#include "compiler/code/code.h"

bool needs_metering(const struct code *code);

/* Work is counted in fuel, which is about the time of an addition. This gives that of the
 * statements from `first` to the first that may leave the block, without the blocks in them that
 * count their own. */
double fuel_of_stretch(const struct statement *first);
double fuel_of_draws(const struct code *code);
/* Whether an exit in `block` leads to the end of one of this depth, or further out. */
bool has_exit(const struct block *block, uint32_t depth);
bool ends_stretch(const struct statement *statement);
bool counts_own_fuel(const struct statement *statement);
/* Whether the statement is a loop that is too long to run with no look at the fuel. */
bool looks_at_fuel(const struct statement *statement);
/* Whether it is a Poisson draw whose mean, and so whose work, may grow large. */
bool is_open_ended(const struct expression *x);

#endif
