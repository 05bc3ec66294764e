/* What the lowering knows of a value of Python's, and the operations on arrays that all its parts
 * use. */
#ifndef COMPILER_LOWER_VALUES_H
#define COMPILER_LOWER_VALUES_H

#include "compiler/lower/pass.h"

enum value_kind {
    VALUE_NONE,
    VALUE_NUMBER, /* or a word */
    /* Arrays and lists. The last three are computed only where they are used, so that a chain of
     * operations makes one loop. */
    VALUE_STORED,  /* `variable`, at `count` leading subscripts in `parts`: numbers, or arrays of
                      them */
    VALUE_MAPPED,  /* `operation` on `parts`, broadcast; OP_LOAD copies */
    VALUE_COUNTED, /* 0, 1, 2, ... */
    VALUE_DRAWN,
    VALUE_TUPLE, /* of `items`; with `list_depth`, a list that was just written out */
    VALUE_RANGE, /* `parts` are its start, its step and its length */
    VALUE_ZIP,   /* of `items` */
    VALUE_LIBRARY,
    VALUE_FUNCTION, /* `items` are its defaults */
    VALUE_ARGUMENT, /* a channel or the network */
    VALUE_UNUSABLE, /* `text` says why */
};

/* Which of a stored list's axes are Python's tuples, with a bit for each from the first. */
struct tuple_axes {
    uint8_t some; /* it is a tuple on some path, or in some row */
    uint8_t only_some;
};

struct value {
    enum value_kind kind;
    unsigned types; /* see types_of */
    struct shape shape;
    uint32_t list_depth; /* how many of its first dimensions are Python's lists */
    struct tuple_axes tuples;
    bool is_fresh;     /* nothing else refers to its memory */
    bool may_be_boxed; /* a number from np.where is an array of no dimensions, which += changes in
                          place */
    const struct expression *number;
    struct variable *variable;
    enum operation operation;
    uint32_t line; /* of that */
    const struct value *parts[3];
    size_t count;
    const struct value **items;
    struct draw *draw;
    const char *text;
    const struct syntax *function;
    const struct argument *argument;
    const struct expression *is_set; /* if it may have no value */
};

static inline bool is_array(const struct value *value) {
    return value->kind >= VALUE_STORED && value->kind <= VALUE_DRAWN;
}

static inline bool is_list(const struct value *value) {
    return value->list_depth || value->kind == VALUE_TUPLE;
}

static inline bool is_tuple(const struct value *value) {
    if (value->kind == VALUE_TUPLE)
        return !value->list_depth;
    return value->tuples.some & ~value->tuples.only_some & 1;
}

static inline struct tuple_axes tuples_of_row(struct tuple_axes axes) {
    return (struct tuple_axes){axes.some >> 1, axes.only_some >> 1};
}

static inline struct tuple_axes tuples_of_either(struct tuple_axes a, struct tuple_axes b) {
    return (struct tuple_axes){a.some | b.some, a.only_some | b.only_some | (a.some ^ b.some)};
}

struct value *new_value(struct pass *pass, struct value value);
const struct value *number_value(struct pass *pass, const struct expression *number,
                                 unsigned types);
const struct value *whole_value(struct pass *pass, double whole);
struct value *stored_value(struct pass *pass, struct variable *variable, unsigned types,
                           uint32_t list_depth);
struct variable *new_constant(struct pass *pass, struct shape shape, const double *values);
/* Refuses a shape past the limits. */
struct shape checked_shape(struct pass *pass, size_t rank, const double *sizes);
/* Like "an array of shape (3,)", for messages. */
const char *value_text(struct pass *pass, const struct value *value);

/* Of a number, or of the elements of an array or list. */
unsigned types_of(const struct value *value);
/* Each type as Python's, and as NumPy's. */
unsigned as_python(unsigned types);
unsigned as_numpy(unsigned types);
/* Of an operation on the two, and no narrower than `least`, one of Python's. */
unsigned promote(unsigned a, unsigned b, unsigned least);

/* `at` has `rank` subscripts, of which the value takes the last as in broadcasting. */
const struct expression *element(struct pass *pass, const struct value *value,
                                 const struct expression *const *at, size_t rank);
/* Its parts are numbers or arrays, and NULL after the last. */
const struct value *map(struct pass *pass, enum operation operation, unsigned types,
                        const struct value *a, const struct value *b, const struct value *c);
const struct value *map1(struct pass *pass, enum operation operation, unsigned types,
                         const struct value *a);
const struct value *map2(struct pass *pass, enum operation operation, unsigned types,
                         const struct value *a, const struct value *b);
struct shape broadcast(struct pass *pass, struct shape a, struct shape b);
/* Refuses a value that does not broadcast to just this shape. */
void require_fit(struct pass *pass, const struct value *value, struct shape shape);
/* A new array of this shape. */
const struct value *spread(struct pass *pass, const struct value *value, struct shape shape,
                           unsigned types);
const struct value *retyped(struct pass *pass, const struct value *value, unsigned types);
const struct value *boxed_if(struct pass *pass, bool is_boxed, const struct value *value);
/* Marks the result of arithmetic, if it may be a whole number: see code/exact.h. */
const struct value *exact_if_whole(struct pass *pass, const struct value *value);
/* Such as 10**20 or int(1e20), which stand for "very large". Arithmetic on one is still checked. */
bool is_large_constant(const struct value *value);
const struct value *made_whole(struct pass *pass, enum operation rounding, unsigned type,
                               const struct value *value);
/* As NumPy stores it in an array of one type. */
const struct value *cast(struct pass *pass, const struct value *value, unsigned type);
const struct value *truth_of(struct pass *pass, const struct value *value, unsigned type);

/* Computes it now. A stored array stays the memory that it is. */
const struct value *settle(struct pass *pass, const struct value *value);
void copy_elements(struct pass *pass, const struct value *target, const struct value *source);
void require_all(struct pass *pass, const struct value *condition, enum fault fault);
void require_finite(struct pass *pass, const struct value *value);
bool is_invariant(const struct value *value);
bool reads_variable(const struct value *value, const struct variable *variable);

/* A number or an array, as NumPy would take the value. */
const struct value *as_numeric(struct pass *pass, const struct value *value);
const struct expression *as_number(struct pass *pass, const struct value *value, const char *what);
/* Stops the instance at a fraction. */
const struct value *checked_whole(struct pass *pass, const struct value *value);
/* The same for floats that stand where only whole numbers may, if the model takes those. */
const struct value *whole_if_taken(struct pass *pass, const struct value *value);
const struct expression *as_whole(struct pass *pass, const struct value *value, const char *what);
struct shape as_shape(struct pass *pass, const struct value *value);

/* lists.c */
/* A tuple, range or list as a VALUE_STORED list, which remembers where it had tuples. */
const struct value *store_list(struct pass *pass, const struct value *value);
const struct value *join_lists(struct pass *pass, const struct value *a, const struct value *b);
const struct value *repeat_list(struct pass *pass, const struct value *list,
                                const struct value *times);
/* The variable of a list of `length` items like `item`, which `put_item` fills. */
struct value *new_list(struct pass *pass, double length, const struct value *item);
void put_item(struct pass *pass, struct value *list, const struct expression *at,
              const struct value *item);
/* Anything that `for` can go over, ready for these two. */
const struct value *as_sequence(struct pass *pass, const struct value *value);
const struct expression *length_of(struct pass *pass, const struct value *sequence);
const struct value *item_of(struct pass *pass, const struct value *sequence,
                            const struct expression *at);

/* subscripts.c */
/* Q[(i, j)] is Q[i, j]. Gives the subscripts that one index stands for, and their count. */
const struct value *const *spread_index(struct pass *pass, const struct value *index,
                                        size_t *count);
/* A VALUE_STORED, even of one element, to read or to store to. */
const struct value *select_elements(struct pass *pass, const struct value *owner,
                                    const struct value *const *subscripts, size_t count);
const struct value *read_selection(struct pass *pass, const struct value *selection);
void store_selection(struct pass *pass, const struct value *selection, const struct value *value,
                     bool is_list_item);

/* sharing.c */
void make_twins(struct pass *pass, struct variable *a, struct variable *b);
bool are_twins(const struct variable *a, const struct variable *b);
/* `copy` stands for what is, in Python, the very memory of `original`. */
void inherit_sharing(struct pass *pass, struct variable *copy, struct variable *original);
void note_store(struct pass *pass, struct variable *variable);
void require_current(struct pass *pass, const struct variable *variable);

/* arithmetic.c */
const struct value *binary_operation(struct pass *pass, const char *symbol, const struct value *a,
                                     const struct value *b);
const struct value *unary_operation(struct pass *pass, const char *symbol, const struct value *a);
const struct value *comparison(struct pass *pass, const char *symbol, const struct value *a,
                               const struct value *b);

/* reductions.c */
enum reduction {
    REDUCE_SUM,
    REDUCE_MEAN,
    REDUCE_MIN,
    REDUCE_MAX,
    REDUCE_ARGMIN,
    REDUCE_ARGMAX,
    REDUCE_ANY,
    REDUCE_ALL
};
/* `axis` may be NULL. */
const struct value *reduce(struct pass *pass, enum reduction reduction, const struct value *array,
                           const struct value *axis);
const struct value *dot_product(struct pass *pass, const struct value *a, const struct value *b);
const struct value *running_sums(struct pass *pass, const struct value *array);
const struct value *stable_order(struct pass *pass, const struct value *array);

#endif
