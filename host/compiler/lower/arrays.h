/* NumPy's arrays. One that has memory is a view: a variable, an offset, and a stride for each axis.
 * The result of an operation is lazy, and is computed only where it is used, so that a chain of
 * operations makes one loop. */
#ifndef COMPILER_LOWER_ARRAYS_H
#define COMPILER_LOWER_ARRAYS_H

#include "compiler/lower/memory.h"

enum { MOST_AXES = 6, LARGEST_BOUND = 1 << 16 };

struct axes {
    size_t rank;
    double sizes[MOST_AXES];                     /* the greatest that they can be */
    const struct expression *lengths[MOST_AXES]; /* NULL where one is always its size */
};

/* A part of the offset that is computed in the run. */
struct term {
    const struct term *next;
    const struct value *subscript; /* a number, or an array with the axes of the view */
    double stride;
    double extent;
};

enum array_form {
    ARRAY_STORED,
    ARRAY_COUNTED, /* each element is its own position */
    ARRAY_DRAWN,
    ARRAY_MAPPED,
};

struct array {
    enum array_form form;
    struct axes axes;
    bool is_lazy;          /* it is a new array, which has no memory yet */
    struct memory *memory; /* that a stored one reads, or NULL */
    union {
        struct { /* all but MAPPED */
            struct variable *variable;
            const struct lease *lease;
            struct draw *draw;
            const struct expression *visit;
            double offset;
            double strides[MOST_AXES];
            const struct term *terms;
        };
        struct { /* MAPPED: an operation on numbers and arrays, broadcast. OP_LOAD copies. */
            enum operation operation;
            const struct value *parts[3];
            uint32_t line;
            size_t chain; /* how many operations it stands for */
        };
    };
};

/* Each axis of an array, from those of a view of it: subscript = start + step * view's subscript.
 */
struct index_map {
    struct axes axes; /* of the view */
    struct axis_map {
        const struct value *start; /* NULL for 0; a number, or an array with the view's axes */
        double step;               /* 0 if the view has no axis for it */
        size_t axis;
    } from[MOST_AXES];
};

static inline bool is_unit(const struct axes *axes, size_t axis) {
    return axes->sizes[axis] == 1 && !axes->lengths[axis];
}

/* arrays.c. A number has no axes. */
const struct axes *axes_of(const struct value *value);
double most_elements(const struct axes *axes);
bool has_fixed_axes(const struct axes *axes);
const struct expression *length_along(struct pass *pass, const struct axes *axes, size_t axis);
/* A length that varies is bounded by its range, or else by the model's max_length. */
void add_axis(struct pass *pass, struct axes *axes, const struct expression *length);
void copy_axis(struct pass *pass, struct axes *axes, const struct axes *from, size_t axis);
/* As NumPy prints a shape. */
const char *axes_text(struct pass *pass, const struct axes *axes);
struct axes broadcast(struct pass *pass, const struct axes *a, const struct axes *b);
/* Refuses a value that does not broadcast to just these axes. */
void require_fit(struct pass *pass, const struct value *value, const struct axes *axes);

struct array dense_array(struct variable *variable, struct memory *memory, const struct axes *axes);
const struct term *new_term(struct pass *pass, const struct term *next,
                            const struct expression *subscript, double stride, double extent);
const struct value *array_value(struct pass *pass, const struct array *array, unsigned types);
/* With memory of its own, which is still to be filled. */
const struct value *new_stored(struct pass *pass, const struct axes *axes, unsigned types);
const struct value *counting(struct pass *pass, const struct axes *axes);

/* `at` has `rank` subscripts, of which the value takes the last as in broadcasting. */
const struct expression *element(struct pass *pass, const struct value *value,
                                 const struct expression *const *at, size_t rank);
void set_element(struct pass *pass, const struct value *target, const struct expression *const *at,
                 const struct expression *number);
const struct expression *first_position(struct pass *pass, const struct value *view);
struct nesting enter_nest(struct pass *pass, const struct axes *axes,
                          const struct expression **counters);
void copy_elements(struct pass *pass, const struct value *target, const struct value *source);
const struct value *copy_of_array(struct pass *pass, const struct value *value);

/* elementwise.c. Parts are numbers or arrays, and NULL after the last. */
const struct value *map(struct pass *pass, enum operation operation, unsigned types,
                        const struct value *a, const struct value *b, const struct value *c);
const struct value *map1(struct pass *pass, enum operation operation, unsigned types,
                         const struct value *a);
const struct value *map2(struct pass *pass, enum operation operation, unsigned types,
                         const struct value *a, const struct value *b);
/* A new array with these axes. */
const struct value *spread(struct pass *pass, const struct value *value, const struct axes *axes,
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
void require_all(struct pass *pass, const struct value *condition, enum fault fault);
void require_finite(struct pass *pass, const struct value *value);
/* Whether a number or an array reads a variable that passes the test. The slot and draws count as
 * a variable of NULL. */
bool reads_any(const struct value *value,
               bool (*test)(const struct variable *variable, const void *context),
               const void *context);
bool is_invariant(const struct value *value);
bool reads_variable(const struct value *value, const struct variable *variable);

/* conversions.c. A number or an array, as NumPy would take the value. */
const struct value *as_numeric(struct pass *pass, const struct value *value);
/* An array of one element will do. */
const struct value *as_number(struct pass *pass, const struct value *value, const char *what);
/* Stops the instance at a fraction, if the model takes floats where only whole numbers may stand.
 */
const struct value *whole_if_taken(struct pass *pass, const struct value *value);
const struct expression *as_whole(struct pass *pass, const struct value *value, const char *what);
struct axes as_axes(struct pass *pass, const struct value *shape);
const struct value *shape_value(struct pass *pass, const struct axes *axes);
/* An array of what `make` gives at each index. */
const struct value *build_array(struct pass *pass, const struct axes *axes,
                                const struct value *(*make)(struct pass *, const void *context,
                                                            const struct expression *const *at),
                                const void *context);

/* views.c. A view with no axes is still an array, so that it can be stored to. */
const struct value *view_of(struct pass *pass, const struct value *array,
                            const struct index_map *map);
/* A number for a view with no axes, and else the view. */
const struct value *read_view(struct pass *pass, const struct value *view);
const struct value *row_of(struct pass *pass, const struct value *array,
                           const struct expression *at);
const struct value *broadcast_view(struct pass *pass, const struct value *array,
                                   const struct axes *axes);
const struct value *reshaped(struct pass *pass, const struct value *array, const struct axes *axes);
bool is_contiguous(const struct value *array);
/* NumPy keeps the order of what it copies, so the copy of A.T is laid out by columns. */
bool may_be_by_columns(const struct value *value);

/* subscripts.c */
/* From 0, for an index that may count from the end. It stops the instance if it is out of range. */
const struct expression *checked_index(struct pass *pass, const struct value *index,
                                       const struct expression *length);
/* As a VALUE_RANGE of the subscripts that it picks. */
const struct value *slice_range(struct pass *pass, const struct value *slice,
                                const struct expression *length);
/* A view, which is lazy if arrays index it. */
const struct value *select_elements(struct pass *pass, const struct value *array,
                                    const struct value *index);
void store_elements(struct pass *pass, const struct value *selection, const struct value *value);
void set_array_item(struct pass *pass, const struct value *array, const struct value *index,
                    const struct value *value);

/* arithmetic.c, on numbers and arrays */
const struct value *arithmetic(struct pass *pass, const char *symbol, const struct value *a,
                               const struct value *b);
const struct value *negation_or_sign(struct pass *pass, const char *symbol, const struct value *a);
const struct value *compare_numbers(struct pass *pass, const char *symbol, const struct value *a,
                                    const struct value *b);

/* NumPy refuses `array += operand` if the result is of a wider type. */
void require_castable(struct pass *pass, const char *symbol, const struct value *array,
                      const struct value *operand, const struct value *result);

#endif
