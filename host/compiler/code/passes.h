/* What becomes of the typed code between the lowering and its use. */
#ifndef COMPILER_CODE_PASSES_H
#define COMPILER_CODE_PASSES_H

#include "compiler/code/bounds.h"

/* Runs the passes below, and keep_exact, in their order. */
void finish_code(struct source *source, struct code *code, struct run_limits limits);

/* Sets the `number_class` of the code's own variables. It reads the marks that keep_exact takes
 * out. */
void classify_variables(const struct bounds *bounds, const struct code *code);
/* Of what a function stores: they were found for just one of its calls. */
void forget_classes(const struct block *function);
/* So that `code` can serve the inputs of `alike` too, which is the same but for its classes. */
void share_classes(const struct code *code, const struct code *alike);
/* Drops what no record and no check depends on, and lists the variables that are left. */
void drop_dead_code(struct source *source, struct code *code);
/* It goes in the next drop_dead_code. */
void drop_statement(struct statement *statement);
/* Takes out needless blocks, exits and temporaries:
 *
 *     block: t = a + b;  x = t;  leave      becomes      x = a + b */
void tidy_code(struct source *source, struct code *code);
/* Keeps only the rows of an array by time that can still be read:
 *
 *     Q[t + 1] = f(Q[t])      becomes      Q[1] = f(Q[0]);  then Q[0] = Q[1], Q[1] = a fresh row */
void keep_recent_rows(struct source *source, struct code *code);
/* Puts a draw on the tape if a slot can only visit it a few times. */
void plan_draws(struct source *source, struct code *code);
/* The lowering writes a helper in at each call. Large ones that came out alike become a function:
 *
 *     block: y = big(a)      becomes      p = a;  call f;  y = r      where f is r = big(p)
 *
 * It needs the scopes that lay_out_code finds. */
void share_functions(struct source *source, struct code *code);
/* Gives each variable its scope and its place. */
void lay_out_code(struct code *code);
/* The first half of that, for code whose state must stay where it is. */
void find_scopes(struct code *code);

/* Of code that is laid out. Passes may change the copy, which shares only what they never write. */
struct code *copy_code(struct source *source, const struct code *code);
/* Rewrites a few forms that are slow in a kernel. The reference runs the code without this. */
void simplify_code(struct source *source, struct code *code);

#endif
