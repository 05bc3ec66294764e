/* The typed code: loops and branches over doubles, with every size fixed. The interpreter walks it,
 * and the generator writes it out as a kernel. */
#ifndef COMPILER_CODE_CODE_H
#define COMPILER_CODE_CODE_H

#include "compiler/syntax/source.h"
#include "kernels/compiled.h"

enum {
    MOST_ARRAY_RANK = 4,  /* of a parameter or a record */
    MOST_CELLS = 1 << 20, /* numbers in an instance's arrays, all told */
    MOST_DRAWN = 1 << 17, /* numbers drawn in a slot */
    MOST_RECORDS = 64,
    MOST_LUCK_SUMS = 16,
    MOST_INPUTS = 448,
    LARGEST_UNROLLED_ARRAY = 16, /* a kernel may keep one this small in registers */
    MOST_TURNS = 10000000,       /* of loops whose length is not fixed, in a slot */
    MOST_OPERATIONS = 200000000,
};

struct shape {
    uint32_t rank;
    uint32_t sizes[MOST_ARRAY_RANK];
};

size_t shape_count(struct shape shape);
bool same_shape(struct shape a, struct shape b);

/* Truth is 1 or 0, and any number but 0 counts as true. */
enum operation {
    OP_NUMBER,
    OP_LOAD, /* of an array, its operand is a position: see `is_position` */
    OP_SLOT,
    OP_DRAW,   /* of an element and a visit */
    OP_WITHIN, /* the first as a subscript, kept from 0 to below the second, which is a number */
    OP_WRAP,   /* a < 0 ? a + b : a, as Python counts from the end */
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_NEGATE,
    OP_LESS,
    OP_LESS_EQUAL,
    OP_EQUAL,
    OP_NOT_EQUAL,
    OP_AND,
    OP_OR,
    OP_NOT,
    OP_SELECT,
    OP_LESSER, /* a < b ? a : b */
    OP_GREATER,
    OP_MINIMUM, /* a NaN comes through */
    OP_MAXIMUM,
    OP_ABS,
    OP_FLOOR,
    OP_CEIL,
    OP_TRUNC,
    OP_ROUND,
    OP_SQRT,
    OP_CBRT,
    OP_EXP,
    OP_LOG,
    OP_LOG2,
    OP_LOG10,
    OP_LOG1P,
    OP_EXPM1,
    OP_SIN,
    OP_COS,
    OP_ARCTAN,
    OP_ERF,
    OP_ERFC,
    OP_POWER,
    OP_FLOOR_DIVIDE,
    OP_MODULO,
    OP_POISSON, /* of a mean and a uniform number */
    /* The lowering's marks, which keep_exact takes out. Each gives its operand. */
    OP_WHOLE,       /* it is a whole number, so it must be exact, and its zero has no sign */
    OP_MAYBE_WHOLE, /* its type depends on the path taken, and so does the sign of its zero */
};

struct operation_facts {
    const char *name;   /* in the kernels, it follows one_ or all_ */
    const char *symbol; /* if C has an operator for it */
    unsigned operands;
    bool gives_truth;
    bool is_slow;         /* it takes dozens of instructions */
    bool has_called_form; /* the kernels have it both to write in, and as called_NAME */
};

extern const struct operation_facts operations[];

static inline bool gives_truth(enum operation operation) {
    return operations[operation].gives_truth;
}

static inline bool is_comparison(enum operation operation) {
    return operation >= OP_LESS && operation <= OP_NOT_EQUAL;
}

/* Of any operation that needs nothing but its operands. */
double apply_operation(enum operation operation, const double operands[3]);
double apply_law(enum tape_law law, double u);

/* Doubles hold every whole number below this. */
#define EXACT_LIMIT 0x1p53

struct range {
    double least;
    double most;
};

/* Of those that are not NaN. If the least is a zero, it is negative if any is. */
struct range range_of_values(const double *values, size_t count);

enum storage {
    STORED_LOCALLY,
    STORED_COUNTER,  /* of a STATEMENT_FOR */
    STORED_CONSTANT, /* in the code */
    STORED_INPUT,    /* differs between scenarios that share the code */
    STORED_ON_TAPE,  /* by `ahead`, for the slot to read */
};

/* What all of a variable's values are sure to be. Each implies those before it. */
enum number_class {
    ANY_NUMBER,
    NEVER_NAN,
    WHOLE_NUMBER, /* under 2^52 in size, and never a negative zero */
    SMALL_WHOLE,  /* under 2^24 */
};

enum number_class class_of_number(double value);
enum number_class class_of_numbers(const double *values, size_t count);

struct variable {
    enum storage storage;
    enum number_class number_class;
    bool is_array;
    size_t size;          /* 1 for a scalar */
    const double *values; /* of a constant; of an input, in the scenario that was lowered */
    uint32_t input;
    struct range range;
    uint32_t serial;     /* in the order of creation */
    struct position at;  /* where it was made */
    struct facts *facts; /* the lowering's own */
    bool is_parameter;   /* of a function: it carries a value into a call, or out of one */
    bool is_carried;     /* from one turn of a loop to the next */
    bool is_read_ahead;
    const struct variable *tallied; /* it holds what each lane of `ahead` adds to that one */

    /* Set by drop_dead_code. */
    bool is_used;
    uint32_t number; /* among those that are used */
    /* Set by lay_out_code. */
    bool is_state;             /* it lasts from slot to slot */
    bool is_shared;            /* between the slot and a function, or between functions */
    uint32_t offset;           /* in the words of an instance, whose state comes first */
    const struct block *scope; /* the innermost that holds every use */
    const struct block *root;  /* the outermost block of one use */
};

/* An instance holds these itself. The others it only reads. */
static inline bool is_own(const struct variable *variable) {
    return variable->storage == STORED_LOCALLY || variable->storage == STORED_COUNTER;
}

/* Which Philox counters the elements of a draw take. */
enum draw_names { NAMED_BY_NUMBER, NAMED_BY_NOTHING, NAMED_BY_DEVICE, NAMED_BY_LINK };

struct draw {
    enum draw_names names;
    uint32_t number; /* in the slot, or that of its place in the code */
    uint32_t stream_kind;
    enum tape_law law;
    uint32_t first_element;
    uint32_t count;                /* of its elements; 0 if there is no bound */
    const struct variable *visits; /* counts them in each slot; NULL if there is one */

    /* Set by plan_draws. */
    uint32_t taped_visits; /* 0 if it is not on the tape, and is computed where it is used */
    uint32_t first_entry;
    bool is_planned;
};

/* Expressions change nothing and cannot fail. */
struct expression {
    enum operation operation;
    const struct expression *operands[3]; /* NULL after the last */
    struct variable *variable;            /* of OP_LOAD */
    struct draw *draw;                    /* of OP_DRAW */
    struct range range;
    uint32_t size; /* in operations */
    uint32_t line; /* that it was written on */
    /* It follows from constants and inputs alone, and has this value in the scenario that was
     * lowered. `inputs` has a bit for each that it depends on. */
    bool is_known;
    bool is_ahead;   /* a draw or the slot's number, as `ahead` reads it */
    bool is_deduced; /* it is known only because the lowering saw what was stored */
    double value;
    uint64_t inputs;
};

/* A position is an offset, and a stride times each subscript, as in 2 + 6 * i + within(j, 3). It is
 * made of whole numbers, counters and OP_WITHIN alone, and so can be found in integers. */
bool is_position(const struct expression *x);
/* Whether they are written alike, but for the order of two terms. */
bool same_expression(const struct expression *a, const struct expression *b);
bool loads_variable(const struct expression *x, const struct variable *variable);

enum fault {
    FAULT_INDEX,
    FAULT_ASSERT,
    FAULT_DRAW,
    FAULT_NAN,
    FAULT_TURNS,
    FAULT_ZERO_DIVISION,
    FAULT_DOMAIN,
    FAULT_UNSET,
    FAULT_EMPTY,
    FAULT_TOO_LARGE,
    FAULT_LENGTH,
    FAULT_NONE,
    FAULT_MISSING,
    FAULT_SHAPE,
    FAULT_RAISED,
    FAULT_SHARED,
    FAULT_KINDS = 16, /* a state's FAULT_CODE is the line times this, plus the kind */
};

const char *fault_cause(enum fault fault);

enum statement_kind {
    STATEMENT_STORE, /* `value` to `target`, an OP_LOAD */
    STATEMENT_CHECK, /* stops the instance unless `value` is true */
    STATEMENT_IF,
    STATEMENT_FOR,
    STATEMENT_LOOP, /* until an exit */
    STATEMENT_BLOCK,
    STATEMENT_EXIT,
    STATEMENT_CALL,
    STATEMENT_PRINT, /* for `trace`: some text, and then `value` if it has one */
};

enum print_form { PRINT_NUMBER, PRINT_TRUTH, PRINT_STRING };

struct statement {
    enum statement_kind kind;
    struct statement *next;
    uint32_t line; /* that it came of; 0 if a later pass added it */
    const struct expression *target;
    const struct expression *value;
    struct block *body;
    struct block *otherwise;
    const struct variable *serves; /* if not NULL, it is needed only while this one is */
    union {
        uint32_t fault_code; /* CHECK */
        struct {             /* FOR */
            struct variable *counter;
            size_t count;
            bool is_cut_short; /* an exit usually ends it long before */
        };
        struct block *left;   /* EXIT: a block around it, to whose end it goes */
        struct block *callee; /* CALL: one of the code's functions */
        struct {              /* PRINT */
            const char *text;
            enum print_form form;
        };
    };
};

struct block {
    struct statement *first;
    struct statement *last;
    bool is_steady;     /* draws alone lead into it, so it never comes to be run more often */
    const void *helper; /* if it is one call of a helper: the same for each call of that one */
    bool is_idle;       /* set by drop_dead_code */
    /* Set by lay_out_code. */
    const struct block *parent;
    uint32_t depth;
    uint32_t number;
    bool is_exited;
};

/* For a loop over the statements of a block that may be NULL. */
static inline struct statement *first_in(const struct block *block) {
    return block ? block->first : NULL;
}

/* Whether `block`, which may be NULL, is `outer` or within it. The code must be laid out. */
static inline bool is_inside(const struct block *block, const struct block *outer) {
    while (block && block != outer)
        block = block->parent;
    return block;
}

/* Operations in one run of it, with one turn of each loop that has no fixed length. */
double block_cost(const struct block *block);
/* Operations in its text. */
size_t block_size(const struct block *block);

/* For the passes. The lowering has its own, which fold. */
struct expression *new_operation(struct source *source, enum operation operation,
                                 const struct expression *a, const struct expression *b);
struct expression *new_number(struct source *source, double value);
struct expression *new_load(struct source *source, struct variable *variable,
                            const struct expression *position);
/* Gives `x` itself if those are its operands already. */
const struct expression *with_operands(struct source *source, const struct expression *x,
                                       const struct expression *const operands[3]);
struct statement *append_statement(struct source *source, struct block *block,
                                   struct statement statement);

/* What is kept of each recorded value x. All but the last two restart after the warm-up. */
enum total {
    TOTAL_SUM,
    TOTAL_SUM_OF_SUMS,
    TOTAL_SQUARES,
    TOTAL_PEAK,
    TOTAL_FINAL,
    TOTAL_WINDOW,
    TOTALS
};

struct record {
    const char *name;
    struct position at;
    struct shape shape;
    struct variable *totals[TOTALS]; /* the last is NULL with no series */
    /* In a kernel's code: its values are 0 or 1, so the host finds its squares and peak from its
     * sum. */
    bool is_only_summed;
};

/* Of one source's draws. Their luck is the sum's mean over the slots, less what is expected. */
struct luck_sum {
    struct variable *sum;      /* it restarts after the warm-up */
    struct variable *expected; /* of a slot, but for what is taken from the sum as it comes */
};

struct code {
    struct block *setup;
    struct block *slot;
    struct block *ahead;   /* in a kernel's code, or NULL: see look_ahead.h */
    size_t function_count; /* blocks that the slot calls; none calls itself */
    struct block **functions;
    size_t record_count;
    struct record *records;
    size_t luck_count;
    struct luck_sum luck[MOST_LUCK_SUMS];
    size_t string_count; /* a string is its place among these */
    const char **strings;
    size_t serial_count; /* of all the variables that were made */

    /* Lines to tell the user of, or 0. */
    uint32_t same_row_line; /* a trace is read again from the same row */
    uint32_t seeding_line;  /* the code sets a seed, which changes nothing */
    uint32_t unclear_line;  /* sim.run cannot tell how a draw is numbered */
    bool reads_horizon;

    /* Set by drop_dead_code. */
    size_t variable_count;
    struct variable **variables;
    /* Set by plan_draws. */
    size_t draw_count; /* on the tape */
    struct draw **draws;
    size_t tape_entries;
    /* Set by lay_out_code. */
    size_t block_count;
    size_t state_words;
    size_t words;
    double cost; /* of a slot */
};

/* Bytes that are equal for two codes only if they behave alike, given the same inputs. */
struct buffer;
void serialise_code(const struct code *code, bool with_lines, struct buffer *out);

#endif
