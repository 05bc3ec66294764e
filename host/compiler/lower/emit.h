/* How the lowering builds typed code, and what it knows of a variable's contents. */
#ifndef COMPILER_LOWER_EMIT_H
#define COMPILER_LOWER_EMIT_H

#include "compiler/lower/pass.h"

/* Whatever is lowered in one region runs as often as the rest of it. */
struct region {
    uint32_t branch;
    size_t open_edges;
};

struct facts {
    uint32_t birth;
    uint32_t stored_at;
    bool varies_by_slot;
    const struct expression *equal; /* what a temporary was set to */
    const struct expression *below; /* the length that a counter stays under */
    struct memory *memory;          /* of one of NumPy's arrays */
    double time_stride;             /* of the axis that the slot indexes, or 0 */

    /* See contents.c. */
    struct block *first_block; /* where it is given its first contents */
    struct region region;
    bool is_followed;
    bool is_written_out;
    bool is_table; /* it is spelled out at the top level of the file */
    size_t known_count;
    const struct expression **known;
    struct variable *snapshot;
    unsigned snapshots;
    bool may_be_uniform;
    const struct expression *uniform; /* all that was ever stored */
};

/* emit.c */
struct variable *new_array(struct pass *pass, double size);
struct variable *new_scalar(struct pass *pass);
/* A new scalar with this value. */
struct variable *new_temporary(struct pass *pass, const struct expression *value);
struct variable *new_constant(struct pass *pass, size_t size, const double *values);

const struct expression *literal(struct pass *pass, double value);
static inline bool is_fixed(const struct expression *x) {
    return x->operation == OP_NUMBER;
}
static inline bool is_literal(const struct expression *x, double value) {
    return is_fixed(x) && x->value == value;
}
bool are_equal(const struct expression *a, const struct expression *b);
/* These fold what they can. */
const struct expression *operate(struct pass *pass, enum operation operation,
                                 const struct expression *a, const struct expression *b,
                                 const struct expression *c);
const struct expression *operate1(struct pass *pass, enum operation operation,
                                  const struct expression *a);
const struct expression *operate2(struct pass *pass, enum operation operation,
                                  const struct expression *a, const struct expression *b);
const struct expression *choose(struct pass *pass, const struct expression *condition,
                                const struct expression *yes, const struct expression *no);
/* Of whole numbers, so that a 0 can be left out. */
const struct expression *plus(struct pass *pass, const struct expression *a,
                              const struct expression *b);
const struct expression *plus_number(struct pass *pass, const struct expression *a, double b);
const struct expression *times_number(struct pass *pass, const struct expression *a, double b);
/* position + stride * subscript, where the subscript is kept from 0 to below `extent`. */
const struct expression *add_subscript(struct pass *pass, const struct expression *position,
                                       const struct expression *subscript, double stride,
                                       double extent);
/* `position` is NULL for a scalar. */
const struct expression *load(struct pass *pass, struct variable *variable,
                              const struct expression *position);
struct expression *new_leaf(struct pass *pass, enum operation operation, struct range range);
const struct expression *with_range(struct pass *pass, const struct expression *x,
                                    struct range range);
/* The value that it has now, cheap to use again and safe from later stores to arrays. */
const struct expression *evaluated(struct pass *pass, const struct expression *x);
/* Refuses what is not fixed before the run, and pins the inputs of what is. */
double fixed_value(struct pass *pass, const struct expression *x, const char *what);
/* A literal if it is fixed before the run, and else itself. */
const struct expression *pinned(struct pass *pass, const struct expression *x);

struct block *new_block(struct pass *pass);
struct statement *emit(struct pass *pass, struct statement statement);
/* An empty block that stands here, to be filled later. */
struct block *reserve_block(struct pass *pass);
void emit_store(struct pass *pass, const struct expression *target, const struct expression *value);
void emit_set(struct pass *pass, struct variable *scalar, const struct expression *value);
void emit_check(struct pass *pass, const struct expression *condition, enum fault fault);
/* Python would raise an error here, so this path goes no further. */
noreturn void stop_here(struct pass *pass, enum fault fault);
/* These make statements go to a new inner block, until `leave`. */
struct nesting {
    struct block *block;
    uint32_t branch;
    bool in_slot;
};
struct nesting enter_block(struct pass *pass, struct block *block);
struct nesting enter_if(struct pass *pass, const struct expression *condition);
/* `length` is NULL if it is always `count`. */
const struct expression *new_counter(struct pass *pass, double count,
                                     const struct expression *length);
/* Gives the body of a new loop. */
struct block *emit_for(struct pass *pass, const struct expression *counter, double count);
struct nesting enter_for(struct pass *pass, double count, const struct expression *length,
                         const struct expression **counter);
/* Goes before the first slot if `is_invariant`. */
struct nesting enter_hoist(struct pass *pass, bool is_invariant);
void leave(struct pass *pass, struct nesting nesting);

/* contents.c */
struct region region_here(const struct pass *pass);
bool is_in_region(const struct pass *pass, struct region region);
/* From here on, known values that are stored at fixed positions are followed. */
void follow_contents(struct variable *variable, struct block *first_block, struct region region);
bool is_constant_so_far(const struct variable *variable);
const struct expression *read_element(struct pass *pass, struct variable *variable,
                                      const struct expression *position);
void write_element_of(struct pass *pass, struct variable *variable,
                      const struct expression *position, const struct expression *value);

#endif
