/* Names, and what becomes of them where the paths of a function part and join. */
#ifndef COMPILER_LOWER_FLOW_H
#define COMPILER_LOWER_FLOW_H

#include "compiler/lower/values.h"

/* One path into a join. What it must do to get there is added to its block later. */
struct edge {
    struct edge *next;
    struct block *block;
    const struct value **values; /* the frame's, and then the result */
    uint64_t recorded;
    struct position at;
};

struct join {
    struct block *block; /* that a jump to this join leaves */
    struct edge *edges;
};

/* The names of one call of a function, or of one comprehension. */
struct frame {
    const struct syntax *function;
    struct frame *caller;
    struct frame *enclosing; /* of a comprehension */
    size_t count;
    const char **names;
    const struct value **values; /* NULL where a name has none */
    struct join *returns;
    struct join *breaks;
    struct join *continues;
};

/* Has every name that `syntax` assigns to. */
struct frame *new_frame(struct pass *pass, const struct syntax *syntax);
/* The frame's count if it has no such name. */
size_t find_name(const struct frame *frame, const char *name);
void bind_name(struct pass *pass, const char *name, const struct value *value);
/* Refuses an unusable value, and checks one that may not be set. */
const struct value *usable(struct pass *pass, const struct value *value, const char *name);
const struct value **copy_values(struct pass *pass);

/* The current path runs into the join, or jumps there. `result` may be NULL. */
void fall_into(struct pass *pass, struct join *join, const struct value *result);
void jump_to(struct pass *pass, struct join *join, const struct value *result);
/* Carries on after the join, and gives the result, or NULL if no path has one. */
const struct value *close_join(struct pass *pass, const struct join *join, bool keeps_names);

/* A home is the variable, or variables, where a name's value stands after a join. */
struct home;
struct home *new_home(struct pass *pass);
/* Makes room for one more value, which may be NULL, and says whether the home has changed. */
bool widen_home(struct pass *pass, struct home *home, const struct value *value);
/* `is_exact` if the home has seen every value that it will hold. NULL if that is none. */
const struct value *home_value(struct pass *pass, struct home *home, bool is_exact);
void move_home(struct pass *pass, const struct home *home, const struct value *value);
/* Gives the arrays of the home, and of the value, in pairs. `*count` goes up. */
struct array_move {
    struct variable *home;
    struct variable *source;
};
void list_array_moves(struct pass *pass, const struct home *home, const struct value *value,
                      struct array_move **moves, size_t *count);

struct loop {
    const struct syntax *assigns; /* the statement or clause, for the names that it sets */
    /* Literal, computed, or NULL for a loop that only a break ends. */
    const struct expression *length;
    bool is_over_slots;
    void (*turn)(struct pass *pass, const void *context, const struct expression *counter);
    const void *context;
};

void lower_loop(struct pass *pass, const struct loop *loop);

#endif
