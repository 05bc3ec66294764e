/* The tokens that a function's results can depend on: its own, and those of the statements at the
 * top level that it names, however indirectly. Comments and docstrings are left out.
 *
 * Their hash is stored. It is of tokens, and not of the tree, so that the parser is free to change.
 */
#ifndef COMPILER_SYNTAX_REACH_H
#define COMPILER_SYNTAX_REACH_H

#include "compiler/syntax/source.h"
#include "support/buffer.h"

/* Adds their text to `spelling`, and the line of each to `lines`, as a uint32_t. */
ds_status find_reach(struct source *source, const char *function, struct buffer *spelling,
                     struct buffer *lines);

#endif
