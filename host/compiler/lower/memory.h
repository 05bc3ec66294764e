/* The identity of something that can change: an array, an object, or all the rows of a store.
 *
 * Python's names share such things, and most of the time a value simply points at the same memory.
 * A store may have to take a copy, though. The copy may then alias the original: that is right
 * until one of them changes, which makes the other stale, and a read of stale memory is refused.
 *
 * That would refuse packets that go from queue to queue. So a copy of an object from a store is a
 * move, and the run checks that a field that ever changes is not used where it was moved from. */
#ifndef COMPILER_LOWER_MEMORY_H
#define COMPILER_LOWER_MEMORY_H

#include "compiler/lower/cells.h"

struct memory {
    uint32_t birth;
    struct store *store;    /* that it is in; NULL if it stands alone */
    const char *read_only;  /* why, and what to do */
    bool may_be_by_columns; /* NumPy may lay it out in another order than ours */
    size_t alias_count;
    struct alias {
        struct memory *other;
        uint64_t cause;                /* the key of the store that took the copy */
        const struct turning *turning; /* where that last happened */
    } * aliases;
    uint32_t stale_line;  /* where an alias was changed, or 0 */
    uint32_t stale_since; /* by the pass's clock */
    uint64_t stale_cause;
    /* Of objects that were copied from each other. The leader has the facts of them all. */
    struct memory *leader;
    bool has_moves;
    size_t changed_count;
    const char **changed_fields;
};

/* A value that points into a store holds good until its row may have been filled anew: that is,
 * until there has been both a removal and an addition. Each puts a new epoch in a cell of the
 * store. */
struct lease {
    const struct lease *outer; /* of what the store is a part of */
    struct store *store;
    const struct value *removals;
    const struct value *additions;
    uint64_t holder; /* the key of the store that kept it as a reference, or 0 */
};

/* The copies that phis take on one edge. */
struct moves {
    size_t count;
    struct move {
        struct memory *copy;
        struct memory *original;
        uint64_t cause;
    } * list;
};

/* NULL for what cannot change, and for an array that is not yet computed. */
struct memory *memory_of(const struct value *value);
const struct lease *lease_of(const struct value *value);

bool may_alias(const struct memory *a, const struct memory *b);
/* The same, but not if it came about on another side of a choice than this one. */
bool may_alias_here(const struct pass *pass, const struct memory *a, const struct memory *b);
/* Says whether that is news. */
bool add_alias(struct pass *pass, struct memory *a, struct memory *b, uint64_t cause);
/* Of a copy of a copy: the first store that has not yet been told to refer. */
uint64_t cause_to_blame(struct pass *pass, uint64_t own, uint64_t inherited);
/* `copy` stands for what is, in Python, the very memory of `original`. */
void inherit_aliases(struct pass *pass, struct memory *copy, struct memory *original,
                     uint64_t cause);
/* Two phis may alias only if what they copy on one and the same edge may. */
void alias_within_edge(struct pass *pass, const struct moves *moves);
/* The same, and each also inherits the aliases of what it copies. */
void alias_as_join(struct pass *pass, const struct moves *moves);
void join_groups(struct pass *pass, struct memory *a, struct memory *b, bool is_move);
bool are_in_one_group(struct memory *a, struct memory *b);
/* These two come before a read and a write of an array, or of an object's field. */
void require_current(struct pass *pass, const struct value *value, const char *field);
void note_store(struct pass *pass, const struct value *value, const char *field);

const struct value *new_epoch(struct pass *pass);
const struct lease *new_lease(struct pass *pass, struct store *store, const struct lease *outer);
/* The first link that no longer holds, or NULL. */
const struct lease *broken_link(const struct lease *lease);
/* Comes before a row is given up, or filled, or both. A name that would lose its row gets a copy.
 */
void start_epoch(struct pass *pass, struct store *store, bool removes, bool adds);

#endif
