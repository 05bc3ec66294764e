/* What the lowering knows of a value of Python's. Its structure is known before the run, and only
 * the numbers at its leaves are computed in the run. A value never changes; what it refers to may.
 */
#ifndef COMPILER_LOWER_VALUES_H
#define COMPILER_LOWER_VALUES_H

#include "compiler/lower/emit.h"

/* The types that a number may have when it runs, as a set. Python's and NumPy's differ in places.
 * Within each family, a wider type has a higher bit. */
enum {
    NUMPY_SHIFT = 3,
    PY_BOOL = 1,
    PY_INT = 2,
    PY_REAL = 4,
    NP_BOOL = PY_BOOL << NUMPY_SHIFT,
    NP_INT = PY_INT << NUMPY_SHIFT,
    NP_REAL = PY_REAL << NUMPY_SHIFT,
    ANY_BOOL = PY_BOOL | NP_BOOL,
    ANY_INT = PY_INT | NP_INT,
    ANY_REAL = PY_REAL | NP_REAL,
    ANY_PY = PY_BOOL | PY_INT | PY_REAL,
    ANY_NP = NP_BOOL | NP_INT | NP_REAL,
};

enum value_kind {
    VALUE_NUMBER,
    VALUE_STRING, /* as a number: its place among the code's strings */
    VALUE_ARRAY,
    VALUE_OBJECT, /* an instance, a dict, a list or a deque */
    VALUE_CHOICE, /* one of several, by the path taken */
    /* These have parts. */
    VALUE_TUPLE,
    VALUE_SLICE,  /* start, stop and step */
    VALUE_RANGE,  /* see RANGE_START */
    VALUE_METHOD, /* a function, and its first argument */
    VALUE_ZIP,
    VALUE_GRID, /* the indices of a shape, which is its parts */
    /* These have nothing to compute. */
    VALUE_NONE,
    VALUE_ELLIPSIS,
    VALUE_FUNCTION,
    VALUE_GENERATOR,
    VALUE_CLASS,
    VALUE_MODULE,
    VALUE_ARGUMENT, /* a channel, or one with fields */
    VALUE_STREAM,   /* one visit to a draw */
    VALUE_SLOTS,
    VALUE_OPAQUE, /* such as a figure or the time: it may be passed around, but never looked at */
    /* Only cells hold these. */
    VALUE_UNSET,
    VALUE_UNUSABLE, /* to read it is refused, silently if it has no text: that has been said */
    VALUE_EPOCH,    /* see `struct lease` */
};

enum { RANGE_START, RANGE_STEP, RANGE_LENGTH, RANGE_PARTS };

/* How far a sequence's length has moved, along the paths that lead here. */
#define ENDLESS_GROWTH 1e9 /* stands for any more, and leaves sums exact */
struct growth {
    double least;
    double most;
};

struct value {
    enum value_kind kind;
    unsigned types; /* of a number, or of an array's elements */
    union {
        struct { /* NUMBER and STRING */
            const struct expression *number;
            const struct growth *growth; /* if it is the length of a sequence */
            bool may_be_boxed; /* np.where gives an array of no dimensions, which += would change */
            bool is_draw_led;  /* as a condition, it leads to a steady block */
        };
        const struct array *array;
        struct { /* OBJECT */
            struct object *object;
            const struct expression *row;
            const struct lease *lease;
        };
        struct { /* those with parts, and CHOICE, whose parts may be NULL */
            size_t count;
            const struct value **parts;
            const struct expression *tag; /* CHOICE: which part it is */
            const struct class *named;    /* TUPLE: its class, if it is a named one */
        };
        const struct function *function;
        struct generator *generator;
        const struct class *class;
        const struct argument *argument;
        const struct stream_visit *stream;
        struct { /* MODULE, OPAQUE and UNUSABLE */
            const char *text;
            uint64_t holder; /* UNUSABLE: the store whose reference it was, or 0 */
        };
    };
};

extern const struct value NONE, UNSET, POISON;

static inline bool is_array(const struct value *value) {
    return value->kind == VALUE_ARRAY;
}

/* NULL unless it is a number. */
static inline const struct expression *number_in(const struct value *value) {
    return value->kind == VALUE_NUMBER ? value->number : NULL;
}

bool has_parts(const struct value *value);
struct value *new_value(struct pass *pass, struct value value);
const struct value *number_value(struct pass *pass, const struct expression *number,
                                 unsigned types);
const struct value *whole_value(struct pass *pass, double whole);
const struct value *truth_value(struct pass *pass, bool truth);
const struct value *string_value(struct pass *pass, const char *text);
/* NULL unless it is a string that is the same in every instance. */
const char *fixed_string(struct pass *pass, const struct value *value);
/* Its parts are still to be set. */
struct value *new_parts(struct pass *pass, enum value_kind kind, size_t count);
const struct value *pair_of(struct pass *pass, enum value_kind kind, const struct value *first,
                            const struct value *second);
const struct value *text_value(struct pass *pass, enum value_kind kind, const char *text);
/* Like "an array of shape (3,)", for messages. */
const char *value_text(struct pass *pass, const struct value *value);
/* Computes it now. An array that has memory stays the memory that it is. */
const struct value *materialise(struct pass *pass, const struct value *value);

/* Each type as Python's, and as NumPy's. */
unsigned as_python(unsigned types);
unsigned as_numpy(unsigned types);
static inline unsigned narrowest_of(unsigned types) {
    return types & -types;
}
/* Of an operation on the two, and no narrower than `least`, one of Python's. */
unsigned promote(unsigned a, unsigned b, unsigned least);

#endif
