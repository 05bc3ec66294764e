/* A cell is what a name, an attribute or a key refers to. It holds a value, and so follows the path
 * that is being lowered. Where paths join with different values in a cell, it gets a phi: a store
 * that each path writes its own value to. */
#ifndef COMPILER_LOWER_CELLS_H
#define COMPILER_LOWER_CELLS_H

#include "compiler/lower/values.h"

struct cell {
    const struct value *value; /* NULL on a path where the cell was never made */
    uint64_t key;
    uint32_t birth;
    bool is_dead;  /* nothing can read it again */
    uint32_t seen; /* these two are for whoever is listing cells */
    size_t place;
};

/* On the trail, the value is the one to go back to. */
struct change {
    struct cell *cell;
    const struct value *value;
};

struct changes {
    size_t count;
    struct change *list;
};

struct names {
    size_t count;
    struct named_cell {
        const char *name;
        struct cell *cell; /* NULL for a name that a function declares global */
    } * list;
};

/* cells.c */
struct cell *new_cell(struct pass *pass, uint64_t key, const struct value *value);
/* One that has been there since `birth`, with this value. */
struct cell *old_cell(struct pass *pass, uint64_t key, uint32_t birth, const struct value *value);
void set_cell(struct pass *pass, struct cell *cell, const struct value *value);
/* The cells that were set since the trail had this length, with their values now. */
struct changes changes_since(struct pass *pass, size_t mark);
void undo_to(struct pass *pass, size_t mark);
/* NULL if there is none. */
const struct named_cell *find_name(const struct names *names, const char *name);
struct cell *add_name(struct pass *pass, struct names *names, const char *name, struct cell *cell);

/* joins.c */
struct join {
    struct block *block; /* that a jump to this join leaves */
    struct context context;
    uint32_t start;
    size_t mark;
    size_t edges_before;
    /* One path came straight here, so there is nothing to merge. */
    bool is_direct;
    const struct value *result;
};

/* One path into a join. What it must do to get there is added to its block later. */
struct edge {
    struct edge *next;
    struct position at;
    uint32_t join_start;
    struct block *block;
    struct changes changes;
    const struct value *result;
    uint64_t recorded;
    bool leaves_loop;
};

/* Statements go to the join's block, until it closes. */
void open_join(struct pass *pass, struct join *join);
/* The current path runs into the join, or jumps there. `result` may be NULL. */
void fall_into(struct pass *pass, struct join *join, const struct value *result);
void jump_to(struct pass *pass, struct join *join, const struct value *result);
/* Carries on after the join, if any path reaches it, and gives the result. */
const struct value *close_join(struct pass *pass, struct join *join);
void forget_joins_since(struct pass *pass, uint32_t clock);

/* cases.c */
struct cases {
    size_t count;
    const struct expression **conditions; /* of each but the last */
    const struct value *(*lower)(struct pass *pass, const void *context, size_t which);
    const void *context;
    bool is_steady; /* the first */
};
/* Lowers each case on a path of its own, joins those, and gives the result. */
const struct value *lower_cases(struct pass *pass, const struct cases *cases);
/* The same for each thing that a VALUE_CHOICE may be. */
const struct value *for_each_option(struct pass *pass, const struct value *choice,
                                    const struct value *(*lower)(struct pass *, const void *context,
                                                                 const struct value *option),
                                    const void *context);
const struct expression *is_of_kind(struct pass *pass, const struct value *value,
                                    enum value_kind kind);
/* The value on the paths where it is not of this kind; NULL if there are none. */
const struct value *without_kind(struct pass *pass, const struct value *value,
                                 enum value_kind kind);
/* Of what a cell holds: refuses it if it is unusable, and checks that it is set. */
const struct value *usable(struct pass *pass, const struct value *value, const char *name);

#endif
