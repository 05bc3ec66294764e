/* A model after its checks: loops and branches over doubles, with every shape fixed and every
 * helper written in. The reference walks it, and the generator writes it out as a kernel. */
#ifndef COMPILER_CODE_CODE_H
#define COMPILER_CODE_CODE_H

#include "compiler/syntax/source.h"
#include "kernels/compiled.h"

enum {
    MOST_ARRAY_RANK = 3,
    MOST_CELLS = 1 << 20, /* numbers in an instance's arrays, all told */
    MOST_DRAWN = 1 << 17, /* numbers drawn in a slot */
    MOST_RECORDS = 64,
    MOST_TURNS = 10000000, /* of loops whose length is not fixed, in a slot */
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
    OP_LOAD, /* its operands are subscripts */
    OP_SLOT,
    OP_DRAW, /* its operand is the element */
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
    bool is_slow; /* it takes dozens of instructions */
};

extern const struct operation_facts operations[];

static inline bool gives_truth(enum operation operation) {
    return operations[operation].gives_truth;
}

/* Any operation after OP_DRAW. */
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
};

struct variable {
    enum storage storage;
    struct shape shape;
    const double *values; /* of a constant; of an input, in the scenario that was lowered */
    uint32_t input;
    struct range range;
    uint32_t serial;     /* in the order of creation */
    struct facts *facts; /* the lowering's own */

    /* Set by finish_code. */
    bool is_used;
    bool is_state;             /* it lasts from slot to slot */
    uint32_t number;           /* among those that are used */
    uint32_t offset;           /* in the words of an instance, whose state comes first */
    const struct block *scope; /* the innermost that holds every use */
};

/* Which Philox counters the elements of a draw take. */
enum draw_names { NAMED_BY_NUMBER, NAMED_BY_NOTHING, NAMED_BY_DEVICE, NAMED_BY_LINK };

struct draw {
    enum draw_names names;
    uint32_t number;
    uint32_t stream_kind;
    enum tape_law law;
    uint32_t count;
    bool is_used;
    uint32_t first_entry; /* on the tape */
};

/* Expressions change nothing and cannot fail: a subscript out of range reads the nearest element.
 */
struct expression {
    enum operation operation;
    const struct expression *operands[3]; /* NULL after the last */
    struct variable *variable;
    struct draw *draw;
    struct range range;
    uint32_t size; /* in operations */
    uint32_t line; /* that it was written on */
    /* It follows from constants and inputs alone, and has this value in the scenario that was
     * lowered. `inputs` has a bit for each that it depends on. */
    bool is_known;
    double value;
    uint64_t inputs;
};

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
    FAULT_KINDS = 16, /* a state's FAULT_CODE is the line times this, plus the kind */
};

const char *fault_cause(enum fault fault);

enum statement_kind {
    STATEMENT_STORE, /* `value` to `target`, an OP_LOAD */
    STATEMENT_CHECK, /* stops the instance unless `value` is true */
    STATEMENT_IF,
    STATEMENT_FOR,  /* `count` turns, with `target` from 0 */
    STATEMENT_LOOP, /* until an exit */
    STATEMENT_BLOCK,
    STATEMENT_EXIT, /* to the end of `body`, a block around it */
};

struct statement {
    enum statement_kind kind;
    struct statement *next;
    const struct expression *target;
    const struct expression *value;
    struct block *body;
    struct block *otherwise;
    uint32_t count;
    uint32_t fault_code;
    uint32_t line; /* that it came of; 0 if a later pass added it */
};

struct block {
    struct statement *first;
    struct statement *last;
    bool is_steady; /* draws alone lead into it, so it never comes to be run more often */
    /* Set by finish_code. */
    const struct block *parent;
    uint32_t depth;
    uint32_t number;
    bool is_exited;
};

/* The block that a statement holds, if it holds one. */
static inline struct block *inner_block(const struct statement *statement) {
    return statement->kind == STATEMENT_EXIT ? NULL : statement->body;
}

/* Operations in one run of it, with one turn of each STATEMENT_LOOP. */
double block_cost(const struct block *block);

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
};

/* A name's value at the end of a slot, for `trace`. */
struct watch {
    const char *name;
    struct variable *variable;
    const struct expression *is_set;
    bool is_truth;
    bool is_word;
};

struct code {
    struct block *setup;
    struct block *slot;
    size_t record_count;
    struct record *records;
    size_t watch_count;
    struct watch *watches;

    uint32_t same_row_line; /* where a trace is read again from the same row, or 0 */
    size_t serial_count;    /* of all the variables that were made */

    /* Set by finish_code. */
    size_t variable_count;
    struct variable **variables;
    size_t draw_count; /* in a slot */
    struct draw **draws;
    size_t tape_entries;
    size_t block_count;
    size_t state_words;
    size_t words;
    double cost; /* of a slot */
};

/* Drops what no record and no check depends on, and lays out the rest. */
void finish_code(struct source *source, struct code *code);
/* Bytes that are equal for two codes only if they behave alike, given the same inputs. */
struct buffer;
void serialise_code(const struct code *code, bool with_lines, struct buffer *out);

#endif
