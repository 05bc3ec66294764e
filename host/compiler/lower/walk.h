/* The parts of the lowering that walk the tree. They call each other, as Python's grammar does. */
#ifndef COMPILER_LOWER_WALK_H
#define COMPILER_LOWER_WALK_H

#include "compiler/lower/flow.h"

/* expressions.c */
const struct value *lower_value(struct pass *pass, const struct syntax *syntax);
const struct expression *lower_condition(struct pass *pass, const struct syntax *syntax);
/* In order. One that a later helper could change is computed first. */
const struct value **lower_values(struct pass *pass, const struct syntax *const *parts,
                                  size_t count);
/* Only a helper can change an array in the middle of an expression. */
bool calls_helper(const struct pass *pass, const struct syntax *syntax);

/* owner[subscripts], with those computed and nothing yet picked. */
struct indexing {
    const struct syntax *syntax;
    const struct value *owner;
    const struct value *const *subscripts;
    size_t count;
};
struct indexing lower_indexing(struct pass *pass, const struct syntax *index);
const struct value *select_target(struct pass *pass, struct indexing indexing);

/* statements.c */
void lower_block(struct pass *pass, const struct syntax *block);
void assign(struct pass *pass, const struct syntax *target, const struct value *value);

/* comprehensions.c */
const struct value *lower_comprehension(struct pass *pass, const struct syntax *comprehension);
/* Python's own sum, min, max, any and all. `fallback` is their start or default, or NULL. */
const struct value *fold(struct pass *pass, enum reduction reduction, const struct value *sequence,
                         const struct value *fallback);
const struct value *fold_comprehension(struct pass *pass, enum reduction reduction,
                                       const struct syntax *comprehension,
                                       const struct syntax *fallback);

/* calls.c. A call that is a statement of its own need give no value. */
const struct value *lower_call(struct pass *pass, const struct syntax *syntax, bool is_statement);

enum { MOST_LIBRARY_ARGUMENTS = 4 };

struct call {
    const char *name; /* as a user writes it */
    size_t count;
    const struct value **values;
    const char **keywords; /* NULL for one given by position */
    /* By the function's own order; NULL where left out. */
    const struct value *arguments[MOST_LIBRARY_ARGUMENTS];
    int variant;
};

struct library_function {
    const char *path;
    /* Names between spaces, of which those after "|" may be left out; NULL to take any. */
    const char *parameters;
    const struct value *(*lower)(struct pass *pass, const struct call *call);
    int variant;
};

/* builtins.c, numpy.c and sim.c. Each ends with a NULL path. */
extern const struct library_function builtin_functions[], numpy_functions[], sim_functions[];
/* NULL if there is none. */
const struct library_function *find_library_function(const char *path);
/* A constant, a function or a module. */
const struct value *library_value(struct pass *pass, const char *path);

/* advice.c. These say what to write in place of something that a model lacks. */
noreturn void refuse_library_name(struct pass *pass, const char *path);
noreturn void refuse_attribute(struct pass *pass, const struct value *owner, const char *name);
noreturn void refuse_unknown_name(struct pass *pass, const char *name);

/* sample.c */
const struct value *lower_sample(struct pass *pass, const struct call *call);
/* sim.c. The draw's u, or what `law` makes of it, for each element. */
const struct value *new_draw(struct pass *pass, struct draw draw, struct shape shape);
/* Takes the next number, and refuses a draw in the wrong place. */
struct draw next_draw(struct pass *pass, enum tape_law law);
/* How many of a rising row's first `width` entries are at most x. `row` is NULL for a vector. */
const struct expression *count_at_most(struct pass *pass, struct variable *table,
                                       const struct expression *row, uint32_t width,
                                       const struct expression *x);

#endif
