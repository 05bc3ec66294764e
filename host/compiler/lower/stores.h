/* A store holds values in variables: a phi, the items of a sequence, or a field of the objects in
 * another store. It has some number of rows, and each leaf of a value is an array with that many.
 *
 *     [Node(i) for i in range(20)]      becomes      backlog[20], queue.length[20], queue[20][64]
 *
 * It takes a new form for each sort of value that is written to it, and a tag says which form each
 * row has. What is never read costs nothing, since dead code is dropped. */
#ifndef COMPILER_LOWER_STORES_H
#define COMPILER_LOWER_STORES_H

#include "compiler/lower/arrays.h"

enum form_kind {
    FORM_FIXED,  /* the very same value each time: None, a function, or an object on its own */
    FORM_NUMBER, /* or a string */
    FORM_PARTS,
    FORM_ARRAY,  /* a copy */
    FORM_OBJECT, /* a copy */
    FORM_VIEW,   /* an offset into an array elsewhere */
    FORM_ROW,    /* of another store */
};

struct form {
    enum form_kind kind;
    const struct value *first; /* that it was given */
    unsigned types;
    struct variable *leaf;               /* the number, the elements, the offset or the row */
    struct range range;                  /* of a number or an offset */
    struct variable *lengths[MOST_AXES]; /* of an array's axes that vary */
    union {
        struct { /* NUMBER */
            bool may_be_boxed;
            struct growth growth;
            unsigned widenings;
        };
        struct store **parts;
        struct memory *memory; /* ARRAY */
        struct object *object;
        const struct lease *lease; /* VIEW and ROW: that holds for every row */
    };
};

struct store {
    uint64_t key;
    const struct store *outer;
    struct store *root; /* of all the stores that make up one list, or one phi */
    uint32_t birth;     /* of that */
    uint32_t depth;
    struct object *owner; /* whose field or items it holds, or NULL */
    const char *field;
    double rows;
    bool is_phi; /* its leaves are scalars, which only a join or a loop sets */
    bool copies; /* even where it could refer */
    struct variable *tag;
    size_t count;
    struct form **forms;
    struct cell *removals; /* see `struct lease` */
    struct cell *additions;

    /* Of a root. */
    struct block *first_block;
    struct region region;
    bool is_scratch; /* it stands in for a value, and no user's container is it */
    bool is_carried; /* by a loop */
    bool is_table;
    bool holds_moves;      /* it is the phi of something that was moved out of a sequence */
    uint32_t copies_since; /* these two are as in `detached`, or 0 */
    const struct store *vacated;
    bool is_made_in_slot;
};

/* stores.c */
struct store *new_root_store(struct pass *pass, uint64_t key, uint32_t birth, double rows);
struct store *new_inner_store(struct pass *pass, struct store *outer, uint64_t key, double rows);
/* A loop's has a `first_block`, which comes before the loop. */
struct store *new_phi(struct pass *pass, uint64_t key, uint32_t birth, struct block *first_block);
struct variable *new_leaf_of(struct pass *pass, const struct store *store, double width);
void grow_store(struct store *store, double factor, double rows);
bool owns_memory(const struct store *store);
/* `outer` is the lease of what the store is a part of. It is a dead end if nothing was written. */
const struct value *read_store(struct pass *pass, struct store *store, const struct expression *row,
                               const struct lease *outer);
const struct value *read_phi(struct pass *pass, struct store *phi);

/* storing.c. Only for a row that nothing refers to, and a value that does not read it. */
void write_store(struct pass *pass, struct store *store, const struct expression *row,
                 const struct value *value);
/* For any row and any value. */
void overwrite(struct pass *pass, struct store *store, const struct expression *row,
               const struct value *value);
void move_to_phi(struct pass *pass, struct store *phi, const struct value *value);
/* The same value, in which whatever was born at `birth` or later is a copy. With `vacated`, the
 * rows of other containers than that are still references. */
const struct value *detached(struct pass *pass, const struct value *value, uint32_t birth,
                             const struct store *vacated, uint64_t key);

#endif
