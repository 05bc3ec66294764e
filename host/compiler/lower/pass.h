/* One pass of the lowering, and how it builds code.
 *
 * It runs through the tree as Python would, but with descriptions of values in place of values, and
 * writes down the operations on doubles that they call for. */
#ifndef COMPILER_LOWER_PASS_H
#define COMPILER_LOWER_PASS_H

#include "compiler/lower/lower.h"

/* The types that a number may have when it runs, as a set. Python's and NumPy's differ in places.
 */
enum {
    PY_BOOL = 1,
    PY_INT = 2,
    PY_REAL = 4,
    NP_BOOL = 8,
    NP_INT = 16,
    NP_REAL = 32,
    WORD = 64,
    ANY_BOOL = PY_BOOL | NP_BOOL,
    ANY_INT = PY_INT | NP_INT,
    ANY_REAL = PY_REAL | NP_REAL,
    ANY_NP = NP_BOOL | NP_INT | NP_REAL,
};

/* What the lowering knows of a variable. */
struct facts {
    unsigned types;      /* of a list's items */
    unsigned least_type; /* PY_BOOL, PY_INT or PY_REAL: an array made of this list is no narrower */
    const char *read_only; /* why, and what to do */
    bool varies_by_slot;
    const struct expression *held; /* what it was set to, if that was the only time */
    /* Variables that Python may hold as one array with this one. See flow.c. */
    size_t twin_count;
    struct variable **twins;
    uint32_t stale_line; /* where a twin was changed, or 0 */
};

struct pass {
    struct source *source;
    const struct request *request;
    struct code *code;
    struct position at;  /* of what is being lowered */
    struct block *block; /* that statements go to */
    bool is_reachable;
    struct frame *frame;
    struct frame *globals;
    const struct value **inputs;

    uint32_t variable_count;
    uint32_t oldest_changed; /* the least serial of a variable whose facts have changed */
    size_t steps;
    size_t depth;
    size_t loop_depth;
    uint64_t pins; /* inputs that a shape was found to depend on */

    bool in_slot;
    struct block *before_slots; /* for work that is the same in every slot */
    struct variable *turns;
    const char *guard; /* where we are, if a draw may not be made here */
    uint32_t draw_count;
    size_t drawn;
    uint64_t recorded;
    uint64_t sampled;        /* channels, by their first inputs */
    bool takes_whole_floats; /* as indices and sizes, since a parameter has such */
};

#define ALLOCATE(pass, type, count) ((type *)source_allocate((pass)->source, count, sizeof(type)))

PRINTF(2) noreturn void refuse_here(struct pass *pass, const char *format, ...);
PRINTF(2) const char *pass_text(struct pass *pass, const char *format, ...);
/* As NumPy prints it. */
const char *shape_text(struct pass *pass, struct shape shape);
/* Counts towards the limit on a model's size. */
void take_step(struct pass *pass);

struct variable *new_variable(struct pass *pass, struct shape shape);
struct variable *new_scalar(struct pass *pass, const struct expression *first_value);
void note_change(struct pass *pass, const struct variable *variable);

const struct expression *literal(struct pass *pass, double value);
bool is_literal(const struct expression *expression, double value);
/* Folds what it can. Operands past the operation's own are NULL. */
const struct expression *operate(struct pass *pass, enum operation operation,
                                 const struct expression *a, const struct expression *b,
                                 const struct expression *c);
const struct expression *operate1(struct pass *pass, enum operation operation,
                                  const struct expression *a);
const struct expression *operate2(struct pass *pass, enum operation operation,
                                  const struct expression *a, const struct expression *b);
const struct expression *choose(struct pass *pass, const struct expression *condition,
                                const struct expression *yes, const struct expression *no);
const struct expression *load(struct pass *pass, struct variable *variable,
                              const struct expression *const *subscripts);
const struct expression *load_scalar(struct pass *pass, struct variable *variable);
const struct expression *load_at(struct pass *pass, struct variable *variable,
                                 const struct expression *first, const struct expression *second);
struct expression *new_leaf(struct pass *pass, enum operation operation, struct range range);
/* The value that it has now, cheap to use again and safe from later stores to arrays. */
const struct expression *hold(struct pass *pass, const struct expression *expression);
/* Refuses what is not fixed before the run, and pins the inputs of what is. */
double fixed_value(struct pass *pass, const struct expression *expression, const char *what);
bool is_same_in_every_slot(const struct expression *expression);

struct block *new_block(struct pass *pass);
struct statement *emit(struct pass *pass, struct statement statement);
void emit_store(struct pass *pass, const struct expression *target, const struct expression *value);
void emit_set(struct pass *pass, struct variable *scalar, const struct expression *value);
void emit_check(struct pass *pass, const struct expression *condition, enum fault fault);
/* These make statements go to a new inner block, and give the one to return to. */
struct block *enter_block(struct pass *pass, struct block *block);
struct block *enter_if(struct pass *pass, const struct expression *condition);
struct block *enter_for(struct pass *pass, uint32_t count, const struct expression **counter);
struct block *enter_nest(struct pass *pass, struct shape shape, const struct expression **counters);
const struct expression *new_counter(struct pass *pass, uint32_t count);

/* Until `end_hoist`, statements go before the first slot if `is_invariant`. */
struct hoist {
    struct block *block;
    bool in_slot;
};
struct hoist start_hoist(struct pass *pass, bool is_invariant);
void end_hoist(struct pass *pass, struct hoist hoist);

#endif
